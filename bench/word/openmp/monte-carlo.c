// monte-carlo.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

enum { Share = 100000 };

static long leap(long steps) {
  long seed = 1;
  for (long power = 48271; steps > 0; steps /= 2, power = power * power % 2147483647)
    if (steps % 2 == 1)
      seed = seed * power % 2147483647;
  return seed;
}

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), inside = 0;
#pragma omp parallel for reduction(+ : inside)
  for (long first = 0; first < n; first += Share) {
    long seed = leap(2 * first);
    for (long i = first; i < n && i < first + Share; ++i) {
      seed = seed * 48271 % 2147483647;
      long x = seed % 32768;
      seed = seed * 48271 % 2147483647;
      long y = seed % 32768;
      inside += x * x + y * y < 1073741824;
    }
  }
  printf("inside = %ld\n", inside);
}
