// The values that a run chooses: those of --choices, and then numbers from --seed.
#include "Private.h"

#include <string.h>

const char *impSetChoices(ImpRun *run, const char *list) {
  run->choices.given = list;
  for (const char *item = list; *list; ++item) {
    size_t length = strcspn(item, ",");
    const char *problem =
        impReadScalar(run, item, length, run->program.settings.intMode == ImpExact);
    item += length;
    if (problem || !*item)
      return problem;
  }
  return NULL;
}

/// SplitMix64, by Steele, Lea and Flood.
static uint64_t nextRandom(ImpChoices *choices) {
  uint64_t bits = choices->seed += 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

bool impTakeGivenChoice(ImpRun *run) {
  const char *given = run->choices.given;
  if (!given || !*given)
    return false;
  size_t length = strcspn(given, ",");
  impReadScalar(run, given, length, true);
  run->choices.given += length + (given[length] == ',');
  return true;
}

ImpValue impChoose(ImpRun *run, uint32_t slot, uint32_t isTruth, uint32_t site) {
  if (!impTakeGivenChoice(run)) {
    uint64_t bits = nextRandom(&run->choices);
    if (isTruth)
      return (ImpValue)(bits >> 63);
    return run->program.settings.naturals ? (ImpValue)(bits % 101) : (ImpValue)(bits % 201) - 100;
  }
  if (isTruth)
    return mpz_sgn(run->scratch) != 0;
  mpz_ptr result = openSlot(run, slot);
  mpz_swap(result, run->scratch);
  return closeSlot(run, slot, result, site);
}
