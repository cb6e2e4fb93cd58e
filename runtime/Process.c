// A run that has the process to itself: standard streams, signals and `main`.
#include "Private.h"

#include <errno.h>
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
    if (written < 0 && (errno != EINTR || pendingSignal))
      return errno;
    // After a signal, a short write means that the reader has stalled.
    if (pendingSignal)
      return 0;
    if (written > 0) {
      bytes += written;
      length -= (size_t)written;
    }
  }
  return 0;
}

static int writeStandardOutput(void *unused, const char *bytes, size_t length) {
  (void)unused;
  isWriting = true;
  int error = writeAll(bytes, length);
  isWriting = false;
  if (pendingSignal)
    raise(pendingSignal);
  return error;
}

/// The handler has been reset by now, so raising the signal again ends the process with it.
static void flushAndDie(int number) {
  pendingSignal = number;
  if (isWriting)
    return;
  ImpOutput *output = watchedOutput;
  if (output && !output->collects)
    writeAll(output->bytes, output->length);
  raise(number);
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
    if (sigaction(fatal[i], NULL, &action) != 0 || action.sa_handler == SIG_IGN)
      continue;
    action.sa_handler = flushAndDie;
    action.sa_flags = SA_RESETHAND | SA_NODEFER;
    sigaction(fatal[i], &action, NULL);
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
