// What the runtime's files share among themselves.
#pragma once

// gmp.h declares its FILE functions only after this.
#include <stdio.h>

#include "Runtime.h"

_Static_assert(sizeof(long) == 8 && GMP_NUMB_BITS == 64, "words are longs, and one limb each");

static inline bool isLarge(ImpValue value) { return value < IMP_LEAST_WORD; }
static inline uint32_t cellOf(ImpValue value) { return (uint32_t)value; }
static inline uint64_t magnitudeOf(int64_t word) {
  return word < 0 ? 0 - (uint64_t)word : (uint64_t)word;
}

// Stop.c
/// Records a stop, and has the host end the run.
__attribute__((noreturn)) void impAbandon(ImpRun *run, uint32_t kind, uint32_t site,
                                          uint32_t detail);
/// realloc that abandons the run when it fails.
void *impResize(ImpRun *run, void *block, size_t size);

/// Room to show a word to GMP without allocating.
typedef struct View {
  mpz_t value;
  mp_limb_t limb;
} View;

/// This is mpz_roinit_n, without the call.
static inline mpz_srcptr viewWord(int64_t word, View *view) {
  view->limb = magnitudeOf(word);
  *view->value = (__mpz_struct){._mp_size = (word > 0) - (word < 0), ._mp_d = &view->limb};
  return view->value;
}

static inline mpz_srcptr viewValue(ImpRun *run, ImpValue value, View *view) {
  return isLarge(value) ? run->cells[cellOf(value)].value : viewWord(value, view);
}

/// The slot's cell, made its own. A cell that it leaves stays valid, since another slot has it.
static inline mpz_ptr openSlot(ImpRun *run, uint32_t slot) {
  ImpCell *cell = &run->cells[run->held[slot]];
  if (__builtin_expect(cell->references > 1, 0)) {
    // Slots and cells are equal in number, so where two slots share, some cell is free.
    --cell->references;
    run->held[slot] = run->firstFree;
    cell = &run->cells[run->firstFree];
    run->firstFree = cell->nextFree;
    cell->references = 1;
  }
  return cell->value;
}

static inline bool isPastLimit(const ImpRun *run, mpz_srcptr value) {
  uint64_t maxBits = run->program.settings.maxBits;
  return mpz_size(value) * 64 > maxBits && mpz_sizeinbase(value, 2) > maxBits;
}

/// The value of what has been written to an open slot.
static inline ImpValue closeSlot(ImpRun *run, uint32_t slot, mpz_srcptr value, uint32_t site) {
  if (mpz_size(value) <= 1) {
    uint64_t limb = mpz_getlimbn(value, 0);
    if (mpz_sgn(value) >= 0 ? limb <= INT64_MAX : limb <= magnitudeOf(IMP_LEAST_WORD))
      return (ImpValue)(mpz_sgn(value) >= 0 ? limb : 0 - limb);
  } else if (isPastLimit(run, value)) {
    impAbandon(run, ImpTooLarge, site, 0);
  }
  return INT64_MIN + run->held[slot];
}

// Values just past a word are common, and on them a call of GMP costs more than the arithmetic.
__extension__ typedef __int128 Wide;
__extension__ typedef unsigned __int128 UnsignedWide;

static inline UnsignedWide wideMagnitudeOf(Wide value) {
  return value < 0 ? 0 - (UnsignedWide)value : (UnsignedWide)value;
}

/// Succeeds for magnitudes below 2^126, so that the sum of two cannot overflow.
static inline bool loadWide(ImpRun *run, ImpValue value, Wide *wide) {
  if (!isLarge(value)) {
    *wide = value;
    return true;
  }
  mpz_srcptr number = run->cells[cellOf(value)].value;
  uint64_t high = mpz_getlimbn(number, 1);
  if (mpz_size(number) > 2 || high >> 62)
    return false;
  Wide magnitude = (Wide)high << 64 | number->_mp_d[0];
  *wide = mpz_sgn(number) < 0 ? -magnitude : magnitude;
  return true;
}

/// No Wide is past --max-bits, which is at least 128.
static inline ImpValue storeWide(ImpRun *run, uint32_t slot, Wide value) {
  if (value == (int64_t)value && !isLarge((int64_t)value))
    return (int64_t)value;
  mpz_ptr number = openSlot(run, slot);
  if (number->_mp_alloc < 2)
    mpz_realloc2(number, 128);
  UnsignedWide magnitude = wideMagnitudeOf(value);
  number->_mp_d[0] = (uint64_t)magnitude;
  number->_mp_d[1] = (uint64_t)(magnitude >> 64);
  int size = magnitude >> 64 ? 2 : 1;
  number->_mp_size = value < 0 ? -size : size;
  return INT64_MIN + run->held[slot];
}

