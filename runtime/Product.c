#include "Product.h"

#include "RecurrenceVectors.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>

/// Below this many factors, splitting saves less than it costs.
enum { LeafFactors = 48 };

/// Yields M(0), M(1), ... by finite differences.
typedef struct {
  size_t dimension;
  size_t entries; ///< Of one matrix.
  size_t degree;
  /// The next matrix, then its first difference, and so on.
  mpz_t *table;
} Factors;

static void startFactors(Factors *factors, mpz_srcptr const *samples) {
  size_t entries = factors->entries;
  size_t count = (factors->degree + 1) * entries;
  for (size_t i = 0; i < count; ++i)
    mpz_set(factors->table[i], samples[i]);
  for (size_t level = 1; level <= factors->degree; ++level)
    for (size_t i = count; i-- > level * entries;)
      mpz_sub(factors->table[i], factors->table[i], factors->table[i - entries]);
}

static void advance(Factors *factors) {
  for (size_t i = 0; i < factors->degree * factors->entries; ++i)
    mpz_add(factors->table[i], factors->table[i], factors->table[i + factors->entries]);
}

/// The logarithm of zero, far enough below any other that adding to it changes nothing.
static const double logOfZero = -1e300;

/// At most log2 |value|, and within 0.09 of it: the chord lies below the logarithm.
static double logBelow(mpz_srcptr value) {
  if (mpz_sgn(value) == 0)
    return logOfZero;
  long exponent;
  double fraction = mpz_get_d_2exp(&exponent, value);
  return (double)exponent - 2 + 2 * (fraction < 0 ? -fraction : fraction);
}

typedef enum { MayFit, Vanishes, Outgrows } Forecast;

static bool anyNegative(mpz_t *items, size_t count) {
  for (size_t i = 0; i < count; ++i)
    if (mpz_sgn(items[i]) < 0)
      return true;
  return false;
}

/// Follows the logarithm of the largest term of each sum. That bounds the sum from below for as
/// long as no terms can cancel, which in one dimension is always.
static Forecast forecast(Factors *factors, mpz_t *start, uint64_t iterations, uint64_t maxBits) {
  size_t dimension = factors->dimension;
  double logs[2][ImpMaxDimension];
  if (dimension > 1 && anyNegative(start, dimension))
    return MayFit;
  for (size_t i = 0; i < dimension; ++i)
    logs[0][i] = logBelow(start[i]);
  // Whatever grows by a bit an iteration has shown it by then.
  for (uint64_t iteration = 0; iteration < iterations && iteration / 2 <= maxBits;
       ++iteration, advance(factors)) {
    if (dimension > 1 && anyNegative(factors->table, factors->entries))
      return MayFit;
    double most = logOfZero;
    for (size_t row = 0; row < dimension; ++row) {
      double best = logOfZero;
      for (size_t i = 0; i < dimension; ++i) {
        double term = logBelow(factors->table[row * dimension + i]) + logs[iteration % 2][i];
        best = term > best ? term : best;
      }
      logs[1 - iteration % 2][row] = best;
      most = best > most ? best : most;
    }
    if (most < -1)
      return Vanishes;
    // The margin covers the rounding of the sums.
    if (most > (double)maxBits * 1.0001)
      return Outgrows;
  }
  return MayFit;
}

/// Multiplies the next `count` scalar factors, a word's worth at a time. Their twos are left out
/// and counted, which makes every later product shorter.
static void multiplyScalars(mpz_ptr product, Factors *factors, uint64_t count, mp_bitcnt_t *twos) {
  mpz_set_ui(product, 1);
  unsigned long packed = 1;
  for (; count > 0; --count, advance(factors)) {
    mpz_srcptr factor = factors->table[0];
    if (mpz_sgn(factor) == 0 || mpz_cmpabs_ui(factor, ULONG_MAX) > 0) {
      mpz_mul(product, product, factor);
      continue;
    }
    if (mpz_sgn(factor) < 0)
      mpz_neg(product, product);
    unsigned long word = mpz_get_ui(factor);
    int zeros = __builtin_ctzl(word);
    *twos += zeros;
    word >>= zeros;
    unsigned long both;
    if (__builtin_mul_overflow(packed, word, &both)) {
      mpz_mul_ui(product, product, packed);
      both = word;
    }
    packed = both;
  }
  mpz_mul_ui(product, product, packed);
}

/// Sets `product` to that of the next `count` >= 1 factors, divided by 2 to what `twos` gains.
static void multiplyFactors(mpz_t *product, Factors *factors, uint64_t count, mp_bitcnt_t *twos) {
  size_t entries = factors->entries;
  if (entries == 1 && count <= LeafFactors && mpz_size(factors->table[0]) <= 2) {
    multiplyScalars(product[0], factors, count, twos);
    return;
  }
  if (count == 1) {
    for (size_t i = 0; i < entries; ++i)
      mpz_set(product[i], factors->table[i]);
    advance(factors);
    return;
  }
  mpz_t halves[2 * entries];
  initAll(halves, 2 * entries);
  multiplyFactors(halves, factors, count / 2, twos);
  multiplyFactors(halves + entries, factors, count - count / 2, twos);
  multiplyMatrices(product, halves + entries, halves, factors->dimension, factors->dimension);
  clearAll(halves, 2 * entries);
}

