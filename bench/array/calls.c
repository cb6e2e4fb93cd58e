// calls.imp with no checks.
#include <stdio.h>
#include <stdlib.h>

static long fib(long k) { return k < 2 ? k : fib(k - 1) + fib(k - 2); }

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  printf("%ld\n", fib(n));
}
