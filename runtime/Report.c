// How a run ends: its final state or its error, as text or as JSON.
#include "Private.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// A state beside an error is there to be read, so it is cut short.
enum { MostShownVariables = 100, MostShownBits = 4000 };

static void put(ImpRun *run, const char *text) { impPrintText(run, text, strlen(text)); }

static bool hasState(const ImpRun *run) { return run->stop < ImpTooLarge; }

typedef void (*Visitor)(ImpRun *run, size_t index, const char *name, mpz_srcptr value);

/// Merges the variables with the other inputs, in byte order, and gives their number.
static size_t visitState(ImpRun *run, Visitor visit) {
  const ImpSettings *settings = &run->program.settings;
  size_t count = 0;
  const ImpExtra *extra = run->extras;
  size_t extrasLeft = run->extraCount;
  for (uint32_t i = 0; i <= settings->variableCount; ++i) {
    const ImpVariable *variable = i < settings->variableCount ? &run->program.variables[i] : NULL;
    const char *name = variable ? stringAt(run, variable->name) : NULL;
    for (; extrasLeft > 0 && (!name || strcmp(extra->name, name) < 0); ++extra, --extrasLeft)
      visit(run, count++, extra->name, extra->value);
    if (variable && impIsInState(run, variable))
      visit(run, count++, name, getVariable(run, variable));
  }
  return count;
}

static void putLine(ImpRun *run, size_t index, const char *name, mpz_srcptr value) {
  (void)index;
  put(run, name);
  put(run, " = ");
  impPrintInteger(run, value);
  put(run, "\n");
}

static void showLine(ImpRun *run, size_t index, const char *name, mpz_srcptr value) {
  (void)run;
  if (index == 0)
    fputs("the state at that point:\n", stderr);
  if (index >= MostShownVariables)
    return;
  size_t bits = mpz_sizeinbase(value, 2);
  char digits[MostShownBits / 3];
  if (bits <= MostShownBits)
    fprintf(stderr, "  %s = %s\n", name, mpz_get_str(digits, 10, value));
  else
    fprintf(stderr, "  %s = (a %s integer of %zu bits)\n", name,
            mpz_sgn(value) < 0 ? "negative" : "positive", bits);
}

static void putString(ImpRun *run, const char *text, size_t length) {
  put(run, "\"");
  for (size_t i = 0; i < length; ++i) {
    unsigned char c = (unsigned char)text[i];
    char escape[8] = {'\\', (char)(c == '\n' ? 'n' : c)};
    if (c < ' ' && c != '\n')
      snprintf(escape, sizeof escape, "\\u%04x", c);
    put(run, c < ' ' || c == '"' || c == '\\' ? escape : escape + 1);
  }
  put(run, "\"");
}

static void putMember(ImpRun *run, size_t index, const char *name, mpz_srcptr value) {
  put(run, index ? "," : "");
  putString(run, name, strlen(name));
  put(run, ":\"");
  impPrintInteger(run, value);
  put(run, "\"");
}

static void putError(ImpRun *run) {
  static const char *const kinds[] = {
      [ImpAbort] = "abort",
      [ImpFailedTest] = "failed-test",
      [ImpDivisionByZero] = "division-by-zero",
      [ImpOverflow] = "overflow",
      [ImpUnsetVariable] = "unset-variable",
      [ImpNoInput] = "no-input",
      [ImpBadInput] = "bad-input",
      [ImpOutOfGas] = "out-of-gas",
      [ImpTooLarge] = "too-large",
      [ImpOutOfMemory] = "out-of-memory",
  };
  char message[IMP_MESSAGE_SIZE];
  impDescribeStop(run, message);
  put(run, ",\"error\":{\"kind\":\"");
  put(run, kinds[run->stop]);
  put(run, "\",\"message\":");
  putString(run, message, strlen(message));
  if (run->stopSite == IMP_NO_SITE) {
    put(run, ",\"line\":null,\"column\":null}");
    return;
  }
  const ImpSite *site = &run->program.sites[run->stopSite];
  snprintf(message, sizeof message, ",\"line\":%" PRIu32 ",\"column\":%" PRIu32 "}", site->line,
           site->column);
  put(run, message);
}

static bool showsGas(const ImpRun *run) {
  return run->program.settings.showGas && run->stop < ImpOutOfMemory;
}

static void putJson(ImpRun *run) {
  ImpOutput printed = run->output;
  run->output = (ImpOutput){0};
  static const char *const statuses[] = {"ok", "stuck", "error", "limit"};
  put(run, "{\"status\":\"");
  put(run, statuses[impExitCodeOf(run->stop)]);
  put(run, "\",\"state\":{");
  if (hasState(run))
    visitState(run, putMember);
  put(run, "}");
  if (run->program.settings.prints) {
    put(run, ",\"output\":");
    putString(run, printed.bytes, printed.length);
  }
  if (showsGas(run)) {
    impGetGasUsed(run, run->scratch);
    put(run, ",\"gas\":\"");
    impPrintInteger(run, run->scratch);
    put(run, "\"");
  }
  if (run->stop != ImpRunning)
    putError(run);
  put(run, "}\n");
  impFlush(run);
  free(printed.bytes);
}

static void putText(ImpRun *run) {
  if (run->stop == ImpRunning && (run->showState || !run->program.settings.prints))
    visitState(run, putLine);
  impFlush(run);
}

void impShowState(ImpRun *run) {
  size_t count = visitState(run, showLine);
  if (count > MostShownVariables)
    fprintf(stderr, "  and %zu more; --json gives them all\n", count - MostShownVariables);
}

static void showEnd(ImpRun *run) {
  // A reader that has gone, as `head` does, has all that it wants.
  bool isQuiet = run->stop == ImpWriteFailed && run->stopDetail == EPIPE;
  if (run->stop != ImpRunning && !isQuiet) {
    char message[IMP_MESSAGE_SIZE];
    const char *hint = impDescribeStop(run, message);
    impDiagnose(run, "error", run->stopSite, message, hint);
    if (hasState(run))
      impShowState(run);
  }
  if (showsGas(run)) {
    impGetGasUsed(run, run->scratch);
    fputs("gas: ", stderr);
    mpz_out_str(stderr, 10, run->scratch);
    fputs("\n", stderr);
  }
}

int impReport(ImpRun *run) {
  // A report may itself be abandoned. The next one then only says why, which takes no memory.
  bool isFirst = !run->isReporting;
  run->isReporting = true;
  if (isFirst && run->stop != ImpWriteFailed)
    (run->json ? putJson : putText)(run);
  showEnd(run);
  return impExitCodeOf(run->stop);
}
