#include "Recurrence.h"

#include "RecurrenceVectors.h"

#include <assert.h>

/// x^order = tail[0] + tail[1] x + ... + tail[order - 1] x^(order - 1).
typedef struct {
  size_t order;
  mpz_t tail[ImpMaxDimension];
} Modulus;

/// Finds the first of `dimension + 1` vectors, each `width` long, that depends on those before
/// it. They are the images of the first under the powers of an integer matrix, so there is one,
/// and by Gauss's lemma its coefficients are integers. The elimination is Bareiss's, with each
/// row followed by the combination of vectors that it stands for.
static void findModulus(Modulus *modulus, mpz_t *vectors, size_t dimension, size_t width) {
  size_t length = width + dimension + 1;
  mpz_t rows[(dimension + 1) * length];
  size_t pivots[ImpMaxDimension + 1];
  mpz_t factor;
  initAll(rows, (dimension + 1) * length);
  mpz_init(factor);
  for (size_t order = 0; order <= dimension; ++order) {
    mpz_t *row = rows + order * length;
    for (size_t i = 0; i < width; ++i)
      mpz_set(row[i], vectors[order * width + i]);
    mpz_set_ui(row[width + order], 1);
    for (size_t k = 0; k < order; ++k) {
      mpz_t *earlier = rows + k * length;
      mpz_set(factor, row[pivots[k]]);
      for (size_t i = 0; i <= width + order; ++i) {
        mpz_mul(row[i], row[i], earlier[pivots[k]]);
        mpz_submul(row[i], factor, earlier[i]);
        if (k > 0)
          mpz_divexact(row[i], row[i], rows[(k - 1) * length + pivots[k - 1]]);
      }
    }
    size_t pivot = 0;
    while (pivot < width && mpz_sgn(row[pivot]) == 0)
      ++pivot;
    pivots[order] = pivot;
    if (pivot < width)
      continue;
    modulus->order = order;
    mpz_neg(factor, row[width + order]);
    for (size_t i = 0; i < order; ++i)
      mpz_divexact(modulus->tail[i], row[width + i], factor);
    break;
  }
  mpz_clear(factor);
  clearAll(rows, (dimension + 1) * length);
}

/// The minimal polynomial of the matrix itself, which annihilates every vector.
static void findMatrixModulus(Modulus *modulus, mpz_t *matrix, size_t dimension) {
  size_t width = dimension * dimension;
  mpz_t powers[(dimension + 1) * width];
  initAll(powers, (dimension + 1) * width);
  for (size_t i = 0; i < dimension; ++i)
    mpz_set_ui(powers[i * dimension + i], 1);
  for (size_t k = 1; k <= dimension; ++k)
    multiplyMatrices(powers + k * width, matrix, powers + (k - 1) * width, dimension, dimension);
  findModulus(modulus, powers, dimension, width);
  clearAll(powers, (dimension + 1) * width);
}

/// For x^2 = t + u x with t = 1 or -1, the norm p^2 + u p q - t q^2 of x^m = p + q x is (-t)^m.
/// That gives p q from the squares, as Cassini's identity does for Fibonacci.
static bool hasUnitNorm(const Modulus *modulus) {
  return modulus->order == 2 && mpz_cmpabs_ui(modulus->tail[0], 1) == 0 &&
         mpz_sgn(modulus->tail[1]) != 0;
}

/// As squareModulo, where `isOdd` is of m.
static void squareUnit(mpz_t *power, const Modulus *modulus, size_t shift, bool isOdd,
                       mpz_t *work) {
  bool isPlus = mpz_sgn(modulus->tail[0]) > 0;
  mpz_srcptr u = modulus->tail[1];
  mpz_ptr p = power[0], q = power[1], pp = work[0], qq = work[1];
  mpz_mul(pp, p, p);
  mpz_mul(qq, q, q);
  (isPlus ? mpz_add : mpz_sub)(p, pp, qq);
  // First -u p q, and from that 2 p q + u q^2.
  (isPlus ? mpz_sub : mpz_add)(q, pp, qq);
  (isPlus && isOdd ? mpz_add_ui : mpz_sub_ui)(q, q, 1);
  if (mpz_cmp_ui(u, 1) != 0)
    mpz_divexact(q, q, u);
  mpz_mul_si(q, q, -2);
  mpz_addmul(q, u, qq);
  if (!shift)
    return;
  mpz_addmul(p, u, q);
  mpz_swap(p, q);
  if (!isPlus)
    mpz_neg(p, p);
}

