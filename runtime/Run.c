// The life of a run, and its variables.
#include "Private.h"

#include <stdlib.h>

void impReserveSlots(ImpRun *run, uint32_t count) {
  if (count <= run->slotCount)
    return;
  run->state = impResize(run, run->state, count * sizeof *run->state);
  run->isSet = impResize(run, run->isSet, count);
  run->held = impResize(run, run->held, count * sizeof *run->held);
  run->cells = impResize(run, run->cells, count * sizeof *run->cells);
  for (uint32_t slot = run->slotCount; slot < count; ++slot) {
    run->state[slot] = 0;
    run->isSet[slot] = false;
    run->held[slot] = slot;
    mpz_init(run->cells[slot].value);
    run->cells[slot].references = 1;
  }
  run->slotCount = count;
}

void impCreate(ImpRun *run, const ImpProgram *program, ImpHost host) {
  *run = (ImpRun){.loopSite = IMP_NO_SITE, .program = *program, .host = host};
  mpz_inits(run->scratch, run->gasLimit, run->gasGranted, NULL);
  impReserveSlots(run, run->program.settings.slotCount);
  run->gasIsBounded = impParseInteger(run->gasLimit, stringAt(run, run->program.settings.gasLimit));
  impSetGasUsed(run, run->scratch);
}

void impClearIntegers(ImpRun *run) {
  mpz_clears(run->scratch, run->gasLimit, run->gasGranted, NULL);
  for (uint32_t cell = 0; cell < run->slotCount; ++cell)
    mpz_clear(run->cells[cell].value);
  for (size_t i = 0; i < run->extraCount; ++i)
    mpz_clear(run->extras[i].value);
}

void impDestroy(ImpRun *run) {
  for (size_t i = 0; i < run->extraCount; ++i)
    free(run->extras[i].name);
  free(run->extras);
  free(run->state);
  free(run->isSet);
  free(run->held);
  free(run->cells);
  free(run->output.bytes);
}

void impLeftWordPath(ImpRun *run) {
  if (run->wordExits++ == 0)
    run->entriesAtFirstExit = run->wordEntries;
}

ImpCode impFindWordCode(ImpRun *run, uint32_t index) { return run->findWordCode(run->jit, index); }

mpz_srcptr impGetSlot(ImpRun *run, uint32_t slot, bool isExact) {
  ImpValue value = run->state[slot];
  if (isExact && isLarge(value))
    return run->cells[cellOf(value)].value;
  mpz_set_si(run->scratch, value);
  return run->scratch;
}

void impSetSlot(ImpRun *run, uint32_t slot, bool isExact, mpz_srcptr value) {
  run->isSet[slot] = true;
  if (!isExact) {
    run->state[slot] = mpz_get_si(value);
    return;
  }
  mpz_ptr cell = openSlot(run, slot);
  mpz_set(cell, value);
  run->state[slot] = closeSlot(run, slot, cell, IMP_NO_SITE);
}
