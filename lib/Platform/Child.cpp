#include "Child.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Errno.h"

#include <csignal>
#include <cstring>

#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace imp::difftest {
namespace {

/// Bounds what a child that prints for ever can write.
constexpr rlim_t mostOutput = rlim_t{1} << 29;

struct Descriptor {
  explicit Descriptor(long fd) : fd(static_cast<int>(fd)) {}
  Descriptor(const Descriptor &) = delete;
  ~Descriptor() {
    if (fd >= 0)
      close(fd);
  }
  int fd;
};

/// A stream is a file in memory, so a child never waits for its parent to read or write.
struct Stream : Descriptor {
  Stream() : Descriptor(memfd_create("imp-difftest", MFD_CLOEXEC)) {}

  std::string contents() const {
    std::string text(std::max<off_t>(0, lseek(fd, 0, SEEK_END)), '\0');
    text.resize(std::max<ssize_t>(0, pread(fd, text.data(), text.size(), 0)));
    return text;
  }
};

struct Shared {
  RunStatistics statistics;
  int execError = 0;
};

void setLimit(int resource, rlim_t value) {
  rlimit limit{value, value};
  // It fails only where a lower limit is in force already.
  setrlimit(resource, &limit);
}

double secondsOn(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

/// Waits until the child has ended or is past a limit. It does not reap it.
ChildResult::End watch(pid_t child, const RunStatistics &statistics, const ChildLimits &limits) {
  // Without pidfd_open, before Linux 5.3, poll merely sleeps.
  Descriptor exit(syscall(SYS_pidfd_open, child, 0));
  clockid_t clock = CLOCK_PROCESS_CPUTIME_ID;
  clock_getcpuclockid(child, &clock);
  const double start = secondsOn(CLOCK_MONOTONIC);
  const int tick = limits.runSeconds < 0.2 || exit.fd < 0 ? 3 : 40;
  double total = 0;
  double running = 0;
  for (bool wasRunning = false;;) {
    pollfd event{exit.fd, POLLIN, 0};
    poll(&event, 1, tick);
    siginfo_t info{};
    if (waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0)
      return ChildResult::End::Exited;
    bool isRunning = statistics.started && !statistics.compiling;
    double before = std::exchange(total, std::max(total, secondsOn(clock)));
    if (std::exchange(wasRunning, isRunning) && isRunning)
      running += total - before;
    if (running > limits.runSeconds)
      return ChildResult::End::RanOn;
    if (total > limits.totalSeconds)
      return ChildResult::End::CompiledOn;
    if (secondsOn(CLOCK_MONOTONIC) - start > limits.wallSeconds)
      return ChildResult::End::Stalled;
  }
}

llvm::Expected<ChildResult> supervise(llvm::function_ref<int(Shared &)> body, StringRef input,
                                      const ChildLimits &limits, StringRef name) {
  Stream in, out, err;
  if (in.fd < 0 || out.fd < 0 || err.fd < 0 ||
      pwrite(in.fd, input.data(), input.size(), 0) != static_cast<ssize_t>(input.size()))
    return systemFailure("cannot make the streams of a child process");
  void *page =
      mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED)
    return systemFailure("cannot share memory with a child process");
  auto unmap = [](Shared *memory) { munmap(memory, sizeof(Shared)); };
  std::unique_ptr<Shared, decltype(unmap)> shared(new (page) Shared);

  llvm::Expected<pid_t> child = forkDependent();
  if (!child)
    return child.takeError();
  // Both sides make the group, through which the child's own children are ended.
  setpgid(*child, *child);
  if (*child == 0) {
    dup2(in.fd, STDIN_FILENO);
    dup2(out.fd, STDOUT_FILENO);
    dup2(err.fd, STDERR_FILENO);
    setLimit(RLIMIT_CORE, 0);
    setLimit(RLIMIT_FSIZE, mostOutput);
    setLimit(RLIMIT_DATA, limits.memoryMiB << 20);
    setLimit(RLIMIT_CPU, static_cast<rlim_t>(limits.totalSeconds) + 2);
    _exit(body(*shared));
  }

  ChildResult result{.end = watch(*child, shared->statistics, limits)};
  kill(-*child, SIGKILL);
  kill(*child, SIGKILL);
  int status = 0;
  if (llvm::sys::RetryAfterSignal(-1, waitpid, *child, &status, 0) < 0)
    return systemFailure("cannot wait for a child process");
  errno = shared->execError;
  if (errno != 0)
    return systemFailure("cannot run '" + name + "'");
  if (result.timedOut())
    return result;
  if (WIFSIGNALED(status))
    result.end = ChildResult::End::Signalled;
  result.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  result.out = out.contents();
  result.err = err.contents();
  const RunStatistics &seen = shared->statistics;
  result.paths = {.tookWordPath = seen.wordEntries > 0,
                  .leftWordPath = seen.wordExits > 0,
                  .cameBack = seen.wordReentries > 0,
                  .summarised = seen.closedForms > 0};
  return result;
}

} // namespace

llvm::Error systemFailure(const llvm::Twine &what) {
  return fail(ExitCode::BadInput, what + ": " + std::strerror(errno));
}

llvm::Expected<pid_t> forkDependent() {
  llvm::outs().flush();
  std::fflush(stdout);
  // A parent that ignores this signal would make children vanish unseen.
  std::signal(SIGCHLD, SIG_DFL);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0)
    return systemFailure("cannot start a child process");
  if (child == 0) {
    for (int number = 1; number < SIGRTMIN; ++number)
      if (std::signal(number, SIG_DFL) == SIG_IGN && (number == SIGHUP || number == SIGINT))
        std::signal(number, SIG_IGN);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
      _exit(1);
  }
  return child;
}

llvm::Expected<ChildResult> runChild(llvm::function_ref<int(RunStatistics &)> body, StringRef input,
                                     const ChildLimits &limits) {
  auto run = [&](Shared &shared) {
    int code = body(shared.statistics);
    llvm::outs().flush();
    std::fflush(stdout);
    return code;
  };
  return supervise(run, input, limits, "");
}

llvm::Expected<ChildResult> runCommand(ArrayRef<std::string> words, StringRef input,
                                       const ChildLimits &limits) {
  std::vector<char *> arguments;
  for (const std::string &word : words)
    arguments.push_back(const_cast<char *>(word.c_str()));
  arguments.push_back(nullptr);
  auto run = [&](Shared &shared) {
    shared.statistics.started = true;
    execvp(arguments[0], arguments.data());
    shared.execError = errno;
    return 127;
  };
  return supervise(run, input, limits, words[0]);
}

std::string brief(StringRef text, size_t length) {
  std::string line;
  for (char c : text.take_front(length))
    line += c == '\n' ? "\\n" : std::string(1, llvm::isPrint(c) ? c : '?');
  return text.size() > length ? line + "..." : line;
}

std::string ChildResult::describe() const {
  if (timedOut())
    return end == End::CompiledOn ? "does not finish compiling in time" : "does not end in time";
  std::string how = end == End::Exited ? "exits with code " + std::to_string(code)
                                       : std::string("dies of a signal (") + strsignal(code) + ")";
  // An assertion or a traceback ends with its cause.
  StringRef said = StringRef(err).trim().take_back(240);
  return said.empty() ? how : how + ": " + brief(said, said.size());
}

} // namespace imp::difftest
