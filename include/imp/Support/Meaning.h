// The choices that fix what a program means. Every engine and the prover take the same ones.
#pragma once

#include <cstdint>

namespace imp {

enum class IntMode : uint8_t { Exact, Checked, Wrap };
enum class DivMode : uint8_t { Trunc, Floor, Euclid };

struct Meaning {
  IntMode intMode = IntMode::Exact;
  DivMode divMode = DivMode::Trunc;
  bool strict = false;
  /// A resource limit on the magnitude of one integer; engines need not agree on it.
  uint64_t maxBits = uint64_t{1} << 28;
  /// --int=nat: exact integers, where `-` and negation stop at 0 in code and inputs are natural.
  bool naturals = false;
  /// Unless --no-newline: `print` ends its line.
  bool endsLines = true;
  /// The most calls that may be in progress, those of definitions among them.
  uint64_t maxDepth = 1'000'000;
};

} // namespace imp
