// The words of run-time errors, and their layout, which is that of the compiler's diagnostics.
#include "Private.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

size_t impCharacterLength(const char *text) {
  const unsigned char *bytes = (const unsigned char *)text;
  unsigned lead = bytes[0];
  if (lead < 0x80)
    return 1;
  if (lead < 0xC2 || lead > 0xF4)
    return 0;
  size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  uint32_t code = lead & (0xFFU >> (length + 1));
  for (size_t i = 1; i < length; ++i) {
    if ((bytes[i] & 0xC0) != 0x80)
      return 0;
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  return code < least[length] || code > 0x10FFFF || (code >> 11) == 0x1B ? 0 : length;
}

void impQuote(char *quoted, const char *text) {
  size_t length = 0;
  while (*text && length + sizeof "1234..." < IMP_QUOTE_SIZE) {
    size_t size = impCharacterLength(text);
    bool shown = size > 1 || (size == 1 && *text >= ' ' && *text != 0x7F);
    size = shown ? size : 1;
    memcpy(quoted + length, shown ? text : "?", size);
    length += size;
    text += size;
  }
  snprintf(quoted + length, IMP_QUOTE_SIZE - length, "%s", *text ? "..." : "");
}

int impExitCodeOf(uint32_t stop) {
  if (stop == ImpNoInput || stop == ImpBadInput || stop == ImpWriteFailed)
    return 2;
  return stop == ImpRunning ? 0 : stop < ImpNoInput ? 1 : 3;
}

static const char *nameOfSlot(const ImpRun *run, uint32_t slot) {
  const ImpVariable *variable = run->program.variables;
  while (variable->slot != slot)
    ++variable;
  return stringAt(run, variable->name);
}

const char *impDescribeStop(const ImpRun *run, char *message) {
  // In the order of the compiler's Claim.
  static const char *const failedClaims[] = {
      "the test fails, so there is no final state",
      "the assertion fails, so there is no final state",
      "the precondition ('requires') does not hold",
      "the postcondition ('ensures') does not hold",
      "the loop's invariant does not hold",
      "the loop's measure ('decreases') is negative or does not decrease",
      "the assertion does not hold",
  };
  char subject[IMP_QUOTE_SIZE] = "";
  const char *before = "";
  const char *after = "";
  const char *hint = NULL;
  switch ((ImpStopKind)run->stop) {
  case ImpRunning:
    break;
  case ImpAbort:
    before = "the program reached 'abort', so there is no final state";
    break;
  case ImpFailedTest:
    before = failedClaims[run->stopDetail];
    break;
  case ImpDivisionByZero:
    before = "division by zero";
    break;
  case ImpOverflow:
    before = "overflow: the result does not fit in 64 bits";
    hint = "--int=exact computes with integers of any size";
    break;
  case ImpUnsetVariable:
    before = "the variable '";
    impQuote(subject, nameOfSlot(run, run->stopDetail));
    after = "' has no value";
    hint = "under --strict, a variable must be given or assigned before it is read";
    break;
  case ImpNoInput:
    before = "there is no integer left to read on standard input";
    break;
  case ImpBadInput:
    before = run->input.token ? "standard input has '" : "standard input has no fitting integer";
    if (run->input.token) {
      impQuote(subject, run->input.token);
      after = run->input.tokenIsInteger ? "', which does not fit in 64 bits"
                                        : "' where an integer is expected";
    }
    break;
  case ImpOutOfGas:
    before = "out of gas: the run needs more than ";
    impQuote(subject, stringAt(run, run->program.settings.gasLimit));
    hint = "raise the bound with --gas";
    break;
  case ImpTooLarge:
    before = "an integer outgrows the limit of ";
    snprintf(subject, sizeof subject, "%" PRIu64, run->program.settings.maxBits);
    after = " bits (--max-bits)";
    break;
  case ImpOutOfMemory:
    before = "out of memory";
    break;
  case ImpWriteFailed:
    before = "cannot write to standard output: ";
    impQuote(subject, strerror((int)run->stopDetail));
    break;
  }
  snprintf(message, IMP_MESSAGE_SIZE, "%s%s%s", before, subject, after);
  return hint;
}

void impDiagnose(const ImpRun *run, const char *severity, uint32_t siteIndex, const char *message,
                 const char *hint) {
  const char *noColour = getenv("NO_COLOR");
  bool coloured = isatty(STDERR_FILENO) && !(noColour && *noColour);
  const char *bold = coloured ? "\033[1m" : "";
  const char *tint = !coloured ? "" : severity[0] == 'e' ? "\033[1;31m" : "\033[1;35m";
  const char *green = coloured ? "\033[1;32m" : "";
  const char *plain = coloured ? "\033[0m" : "";

  const ImpSite *site = siteIndex == IMP_NO_SITE ? NULL : &run->program.sites[siteIndex];
  if (site)
    fprintf(stderr, "%s%s:%" PRIu32 ":%" PRIu32 ": ", bold,
            stringAt(run, run->program.settings.fileName), site->line, site->column);
  else
    fprintf(stderr, "%simp: ", bold);
  fprintf(stderr, "%s%s: %s%s%s%s\n", tint, severity, plain, bold, message, plain);
  int gutter = 1;
  if (site) {
    gutter = fprintf(stderr, "%5" PRIu32, site->line);
    fprintf(stderr, " | %s\n%*s | %*s%s^", stringAt(run, site->text), gutter, "",
            (int)site->caretOffset, "", green);
    for (uint32_t i = 1; i < site->caretWidth; ++i)
      fputc('~', stderr);
    fprintf(stderr, "%s\n", plain);
  }
  if (hint)
    fprintf(stderr, "%*s %s%shint: %s%s\n", gutter, "", site ? "= " : "",
            coloured ? "\033[1;36m" : "", plain, hint);
}
