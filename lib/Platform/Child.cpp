#include "imp/Platform/Child.h"

#include "System.h"

#include "llvm/Support/Errno.h"
#include "llvm/Support/ErrorHandling.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

namespace imp {
namespace {

using End = ChildResult::End;

/// Bounds what a child that prints for ever can write.
constexpr rlim_t mostOutput = rlim_t{1} << 29;

llvm::Error systemFailure(const llvm::Twine &what) {
  return fail(ExitCode::BadInput, what + ": " + lastError().message());
}

/// The one way that a child starts. `body` gives its exit code.
llvm::Expected<pid_t> startChild(llvm::function_ref<int()> body) {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0)
    return systemFailure("cannot start a child process");
  if (child > 0)
    return child;
  // What `nohup` or a background job ignores stays ignored.
  for (int number = 1; number < SIGRTMIN; ++number)
    if (std::signal(number, SIG_DFL) == SIG_IGN && (number == SIGHUP || number == SIGINT))
      std::signal(number, SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  _exit(getppid() == parent ? body() : 1);
}

bool reap(pid_t child, int *status = nullptr) {
  return llvm::sys::RetryAfterSignal(-1, waitpid, child, status, 0) >= 0;
}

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
End watch(pid_t child, const ChildLimits &limits) {
  // Without pidfd_open, before Linux 5.3, poll merely sleeps.
  OpenFile exit(static_cast<int>(syscall(SYS_pidfd_open, child, 0)));
  clockid_t clock = CLOCK_PROCESS_CPUTIME_ID;
  clock_getcpuclockid(child, &clock);
  const double start = secondsOn(CLOCK_MONOTONIC);
  const int tick = limits.runSeconds < 0.2 || !exit ? 3 : 40;
  double total = 0;
  double running = 0;
  for (bool wasRunning = false;;) {
    pollfd event{*exit, POLLIN, 0};
    poll(&event, 1, tick);
    siginfo_t info{};
    if (waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0)
      return End::Exited;
    bool isRunning = limits.isRunning();
    double before = std::exchange(total, std::max(total, secondsOn(clock)));
    if (std::exchange(wasRunning, isRunning) && isRunning)
      running += total - before;
    if (running > limits.runSeconds)
      return End::RunTimeout;
    if (total > limits.totalSeconds)
      return End::TotalTimeout;
    if (secondsOn(CLOCK_MONOTONIC) - start > limits.wallSeconds)
      return End::WallTimeout;
  }
}

std::string contentsOf(const OpenFile &file) {
  std::string text(std::max<off_t>(0, lseek(*file, 0, SEEK_END)), '\0');
  text.resize(std::max<ssize_t>(0, pread(*file, text.data(), text.size(), 0)));
  return text;
}

} // namespace

llvm::Expected<ChildResult> runChild(llvm::function_ref<int(const Streams &)> body, StringRef input,
                                     const std::optional<ChildLimits> &limits) {
  // With files in place of pipes, a child never waits for its parent to read or write.
  OpenFile in(makeMemoryFile(input)), out(makeMemoryFile()), err(makeMemoryFile());
  if (!in || !out || !err)
    return systemFailure("cannot make the streams of a child process");
  llvm::Expected<pid_t> child = startChild([&] {
    dup2(*in, STDIN_FILENO);
    dup2(*out, STDOUT_FILENO);
    dup2(*err, STDERR_FILENO);
    if (limits) {
      setpgid(0, 0);
      setLimit(RLIMIT_CORE, 0);
      setLimit(RLIMIT_FSIZE, mostOutput);
      setLimit(RLIMIT_DATA, limits->memoryMiB << 20);
      setLimit(RLIMIT_CPU, static_cast<rlim_t>(limits->totalSeconds) + 2);
    }
    llvm::raw_fd_ostream output(STDOUT_FILENO, /*shouldClose=*/false);
    llvm::raw_fd_ostream errors(STDERR_FILENO, /*shouldClose=*/false, /*unbuffered=*/true);
    return body({output, errors});
  });
  if (!child)
    return child.takeError();

  ChildResult result;
  if (limits) {
    result.end = watch(*child, *limits);
    kill(-*child, SIGKILL);
    kill(*child, SIGKILL);
  }
  int status = 0;
  if (!reap(*child, &status))
    return systemFailure("cannot wait for a child process");
  if (result.timedOut())
    return result;
  return ChildResult{WIFSIGNALED(status) ? End::Signalled : End::Exited,
                     WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status), contentsOf(out),
                     contentsOf(err)};
}

llvm::Expected<ChildResult> runCommand(ArrayRef<std::string> words, StringRef input,
                                       const std::optional<ChildLimits> &limits) {
  auto cause = shareWithChildren<std::error_code>();
  auto start = [&](const Streams &) {
    *cause = execute(words);
    return 127;
  };
  llvm::Expected<ChildResult> result = runChild(start, input, limits);
  if (result && *cause)
    return fail(ExitCode::BadInput, "cannot run '" + words[0] + "': " + cause->message());
  return result;
}

std::shared_ptr<void> mapSharedMemory(size_t bytes) {
  void *memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED)
    llvm::report_bad_alloc_error("cannot share memory with a child process");
  return {memory, [bytes](void *start) { munmap(start, bytes); }};
}

llvm::Expected<Worker> Worker::start(llvm::function_ref<void(Send)> work) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return systemFailure("cannot make a pipe to a worker");
  OpenFile writingEnd(ends[1]);
  llvm::Expected<pid_t> child = startChild([&] {
    // If a standard stream was closed, the pipe has its number, which `confine` takes over.
    int out = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    work([out](StringRef text) {
      if (writeAll(out, text.str() + '\0'))
        _exit(1);
    });
    return 0;
  });
  if (child)
    return Worker(*child, ends[0]);
  close(ends[0]);
  return child.takeError();
}

Worker::~Worker() {
  if (process == 0)
    return;
  kill(process, SIGKILL);
  reap(process);
  close(pipe);
}

std::optional<std::string> Worker::receive(double seconds) {
  const double deadline = secondsOn(CLOCK_MONOTONIC) + seconds;
  size_t end = 0;
  while ((end = received.find('\0')) == std::string::npos) {
    double left = deadline - secondsOn(CLOCK_MONOTONIC);
    if (left <= 0)
      return std::nullopt;
    pollfd waiting{.fd = pipe, .events = POLLIN};
    if (poll(&waiting, 1, static_cast<int>(std::clamp(left, 0.001, 1.0) * 1000)) <= 0)
      continue;
    char buffer[65536];
    ssize_t count = read(pipe, buffer, sizeof buffer);
    if (count <= 0)
      return std::nullopt;
    received.append(buffer, count);
  }
  std::string text = received.substr(0, end);
  received.erase(0, end + 1);
  return text;
}

void Worker::confine(double seconds) {
  setLimit(RLIMIT_CORE, 0);
  int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  setTimer(ITIMER_PROF, std::max(seconds, 1e-6));
}

} // namespace imp
