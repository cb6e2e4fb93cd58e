// gcd-sum.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), sum = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : sum)
  for (long i = 1; i <= n; ++i)
    for (long j = 1; j <= n; ++j) {
      long a = i, b = j;
      while (b != 0) {
        long t = a % b;
        a = b;
        b = t;
      }
      sum += a;
    }
  printf("sum = %ld\n", sum);
}
