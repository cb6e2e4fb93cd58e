// mandelbrot.imp, parallelised by hand.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long n = strtol(argv[argc - 1] + 2, NULL, 10), total = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : total)
  for (long py = 0; py < n; ++py)
    for (long px = 0; px < n; ++px) {
      long cr = px * 3145728 / n - 2097152, ci = py * 3145728 / n - 1572864, zr = 0, zi = 0, i = 0;
      for (; i < 255 && zr * zr + zi * zi <= 4398046511104; ++i) {
        long t = (zr * zr - zi * zi) / 1048576 + cr;
        zi = 2 * zr * zi / 1048576 + ci;
        zr = t;
      }
      total += i;
    }
  printf("total = %ld\n", total);
}
