// Indexing, for general code.
#include "Array.h"

/// The offset that the first `count` indices of a sized array pick, or -1 after recording a stop.
static int64_t locate(ImpRun *run, const ImpArray *array, const ImpValue *indices, uint32_t count,
                      uint32_t site) {
  int64_t offset = 0;
  for (uint32_t i = 0; i < count; ++i) {
    if ((uint64_t)indices[i] >= (uint64_t)array->lengths[i]) {
      impStopWith(run, ImpIndexOutOfRange, site, indices[i]);
      run->stopDetail = (uint32_t)array->lengths[i];
      return -1;
    }
    offset = offset * array->lengths[i] + indices[i];
  }
  return offset;
}

/// Null after recording a stop.
static mpz_srcptr positionOf(ImpRun *run, const ImpArray *array, const ImpValue *indices,
                             uint32_t site, View *view) {
  if (array->type & ImpTotal)
    return viewValue(run, indices[0], view);
  int64_t offset = locate(run, array, indices, rankOf(array->type), site);
  return offset < 0 ? NULL : viewWord(offset, view);
}

ImpValue impElement(ImpRun *run, uint32_t slot, ImpArray *array, const ImpValue *indices,
                    uint32_t site) {
  View positionView, valueView;
  mpz_srcptr position = positionOf(run, array, indices, site, &positionView);
  if (!position)
    return 0;
  if (!isInData(array, position))
    impNoteMiss(run, array, position);
  mpz_srcptr value = impValueAt(run, array, position, &valueView);
  if (mpz_fits_slong_p(value))
    return impFromWord(run, slot, mpz_get_si(value));
  mpz_set(openSlot(run, slot), value);
  return INT64_MIN + run->held[slot];
}

void impSetElement(ImpRun *run, ImpArray *array, const ImpValue *indices, ImpValue value,
                   uint32_t site) {
  View positionView, valueView;
  mpz_srcptr position = positionOf(run, array, indices, site, &positionView);
  if (position)
    impPutEntry(run, array, position, viewValue(run, value, &valueView));
}

int64_t impLength(ImpRun *run, const ImpArray *array, const ImpValue *indices, uint32_t count,
                  uint32_t site) {
  locate(run, array, indices, count, site);
  return array->lengths[count];
}
