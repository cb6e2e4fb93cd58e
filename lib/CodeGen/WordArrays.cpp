// The arrays of a word version: a pointer and lengths in registers, and plain loads and stores.
#include "VersionEmitter.h"

#include "imp/Core/Walk.h"

#include "llvm/IR/MDBuilder.h"

namespace imp::native {

static constexpr Interval narrowElements = Interval::signedBits(32);

void VersionEmitter::declareArrays() {
  llvm::MDBuilder metadata(emit.getContext());
  for (VarId variable : version.entry.variables()) {
    const core::Variable &info = code[variable];
    if (!info.shape.isArray())
      continue;
    llvm::MDNode *type = metadata.createTBAAScalarTypeNode(
        "array." + std::to_string(indexOf(variable)), metadata.createTBAARoot("imp"));
    Array &array = arrays[variable] = {.data = emit.local(emit.getPtrTy(), info.name + ".data"),
                                       .aliasTag = metadata.createTBAAStructTagNode(type, type, 0)};
    for (unsigned i = 0; i < info.shape.rank; ++i)
      array.lengths.push_back(emit.local(emit.getInt64Ty(), info.name + ".length"));
  }
  walk(code.body, [&](const Stmt &stmt) {
    const auto *store = stmt.as<core::Store>();
    if (!store || !facts[stmt].isReached || code[store->array()].bounds ||
        facts[store->value].root().range.within(narrowElements))
      return;
    Array &array = arrays.at(store->array());
    array.mayWiden = !words.assumesNarrow(version, store->array());
    if (!array.mayWiden && store->isFinal && !array.excess) {
      array.excess = emit.local(emit.getInt64Ty(), "imp.excess");
      emit.CreateStore(emit.word(0), array.excess);
    }
  });
}

Value *VersionEmitter::arrayField(VarId array, size_t offset) {
  return emit.field(emit.asArray(load(array)), offset);
}

void VersionEmitter::loadArrays() {
  for (auto &[variable, array] : arrays) {
    emit.CreateStore(
        emit.CreateLoad(emit.getPtrTy(), arrayField(variable, offsetof(ImpArray, data))),
        array.data);
    for (auto [dimension, length] : llvm::enumerate(array.lengths)) {
      Value *field = emit.lengthAddress(emit.asArray(load(variable)), dimension);
      emit.CreateStore(loadInRange(emit.getInt64Ty(), field, {0, Shape::mostElements}), length);
    }
    if (array.mayWiden)
      emit.CreateStore(emit.getInt8(false), arrayField(variable, offsetof(ImpArray, isNarrow)));
  }
}

Value *VersionEmitter::locate(const NodeFacts &node, ArrayRef<Value *> indices) {
  Value *position = nullptr;
  for (auto [dimension, index] : llvm::enumerate(indices)) {
    Value *length = emit.loadWord(arrays.at(node->variable).lengths[dimension]);
    const transforms::Window *window =
        node->kind == Node::Kind::Element ? words.windowOf(node->variable, dimension) : nullptr;
    if (node->checksIndex(dimension))
      emit.leaveIf(window
                       ? emit.CreateICmpUGE(emit.CreateSub(index, load(window->low)),
                                            emit.CreateSub(load(window->high), load(window->low)))
                       : emit.CreateICmpUGE(index, length),
                   handOver(), "in.range");
    position = position ? emit.CreateNSWAdd(emit.CreateNSWMul(position, length), index) : index;
  }
  return position;
}

Value *VersionEmitter::elementAddress(VarId array, Value *position) {
  return emit.CreateInBoundsGEP(emit.getIntNTy(8 * widthOf(code[array])),
                                emit.CreateLoad(emit.getPtrTy(), arrays.at(array).data), position);
}

Value *VersionEmitter::readArray(const NodeFacts &node, ArrayRef<Value *> indices) {
  VarId array = node->variable;
  Value *position = locate(node, indices);
  if (node->kind == Node::Kind::Length)
    return emit.loadWord(arrays.at(array).lengths[node->word]);
  return loadElement(array, position);
}

Value *VersionEmitter::loadElement(VarId array, Value *position) {
  Value *element = loadInRange(emit.getIntNTy(8 * widthOf(code[array])),
                               elementAddress(array, position), version.entry[array]);
  llvm::cast<llvm::LoadInst>(element)->setMetadata(llvm::LLVMContext::MD_tbaa,
                                                   arrays.at(array).aliasTag);
  if (isExact(array) && version.entry[array].has(IMP_LARGE_ELEMENT))
    emit.leaveIf(emit.CreateICmpEQ(element, emit.word(IMP_LARGE_ELEMENT)), handOver(), "is.word");
  return emit.CreateSExt(element, emit.getInt64Ty());
}

Value *VersionEmitter::locateStore(const core::Store &store) {
  auto readOrLocate = [&](const NodeFacts &node, ArrayRef<Value *> indices) {
    return node.node == &store.element.root() ? locate(node, indices) : read(node, indices);
  };
  return evaluate(store.element, readOrLocate,
                  [&](Value *failed) { emit.leaveIf(failed, handOver()); });
}

void VersionEmitter::emitNode(const Stmt &, const core::Store &store) {
  Value *position = locateStore(store);
  storeElement(store, position, evaluate(store.value), facts[store.value].root().range);
}

void VersionEmitter::storeElement(const core::Store &store, Value *position, Value *value,
                                  Interval range) {
  VarId variable = store.array();
  const Array &array = arrays.at(variable);
  // A loop that must leave at once cannot be vectorised, so a final store's test waits until its
  // end.
  bool isDeferred = store.isFinal && array.excess;
  Interval allowed = isDeferred ? Interval::words() : version.entry[variable];
  if (isExact(variable))
    allowed = meet(allowed, Interval::atLeast(Wide{IMP_LARGE_ELEMENT} + 1));
  if (!code[variable].bounds && !range.within(allowed))
    emit.leaveIf(emit.isOutside(value, allowed, range), handOver(), "element.fits");
  if (isDeferred)
    emit.CreateStore(emit.CreateOr(emit.loadWord(array.excess),
                                   emit.CreateSub(value, emit.word(narrowElements.low))),
                     array.excess);
  emit.CreateStore(emit.CreateTrunc(value, emit.getIntNTy(8 * widthOf(code[variable]))),
                   elementAddress(variable, position))
      ->setMetadata(llvm::LLVMContext::MD_tbaa, array.aliasTag);
}

static Value *hasExcess(Emitter &emit, Value *excess) {
  return emit.isOutside(emit.loadWord(excess), Interval::unsignedBits(32));
}

void VersionEmitter::checkFinalStores(const core::Loop &loop) {
  for (const Stmt &stmt : loop.body)
    if (const auto *store = stmt.as<core::Store>(); store && store->isFinal)
      if (Value *excess = arrays.at(store->array()).excess) {
        emit.leaveIf(hasExcess(emit, excess), handOver(), "elements.fit");
        emit.CreateStore(emit.word(0), excess);
      }
}

void VersionEmitter::recordExcess() {
  for (const auto &[variable, array] : arrays) {
    if (!array.excess)
      continue;
    Value *field = arrayField(variable, offsetof(ImpArray, isNarrow));
    emit.CreateStore(emit.CreateSelect(hasExcess(emit, array.excess), emit.getInt8(false),
                                       emit.CreateLoad(emit.getInt8Ty(), field)),
                     field);
  }
}

} // namespace imp::native
