// fermat.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), count = 0;
#pragma omp parallel for schedule(dynamic, 1000) reduction(+ : count)
  for (long m = 3; m <= n; m += 2) {
    long r = 1, b = 2;
    for (long e = m - 1; e > 0; e /= 2) {
      if (e % 2 == 1)
        r = r * b % m;
      b = b * b % m;
    }
    count += r == 1;
  }
  printf("count = %ld\n", count);
}
