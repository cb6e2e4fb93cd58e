// A call of a program that was built with --entry.
#include "Arena.h"
#include "State.h"

#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/// One call of a program.
typedef struct Call {
  ImpRun run;
  ImpInput input;
  ImpArena arena;
  imp_state *state;
  jmp_buf escape;
} Call;

static int writeThroughStdio(const char *bytes, size_t length) {
  errno = 0;
  if (fwrite(bytes, 1, length, stdout) == length && fflush(stdout) == 0)
    return 0;
  return errno ? errno : EIO;
}

static int readThroughStdio(ImpInput *input) {
  int byte = getchar();
  for (; byte == EOF && !feof(stdin); byte = getchar()) {
    if (!impMayRetry(fileno(stdin), false)) {
      input->error = errno;
      break;
    }
    clearerr(stdin);
  }
  return byte;
}

// A callback may use GMP for itself, or call another program.
static int writeToHost(ImpRun *run, const char *bytes, size_t length) {
  Call *call = run->host.context;
  const imp_state *state = call->state;
  impUseArena(NULL);
  int error = state->write ? state->write(state->writeContext, bytes, length)
                           : writeThroughStdio(bytes, length);
  impUseArena(&call->arena);
  return error;
}

static int readFromHost(ImpRun *run) {
  Call *call = run->host.context;
  const imp_state *state = call->state;
  impFlush(run);
  impUseArena(NULL);
  int byte = state->read ? state->read(state->readContext) : readThroughStdio(&call->input);
  impUseArena(&call->arena);
  return byte;
}

/// The runtime's only longjmp. It crosses C and generated code, and GMP if an allocation failed
/// there. GMP's manual calls that undefined, since GMP would leak its temporaries and leave its
/// result unfit for use. But the arena frees every block, and no integer of the run is used again.
static void escape(ImpRun *run) { longjmp(((Call *)run->host.context)->escape, 1); }

static void attempt(Call *call, void (*action)(Call *, const ImpProgram *),
                    const ImpProgram *program) {
  if (!setjmp(call->escape))
    action(call, program);
}

/// Leaves a message in the state if a value does not suit the program.
static void start(Call *call, const ImpProgram *program) {
  ImpRun *run = &call->run;
  imp_state *state = call->state;
  impCreate(run, program,
            (ImpHost){.write = writeToHost,
                      .read = readFromHost,
                      .abandon = escape,
                      .context = call,
                      .input = &call->input,
                      .writesByLine =
                          !state->write && program->settings.prints && isatty(fileno(stdout))});
  run->choices.seed = state->seed;
  run->threads = state->threads;
  const char *problem = state->choices ? impSetChoices(run, state->choices) : NULL;
  if (problem)
    snprintf(state->message, IMP_MESSAGE_SIZE, "a choice %s", problem);
  for (size_t i = 0; i < state->count && !problem && run->stop == ImpRunning; ++i) {
    const ImpVariable *variable = impFindVariable(run, state->entries[i].name);
    problem = variable ? impReadVariable(run, variable, state->entries[i].text) : NULL;
    if (problem) {
      char name[IMP_QUOTE_SIZE];
      impQuote(name, state->entries[i].name);
      snprintf(state->message, IMP_MESSAGE_SIZE, "the value of '%s' %s", name, problem);
    }
  }
}

static void execute(Call *call, const ImpProgram *program) {
  impExecute(&call->run, program->code);
}

/// Every value is written out before any is stored, so a failure here rarely leaves a mixture.
static void saveState(Call *call, const ImpProgram *program) {
  ImpRun *run = &call->run;
  impFlush(run);
  if (run->stop >= ImpTooLarge)
    return;
  run->output.collects = true;
  for (uint32_t i = 0; i < program->settings.variableCount; ++i) {
    if (impIsInState(run, &program->variables[i]))
      impPrintVariable(run, &program->variables[i], ImpAsText);
    impPrintText(run, "", 1);
  }
  const char *text = run->output.bytes;
  for (uint32_t i = 0; i < program->settings.variableCount; ++i, text += strlen(text) + 1)
    if (*text && impStoreText(call->state, stringAt(run, program->variables[i].name), strdup(text)))
      impAbandon(run, ImpOutOfMemory, IMP_NO_SITE, 0);
}

/// Also runs when a callback throws an exception, or its thread is cancelled.
static void endCall(Call *call) {
  impCloseArena(&call->arena);
  impDestroy(&call->run);
  free(call->input.token);
}

int impEnter(const ImpProgram *program, imp_state *state) {
  if (!state)
    return IMP_BAD_INPUT;
  state->line = state->column = 0;
  bool matches = program->settings.abiVersion == IMP_ABI_VERSION;
  snprintf(state->message, IMP_MESSAGE_SIZE, "%s", matches ? "" : IMP_ABI_MISMATCH);
  if (!matches)
    return IMP_BAD_INPUT;

  __attribute__((cleanup(endCall))) Call call = {.state = state};
  const ImpRun *run = &call.run;
  impOpenArena(&call.arena, &call.run);
  attempt(&call, start, program);
  if (state->message[0])
    return IMP_BAD_INPUT;
  if (run->stop == ImpRunning) {
    attempt(&call, execute, program);
    attempt(&call, saveState, program);
  }
  if (run->stop != ImpRunning) {
    impDescribeStop(run, state->message);
    if (run->stopSite != IMP_NO_SITE) {
      state->line = program->sites[run->stopSite].line;
      state->column = program->sites[run->stopSite].column;
    }
  }
  return impExitCodeOf(run->stop);
}
