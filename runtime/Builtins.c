// The builtins of closed forms.
#include "Private.h"
#include "Product.h"
#include "Recurrence.h"

void impCall(ImpRun *run, uint32_t builtin, const uint32_t *slots, uint32_t resultCount,
             const ImpValue *given, uint32_t argumentCount, uint32_t site) {
  // The pass bounds both counts, so the stack has room.
  View views[argumentCount + 1];
  mpz_srcptr arguments[argumentCount + 1];
  mpz_t values[resultCount + 1];
  mpz_ptr results[resultCount + 1];
  for (uint32_t i = 0; i < argumentCount; ++i)
    arguments[i] = viewValue(run, given[i], &views[i]);
  for (uint32_t i = 0; i < resultCount; ++i)
    mpz_init(results[i] = values[i]);

  bool fits = true;
  uint64_t maxBits = run->program.settings.maxBits;
  switch ((ImpBuiltin)builtin) {
  case ImpGasLeft:
    impGetGasUsed(run, results[0]);
    mpz_sub(results[0], run->gasLimit, results[0]);
    if (!run->gasIsBounded)
      mpz_set_si(results[0], -1);
    break;
  case ImpChargeGas:
    impGetGasUsed(run, run->scratch);
    mpz_add(run->scratch, run->scratch, arguments[0]);
    impSetGasUsed(run, run->scratch);
    break;
  case ImpAllSet:
    mpz_set_ui(results[0], 1);
    for (uint32_t i = 0; run->program.settings.strict && i < argumentCount; ++i)
      if (!run->isSet[given[i]])
        mpz_set_ui(results[0], 0);
    break;
  case ImpRecurrence:
  case ImpProduct:
    fits = (builtin == ImpRecurrence ? impRecurrence : impProduct)(results, resultCount, arguments,
                                                                   argumentCount, maxBits);
  }

  for (uint32_t i = 0; i < resultCount; ++i) {
    mpz_swap(openSlot(run, slots[i]), results[i]);
    mpz_clear(results[i]);
  }
  if (!fits)
    impAbandon(run, ImpTooLarge, site, 0);
  for (uint32_t i = 0; i < resultCount; ++i)
    run->state[slots[i]] = closeSlot(run, slots[i], openSlot(run, slots[i]), site);
}
