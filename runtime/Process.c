// The host of a run that has the process to itself: the standard streams, and `main`.
#include "Private.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// A process has one standard input, however many runs read it.
static ImpInput standardInput;
static unsigned char inputBytes[1 << 16];
static size_t inputNext, inputLength;

/// Writes and empties the buffer as one step, so that a signal neither loses nor repeats bytes.
static int writeStandardOutput(ImpRun *run, const char *bytes, size_t length) {
  impSetActivity(ImpWriting);
  int error = impWriteAll(STDOUT_FILENO, bytes, length);
  ((volatile ImpOutput *)&run->output)->length = 0;
  impSetActivity(ImpComputing);
  return error;
}

static void fillInput(ImpRun *run) {
  // The program's own prompt must show before the wait for its answer.
  impFlush(run);
  const char *prompt = "enter an integer: ";
  if (run->host.onTerminal && isatty(STDIN_FILENO))
    impWriteAll(STDERR_FILENO, prompt, strlen(prompt));
  impSetActivity(ImpReading);
  ssize_t length;
  do
    length = read(STDIN_FILENO, inputBytes, sizeof inputBytes);
  while (length < 0 && impMayRetry(STDIN_FILENO, false));
  standardInput.error = length < 0 ? errno : 0;
  impSetActivity(ImpComputing);
  inputNext = 0;
  inputLength = length < 0 ? 0 : (size_t)length;
}

static int readStandardInput(ImpRun *run) {
  if (inputNext == inputLength)
    fillInput(run);
  return inputNext < inputLength ? inputBytes[inputNext++] : -1;
}

static void reportAndExit(ImpRun *run) { _exit(impReport(run)); }

ImpHost impProcessHost(void) {
  const char *noColour = getenv("NO_COLOR");
  bool onTerminal = isatty(STDERR_FILENO);
  return (ImpHost){.write = writeStandardOutput,
                   .read = readStandardInput,
                   .abandon = reportAndExit,
                   .input = &standardInput,
                   .writesByLine = isatty(STDOUT_FILENO),
                   .onTerminal = onTerminal,
                   .inColour = onTerminal && !(noColour && *noColour)};
}

/// GMP's manual lets an allocation function end the process, which is how this one fails.
static void *reallocate(void *block, size_t before, size_t size) {
  (void)before;
  void *resized = realloc(block, size);
  if (resized)
    return resized;
  impNoMemory();
  fputs("imp: error: out of memory\n", stderr);
  _exit(impExitCodeOf(ImpOutOfMemory));
}

static void *allocate(size_t size) { return reallocate(NULL, 0, size); }

int impMain(const ImpProgram *program, int argc, char **argv) {
  if (program->settings.abiVersion != IMP_ABI_VERSION) {
    fputs("imp: error: " IMP_ABI_MISMATCH "\n", stderr);
    return 2;
  }
  mp_set_memory_functions(allocate, reallocate, NULL);
  ImpRun run;
  impCreate(&run, program, impProcessHost());
  impWatch(&run);
  int code = impReadArguments(&run, argc - 1, (const char *const *)argv + 1);
  if (code < 0) {
    impExecute(&run, program->code);
    code = impReport(&run);
  }
  impUnwatch();
  impClearIntegers(&run);
  impDestroy(&run);
  return code;
}
