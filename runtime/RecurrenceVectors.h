// Arrays of GMP integers, for Recurrence.c and Product.c.
#pragma once

#include <gmp.h>
#include <stddef.h>
#include <stdint.h>

static inline void initAll(mpz_t *items, size_t count) {
  for (size_t i = 0; i < count; ++i)
    mpz_init(items[i]);
}

static inline void clearAll(mpz_t *items, size_t count) {
  for (size_t i = 0; i < count; ++i)
    mpz_clear(items[i]);
}

/// The bits of the largest magnitude, which is 0 if every item is zero.
static inline uint64_t widest(mpz_t *items, size_t count) {
  uint64_t most = 0;
  for (size_t i = 0; i < count; ++i) {
    uint64_t bits = mpz_sgn(items[i]) ? mpz_sizeinbase(items[i], 2) : 0;
    most = bits > most ? bits : most;
  }
  return most;
}

/// Multiplies a square matrix by one of `columns` columns. All three are stored by rows.
static inline void multiplyMatrices(mpz_t *product, mpz_t *square, mpz_t *right, size_t dimension,
                                    size_t columns) {
  for (size_t row = 0; row < dimension; ++row)
    for (size_t column = 0; column < columns; ++column) {
      mpz_ptr sum = product[row * columns + column];
      mpz_mul(sum, square[row * dimension], right[column]);
      for (size_t i = 1; i < dimension; ++i)
        mpz_addmul(sum, square[row * dimension + i], right[i * columns + column]);
    }
}
