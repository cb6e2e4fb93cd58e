#include "Solver/Isolation.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

namespace imp::verify {

/// Follows the text, so that the parent knows it whole without waiting for the child to end.
static constexpr char endMark = '\0';

[[noreturn]] static void runChild(pid_t parent, int out, double seconds,
                                  llvm::function_ref<std::string()> work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent)
    _exit(1);
  // A crash here is no fault of imp's: no report, no core file and none of Z3's last words.
  for (int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGFPE, SIGPROF})
    std::signal(signal, SIG_DFL);
  sigset_t unblocked;
  sigemptyset(&unblocked);
  sigprocmask(SIG_SETMASK, &unblocked, nullptr);
  rlimit none{};
  setrlimit(RLIMIT_CORE, &none);
  out = fcntl(out, F_DUPFD, STDERR_FILENO + 1);
  int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  auto micros = static_cast<long>(std::min(seconds, 1e9) * 1e6) + 1;
  itimerval limit{.it_value = {.tv_sec = micros / 1000000, .tv_usec = micros % 1000000}};
  setitimer(ITIMER_PROF, &limit, nullptr);

  std::string text;
  try {
    text = work() + endMark;
  } catch (...) {
    _exit(1);
  }
  for (size_t done = 0; done < text.size();) {
    ssize_t written = write(out, text.data() + done, text.size() - done);
    if (written < 0)
      _exit(1);
    done += written;
  }
  _exit(0);
}

static std::optional<std::string> readAnswer(int in, const Deadline &deadline) {
  std::string text;
  std::array<char, 65536> buffer;
  while (!deadline.passed()) {
    pollfd waiting{.fd = in, .events = POLLIN};
    if (poll(&waiting, 1, std::clamp(deadline.secondsLeft(), 0.001, 1.0) * 1000) <= 0)
      continue;
    ssize_t count = read(in, buffer.data(), buffer.size());
    if (count <= 0)
      break;
    text.append(buffer.data(), count);
    if (text.back() == endMark) {
      text.pop_back();
      return text;
    }
  }
  return std::nullopt;
}

std::optional<std::string> runIsolated(double seconds, const Deadline &deadline,
                                       llvm::function_ref<std::string()> work) {
  std::array<int, 2> ends;
  if (seconds <= 0 || deadline.passed() || pipe(ends.data()) != 0)
    return std::nullopt;
  pid_t parent = getpid();
  pid_t child = fork();
  if (child == 0)
    runChild(parent, ends[1], seconds, work);
  close(ends[1]);
  std::optional<std::string> answer;
  if (child > 0) {
    answer = readAnswer(ends[0], deadline);
    kill(child, SIGKILL);
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  close(ends[0]);
  return answer;
}

double processorSeconds() {
  double total = 0;
  for (int who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (timeval time : {usage.ru_utime, usage.ru_stime})
      total += time.tv_sec + time.tv_usec / 1e6;
  }
  return total;
}

} // namespace imp::verify
