// A run that has the process to itself: standard streams, signals and `main`.
#include "Private.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

// Signal handlers take no argument, and a process has one standard input.
static ImpOutput *volatile watchedOutput;
static volatile sig_atomic_t isWriting, pendingSignal;
static unsigned char inputBytes[1 << 16];
static size_t inputNext, inputLength;

static int writeAll(const char *bytes, size_t length) {
  while (length > 0) {
    ssize_t written = write(STDOUT_FILENO, bytes, length);
    if (written >= 0) {
      bytes += written;
      length -= (size_t)written;
    } else if (errno == EAGAIN) {
      poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

static void handle(int number, void (*handler)(int)) {
  sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

static void unblock(int number) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  sigprocmask(SIG_UNBLOCK, &only, NULL);
}

/// Ends by the signal itself, which is what tells a shell to stop its script too.
static void dieOfPendingSignal(int unused) {
  (void)unused;
  handle(pendingSignal, SIG_DFL);
  unblock(pendingSignal);
  raise(pendingSignal);
  // A container's first process is immune to its own signals.
  _exit(128 + pendingSignal);
}

/// Writes and empties the buffer as one step, so that a signal neither loses nor repeats bytes.
static int writeStandardOutput(void *output, const char *bytes, size_t length) {
  isWriting = true;
  int error = writeAll(bytes, length);
  ((volatile ImpOutput *)output)->length = 0;
  isWriting = false;
  if (pendingSignal)
    dieOfPendingSignal(0);
  return error;
}

static void flushAndDie(int number) {
  // Wrappers such as timeout send a signal twice.
  if (pendingSignal)
    return;
  pendingSignal = number;
  // A reader that has stalled gets one second.
  handle(SIGALRM, dieOfPendingSignal);
  unblock(SIGALRM);
  alarm(1);
  if (isWriting)
    return;
  ImpOutput *output = watchedOutput;
  if (output && !output->collects)
    writeAll(output->bytes, output->length);
  dieOfPendingSignal(0);
}

static int readStandardInput(ImpRun *run) {
  if (inputNext == inputLength) {
    // A prompt must show before the wait for its answer.
    impFlush(run);
    ssize_t length;
    do
      length = read(STDIN_FILENO, inputBytes, sizeof inputBytes);
    while (length < 0 && errno == EINTR);
    if (length <= 0)
      return -1;
    inputNext = 0;
    inputLength = (size_t)length;
  }
  return inputBytes[inputNext++];
}

void impUseStandardStreams(ImpRun *run) {
  run->output.sink = writeStandardOutput;
  run->output.context = &run->output;
  run->output.byLine = isatty(STDOUT_FILENO);
  run->input.source = readStandardInput;
}

void impFlushOnSignal(ImpRun *run) {
  watchedOutput = run ? &run->output : NULL;
  if (!run)
    return;
  // A closed pipe and a file at its size limit are reported like any other failed write.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  const int fatal[] = {SIGHUP, SIGINT, SIGTERM};
  for (size_t i = 0; i < sizeof fatal / sizeof *fatal; ++i) {
    struct sigaction action;
    if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
      handle(fatal[i], flushAndDie);
  }
}

void impExecute(ImpRun *run, void *unused) {
  (void)unused;
  run->program.code(run, run->state);
}

int impMain(const ImpProgram *program, int argc, char **argv) {
  if (program->settings.abiVersion != IMP_ABI_VERSION) {
    fputs("imp: error: " IMP_ABI_MISMATCH "\n", stderr);
    return 2;
  }
  ImpRun run;
  bool created = impCreate(&run, program, false);
  impUseStandardStreams(&run);
  impFlushOnSignal(&run);
  int code = created ? impReadArguments(&run, argc - 1, (const char *const *)argv + 1) : -1;
  if (code < 0 && run.stop == ImpRunning)
    impProtect(&run, impExecute, NULL);
  if (code < 0)
    code = impReport(&run);
  impFlushOnSignal(NULL);
  impDestroy(&run);
  return code;
}
