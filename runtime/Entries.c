// An array's hash table from integers to integers, with linear probing.
#include "Array.h"

#include <stdlib.h>
#include <string.h>

/// The entry for `position`, or the unused one where it belongs. The table is never full.
static ImpEntry *probe(ImpEntry *entries, size_t capacity, mpz_srcptr position) {
  uint64_t hash = (uint64_t)mpz_sgn(position);
  for (size_t i = 0; i < mpz_size(position); ++i) {
    hash = (hash ^ mpz_getlimbn(position, (mp_size_t)i)) * 0x9E3779B97F4A7C15;
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
  }
  size_t place = hash >> (64 - __builtin_ctzl(capacity));
  while (entries[place].isUsed && mpz_cmp(entries[place].position, position) != 0)
    place = (place + 1) & (capacity - 1);
  return &entries[place];
}

mpz_srcptr impFindEntry(const ImpArray *array, mpz_srcptr position) {
  const ImpEntry *entry =
      array->entries ? probe(array->entries, array->entryCapacity, position) : NULL;
  return entry && entry->isUsed ? entry->value : NULL;
}

static void grow(ImpRun *run, ImpArray *array) {
  size_t capacity = array->entries ? 2 * array->entryCapacity : 8;
  ImpEntry *entries = impResize(run, NULL, capacity * sizeof *entries);
  memset(entries, 0, capacity * sizeof *entries);
  for (size_t i = 0; i < array->entryCapacity; ++i)
    if (array->entries[i].isUsed)
      *probe(entries, capacity, array->entries[i].position) = array->entries[i];
  free(array->entries);
  array->entries = entries;
  array->entryCapacity = capacity;
}

mpz_ptr impOpenEntry(ImpRun *run, ImpArray *array, mpz_srcptr position) {
  if (4 * array->entryCount >= 3 * array->entryCapacity)
    grow(run, array);
  ImpEntry *entry = probe(array->entries, array->entryCapacity, position);
  if (!entry->isUsed) {
    mpz_init_set(entry->position, position);
    mpz_init(entry->value);
    entry->isUsed = true;
    ++array->entryCount;
  }
  return entry->value;
}
