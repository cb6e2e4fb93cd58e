// A state's fingerprint is the sum of a hash for each scalar, each array's lengths and each entry,
// so a change costs the same however large the state is. An array counts by its place, since it
// may have several names or, during a call, none.
#include "imp/Semantics/Store.h"

#include "llvm/Support/xxhash.h"

namespace imp {

template <class Word>
static Fingerprint hashWords(ArrayRef<Word> words) {
  auto [low, high] = llvm::xxh3_128bits(
      {reinterpret_cast<const uint8_t *>(words.data()), words.size() * sizeof(Word)});
  return {low, high};
}

static Fingerprint hashAt(Fingerprint place, const Integer &value) {
  mpz_srcptr number = value.get_mpz_t();
  auto [low, high] = hashWords<mp_limb_t>({mpz_limbs_read(number), mpz_size(number)});
  return hashWords<uint64_t>({place.first, place.second, low, high, value < 0});
}

static Fingerprint hashScalar(VarId variable, const std::optional<Integer> &value) {
  return value ? hashAt({0, indexOf(variable)}, *value) : Fingerprint();
}

static Fingerprint hashEntry(const Array &place, const Integer &position, const Integer &value) {
  return value == 0 ? Fingerprint()
                    : hashAt(hashAt({1, reinterpret_cast<uintptr_t>(&place)}, position), value);
}

static void replace(Fingerprint &sum, Fingerprint from, Fingerprint to) {
  sum.first += to.first - from.first;
  sum.second += to.second - from.second;
}

static Fingerprint hashArray(const Array &place, const Array &array) {
  Fingerprint sum;
  for (uint64_t dimension = 0; lengthOf(array, dimension) > 0; ++dimension)
    replace(sum, {},
            hashWords<uint64_t>(
                {reinterpret_cast<uintptr_t>(&place), dimension, lengthOf(array, dimension)}));
  for (const auto &[position, value] : array.entries)
    replace(sum, {}, hashEntry(place, position, value));
  return sum;
}

void Journal::note(VarId variable, const std::optional<Integer> &from,
                   const std::optional<Integer> &to) {
  if (from == to)
    return;
  variables.push_back(variable);
  replace(fingerprint, hashScalar(variable, from), hashScalar(variable, to));
}

void Journal::note(const Array &array, const Integer &position, const Integer &to) {
  Integer from = entryAt(array, position);
  if (from == to)
    return;
  arrays.push_back(&array);
  replace(fingerprint, hashEntry(array, position, from), hashEntry(array, position, to));
}

void Journal::note(const Array &array, const Array &to) {
  if (areEqual(array, to))
    return;
  arrays.push_back(&array);
  replace(fingerprint, hashArray(array, array), hashArray(array, to));
}

} // namespace imp
