#include "Jit.h"

#include "imp/Core/Walk.h"

#include <bit>

namespace imp::native {

using namespace analysis;
using namespace transforms;

/// For each kind of code of a loop. The last word version assumes nothing.
static constexpr unsigned mostPlans = 3;

Jit::Jit(const Program &tree, HostedRun &host, const CompileOptions &options, bool waitsForHeat,
         RunStatistics &statistics, TimeReport &times)
    : host(host), waitsForHeat(waitsForHeat), statistics(statistics), times(times),
      // A dump from another thread would come amid the run's own messages.
      workshop(options, waitsForHeat && !options.printAfter && impCountThreads(&host.run) > 1,
               statistics, times),
      pipeline(tree, host.image.source, options, workshop.target().vectorUnits(), times),
      generator(pipeline.makeGenerator(host.image, {.lazy = true})) {
  statistics.closedForms = pipeline.closedForms.count;
  constexpr uint32_t mostLoops = 1024;
  uint32_t &loopCount = host.image.settings.loopCount;
  walk(program(), [&](const core::Stmt &stmt) {
    loopCount += stmt.as<core::Loop>() && loopCount < mostLoops;
  });
  host.image.loops.resize(loopCount);
  host.run.program = host.image.view();
  impReserveSlots(&host.run, host.image.settings.slotCount);
  if (!impReserveLoops(&host.run))
    impNoMemory();
  host.run.jit = {[](void *self, uint32_t number, const ImpValue *frame) {
                    return static_cast<Jit *>(self)->findCode(number, frame);
                  },
                  [](void *self, uint32_t loop, bool inLanes, const int64_t *slots) {
                    return static_cast<Jit *>(self)->findBatchCode(loop, inLanes, slots);
                  },
                  this};
}

void Jit::addPlaces() {
  while (places.size() < generator.wordCodes.size()) {
    const WordCode &words = *generator.wordCodes[places.size()];
    auto encloses = [&](uint32_t number) {
      const WordCode &outer = *generator.wordCodes[number];
      return !outer.procedure && words.loop().id != outer.loop().id &&
             words.loop().id - outer.loop().id < generator.sizes[outer.loop()].statements;
    };
    // They are numbered from the outside in.
    std::optional<uint32_t> parent;
    if (!words.procedure && !places.empty())
      for (parent = places.size() - 1; parent && !encloses(*parent);)
        parent = heat.parentOf(*parent);
    if (!words.procedure && !words.isOnDoubleWords)
      placesByLoopId[words.loop().id] = places.size();
    places.emplace_back();
    heat.add(parent);
  }
}

void Jit::order(StringRef kind, llvm::function_ref<void(llvm::Module &, StringRef)> emit,
                std::function<void(ImpCode)> deliver) {
  workshop.order(kind, emit, std::move(deliver));
  addPlaces();
  // The code may need new texts and places. Other threads may be reading the settings.
  ImpProgram view = host.image.view();
  host.run.program.strings = view.strings;
  host.run.program.sites = view.sites;
}

ImpCode Jit::findGeneral(const core::Stmt *loop, bool expectsLargeValues) {
  if (workshop.collect() && !generalCodes.contains(loop)) {
    generator.expectsLargeValues = expectsLargeValues;
    auto emit = [&](llvm::Module &module, StringRef name) {
      loop ? generator.emitLoop(module, *loop, name) : generator.emitBody(module, name);
    };
    order(loop ? "loop" : "program", emit,
          [this, loop](ImpCode code) { generalCodes[loop] = code; });
  }
  auto found = generalCodes.find(loop);
  return found == generalCodes.end() ? nullptr : found->second;
}

ImpCode Jit::findBody(bool expectsLargeValues) { return findGeneral(nullptr, expectsLargeValues); }

ImpCode Jit::findLoop(const core::Stmt &loop, bool expectsLargeValues) {
  return findGeneral(&loop, expectsLargeValues);
}

static bool isNarrow(ImpRun &run, int64_t array) {
  return impIsNarrow(&run, std::bit_cast<ImpArray *>(array));
}

bool Jit::fits(const WordCode &words, const Ranges &entry, Read read) const {
  return llvm::all_of(entry.variables(), [&](VarId variable) {
    const core::Variable &info = words.code[variable];
    if (info.shape.isArray())
      return entry[variable] != meet(rangeOf(info), Interval::signedBits(32)) ||
             entry[variable] == rangeOf(info) || isNarrow(host.run, read(variable));
    return words.isScratch(variable) || entry[variable].has(read(variable));
  });
}

const Ranges &Jit::see(Versions &versions, const WordCode &words, Read read) const {
  Ranges seen(words.code.variables.size());
  for (VarId variable : seen.variables()) {
    const core::Variable &info = words.code[variable];
    seen[variable] = words.isScratch(variable) ? Interval::none()
                     : !info.shape.isArray()   ? Interval::only(read(variable))
                     : info.bounds || isNarrow(host.run, read(variable)) ? Interval::none()
                                                                         : rangeOf(info);
    if (versions.seen)
      seen[variable] = hull(seen[variable], (*versions.seen)[variable]);
  }
  ++versions.plans;
  return versions.seen.emplace(std::move(seen));
}

ImpCode Jit::findCode(uint32_t number, const ImpValue *frame) {
  const WordCode &words = *generator.wordCodes[number];
  Place &place = places[number];
  auto read = [&](VarId variable) {
    VarId outer = words.outerOf(variable);
    return (program()[outer].owner ? frame : host.run.state)[generator.layout.positionOf(outer)];
  };
  // The versions of these test the values themselves.
  bool isTailored = !words.procedure && !words.isOnDoubleWords;
  auto findCompiled = [&]() -> ImpCode {
    for (Version &version : place.words.compiled)
      if (!isTailored || fits(words, version.entry, read))
        return ++version.entries, version.code;
    return nullptr;
  };
  bool isFree = workshop.collect();
  heat.visit(number);
  if (ImpCode code = findCompiled())
    return code;
  place.wasVisited = true;
  if (!isFree || place.words.plans == mostPlans || (waitsForHeat && !heat.isHot(number)))
    return nullptr;

  auto isFarLarger = [&](VarId variable) {
    std::array<uint64_t, 2> unused{};
    return !words.isScratch(variable) && !impToDoubleWord(&host.run, read(variable), unused.data());
  };
  if (words.isOnDoubleWords && llvm::any_of(words.versions[0].entry.variables(), isFarLarger))
    return nullptr;
  std::vector<WordVersion> tailored;
  const WordVersion *version = words.procedure ? &words.versions.front() : &words.versions.back();
  if (const Ranges *seen = isTailored ? &see(place.words, words, read) : nullptr;
      seen && place.words.plans < mostPlans) {
    tailored = times.time("lowering", [&] { return generator.words->tailor(words, *seen); });
    auto first =
        llvm::find_if(tailored, [&](const WordVersion &it) { return fits(words, it.entry, read); });
    version = first == tailored.end() ? version : &*first;
  }
  order(
      "words",
      [&](llvm::Module &module, StringRef name) {
        generator.emitVersion(module, words, *version, name);
      },
      [this, number, entry = version->entry](ImpCode code) {
        places[number].words.compiled.push_back({.entry = entry, .code = code});
        heat.noteCompiled(number);
      });
  return findCompiled();
}

bool Jit::findBatchCode(uint32_t loop, bool inLanes, const int64_t *slots) {
  const BatchLoop &batch = *generator.batchLoops[loop];
  uint32_t number = placesByLoopId.at(batch.scalar.loop().id);
  Versions &versions = inLanes ? places[number].lanes : places[number].batches;
  places[number].wasVisited = true;
  size_t before = versions.compiled.size();
  bool isFree = workshop.collect();
  heat.visit(number);
  if (!isFree)
    return true;
  if (versions.compiled.size() == before && versions.plans < mostPlans &&
      (!inLanes || batch.lanes)) {
    if (waitsForHeat && !heat.isHotForBatches(number, Heat::Clock::now()))
      return true;
    orderBatchCode(loop, inLanes, [&](VarId variable) { return slots[indexOf(variable)]; });
  }
  return !workshop.collect();
}

void Jit::orderBatchCode(uint32_t loop, bool inLanes, Read read) {
  const BatchLoop &batch = *generator.batchLoops[loop];
  uint32_t number = placesByLoopId.at(batch.scalar.loop().id);
  Versions &versions = inLanes ? places[number].lanes : places[number].batches;
  const Ranges &seen = see(versions, batch.scalar, read);
  // Where code for these values has failed, only a wider type can do better.
  auto isNew = [&](const Version &next) {
    return llvm::none_of(versions.compiled, [&](const Version &old) {
      return old.laneType == next.laneType && old.entry == next.entry;
    });
  };
  auto lanes = std::make_shared<unsigned>(0);
  auto place = [&](const Version &version,
                   llvm::function_ref<void(llvm::Module &, StringRef)> emit) {
    order(inLanes ? "lanes" : "batch", emit,
          [this, &versions, version, loop, number, lanes](ImpCode code) {
            versions.compiled.push_back(version);
            places[number].codeNames.push_back(!version.laneType
                                                   ? "one by one"
                                                   : "in " + std::to_string(*lanes) + " lanes of " +
                                                         nameOf(*version.laneType).str());
            heat.noteCompiled(number);
            ImpLoop &target = host.image.loops[loop];
            target.codes[target.shape.codeCount] = {code, *lanes};
            __atomic_store_n(&target.shape.codeCount, target.shape.codeCount + 1, __ATOMIC_RELEASE);
          });
  };
  if (inLanes) {
    ImpVectorUnit unit = generator.options.vectorUnits.used.back();
    for (const LaneVersion &version : times.time("lowering", [&] {
           return planLaneVersions(*generator.words, batch, bitsOf(unit), &seen);
         }))
      if (Version next{version.entry, version.type}; isNew(next))
        return place(next, [&](llvm::Module &module, StringRef name) {
          *lanes = generator.emitLanes(module, batch, version, unit, name);
        });
  } else {
    for (const WordVersion &version :
         times.time("lowering", [&] { return planScalarVersions(*generator.words, batch, &seen); }))
      if (Version next{version.entry}; isNew(next))
        return place(next, [&](llvm::Module &module, StringRef name) {
          generator.emitBatch(module, batch, version, name);
        });
  }
  versions.plans = mostPlans;
}

} // namespace imp::native
