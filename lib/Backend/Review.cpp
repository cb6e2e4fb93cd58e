// What a run's loops really ran in, for --remarks and the statistics.
#include "Jit.h"

#include "imp/Support/Plural.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::native {

using namespace analysis;

static std::string describeRanges(const transforms::WordCode &words, const Ranges &entry) {
  std::vector<std::string> parts;
  for (VarId variable : entry.variables()) {
    const core::Variable &info = words.code[variable];
    // The tests of a sum's margin are of no interest.
    if (Interval range = entry[variable]; info.role == core::Role::Code &&
                                          !rangeOf(info).within(range) &&
                                          range.within(Interval::signedBits(62)))
      parts.push_back(info.name + " from " + std::to_string(static_cast<int64_t>(range.low)) +
                      " to " + std::to_string(static_cast<int64_t>(range.high)));
  }
  return parts.empty() ? "any words" : llvm::join(parts, ", ");
}

std::multimap<uint32_t, std::string> Jit::review() const {
  std::multimap<uint32_t, std::string> remarks;
  for (auto [number, loop] : llvm::enumerate(generator.batchLoops)) {
    ImpLoopCounts counts = impCountBatches(&host.run, number);
    const core::Stmt &stmt = loop->scalar.loop();
    for (auto [code, name] : llvm::enumerate(places[placesByLoopId.at(stmt.id)].codeNames)) {
      if (counts.byCode[code] == 0)
        continue;
      remarks.emplace(stmt.range.begin,
                      "ran " + counted(counts.byCode[code], "turn") + " in batches, " + name);
      (host.image.loops[number].codes[code].lanes ? statistics.turnsInLanes
                                                  : statistics.turnsOneByOne) +=
          counts.byCode[code];
    }
    statistics.turnsOnThreads += counts.shared;
    if (counts.shared > 0)
      remarks.emplace(stmt.range.begin, "shared " + counted(counts.shared, "turn") + " among " +
                                            counted(counts.threads, "thread"));
  }
  for (auto [words, place] : llvm::zip(generator.wordCodes, places)) {
    if (words->procedure)
      continue;
    uint32_t offset = words->loop().range.begin;
    for (const Version &version : place.words.compiled)
      if (version.entries > 0)
        remarks.emplace(
            offset, "ran " + counted(version.entries, "time") +
                        (words->isOnDoubleWords
                             ? " on double words"
                             : " on the word path, for " + describeRanges(*words, version.entry)));
    if (place.wasVisited && !remarks.contains(offset))
      remarks.emplace(offset, "ran in general code, or as part of a loop around it");
  }
  return remarks;
}

} // namespace imp::native
