#include "imp/Host/HostedRun.h"

#include "llvm/Support/SaveAndRestore.h"

#include <bit>

namespace imp {

static ImpStopKind runtimeKind(StopKind kind) {
  // clang-format off
  switch (kind) {
  case StopKind::Abort:             return ImpAbort;
  case StopKind::FailedTest:        return ImpFailedTest;
  case StopKind::DivisionByZero:    return ImpDivisionByZero;
  case StopKind::Overflow:          return ImpOverflow;
  case StopKind::UnsetVariable:     return ImpUnsetVariable;
  case StopKind::IndexOutOfRange:   return ImpIndexOutOfRange;
  case StopKind::NegativeSize:      return ImpNegativeSize;
  case StopKind::NegativeExponent:  return ImpNegativeExponent;
  case StopKind::NegativeFactorial: return ImpNegativeFactorial;
  case StopKind::NoResult:          return ImpNoResult;
  case StopKind::Uncaught:          return ImpUncaught;
  case StopKind::NoInput:           return ImpNoInput;
  case StopKind::BadInput:          return ImpBadInput;
  case StopKind::OutOfGas:          return ImpOutOfGas;
  case StopKind::TooDeep:           return ImpTooDeep;
  case StopKind::TooLarge:          return ImpTooLarge;
  case StopKind::OutOfMemory:       return ImpOutOfMemory;
  case StopKind::Halted:
  case StopKind::OutOfWork:         break;
  }
  // clang-format on
  llvm_unreachable("that is no end of a program");
}

HostedRun::HostedRun(const Program &program, const SourceFile &source, const ImageOptions &options)
    : image(program, source, options) {
  ImpProgram view = image.view();
  ImpHost host = impProcessHost();
  host.abandon = abandon;
  host.context = this;
  impCreate(&run, &view, host);
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    isExact.push_back(options.meaning.intMode == IntMode::Exact ||
                      program[VarId(i)].role != Role::Code);
}

HostedRun::~HostedRun() {
  impClearIntegers(&run);
  impDestroy(&run);
}

void HostedRun::abandon(ImpRun *run) {
  auto &self = *static_cast<HostedRun *>(run->host.context);
  ExitCode code = self.report();
  if (auto action = std::exchange(self.beforeExit, nullptr))
    action();
  std::_Exit(static_cast<int>(code));
}

llvm::Error HostedRun::readArguments(ArrayRef<std::string> arguments) {
  std::vector<const char *> words;
  for (const std::string &argument : arguments)
    words.push_back(argument.c_str());
  int code = impReadArguments(&run, words.size(), words.data());
  return code < 0 ? llvm::Error::success() : alreadyReported(static_cast<ExitCode>(code));
}

void HostedRun::load(VarId variable, State &state) {
  uint32_t slot = indexOf(variable);
  // Only strict code keeps the flags; elsewhere an unset variable is as good as 0.
  if (run.isSet[slot] || run.state[slot] != 0)
    state[slot] = Integer(impGetSlot(&run, slot, isExact[slot]));
}

ImpArray *HostedRun::arrayIn(uint32_t slot) { return std::bit_cast<ImpArray *>(run.state[slot]); }

Configuration HostedRun::loadAll() {
  Configuration configuration{.state = State(image.settings.slotCount),
                              .choices = {.seed = run.choices.seed}};
  for (const ImpVariable &variable : image.variables) {
    uint32_t rank = variable.type & ImpRankMask;
    if (rank == 0) {
      load(VarId(variable.slot), configuration.state);
      continue;
    }
    const ImpArray *given = arrayIn(variable.slot);
    Array &array = configuration.arrays[VarId(variable.slot)];
    array.lengths.assign(given->lengths, given->lengths + (variable.type & ImpTotal ? 0 : rank));
    auto add = [](void *context, mpz_srcptr position, mpz_srcptr value) {
      static_cast<Array *>(context)->entries.emplace(Integer(position), Integer(value));
    };
    impVisitEntries(&run, given, add, &array);
  }
  llvm::SaveAndRestore untouched(run.choices);
  while (impTakeGivenChoice(&run))
    configuration.choices.given.emplace_back(run.scratch);
  return configuration;
}

void HostedRun::storeAll(const Configuration &configuration) {
  const State &state = configuration.state;
  for (const ImpVariable &variable : image.variables) {
    uint32_t slot = variable.slot;
    if (!(variable.type & ImpRankMask)) {
      if (slot < state.size() && state[slot])
        impSetSlot(&run, slot, isExact[slot], state[slot]->get_mpz_t());
      continue;
    }
    static const Array empty;
    auto found = configuration.arrays.find(VarId(slot));
    const Array &array = found == configuration.arrays.end() ? empty : found->second;
    int64_t lengths[IMP_MOST_DIMENSIONS] = {};
    llvm::copy(array.lengths, lengths);
    impReshapeArray(&run, arrayIn(slot), lengths, variable.type & ImpTruth ? 1 : sizeof(int64_t));
    for (const auto &[position, value] : array.entries)
      impPutEntry(&run, arrayIn(slot), position.get_mpz_t(), value.get_mpz_t());
  }
}

void HostedRun::poll(SourceRange loop, const Configuration &configuration) {
  storeAll(configuration);
  run.loopSite = image.site(loop);
  run.program = image.view();
  impPoll(&run);
}

void HostedRun::stopAt(const Stop &stop) {
  uint32_t detail = stop.kind == StopKind::UnsetVariable     ? indexOf(stop.variable)
                    : stop.kind == StopKind::IndexOutOfRange ? stop.length
                                                             : static_cast<uint32_t>(stop.claim);
  impStop(&run, runtimeKind(stop.kind), image.site(stop.range), detail);
  mpz_set(run.stopValue, stop.value.get_mpz_t());
}

ExitCode HostedRun::report() {
  run.program = image.view();
  return static_cast<ExitCode>(impReport(&run));
}

std::variant<Integer, StopKind> HostedRun::read() {
  if (ImpStopKind stop = impReadInteger(&run))
    return stop == ImpNoInput    ? StopKind::NoInput
           : stop == ImpBadInput ? StopKind::BadInput
                                 : StopKind::TooLarge;
  return Integer(run.scratch);
}

void HostedRun::write(StringRef text) { impPrintText(&run, text.data(), text.size()); }

} // namespace imp
