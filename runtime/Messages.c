// The words of run-time errors, and their layout, which is that of the compiler's diagnostics.
#include "Private.h"

#include <inttypes.h>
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

static void quoteInteger(char *quoted, mpz_srcptr value) {
  if (mpz_sizeinbase(value, 10) + 2 <= IMP_QUOTE_SIZE)
    mpz_get_str(quoted, 10, value);
  else
    snprintf(quoted, IMP_QUOTE_SIZE, "(an integer of %zu bits)", mpz_sizeinbase(value, 2));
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
  const ImpInput *input = run->host.input;
  char subject[IMP_QUOTE_SIZE] = "";
  char ending[IMP_QUOTE_SIZE];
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
  case ImpIndexOutOfRange:
    before = "the index ";
    quoteInteger(subject, run->stopValue);
    snprintf(ending, sizeof ending, " is out of range: the length is %" PRIu32, run->stopDetail);
    after = ending;
    hint = "indices run from 0 to the length less 1";
    break;
  case ImpNegativeSize:
    before = "an array cannot have the size ";
    quoteInteger(subject, run->stopValue);
    hint = "a size is 0 or more";
    break;
  case ImpNegativeExponent:
    before = "the exponent is negative";
    hint = "a power of an integer needs an exponent of 0 or more";
    break;
  case ImpNegativeFactorial:
    before = "a negative number has no factorial";
    hint = "test that the operand is 0 or more";
    break;
  case ImpNoResult:
    before = "the value of this call is used, but it returned none";
    hint = "end every path through the procedure with 'return' and a value";
    break;
  case ImpUncaught:
    before = "nothing catches the exception ";
    quoteInteger(subject, run->stopValue);
    hint = "put the code that throws inside 'try ... catch ...'";
    break;
  case ImpTooDeep:
    before = "calls nest more than ";
    snprintf(subject, sizeof subject, "%" PRIu64, run->program.settings.maxDepth);
    after = " deep";
    hint = "if the recursion does end, raise the bound with --max-depth";
    break;
  case ImpNoInput:
    before = "there is no integer left to read on standard input";
    break;
  case ImpBadInput:
    if (input->error) {
      before = "cannot read standard input: ";
      impQuote(subject, strerror(input->error));
    } else if (!input->token) {
      before = "standard input has no fitting integer";
    } else {
      before = "standard input has '";
      impQuote(subject, input->token);
      after = input->tokenIsInteger && run->program.settings.naturals
                  ? "', and --int=nat has no negative numbers"
              : input->tokenIsInteger ? "', which does not fit in 64 bits"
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
    if (run->stopSite != IMP_NO_SITE) {
      after = ": the array is too large";
      hint = "an array has at most 2^32 - 1 elements";
    }
    break;
  case ImpWriteFailed:
    before = "cannot write to standard output: ";
    impQuote(subject, strerror((int)run->stopDetail));
    break;
  }
  snprintf(message, IMP_MESSAGE_SIZE, "%s%s%s", before, subject, after);
  return hint;
}

/// Collects a diagnostic without stdio, which a signal's handler may not use.
typedef struct Text {
  char bytes[1024];
  size_t length;
} Text;

static void flushText(Text *text) {
  impWriteAll(STDERR_FILENO, text->bytes, text->length);
  text->length = 0;
}

static void repeat(Text *text, char c, size_t count) {
  for (; count > 0; --count) {
    if (text->length == sizeof text->bytes)
      flushText(text);
    text->bytes[text->length++] = c;
  }
}

/// `parts` ends with a null pointer.
static void appendAll(Text *text, const char *const *parts) {
  for (; *parts; ++parts)
    for (const char *c = *parts; *c; ++c)
      repeat(text, *c, 1);
}

#define APPEND(text, ...) appendAll(text, (const char *const[]){__VA_ARGS__, NULL})

enum { DecimalSize = sizeof "4294967295" };

static const char *decimal(char room[DecimalSize], uint32_t number) {
  char *first = room + DecimalSize - 1;
  *first = '\0';
  do
    *--first = (char)('0' + number % 10);
  while (number /= 10);
  return first;
}

void impDiagnose(const ImpRun *run, const char *severity, uint32_t siteIndex, const char *message,
                 const char *hint) {
  bool coloured = run->host.inColour;
  const char *bold = coloured ? "\033[1m" : "";
  const char *green = coloured ? "\033[1;32m" : "";
  const char *cyan = coloured ? "\033[1;36m" : "";
  const char *plain = coloured ? "\033[0m" : "";
  const char *tint = !coloured            ? ""
                     : severity[0] == 'e' ? "\033[1;31m"
                     : severity[0] == 'w' ? "\033[1;35m"
                                          : cyan;

  const ImpSite *site = siteIndex == IMP_NO_SITE ? NULL : &run->program.sites[siteIndex];
  char lineRoom[DecimalSize], columnRoom[DecimalSize];
  const char *line = site ? decimal(lineRoom, site->line) : "";
  Text text = {.length = 0};
  if (site)
    APPEND(&text, bold, stringAt(run, run->program.settings.fileName), ":", line, ":",
           decimal(columnRoom, site->column), ": ");
  else
    APPEND(&text, bold, "imp: ");
  APPEND(&text, tint, severity, ": ", plain, bold, message, plain, "\n");
  size_t gutter = !site ? 1 : strlen(line) < 5 ? 5 : strlen(line);
  if (site) {
    repeat(&text, ' ', gutter - strlen(line));
    APPEND(&text, line, " | ", stringAt(run, site->text), "\n");
    repeat(&text, ' ', gutter);
    APPEND(&text, " | ");
    repeat(&text, ' ', site->caretOffset);
    APPEND(&text, green, "^");
    repeat(&text, '~', site->caretWidth - 1);
    APPEND(&text, plain, "\n");
  }
  if (hint) {
    repeat(&text, ' ', gutter);
    APPEND(&text, site ? " = " : " ", cyan, "hint: ", plain, hint, "\n");
  }
  flushText(&text);
}
