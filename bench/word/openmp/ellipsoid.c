// ellipsoid.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), inside = 0;
#pragma omp parallel for reduction(+ : inside)
  for (long a = -n; a < n; ++a)
    for (long b = -n; b < n; ++b)
      for (long c = -n; c < n; ++c)
        inside += 2 * a * a + b * b + 3 * c * c < n * n;
  printf("inside = %ld\n", inside);
}
