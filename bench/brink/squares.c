// squares.imp with GMP.
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  mpz_t x, most;
  mpz_init_set_ui(x, 2);
  mpz_init(most);
  for (long i = 0; i < n; ++i) {
    mpz_mul(x, x, x);
    mpz_add_ui(x, x, 1);
    mpz_tdiv_r_ui(x, x, 18446744073709551557UL);
    if (mpz_cmp(x, most) > 0)
      mpz_set(most, x);
  }
  gmp_printf("%Zd\n", most);
}
