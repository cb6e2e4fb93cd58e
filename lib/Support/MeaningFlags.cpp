#include "imp/Support/MeaningFlags.h"

namespace imp {

std::vector<std::string> meaningFlags(const Meaning &meaning) {
  std::vector<std::string> flags;
  if (meaning.intMode != IntMode::Exact)
    flags.emplace_back(meaning.intMode == IntMode::Wrap ? "--int=wrap" : "--int=checked");
  if (meaning.naturals)
    flags.emplace_back("--int=nat");
  if (meaning.divMode != DivMode::Trunc)
    flags.emplace_back(meaning.divMode == DivMode::Floor ? "--div=floor" : "--div=euclid");
  if (meaning.strict)
    flags.emplace_back("--strict");
  if (meaning.maxBits != Meaning().maxBits)
    flags.push_back("--max-bits=" + std::to_string(meaning.maxBits));
  if (!meaning.endsLines)
    flags.emplace_back("--no-newline");
  if (meaning.maxDepth != Meaning().maxDepth)
    flags.push_back("--max-depth=" + std::to_string(meaning.maxDepth));
  return flags;
}

} // namespace imp
