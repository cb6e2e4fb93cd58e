// What the JSON of derivations, traces and values has in common.
#pragma once

#include "Phrase.h"

#include "imp/Explain/Explain.h"

#include "llvm/Support/JSON.h"

namespace imp::explain {

/// The members `status` and, after a stop, `error`.
void writeStatus(llvm::json::OStream &json, const Program &program, const SourceFile &source,
                 const Ending &ending);

/// A decimal string, a boolean, a list or an object.
void writeValue(llvm::json::OStream &json, ValueRef value, Shape shape);

/// An object with those of `variables` that are set.
void writeState(llvm::json::OStream &json, const Program &program, ArrayRef<VarId> variables,
                ValueOf valueOf);

/// A member that holds a JSON number of any size.
void writeCount(llvm::json::OStream &json, StringRef key, const Integer &count);

/// An object whose first member is the list of configurations.
class ListWriter {
public:
  explicit ListWriter(llvm::raw_ostream &out) : json(out) {
    json.objectBegin();
    json.attributeBegin("configurations");
    json.arrayBegin();
  }

  void finish(llvm::function_ref<void()> writeOtherMembers) {
    json.arrayEnd();
    json.attributeEnd();
    writeOtherMembers();
    json.objectEnd();
  }

  llvm::json::OStream json;
};

} // namespace imp::explain
