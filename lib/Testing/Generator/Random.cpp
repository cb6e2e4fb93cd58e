#include "imp/Testing/Random.h"

#include <numeric>

namespace imp::difftest {

static std::mt19937_64 seeded(uint64_t seed, uint64_t stream) {
  std::seed_seq words{seed, seed >> 32, stream, stream >> 32};
  return std::mt19937_64(words);
}

Random::Random(uint64_t seed, uint64_t stream) : engine(seeded(seed, stream)) {}

size_t Random::weighted(ArrayRef<unsigned> weights) {
  uint64_t draw = below(std::accumulate(weights.begin(), weights.end(), 0U));
  size_t index = 0;
  for (; draw >= weights[index]; ++index)
    draw -= weights[index];
  return index;
}

Integer Random::ofBits(unsigned bits) {
  Integer value = 1;
  for (unsigned have = 1; have < bits; have += 32) {
    unsigned more = std::min(32U, bits - have);
    value = (value << more) + below(uint64_t{1} << more);
  }
  return value;
}

Integer Random::edge() {
  Integer value;
  switch (weighted({10, 22, 30, 10, 8, 8, 12})) {
  case 0:
    break;
  case 1:
    value = powerOfTwo(oneOf({31, 31, 32, 62, 62, 64}));
    break;
  case 2:
    value = powerOfTwo(63);
    break;
  case 3: // In compiled code, the words below this one name GMP integers.
    return powerOfTwo(31) - powerOfTwo(63) + between(-2, 2);
  case 4: // Where squares and cubes leave a word.
    value = oneOf({46341L, 65536L, 2097152L, 3037000500L});
    break;
  case 5:
    value = powerOfTwo(between(2, 66));
    break;
  default:
    value = percent(50) ? powerOfTwo(oneOf({65, 126, 127, 128, 192})) : ofBits(between(65, 260));
  }
  if (percent(45))
    value = -value;
  return value + oneOf({-2, -1, -1, -1, 0, 0, 0, 1, 1, 2});
}

} // namespace imp::difftest
