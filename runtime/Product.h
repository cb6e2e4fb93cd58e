// Products whose factors are polynomials in the iteration, by balanced splitting.
//
// A factorial is the case of one dimension. With matrices for factors, the same splitting gives
// sums of factorials and other recurrences with polynomial coefficients.
#pragma once

#include "Recurrence.h"

#ifdef __cplusplus
extern "C" {
#endif

/// Sets the d `results` to M(n - 1) ... M(1) M(0) v, for 1 <= d <= ImpMaxDimension, where each
/// entry of M(k) is a polynomial in k of degree at most g.
///
/// `arguments` holds n >= 0, the d entries of v, and then M(0), ..., M(g), each by rows. No
/// result may alias an argument. Returns false, with the results unspecified, if an entry of the
/// result has more than `maxBits` bits; it may also do so if an entry for a smaller n has.
bool impProduct(mpz_ptr const *results, size_t resultCount, mpz_srcptr const *arguments,
                size_t argumentCount, uint64_t maxBits);

#ifdef __cplusplus
}
#endif
