#include "imp/Host/HostedRun.h"

namespace imp {

// The runtime counts its kinds of stop from ImpRunning, and else in the same order.
static_assert(static_cast<int>(StopKind::Abort) + 1 == ImpAbort &&
              static_cast<int>(StopKind::NoInput) + 1 == ImpNoInput &&
              static_cast<int>(StopKind::TooLarge) + 1 == ImpTooLarge);

HostedRun::HostedRun(const Program &program, const SourceFile &source, const ImageOptions &options)
    : image(program, source, options) {
  ImpProgram view = image.view();
  impCreate(&run, &view, /*embedded=*/false);
  impUseStandardStreams(&run);
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    isHidden.push_back(program[VarId(i)].role == Role::Hidden);
}

HostedRun::~HostedRun() { impDestroy(&run); }

llvm::Error HostedRun::readArguments(ArrayRef<std::string> arguments) {
  std::vector<const char *> words;
  for (const std::string &argument : arguments)
    words.push_back(argument.c_str());
  int code = stopped() ? impReport(&run) : impReadArguments(&run, words.size(), words.data());
  return code < 0 ? llvm::Error::success() : alreadyReported(static_cast<ExitCode>(code));
}

void HostedRun::protect(llvm::function_ref<void()> action) {
  using Action = decltype(action);
  impProtect(&run, [](ImpRun *, void *context) { (*static_cast<Action *>(context))(); }, &action);
}

void HostedRun::load(VarId variable, State &state) {
  uint32_t slot = indexOf(variable);
  // Only strict code keeps the flags; elsewhere an unset variable is as good as 0.
  if (run.isSet[slot] || run.state[slot] != 0)
    state[slot] = Integer((isHidden[slot] ? impGetExact : impGetVariable)(&run, slot));
}

void HostedRun::store(VarId variable, const State &state) {
  if (const std::optional<Integer> &value = state[indexOf(variable)])
    (isHidden[indexOf(variable)] ? impSetExact : impSetVariable)(&run, indexOf(variable),
                                                                 value->get_mpz_t());
}

State HostedRun::loadAll() {
  State state(image.settings.slotCount);
  for (const ImpVariable &variable : image.variables)
    load(VarId(variable.slot), state);
  return state;
}

void HostedRun::storeAll(const State &state) {
  for (const ImpVariable &variable : image.variables)
    if (variable.slot < state.size())
      store(VarId(variable.slot), state);
}

void HostedRun::stopAt(const Stop &stop) {
  uint32_t detail = stop.kind == StopKind::UnsetVariable ? indexOf(stop.variable)
                                                         : static_cast<uint32_t>(stop.claim);
  impStop(&run, static_cast<uint32_t>(stop.kind) + 1, image.site(stop.range), detail);
}

ExitCode HostedRun::report() {
  run.program = image.view();
  return static_cast<ExitCode>(impReport(&run));
}

std::variant<Integer, StopKind> HostedRun::read() {
  if (ImpStopKind stop = impReadInteger(&run))
    return static_cast<StopKind>(stop - 1);
  return Integer(run.scratch);
}

void HostedRun::write(StringRef text) { impPrintText(&run, text.data(), text.size()); }

} // namespace imp
