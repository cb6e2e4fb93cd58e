#include "imp/Semantics/Cycle.h"

#include "llvm/Support/xxhash.h"

namespace imp {

template <class Word>
static llvm::XXH128_hash_t hashWords(ArrayRef<Word> words) {
  return llvm::xxh3_128bits(
      {reinterpret_cast<const uint8_t *>(words.data()), words.size() * sizeof(Word)});
}

CycleFinder::CycleFinder(const State &initial, Console &console)
    : console(console), ofVariables(initial.size()) {
  for (uint32_t i = 0; i < initial.size(); ++i)
    if (const std::optional<Integer> &value = initial[i])
      assign(VarId(i), *value);
}

std::variant<Integer, StopKind> CycleFinder::read() {
  ++sum.first;
  return console.read();
}

void CycleFinder::assign(VarId variable, const Integer &value) {
  mpz_srcptr number = value.get_mpz_t();
  auto [low, high] = hashWords<mp_limb_t>({mpz_limbs_read(number), mpz_size(number)});
  auto [first, second] = hashWords<uint64_t>({low, high, indexOf(variable), value < 0});
  Fingerprint old = std::exchange(ofVariables[indexOf(variable)], {first, second});
  sum.first += first - old.first;
  sum.second += second - old.second;
}

std::optional<Cycle> CycleFinder::arrive(StmtId loop, uint64_t place) {
  if (loops.empty() || loops.back().id != loop)
    loops.emplace_back(loop);
  auto &[id, nextIteration, spacing, arrivals] = loops.back();
  uint64_t iteration = nextIteration++;
  if (auto earlier = arrivals.find(sum); earlier != arrivals.end())
    return Cycle{iteration - earlier->second.iteration, earlier->second.place};
  if (arrivals.size() == maxRemembered) {
    spacing *= 2;
    for (const auto &[fingerprint, arrival] : std::exchange(arrivals, decltype(arrivals)()))
      if (arrival.iteration % spacing == 0)
        arrivals[fingerprint] = arrival;
  }
  if (iteration % spacing == 0)
    arrivals[sum] = {iteration, place};
  return std::nullopt;
}

} // namespace imp
