// paths.imp with no checks.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  long *d = calloc(n * n, sizeof *d), s = 3, sum = 0;
  for (long i = 0; i < n * n; ++i) {
    s = s * 16807 % 2147483647;
    d[i] = s % 1000 + 1;
  }
  for (long k = 0; k < n; ++k)
    for (long i = 0; i < n; ++i) {
      long first = d[i * n + k];
      for (long j = 0; j < n; ++j) {
        long through = first + d[k * n + j];
        d[i * n + j] = through < d[i * n + j] ? through : d[i * n + j];
      }
    }
  for (long i = 0; i < n * n; ++i)
    sum += d[i];
  printf("%ld\n", sum);
}
