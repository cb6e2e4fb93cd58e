// factorial-6.imp by mpz_fac_ui.
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  mpz_t f;
  mpz_init(f);
  mpz_fac_ui(f, n);
  printf("f = %lu\ni = %ld\nn = %ld\n", mpz_tdiv_ui(f, 1000000007), n, n);
}
