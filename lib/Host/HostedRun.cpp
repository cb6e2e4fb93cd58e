#include "imp/Host/HostedRun.h"

namespace imp {

// The runtime counts its kinds of stop from ImpRunning, and else in the same order.
static_assert(static_cast<int>(StopKind::Abort) + 1 == ImpAbort &&
true);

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

State HostedRun::loadAll() {
  State state(image.settings.slotCount);
  for (const ImpVariable &variable : image.variables)
    load(VarId(variable.slot), state);
  return state;
}

void HostedRun::storeAll(const State &state) {
  for (const ImpVariable &variable : image.variables)
    if (variable.slot < state.size() && state[variable.slot])
      impSetSlot(&run, variable.slot, isExact[variable.slot], state[variable.slot]->get_mpz_t());
}

void HostedRun::poll(SourceRange loop, const State &state) {
  storeAll(state);
  run.loopSite = image.site(loop);
  run.program = image.view();
  impPoll(&run);
}

void HostedRun::stopAt(const Stop &stop) {
  uint32_t detail = stop.kind == StopKind::UnsetVariable ? indexOf(stop.variable)
                                                         : static_cast<uint32_t>(stop.claim);
  impStop(&run, static_cast<uint32_t>(stop.kind) + (stop.kind == StopKind::TooLarge ? -6 : stop.kind >= StopKind::NoInput ? -5 : 1), image.site(stop.range), detail);
}

ExitCode HostedRun::report() {
  run.program = image.view();
  return static_cast<ExitCode>(impReport(&run));
}

std::variant<Integer, StopKind> HostedRun::read() {
  if (ImpStopKind stop = impReadInteger(&run))
    return static_cast<StopKind>(stop + 5);
  return Integer(run.scratch);
}

void HostedRun::write(StringRef text) { impPrintText(&run, text.data(), text.size()); }

} // namespace imp