static inline const char *stringAt(const ImpRun *run, uint32_t offset) {
  return run->program.strings + offset;
}

static inline bool impIsInState(const ImpRun *run, const ImpVariable *variable) {
  return run->isSet[variable->slot] || (variable->type & ImpRankMask) ||
         (variable->inCode && !run->program.settings.strict);
}

static inline bool isExactVariable(const ImpRun *run, const ImpVariable *variable) {
  return run->program.settings.intMode == ImpExact || !variable->inCode;
}

static inline uint32_t rankOf(uint32_t type) { return type & ImpRankMask; }

static inline ImpArray *arrayOf(const ImpRun *run, const ImpVariable *variable) {
  return (ImpArray *)run->state[variable->slot]; // NOLINT(performance-no-int-to-ptr)
}

// Arrays.c
/// Frees the arrays of the frames that end past this slot.
void impFreeArrays(ImpRun *run, uint32_t firstSlot, bool clearsIntegers);

// ValueText.c
typedef enum ImpStyle { ImpAsText, ImpAsJson, ImpInBrief } ImpStyle;
void impPrintScalar(ImpRun *run, mpz_srcptr value, uint32_t type, ImpStyle style);
void impPrintVariable(ImpRun *run, const ImpVariable *variable, ImpStyle style);

// Inputs.c
/// Gives a variable the value that `text` spells, as on a command line. If that does not suit it,
/// the result says why, to follow "the value". It is null otherwise, even if a stop is recorded.
const char *impReadVariable(ImpRun *run, const ImpVariable *variable, const char *text);
/// Likewise for an integer that is left in `scratch`.
const char *impReadScalar(ImpRun *run, const char *text, size_t length, bool isExact);

// Frames.c
void impGrowCells(ImpRun *run, uint32_t count);
/// Calls `action` on a stack that has at least `room` bytes left.
int32_t impWithStackRoom(ImpRun *run, size_t room, ImpCode action, ImpValue *frame);
void impFreeSegments(ImpRun *run);

// Processors.c
ImpVectorUnit impFindVectorUnit(void);

// Batches/Team.c
/// Also ends the helpers.
void impFreeLoops(ImpRun *run);

// Run.c
/// Calls ImpJit::findBatchCode.
bool impFindBatchCode(ImpRun *run, uint32_t loop, bool inLanes, const int64_t *slots);

// Choices.c
/// Gives what is wrong with the list, as impReadVariable does, or null.
const char *impSetChoices(ImpRun *run, const char *list);

// Descriptors.c
/// After a failed read or write: whether to try again. Waits until a non-blocking one can go on.
bool impMayRetry(int descriptor, bool writes);
/// Gives 0 or an errno.
int impWriteAll(int descriptor, const char *bytes, size_t length);

// Signals.c
typedef enum ImpActivity { ImpComputing, ImpReading, ImpWriting } ImpActivity;
/// A fatal signal waits for a write to end.
void impSetActivity(ImpActivity next);

// Report.c
/// Shows the state on standard error, cut short.
void impShowState(ImpRun *run);

// Output.c
void impFlush(ImpRun *run);
void impPrintInteger(ImpRun *run, mpz_srcptr value);

// Input.c
/// Reads a whole decimal integer with an optional sign.
bool impParseInteger(mpz_ptr result, const char *text);
bool impIsInteger(const char *text);

// Arguments.c
bool impIsName(const char *name, size_t length);
const ImpVariable *impFindVariable(const ImpRun *run, const char *name);

// Messages.c
int impExitCodeOf(uint32_t stop);
/// Prints `message` on standard error, with the source line where there is a site. Safe in a
/// signal's handler.
void impDiagnose(const ImpRun *run, const char *severity, uint32_t site, const char *message,
                 const char *hint);
/// Copies the start of untrusted text as valid, printable UTF-8.
#define IMP_QUOTE_SIZE 100
void impQuote(char *quoted, const char *text);
/// The length of the UTF-8 character at `text`, or 0 if it is malformed.
size_t impCharacterLength(const char *text);

#define IMP_ABI_MISMATCH "this code was compiled by another release of imp; build it again"
