// Gas is exact however large, yet code counts it in one word: the run grants `fuel` in
// portions, and what has been used is what was granted less the fuel that is left.
#include "Private.h"

void impGetGasUsed(ImpRun *run, mpz_ptr used) {
  mpz_sub_ui(used, run->gasGranted, (unsigned long)run->fuel);
}

void impSetGasUsed(ImpRun *run, mpz_srcptr used) {
  run->fuel = INT64_MAX / 2;
  if (run->gasIsBounded) {
    mpz_t left;
    mpz_init(left);
    mpz_sub(left, run->gasLimit, used);
    if (mpz_cmp_si(left, run->fuel) < 0)
      run->fuel = mpz_sgn(left) > 0 ? mpz_get_si(left) : 0;
    mpz_clear(left);
  }
  mpz_add_ui(run->gasGranted, used, (unsigned long)run->fuel);
}

int32_t impCharge(ImpRun *run, uint32_t site) {
  if (run->fuel == 0) {
    impGetGasUsed(run, run->scratch);
    impSetGasUsed(run, run->scratch);
  }
  if (run->fuel == 0) {
    impStop(run, ImpOutOfGas, site, 0);
    return 1;
  }
  --run->fuel;
  return 0;
}
