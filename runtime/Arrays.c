// Arrays as wholes, and their entries by position.
#include "Array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
  /// A total array may hold this many elements in `data` from the start,
  FreeCredit = 1024,
  /// this many more for each use that missed it,
  CreditPerMiss = 16,
  /// and this many for each element of `data` that is not 0.
  CreditPerEntry = 4,
};

/// `width` is that of its elements from now on.
static void empty(ImpArray *array, uint8_t width, bool clearsIntegers) {
  for (size_t i = 0; clearsIntegers && i < array->entryCapacity; ++i)
    if (array->entries[i].isUsed)
      mpz_clears(array->entries[i].position, array->entries[i].value, NULL);
  free(array->entries);
  free(array->data);
  *array = (ImpArray){.isNarrow = true,
                      .width = width,
                      .type = array->type,
                      .older = array->older,
                      .owner = array->owner};
}

ImpArray *impMakeArray(ImpRun *run, uint32_t type) {
  ImpArray *array = impResize(run, NULL, sizeof *array);
  *array =
      (ImpArray){.type = type, .older = run->stack.newestArray, .owner = run->stack.slotsInUse};
  empty(array, type & ImpTruth ? 1 : 8, false);
  return run->stack.newestArray = array;
}

void impFreeArrays(ImpRun *run, uint32_t firstSlot, bool clearsIntegers) {
  for (ImpArray *array; (array = run->stack.newestArray) && array->owner >= firstSlot;) {
    run->stack.newestArray = array->older;
    empty(array, 0, clearsIntegers);
    free(array);
  }
}

/// A fault for each small page takes longer than a sweep over it. But a very long array may be used
/// only here and there.
static void preferHugePages(char *data, size_t bytes) {
  enum { HugePage = 2 << 20, Most = 128 << 20 };
  size_t lead = (0 - (uintptr_t)data) % HugePage;
  if (data && bytes >= lead + HugePage && bytes <= Most)
    madvise(data + lead, (bytes - lead) / HugePage * HugePage, MADV_HUGEPAGE);
}

/// The system gives zeroed pages as they are touched, so an unused part costs nothing.
static void *allocateZeros(ImpRun *run, size_t count, size_t width) {
  void *data = calloc(count ? count : 1, width);
  preferHugePages(data, count * width);
  if (!data)
    impAbandon(run, ImpOutOfMemory, IMP_NO_SITE, 0);
  return data;
}

void impReshapeArray(ImpRun *run, ImpArray *array, const int64_t *lengths, uint32_t width) {
  empty(array, (uint8_t)width, true);
  if (array->type & ImpTotal)
    return;
  memcpy(array->lengths, lengths, rankOf(array->type) * sizeof *lengths);
  array->data = allocateZeros(run, countOf(array), width);
}

void impCreateArray(ImpRun *run, ImpArray *array, const ImpValue *sizes, uint32_t width,
                    uint32_t site) {
  uint32_t count = array->type & ImpTotal ? 0 : rankOf(array->type);
  View view;
  for (uint32_t i = 0; i < count; ++i)
    if (mpz_sgn(viewValue(run, sizes[i], &view)) < 0) {
      impStopWith(run, ImpNegativeSize, site, sizes[i]);
      return;
    }
  uint64_t elements = 1;
  for (uint32_t i = 0; i < count; ++i) {
    // An empty dimension does not excuse the others.
    elements *= sizes[i] ? (uint64_t)sizes[i] : 1;
    if ((uint64_t)sizes[i] > IMP_MOST_ELEMENTS || elements > IMP_MOST_ELEMENTS)
      impAbandon(run, ImpOutOfMemory, site, 0);
  }
  impReshapeArray(run, array, sizes, width);
}

void impCopyArray(ImpRun *run, ImpArray *to, const ImpArray *from) {
  if (to == from)
    return;
  empty(to, from->width, true);
  size_t size = countOf(from) * from->width;
  to->data = impResize(run, NULL, size);
  if (size > 0)
    memcpy(to->data, from->data, size);
  memcpy(to->lengths, from->lengths, sizeof to->lengths);
  to->isNarrow = from->isNarrow;
  to->credit = from->credit;
  for (size_t i = 0; i < from->entryCapacity; ++i)
    if (from->entries[i].isUsed)
      mpz_set(impOpenEntry(run, to, from->entries[i].position), from->entries[i].value);
}

void impMoveArray(ImpRun *run, ImpArray *to, ImpArray *from) {
  (void)run;
  empty(to, from->width, true);
  ImpArray emptied = *to;
  *to = *from;
  *from = emptied;
  from->older = to->older;
  from->owner = to->owner;
  to->older = emptied.older;
  to->owner = emptied.owner;
}

/// A scan takes as long as the array, so only the 1st, 2nd, 4th and so on is made.
int32_t impIsNarrow(ImpRun *run, ImpArray *array) {
  // Other threads may be reading an array that a batch reads.
  if (array->isNarrow || run->isSpeculating || __builtin_popcountl(++array->narrowChecks) > 1)
    return array->isNarrow;
  for (size_t i = 0, count = countOf(array); i < count; ++i)
    if (wordAt(array, i) != (int32_t)wordAt(array, i))
      return false;
  return array->isNarrow = true;
}

