// gcd-core.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), sum = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : sum)
  for (long i = 1; i <= n; ++i)
    for (long j = 1; j <= n; ++j) {
      long a = i, b = j;
      while (a != b)
        if (a < b)
          b -= a;
        else
          a -= b;
      sum += a;
    }
  printf("sum = %ld\n", sum);
}
