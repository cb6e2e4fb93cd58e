// The prover knows the core language only. Its entry points abort on anything else, since a proof
// that left a construct out would be wrong.
#pragma once

#include "imp/AST/Walk.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// The first construct, or else the flag of meaning, that the prover does not know.
std::optional<Extension> findUnprovable(const Program &program, const Meaning &meaning);
std::optional<Extension> findUnprovable(const Program &program, ExprId formula,
                                        const Meaning &meaning);

/// Aborts if something was found.
void requireProvable(std::optional<Extension> found);

} // namespace imp
