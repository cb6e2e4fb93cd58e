// fibonacci-7.imp by mpz_fib_ui.
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  mpz_t a;
  mpz_init(a);
  mpz_fib_ui(a, n);
  printf("a = %lu\nb = 0\ni = %ld\nn = %ld\n", mpz_tdiv_ui(a, 1000000007), n, n);
}