/// Replaces `power` by its square times x^shift. `work` has room for 3 * order integers.
static void squareModulo(mpz_t *power, const Modulus *modulus, size_t shift, mpz_t *work) {
  size_t order = modulus->order;
  mpz_t *wide = work;
  mpz_t *squares = work + 2 * order;
  for (size_t i = 0; i < 2 * order; ++i)
    mpz_set_ui(wide[i], 0);
  for (size_t i = 0; i < order; ++i) {
    mpz_mul(squares[i], power[i], power[i]);
    mpz_add(wide[2 * i + shift], wide[2 * i + shift], squares[i]);
  }
  mpz_t cross;
  mpz_init(cross);
  for (size_t i = 0; i < order; ++i)
    for (size_t j = 0; j < i; ++j) {
      if (mpz_sgn(power[i]) == 0 || mpz_sgn(power[j]) == 0)
        continue;
      // 2ab = (a + b)^2 - a^2 - b^2, and a square is a third cheaper than a product.
      mpz_add(cross, power[i], power[j]);
      mpz_mul(cross, cross, cross);
      mpz_sub(cross, cross, squares[i]);
      mpz_sub(cross, cross, squares[j]);
      mpz_add(wide[i + j + shift], wide[i + j + shift], cross);
    }
  mpz_clear(cross);
  for (size_t top = 2 * order - 1; top >= order; --top)
    for (size_t i = 0; i < order; ++i)
      mpz_addmul(wide[top - order + i], wide[top], modulus->tail[i]);
  for (size_t i = 0; i < order; ++i)
    mpz_swap(power[i], wide[i]);
}

/// Whether x^n is sure to have a coefficient past `limit` bits, given that x^m has one of `bits`
/// bits, where m is n less its low `rest` bits.
///
/// With r the order and p the largest modulus of a root, Newton's interpolation formula bounds
/// the coefficients of x^m by r (2m)^r p^m, which bounds p from below. Evaluating x^n at that
/// root shows that it has a coefficient of at least p^(n - r) / r.
static bool willOutgrow(uint64_t bits, mpz_srcptr n, size_t rest, size_t order, double limit) {
  size_t done = mpz_sizeinbase(n, 2) - rest;
  double growth = (double)bits - 1 - (double)order * (double)(done + 2);
  if (growth <= 0)
    return false;
  growth *= 1 - (double)order / (mpz_fits_ulong_p(n) ? mpz_get_d(n) : 1e9);
  for (size_t i = 0; i < rest && growth <= limit + 4; ++i)
    growth *= 2;
  return growth > limit + 4;
}

/// Sets `power` to x^n modulo `modulus`, unless a coefficient on the way is past `limit` bits.
static bool raiseModulo(mpz_t *power, const Modulus *modulus, mpz_srcptr n, double limit) {
  size_t order = modulus->order;
  mpz_t work[3 * ImpMaxDimension];
  initAll(work, 3 * order);
  mpz_set_ui(power[0], 1);
  bool fits = true;
  for (size_t rest = mpz_sizeinbase(n, 2); fits && rest-- > 0;) {
    if (hasUnitNorm(modulus))
      squareUnit(power, modulus, mpz_tstbit(n, rest), mpz_tstbit(n, rest + 1), work);
    else
      squareModulo(power, modulus, mpz_tstbit(n, rest), work);
    uint64_t bits = widest(power, order);
    fits = (double)bits <= limit && !willOutgrow(bits, n, rest, order, limit);
  }
  clearAll(work, 3 * order);
  return fits;
}

/// As raiseModulo, but the twos of a plain power are shifted in and not multiplied.
static bool raisePower(mpz_t *power, Modulus *modulus, mpz_srcptr n, double limit) {
  if (modulus->order > 1 || mpz_sgn(modulus->tail[0]) == 0 || mpz_odd_p(modulus->tail[0]))
    return raiseModulo(power, modulus, n, limit);
  mp_bitcnt_t twos = mpz_scan1(modulus->tail[0], 0);
  if (!mpz_fits_ulong_p(n) || (double)twos * mpz_get_d(n) > limit)
    return false;
  mpz_tdiv_q_2exp(modulus->tail[0], modulus->tail[0], twos);
  if (!raiseModulo(power, modulus, n, limit - (double)twos * mpz_get_d(n)))
    return false;
  mpz_mul_2exp(power[0], power[0], twos * mpz_get_ui(n));
  return true;
}

