// The buffer behind `print` and the final state.
#include "Private.h"

#include <stdatomic.h>
#include <string.h>

enum { BufferSize = 1 << 16 };

void impFlush(ImpRun *run) {
  ImpOutput *output = &run->output;
  if (output->collects || output->length == 0)
    return;
  int error = run->host.write(run, output->bytes, output->length);
  output->length = 0;
  if (error)
    impAbandon(run, ImpWriteFailed, IMP_NO_SITE, (uint32_t)error);
}

/// Makes room for `size` more bytes. The buffer only moves while it is empty or collecting,
/// which are the times when a signal's handler leaves it alone.
static char *reserve(ImpRun *run, size_t size) {
  ImpOutput *output = &run->output;
  if (output->length + size > output->capacity)
    impFlush(run);
  if (output->length + size > output->capacity) {
    size_t capacity = 2 * output->length + size + BufferSize;
    output->bytes = impResize(run, output->bytes, capacity);
    output->capacity = capacity;
  }
  return output->bytes + output->length;
}

static void commit(ImpRun *run, size_t size) {
  atomic_signal_fence(memory_order_release);
  run->output.length += size;
}

void impPrintText(ImpRun *run, const char *text, size_t length) {
  if (length == 0)
    return;
  memcpy(reserve(run, length), text, length);
  commit(run, length);
  if (run->host.writesByLine && memchr(text, '\n', length))
    impFlush(run);
}

void impPrintWord(ImpRun *run, int64_t word) {
  char digits[20];
  char *const end = digits + sizeof digits;
  char *first = end;
  uint64_t rest = magnitudeOf(word);
  do
    *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (word < 0)
    *--first = '-';
  impPrintText(run, first, (size_t)(end - first));
}

void impPrintInteger(ImpRun *run, mpz_srcptr value) {
  char *digits = reserve(run, mpz_sizeinbase(value, 10) + 2);
  commit(run, strlen(mpz_get_str(digits, 10, value)));
}

void impPrintValue(ImpRun *run, ImpValue value) {
  if (isLarge(value))
    impPrintInteger(run, run->cells[cellOf(value)].value);
  else
    impPrintWord(run, value);
}
