// The public C interface. A state keeps decimal text, so that GMP is used only inside a run,
// where a failed allocation can be caught and the host's own use of GMP is left alone.
#include "Arena.h"
#include "imp.h"

#include <errno.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Entry {
  char *name;
  char *text;
} Entry;

struct imp_state {
  Entry *entries; // In byte order of their names.
  size_t count;
  char message[IMP_MESSAGE_SIZE];
  unsigned line, column;
  int (*write)(void *, const char *, size_t);
  int (*read)(void *);
  void *writeContext, *readContext;
};

imp_state *imp_state_new(void) { return calloc(1, sizeof(imp_state)); }

void imp_state_free(imp_state *state) {
  if (!state)
    return;
  for (size_t i = 0; i < state->count; ++i) {
    free(state->entries[i].name);
    free(state->entries[i].text);
  }
  free(state->entries);
  free(state);
}

/// Finds the entry of this name, or else where it belongs.
static bool find(const imp_state *state, const char *name, size_t *index) {
  size_t low = 0;
  for (size_t high = state->count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (strcmp(state->entries[middle].name, name) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  *index = low;
  return low < state->count && strcmp(state->entries[low].name, name) == 0;
}

/// Takes over `text`, which is null if it could not be made.
static imp_status store(imp_state *state, const char *name, char *text) {
  size_t index;
  if (!text)
    return IMP_LIMIT;
  if (find(state, name, &index)) {
    free(state->entries[index].text);
    state->entries[index].text = text;
    return IMP_OK;
  }
  Entry *entries = realloc(state->entries, (state->count + 1) * sizeof *entries);
  state->entries = entries ? entries : state->entries;
  char *copy = entries ? strdup(name) : NULL;
  if (!copy) {
    free(text);
    return IMP_LIMIT;
  }
  memmove(entries + index + 1, entries + index, (state->count++ - index) * sizeof *entries);
  entries[index] = (Entry){copy, text};
  return IMP_OK;
}

imp_status imp_set_text(imp_state *state, const char *name, const char *decimal) {
  if (!state || !name || !decimal || !impIsName(name, strlen(name)) || !impIsInteger(decimal))
    return IMP_BAD_INPUT;
  const char *digits = decimal + strcspn(decimal, "0123456789");
  bool negative = digits != decimal && *decimal != '+';
  while (digits[0] == '0' && digits[1])
    ++digits;
  size_t size = strlen(digits) + 2;
  char *text = malloc(size);
  if (text)
    snprintf(text, size, "%s%s", negative && *digits != '0' ? "-" : "", digits);
  return store(state, name, text);
}

imp_status imp_set_int64(imp_state *state, const char *name, int64_t value) {
  char text[24];
  snprintf(text, sizeof text, "%" PRId64, value);
  return imp_set_text(state, name, text);
}

const char *imp_get_text(const imp_state *state, const char *name) {
  size_t index;
  return state && name && find(state, name, &index) ? state->entries[index].text : NULL;
}

imp_status imp_get_int64(const imp_state *state, const char *name, int64_t *value) {
  const char *text = imp_get_text(state, name);
  if (!text || !value)
    return IMP_BAD_INPUT;
  errno = 0;
  long long word = strtoll(text, NULL, 10);
  if (errno)
    return IMP_LIMIT;
  *value = word;
  return IMP_OK;
}

size_t imp_variable_count(const imp_state *state) { return state ? state->count : 0; }

const char *imp_variable_name(const imp_state *state, size_t index) {
  return index < imp_variable_count(state) ? state->entries[index].name : NULL;
}

const char *imp_error_message(const imp_state *state) { return state ? state->message : ""; }
unsigned imp_error_line(const imp_state *state) { return state ? state->line : 0; }
unsigned imp_error_column(const imp_state *state) { return state ? state->column : 0; }

void imp_set_output(imp_state *state, int (*write)(void *, const char *, size_t), void *context) {
  if (!state)
    return;
  state->write = write;
  state->writeContext = context;
}

void imp_set_input(imp_state *state, int (*read)(void *), void *context) {
  if (!state)
    return;
  state->read = read;
  state->readContext = context;
}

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
  for (size_t i = 0; i < state->count; ++i) {
    const ImpVariable *variable = impFindVariable(run, state->entries[i].name);
    if (!variable)
      continue;
    impParseInteger(run->scratch, state->entries[i].text);
    if (!isExactVariable(run, variable) && !mpz_fits_slong_p(run->scratch)) {
      char name[IMP_QUOTE_SIZE];
      impQuote(name, state->entries[i].name);
      snprintf(state->message, IMP_MESSAGE_SIZE, "the value of '%s' does not fit in 64 bits", name);
      return;
    }
    impSetSlot(run, variable->slot, isExactVariable(run, variable), run->scratch);
  }
}

static void execute(Call *call, const ImpProgram *program) {
  program->code(&call->run, call->run.state);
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
      impPrintInteger(run, getVariable(run, &program->variables[i]));
    impPrintText(run, "", 1);
  }
  const char *text = run->output.bytes;
  for (uint32_t i = 0; i < program->settings.variableCount; ++i, text += strlen(text) + 1)
    if (*text && store(call->state, stringAt(run, program->variables[i].name), strdup(text)))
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
