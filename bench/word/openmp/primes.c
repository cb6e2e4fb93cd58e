// primes.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), count = 0;
#pragma omp parallel for schedule(dynamic, 1000) reduction(+ : count)
  for (long p = 2; p <= n; ++p) {
    long d = 2;
    while (d * d <= p && p % d != 0)
      ++d;
    count += d * d > p;
  }
  printf("count = %ld\n", count);
}