/// Sets `result` to M^n v from `images`, which are v, M v, ..., M^d v.
static bool combineImages(mpz_t *result, mpz_t *matrix, mpz_t *images, size_t dimension,
                          mpz_srcptr n, uint64_t maxBits) {
  Modulus modulus = {0};
  mpz_t power[ImpMaxDimension];
  initAll(modulus.tail, dimension);
  initAll(power, dimension);

  // Eliminating on a vector that is large beside M^n would cost more than all the rest.
  double startBits = (double)widest(images, dimension);
  double matrixBits = (double)widest(matrix, dimension * dimension) + 4;
  double powerBits = mpz_fits_ulong_p(n) ? mpz_get_d(n) * matrixBits : 1e30;
  bool startIsLarge = startBits > 1024 && powerBits < 64 * startBits && powerBits < (double)maxBits;
  if (startIsLarge)
    findMatrixModulus(&modulus, matrix, dimension);
  else
    findModulus(&modulus, images, dimension, dimension);

  // By Cramer's rule, the coefficients exceed the vector they stand for by at most this.
  size_t order = modulus.order;
  double slack = (double)(order - 1) * (double)widest(images, order * dimension) + 4.0 * order;
  bool fits = raisePower(power, &modulus, n, startIsLarge ? 1e30 : (double)maxBits + slack);
  for (size_t k = 0; fits && k < order; ++k)
    for (size_t i = 0; i < dimension; ++i)
      mpz_addmul(result[i], power[k], images[k * dimension + i]);
  clearAll(power, dimension);
  clearAll(modulus.tail, dimension);
  return fits && widest(result, dimension) <= maxBits;
}

bool impRecurrence(mpz_ptr const *results, size_t resultCount, mpz_srcptr const *arguments,
                   size_t argumentCount, uint64_t maxBits) {
  size_t dimension = resultCount;
  assert(dimension >= 1 && dimension <= ImpMaxDimension);
  assert(argumentCount == 1 + dimension + dimension * dimension);
  (void)argumentCount;
  mpz_srcptr n = arguments[0];
  // A loop that multiplies by 0, 1 or -1 is quick, so this must be too.
  if (dimension == 1 && mpz_cmpabs_ui(arguments[2], 1) <= 0 && mpz_sgn(n) > 0) {
    mpz_mul(results[0], arguments[1], arguments[2]);
    if (mpz_even_p(n))
      mpz_mul(results[0], results[0], arguments[2]);
    return mpz_sizeinbase(results[0], 2) <= maxBits;
  }
  size_t count = (2 * dimension + 2) * dimension;
  mpz_t storage[count];
  initAll(storage, count);
  mpz_t *matrix = storage;
  mpz_t *result = matrix + dimension * dimension;
  mpz_t *images = result + dimension;
  for (size_t i = 0; i < dimension; ++i)
    mpz_set(images[i], arguments[1 + i]);
  for (size_t i = 0; i < dimension * dimension; ++i)
    mpz_set(matrix[i], arguments[1 + dimension + i]);

  mpz_t *last = images;
  uint64_t bits = widest(last, dimension);
  size_t iterations = 0;
  for (; iterations < dimension && bits > 0 && bits <= maxBits && mpz_cmp_ui(n, iterations) > 0;
       ++iterations) {
    multiplyMatrices(last + dimension, matrix, last, dimension, 1);
    last += dimension;
    bits = widest(last, dimension);
  }
  bool fits = bits <= maxBits;
  if (fits && bits > 0 && mpz_cmp_ui(n, iterations) > 0) {
    fits = combineImages(result, matrix, images, dimension, n, maxBits);
    last = result;
  }
  for (size_t i = 0; fits && i < dimension; ++i)
    mpz_swap(results[i], last[i]);
  clearAll(storage, count);
  return fits;
}
