// The functions and the constant data of a module.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"

#include <cstring>

namespace imp::native {

inline llvm::Function *declare(llvm::Module &module, StringRef name, llvm::FunctionType *type) {
  return llvm::cast<llvm::Function>(module.getOrInsertFunction(name, type).getCallee());
}

inline void hide(llvm::Function *definition) {
  definition->setLinkage(llvm::Function::InternalLinkage);
}

inline llvm::GlobalVariable *addConstant(llvm::Module &module, llvm::Constant *value,
                                         StringRef name) {
  auto *global = new llvm::GlobalVariable(module, value->getType(), /*isConstant=*/true,
                                          llvm::GlobalValue::PrivateLinkage, value, name);
  global->setAlignment(llvm::Align(alignof(uint64_t)));
  return global;
}

/// Records without pointers or padding, as they lie in memory: objects are made for this
/// machine's kind of processor only.
template <class Record>
llvm::Constant *asFields(llvm::LLVMContext &context, ArrayRef<Record> records) {
  static_assert(std::has_unique_object_representations_v<Record>);
  std::vector<uint32_t> fields(records.size() * sizeof(Record) / sizeof(uint32_t));
  if (!records.empty())
    std::memcpy(fields.data(), records.data(), records.size() * sizeof(Record));
  return llvm::ConstantDataArray::get(context, fields);
}

template <class Record>
llvm::GlobalVariable *addRecords(llvm::Module &module, ArrayRef<Record> records, StringRef name) {
  return addConstant(module, asFields(module.getContext(), records), name);
}

} // namespace imp::native
