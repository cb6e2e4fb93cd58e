// drift.imp with GMP.
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), seed = 1, last = 0, sum = 0;
  mpz_t x;
  mpz_init_set_ui(x, 9223372036854775807UL);
  for (long i = 0; i < n; ++i) {
    seed = seed * 48271 % 2147483647;
    long step = seed % 2001 - 1000;
    mpz_add_ui(x, x, (unsigned long)(step - last + 2000));
    mpz_sub_ui(x, x, 2000);
    last = step;
    sum += (long)mpz_tdiv_ui(x, 10);
  }
  printf("%ld\n", sum);
}
