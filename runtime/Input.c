// Integers as text, and the words of standard input for `read`.
#include "Private.h"

#include <string.h>

/// Skips a sign, which may be the minus sign or the dash of typeset text.
static const char *afterSign(const char *text, bool *negative) {
  *negative = *text == '-';
  if (*text == '-' || *text == '+')
    return text + 1;
  *negative = strncmp(text, "−", 3) == 0 || strncmp(text, "–", 3) == 0;
  return *negative ? text + 3 : text;
}

bool impIsInteger(const char *text) {
  bool negative;
  const char *digits = afterSign(text, &negative);
  return *digits && digits[strspn(digits, "0123456789")] == '\0';
}

bool impParseInteger(mpz_ptr result, const char *text) {
  if (!impIsInteger(text))
    return false;
  bool negative;
  mpz_set_str(result, afterSign(text, &negative), 10);
  if (negative)
    mpz_neg(result, result);
  return true;
}

static bool isSpace(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

ImpStopKind impReadInteger(ImpRun *run) {
  ImpInput *input = run->host.input;
  int byte = run->host.read(run);
  while (isSpace(byte))
    byte = run->host.read(run);

  size_t length = 0;
  size_t strangers = 0;
  for (; byte >= 0 && !isSpace(byte); byte = run->host.read(run)) {
    if (length + 2 > input->capacity) {
      input->token = impResize(run, input->token, 2 * length + 64);
      input->capacity = 2 * length + 64;
    }
    input->token[length++] = (char)(byte ? byte : '?');
    input->token[length] = '\0';
    // An endless word must not fill the memory: a digit is worth more than three bits.
    strangers += byte < '0' || byte > '9';
    if (strangers > IMP_QUOTE_SIZE)
      break;
    if (length > run->program.settings.maxBits / 3 + 4096)
      return run->program.settings.intMode == ImpExact ? ImpTooLarge : ImpBadInput;
  }
  // A failed read may have cut a number short.
  if (input->error)
    return ImpBadInput;
  if (length == 0)
    return ImpNoInput;
  const char *byteOrderMark = "\xEF\xBB\xBF";
  const char *text = input->token + (strncmp(input->token, byteOrderMark, 3) == 0 ? 3 : 0);
  input->tokenIsInteger = impParseInteger(run->scratch, text);
  bool isNegative = run->program.settings.naturals && mpz_sgn(run->scratch) < 0;
  return input->tokenIsInteger && !isNegative ? ImpRunning : ImpBadInput;
}

ImpValue impRead(ImpRun *run, uint32_t slot, uint32_t site) {
  ImpStopKind stop = impReadInteger(run);
  if (stop == ImpRunning && run->program.settings.intMode == ImpExact) {
    mpz_ptr result = openSlot(run, slot);
    mpz_swap(result, run->scratch);
    return closeSlot(run, slot, result, site);
  }
  if (stop == ImpRunning && mpz_fits_slong_p(run->scratch))
    return mpz_get_si(run->scratch);
  impStop(run, stop == ImpRunning ? ImpBadInput : stop, site, 0);
  return 0;
}
