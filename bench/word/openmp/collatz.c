// collatz.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), longest = 0, total = 0;
#pragma omp parallel for schedule(dynamic, 1000) reduction(+ : total) reduction(max : longest)
  for (long k = 1; k <= n; ++k) {
    long steps = 0;
    for (unsigned long x = k; x != 1; ++steps)
      x = x % 2 == 0 ? x / 2 : 3 * x + 1;
    total += steps;
    longest = steps > longest ? steps : longest;
  }
  printf("longest = %ld\ntotal = %ld\n", longest, total);
}
