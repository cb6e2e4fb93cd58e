// generator.imp with GMP.
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), sum = 0;
  mpz_t x, top;
  mpz_init_set_ui(x, 1);
  mpz_init(top);
  for (long i = 0; i < n; ++i) {
    mpz_mul_ui(x, x, 6364136223846793005UL);
    mpz_add_ui(x, x, 1442695040888963407UL);
    mpz_tdiv_r_2exp(x, x, 64);
    mpz_tdiv_q_2exp(top, x, 60);
    sum += mpz_get_si(top);
  }
  printf("%ld\n", sum);
}