/// Applies `iterations` factors to `vector`. A product of matrices may be far larger than the
/// vector that it yields, so they are taken in blocks no larger than a few times the vector so far.
static bool applyFactors(mpz_t *vector, Factors *factors, uint64_t iterations, uint64_t maxBits) {
  size_t dimension = factors->dimension;
  mpz_t block[factors->entries + dimension];
  mpz_t *image = block + factors->entries;
  initAll(block, factors->entries + dimension);
  uint64_t bits = widest(vector, dimension);
  for (uint64_t done = 0; done < iterations && bits > 0 && bits <= maxBits;) {
    uint64_t count = iterations - done;
    if (dimension > 1) {
      uint64_t room = 3 * bits < maxBits - bits ? 3 * bits : maxBits - bits;
      uint64_t factorBits = widest(factors->table, (factors->degree + 1) * factors->entries) + 4;
      uint64_t most = (room + bits / 8 + 1024) / factorBits + 1;
      count = most < count ? most : count;
    }
    mp_bitcnt_t twos = 0;
    multiplyFactors(block, factors, count, &twos);
    multiplyMatrices(image, block, vector, dimension, 1);
    for (size_t i = 0; i < dimension; ++i)
      mpz_mul_2exp(vector[i], image[i], twos);
    bits = widest(vector, dimension);
    done += count;
  }
  clearAll(block, factors->entries + dimension);
  return bits <= maxBits;
}

/// Equal steps from near 0 make a multiple factorial, which GMP builds from the powers of primes.
/// `samples` are the first two factors. It succeeds only where the result is sure to fit.
static bool multiplyByFactorial(mpz_ptr result, mpz_srcptr start, mpz_srcptr const *samples,
                                uint64_t count, uint64_t maxBits) {
  enum { FewestFactors = 1000, MostMissingLimbs = 100 };
  if (count < FewestFactors || count > UINT32_MAX || !mpz_fits_sint_p(samples[0]) ||
      !mpz_fits_sint_p(samples[1]))
    return false;
  long first = mpz_get_si(samples[0]), step = mpz_get_si(samples[1]) - first;
  if (labs(step) > INT_MAX)
    return false;
  long last = first + step * (long)(count - 1);
  long least = step > 0 ? first : last, most = step > 0 ? last : first;
  step = labs(step);
  uint64_t missingCount = (uint64_t)(least / step);
  if (least <= 0 || missingCount > count / 8 ||
      (count + missingCount) * (uint64_t)(64 - __builtin_clzl((uint64_t)most)) +
              mpz_sizeinbase(start, 2) >
          maxBits)
    return false;
  mpz_t missing, factor;
  mpz_inits(missing, factor, NULL);
  mpz_mfac_uiui(missing, least > step ? (unsigned long)(least - step) : 0, (unsigned long)step);
  // Where the loop has already taken the first factors, the start cancels them.
  mpz_gcd(factor, missing, start);
  mpz_divexact(missing, missing, factor);
  mpz_divexact(factor, start, factor);
  bool pays = mpz_size(missing) <= MostMissingLimbs;
  if (pays) {
    mpz_mfac_uiui(result, (unsigned long)most, (unsigned long)step);
    if (mpz_cmp_ui(missing, 1) != 0)
      mpz_divexact(result, result, missing);
    mpz_mul(result, result, factor);
  }
  mpz_clears(missing, factor, NULL);
  return pays;
}

bool impProduct(mpz_ptr const *results, size_t resultCount, mpz_srcptr const *arguments,
                size_t argumentCount, uint64_t maxBits) {
  size_t dimension = resultCount;
  size_t entries = dimension * dimension;
  assert(dimension >= 1 && dimension <= ImpMaxDimension && argumentCount > dimension + entries);
  mpz_srcptr const *samples = arguments + 1 + dimension;
  size_t sampleCount = argumentCount - 1 - dimension;
  assert(sampleCount % entries == 0);

  bool constant = true;
  for (size_t i = entries; i < sampleCount; ++i)
    constant = constant && mpz_cmp(samples[i], samples[i - entries]) == 0;
  if (constant)
    return impRecurrence(results, dimension, arguments, 1 + dimension + entries, maxBits);

  // Factors that vary make the vector vanish or outgrow any limit, or else they take for ever,
  // long before a count that does not fit a word.
  uint64_t iterations = mpz_fits_ulong_p(arguments[0]) ? mpz_get_ui(arguments[0]) : UINT64_MAX;
  if (sampleCount == 2 &&
      multiplyByFactorial(results[0], arguments[1], samples, iterations, maxBits))
    return true;
  mpz_t storage[dimension + sampleCount];
  initAll(storage, dimension + sampleCount);
  mpz_t *vector = storage;
  for (size_t i = 0; i < dimension; ++i)
    mpz_set(vector[i], arguments[1 + i]);
  Factors factors = {dimension, entries, sampleCount / entries - 1, storage + dimension};

  startFactors(&factors, samples);
  Forecast outcome = forecast(&factors, vector, iterations, maxBits);
  startFactors(&factors, samples);
  bool fits = outcome == Vanishes ||
              (outcome == MayFit && applyFactors(vector, &factors, iterations, maxBits));
  for (size_t i = 0; fits && i < dimension; ++i)
    if (outcome == Vanishes)
      mpz_set_ui(results[i], 0);
    else
      mpz_swap(results[i], vector[i]);
  clearAll(storage, dimension + sampleCount);
  return fits;
}
