// knapsack.imp with no checks.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  long *best = calloc(100001, sizeof *best), s = 7;
  for (long i = 0; i < n; ++i) {
    s = s * 16807 % 2147483647;
    long weight = s % 500 + 1, value = s / 512 % 1000;
    for (long room = 100000; room >= weight; --room)
      if (best[room - weight] + value > best[room])
        best[room] = best[room - weight] + value;
  }
  printf("%ld\n", best[100000]);
}
