// The life of a run, and its variables.
#include "Private.h"

#include <stdlib.h>
#include <string.h>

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

static void prepare(ImpRun *run, void *unused) {
  (void)unused;
  mpz_inits(run->scratch, run->gasLimit, run->gasGranted, NULL);
  impReserveSlots(run, run->program.settings.slotCount);
  run->gasIsBounded = impParseInteger(run->gasLimit, stringAt(run, run->program.settings.gasLimit));
  impSetGasUsed(run, run->scratch);
}

bool impCreate(ImpRun *run, const ImpProgram *program, bool embedded) {
  memset(run, 0, sizeof *run);
  run->program = *program;
  run->tracksBlocks = embedded;
  run->blocks.previous = run->blocks.next = &run->blocks;
  impProtect(run, prepare, NULL);
  return run->stop == ImpRunning;
}

void impDestroy(ImpRun *run) {
  // A failed allocation leaves GMP's integers unfit to be cleared.
  bool clears = !run->tracksBlocks && run->stop != ImpOutOfMemory;
  impFreeBlocks(run);
  if (clears)
    mpz_clears(run->scratch, run->gasLimit, run->gasGranted, NULL);
  for (uint32_t cell = 0; clears && cell < run->slotCount; ++cell)
    mpz_clear(run->cells[cell].value);
  for (size_t i = 0; i < run->extraCount; ++i) {
    free(run->extras[i].name);
    if (clears)
      mpz_clear(run->extras[i].value);
  }
  free(run->extras);
  free(run->state);
  free(run->isSet);
  free(run->held);
  free(run->cells);
  free(run->output.bytes);
  free(run->input.token);
}

void impStop(ImpRun *run, uint32_t kind, uint32_t site, uint32_t detail) {
  run->stop = kind;
  run->stopSite = site;
  run->stopDetail = detail;
}

void impLeftWordPath(ImpRun *run) {
  if (run->wordExits++ == 0)
    run->entriesAtFirstExit = run->wordEntries;
}

static mpz_srcptr getWord(ImpRun *run, uint32_t slot) {
  mpz_set_si(run->scratch, run->state[slot]);
  return run->scratch;
}

mpz_srcptr impGetExact(ImpRun *run, uint32_t slot) {
  ImpValue value = run->state[slot];
  return isLarge(value) ? run->cells[cellOf(value)].value : getWord(run, slot);
}

void impSetExact(ImpRun *run, uint32_t slot, mpz_srcptr value) {
  run->isSet[slot] = true;
  mpz_ptr cell = openSlot(run, slot);
  mpz_set(cell, value);
  run->state[slot] = closeSlot(run, slot, cell, IMP_NO_SITE);
}

mpz_srcptr impGetVariable(ImpRun *run, uint32_t slot) {
  return run->program.settings.intMode == ImpExact ? impGetExact(run, slot) : getWord(run, slot);
}

void impSetVariable(ImpRun *run, uint32_t slot, mpz_srcptr value) {
  if (run->program.settings.intMode == ImpExact) {
    impSetExact(run, slot, value);
  } else {
    run->isSet[slot] = true;
    run->state[slot] = mpz_get_si(value);
  }
}
