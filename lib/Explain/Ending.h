// How a run ended, in words and in JSON.
#pragma once

#include "imp/Explain/Explain.h"

#include "llvm/Support/JSON.h"

namespace imp::explain {

/// A sentence that says where and why a run stopped.
std::string describeStop(const Program &program, const SourceFile &source, const Ending &ending);

/// The members `status` and, after a stop, `error`.
void writeStatus(llvm::json::OStream &json, const Program &program, const SourceFile &source,
                 const Ending &ending);

/// An object with those of `variables` that are set.
void writeState(llvm::json::OStream &json, const Program &program, ArrayRef<VarId> variables,
                const State &state);

/// A member that holds a JSON number of any size.
void writeCount(llvm::json::OStream &json, StringRef key, const Integer &count);

} // namespace imp::explain
