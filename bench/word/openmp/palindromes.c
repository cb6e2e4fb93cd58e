// palindromes.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), sum = 0;
#pragma omp parallel for schedule(dynamic, 10000) reduction(+ : sum)
  for (long k = 1; k <= n; ++k) {
    long r = 0;
    for (long x = k; x > 0; x /= 10)
      r = r * 10 + x % 10;
    if (r == k)
      sum += k;
  }
  printf("sum = %ld\n", sum);
}
