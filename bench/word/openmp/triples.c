// triples.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), count = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : count)
  for (long a = 1; a <= n; ++a)
    for (long b = a; b <= n; ++b)
      for (long c = b; c <= n; ++c)
        count += a * a + b * b == c * c;
  printf("count = %ld\n", count);
}
