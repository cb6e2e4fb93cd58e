// Linear recurrences with constant coefficients, by repeated squaring.
//
// It squares x^n modulo a polynomial that annihilates the start vector, not the matrix. That
// takes two squarings a step for Fibonacci where the matrix takes eight products, and a
// vector that does not grow stays cheap under a matrix that does.
#pragma once

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/// Bounds the stack that a call takes, which grows with the cube of the dimension.
enum { ImpMaxDimension = 12 };

/// Sets the d `results` to M^n v, for 1 <= d <= ImpMaxDimension.
///
/// `arguments` holds n >= 0, the d entries of v, and the d * d entries of M by rows. No result
/// may alias an argument. Returns false, with the results unspecified, if an entry of the result
/// has more than `maxBits` bits; it may also do so if an entry of some M^k v with k < n has.
bool impRecurrence(mpz_ptr const *results, size_t resultCount, mpz_srcptr const *arguments,
                   size_t argumentCount, uint64_t maxBits);

#ifdef __cplusplus
}
#endif
