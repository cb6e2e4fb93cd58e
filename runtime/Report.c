// How a run ends: its final state or its error, as text or as JSON.
#include "Private.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// A state beside an error is there to be read, so it is cut short.
enum { MostShownVariables = 100 };

static void put(ImpRun *run, const char *text) { impPrintText(run, text, strlen(text)); }

static bool hasState(const ImpRun *run) { return run->stop < ImpTooLarge; }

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

/// Merges the variables with the other inputs, in byte order, and gives their number.
static size_t putState(ImpRun *run, ImpStyle style) {
  const ImpVariable *variable = run->program.variables;
  const ImpVariable *lastVariable = variable + run->program.settings.variableCount;
  size_t count = 0;
  for (size_t next = 0; variable != lastVariable || next < run->extraCount;) {
    const char *name = variable != lastVariable ? stringAt(run, variable->name) : NULL;
    bool isExtra = next < run->extraCount && (!name || strcmp(run->extras[next].name, name) < 0);
    const ImpExtra *extra = isExtra ? &run->extras[next++] : NULL;
    const ImpVariable *own = isExtra ? NULL : variable++;
    if ((own && !impIsInState(run, own)) || (++count > MostShownVariables && style == ImpInBrief))
      continue;
    name = extra ? extra->name : name;
    if (style == ImpAsJson) {
      put(run, count > 1 ? "," : "");
      putString(run, name, strlen(name));
    } else {
      put(run, style == ImpInBrief ? "  " : "");
      put(run, name);
    }
    put(run, style == ImpAsJson ? ":" : " = ");
    if (extra)
      impPrintScalar(run, extra->value, 0, style);
    else
      impPrintVariable(run, own, style);
    put(run, style == ImpAsJson ? "" : "\n");
  }
  return count;
}

static void putError(ImpRun *run) {
  static const char *const kinds[] = {
      [ImpAbort] = "abort",
      [ImpFailedTest] = "failed-test",
      [ImpDivisionByZero] = "division-by-zero",
      [ImpOverflow] = "overflow",
      [ImpUnsetVariable] = "unset-variable",
      [ImpIndexOutOfRange] = "index-out-of-range",
      [ImpNegativeSize] = "index-out-of-range",
      [ImpNegativeExponent] = "negative-operand",
      [ImpNegativeFactorial] = "negative-operand",
      [ImpNoResult] = "no-result",
      [ImpUncaught] = "uncaught-exception",
      [ImpTooDeep] = "too-deep",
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
    putState(run, ImpAsJson);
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
    putState(run, ImpAsText);
  impFlush(run);
}

void impShowState(ImpRun *run) {
  ImpOutput printed = run->output;
  run->output = (ImpOutput){.collects = true};
  size_t count = putState(run, ImpInBrief);
  ImpOutput state = run->output;
  run->output = printed;
  if (count > 0)
    fprintf(stderr, "the state at that point:\n%.*s", (int)state.length, state.bytes);
  free(state.bytes);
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