mpz_srcptr impValueAt(ImpRun *run, const ImpArray *array, mpz_srcptr position, View *view) {
  if (isInData(array, position)) {
    int64_t word = wordAt(array, mpz_get_ui(position));
    if (!marksLarge(run, word))
      return viewWord(word, view);
  }
  mpz_srcptr value = impFindEntry(array, position);
  return value ? value : viewWord(0, view);
}

/// The element that stands for a value in `data`.
static int64_t elementFor(mpz_srcptr value) {
  return mpz_fits_slong_p(value) ? mpz_get_si(value) : IMP_LARGE_ELEMENT;
}

void impNoteMiss(ImpRun *run, ImpArray *array, mpz_srcptr position) {
  array->credit += CreditPerMiss;
  size_t before = countOf(array);
  if (mpz_sgn(position) < 0 || mpz_cmp_ui(position, IMP_MOST_ELEMENTS / 2) > 0)
    return;
  size_t length = mpz_get_ui(position) + 1;
  length = length < 2 * before ? 2 * before : length;
  if (length > array->credit + FreeCredit || length > IMP_MOST_ELEMENTS)
    return;
  void *data = allocateZeros(run, length, array->width);
  if (before > 0)
    memcpy(data, array->data, before * array->width);
  free(array->data);
  array->data = data;
  array->lengths[0] = (int64_t)length;
  for (size_t i = 0; i < array->entryCapacity; ++i) {
    const ImpEntry *entry = &array->entries[i];
    if (entry->isUsed && isInData(array, entry->position) && mpz_get_ui(entry->position) >= before)
      setWordAt(array, mpz_get_ui(entry->position), elementFor(entry->value));
  }
  uint64_t earned = 0;
  for (size_t i = 0; i < before; ++i)
    earned += wordAt(array, i) != 0 ? CreditPerEntry : 0;
  array->credit = earned > array->credit ? earned : array->credit;
}

void impPutEntry(ImpRun *run, ImpArray *array, mpz_srcptr position, mpz_srcptr value) {
  if (!isInData(array, position))
    impNoteMiss(run, array, position);
  bool isKept = isInData(array, position);
  if (isKept)
    setWordAt(array, mpz_get_ui(position), elementFor(value));
  if (isKept ? marksLarge(run, elementFor(value))
             : mpz_sgn(value) != 0 || impFindEntry(array, position))
    mpz_set(impOpenEntry(run, array, position), value);
}

static int byPosition(const void *a, const void *b) {
  return mpz_cmp((*(const ImpEntry *const *)a)->position, (*(const ImpEntry *const *)b)->position);
}

void impVisitEntries(ImpRun *run, const ImpArray *array, ImpEntryVisitor visit, void *context) {
  // The list is GMP's memory, which an embedded run frees if `visit` abandons it.
  void *(*allocate)(size_t);
  void (*release)(void *, size_t);
  mp_get_memory_functions(&allocate, NULL, &release);
  size_t size = (array->entryCount + 1) * sizeof(ImpEntry *);
  const ImpEntry **outside = (const ImpEntry **)allocate(size);
  size_t count = 0;
  for (size_t i = 0; i < array->entryCapacity; ++i) {
    const ImpEntry *entry = &array->entries[i];
    if (entry->isUsed && mpz_sgn(entry->value) != 0 && !isInData(array, entry->position))
      outside[count++] = entry;
  }
  qsort((void *)outside, count, sizeof(ImpEntry *), byPosition);

  size_t next = 0;
  for (; next < count && mpz_sgn(outside[next]->position) < 0; ++next)
    visit(context, outside[next]->position, outside[next]->value);
  for (size_t i = 0, length = countOf(array); i < length; ++i) {
    View position, value;
    if (wordAt(array, i) != 0)
      visit(context, viewWord((int64_t)i, &position),
            impValueAt(run, array, viewWord((int64_t)i, &position), &value));
  }
  for (; next < count; ++next)
    visit(context, outside[next]->position, outside[next]->value);
  release((void *)outside, size);
}

typedef struct Comparison {
  ImpRun *run;
  const ImpArray *other;
  bool agree;
} Comparison;

static void compareEntry(void *context, mpz_srcptr position, mpz_srcptr value) {
  Comparison *comparison = context;
  View view;
  comparison->agree &=
      mpz_cmp(value, impValueAt(comparison->run, comparison->other, position, &view)) == 0;
}

int64_t impSameArrays(ImpRun *run, const ImpArray *a, const ImpArray *b) {
  // Two arrays with no rows are the same, however long their rows would be.
  for (uint32_t i = 0; !(a->type & ImpTotal) && i < rankOf(a->type); ++i) {
    if (a->lengths[i] != b->lengths[i])
      return false;
    if (a->lengths[i] == 0)
      return true;
  }
  Comparison comparison = {run, b, true};
  impVisitEntries(run, a, compareEntry, &comparison);
  comparison.other = a;
  if (comparison.agree)
    impVisitEntries(run, b, compareEntry, &comparison);
  return comparison.agree;
}
