// The storage of an array, for the files that work on it.
//
// Elements lie in `data`, at the width that the compiler has proved enough. What does not fit a
// word, and the entries of a total array outside `data`, are in a hash table. An entry there may
// be stale: inside `data` it counts only where the element is IMP_LARGE_ELEMENT. So word code
// stores over any element without a test.
#pragma once

#include "Private.h"

typedef struct ImpEntry {
  mpz_t position, value;
  bool isUsed;
} ImpEntry;

static inline size_t countOf(const ImpArray *array) {
  size_t count = 1;
  for (uint32_t i = 0; i < rankOf(array->type); ++i)
    count *= (size_t)array->lengths[i];
  return count;
}

static inline int64_t wordAt(const ImpArray *array, size_t offset) {
  return array->width == 8   ? ((const int64_t *)array->data)[offset]
         : array->width == 4 ? ((const int32_t *)array->data)[offset]
         : array->width == 2 ? ((const int16_t *)array->data)[offset]
                             : ((const int8_t *)array->data)[offset];
}

static inline void setWordAt(ImpArray *array, size_t offset, int64_t word) {
  array->isNarrow &= word == (int32_t)word;
  if (array->width == 8)
    ((int64_t *)array->data)[offset] = word;
  else if (array->width == 4)
    ((int32_t *)array->data)[offset] = (int32_t)word;
  else if (array->width == 2)
    ((int16_t *)array->data)[offset] = (int16_t)word;
  else
    ((int8_t *)array->data)[offset] = (int8_t)word;
}

static inline bool marksLarge(const ImpRun *run, int64_t word) {
  return word == IMP_LARGE_ELEMENT && run->program.settings.intMode == ImpExact;
}

/// Whether a position lies in `data`.
static inline bool isInData(const ImpArray *array, mpz_srcptr position) {
  return mpz_sgn(position) >= 0 && mpz_cmp_ui(position, countOf(array)) < 0;
}

// Entries.c
/// Null if there is none.
mpz_srcptr impFindEntry(const ImpArray *array, mpz_srcptr position);
/// Finds or adds one. That may move the others.
mpz_ptr impOpenEntry(ImpRun *run, ImpArray *array, mpz_srcptr position);

// Arrays.c
/// The value at any position, in `view` if it is a word.
mpz_srcptr impValueAt(ImpRun *run, const ImpArray *array, mpz_srcptr position, View *view);
/// Notes a use of a total array outside `data`, and makes that longer if the uses are dense.
void impNoteMiss(ImpRun *run, ImpArray *array, mpz_srcptr position);
