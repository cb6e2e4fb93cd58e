// sieve.imp with no checks.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  char *composite = calloc(n + 1, 1);
  long count = 0;
  for (long p = 2; p <= n; ++p)
    if (!composite[p]) {
      ++count;
      for (long k = p * p; k <= n; k += p)
        composite[k] = 1;
    }
  printf("%ld\n", count);
}
