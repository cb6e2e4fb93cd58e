// heapsort.imp with no checks.
#include <stdio.h>
#include <stdlib.h>

static void swap(long *a, long i, long j) {
  long first = a[i];
  a[i] = a[j];
  a[j] = first;
}

static void sift(long *a, long root, long size) {
  while (2 * root + 1 < size) {
    long child = 2 * root + 1;
    if (child + 1 < size && a[child + 1] > a[child])
      ++child;
    if (a[root] >= a[child])
      return;
    swap(a, root, child);
    root = child;
  }
}

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10);
  long *heap = calloc(n, sizeof *heap), s = 5;
  for (long i = 0; i < n; ++i) {
    s = s * 16807 % 2147483647;
    heap[i] = s - 1000000000;
  }
  for (long i = n / 2 - 1; i >= 0; --i)
    sift(heap, i, n);
  for (long i = n - 1; i >= 1; --i) {
    swap(heap, 0, i);
    sift(heap, 0, i);
  }
  printf("%ld\n", heap[n / 3]);
}
