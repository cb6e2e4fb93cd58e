// Compiles parts of one run's program as they are asked for. General code comes first. It asks for
// word versions, and the runtime for the code of batches; each is made for the values that the run
// has.
#pragma once

#include "Pipeline.h"
#include "Workshop.h"

#include "imp/Backend/Heat.h"
#include "imp/Host/HostedRun.h"

namespace imp::native {

class Jit {
public:
  /// With `waitsForHeat` it compiles a version only once that is hot, and in the background if it
  /// can.
  Jit(const Program &tree, HostedRun &host, const CompileOptions &options, bool waitsForHeat,
      RunStatistics &statistics, TimeReport &times);

  const core::Program &program() const { return pipeline.program; }

  // Each gives general code that runs on the host's state, or null if it is not yet ready.
  // `expectsLargeValues` says whether that is likely to meet values beyond a word.
  ImpCode findBody(bool expectsLargeValues);
  ImpCode findLoop(const core::Stmt &loop, bool expectsLargeValues);
  void wait() { workshop.wait(); }

  /// Once the run is over: adds to the statistics, and gives a remark on each loop that ran in
  /// general code or better, by its place in the source.
  std::multimap<uint32_t, std::string> review() const;

private:
  struct Version {
    analysis::Ranges entry;
    /// Of one that runs in lanes.
    std::optional<transforms::LaneType> laneType;
    ImpCode code = nullptr;
    uint64_t entries = 0;
  };
  /// The versions of one kind for a loop or a procedure.
  struct Versions {
    std::vector<Version> compiled;
    /// The values for which they have been planned.
    std::optional<analysis::Ranges> seen;
    unsigned plans = 0;
  };
  struct Place {
    Versions words, lanes, batches;
    /// By code of the batches.
    std::vector<std::string> codeNames;
    bool wasVisited = false;
  };

  ImpCode findGeneral(const core::Stmt *loop, bool expectsLargeValues);
  void order(StringRef kind, llvm::function_ref<void(llvm::Module &, StringRef)> emit,
             std::function<void(ImpCode)> deliver);
  void addPlaces();
  using Read = llvm::function_ref<int64_t(VarId)>;
  bool fits(const transforms::WordCode &words, const analysis::Ranges &entry, Read read) const;
  const analysis::Ranges &see(Versions &versions, const transforms::WordCode &words,
                              Read read) const;
  ImpCode findCode(uint32_t number, const ImpValue *frame);
  bool findBatchCode(uint32_t loop, bool inLanes, const int64_t *slots);
  void orderBatchCode(uint32_t loop, bool inLanes, Read read);

  HostedRun &host;
  const bool waitsForHeat;
  RunStatistics &statistics;
  TimeReport &times;
  Workshop workshop;
  Pipeline pipeline;
  CodeGenerator generator;
  /// By loop, with null for the body.
  std::map<const core::Stmt *, ImpCode> generalCodes;
  /// Both go by the generator's numbers of word codes.
  std::deque<Place> places;
  Heat heat;
  llvm::DenseMap<uint32_t, uint32_t> placesByLoopId;
};

} // namespace imp::native
