// Elements in lanes. Every index is tested, since a lane that has failed may hold anything.
#include "LaneEmitter.h"

#include "imp/Core/Effects.h"

namespace imp::native {

void LaneEmitter::loadArrays(BasicBlock *misfit) {
  // A position must fit a 32-bit lane.
  constexpr Interval mostElements = Interval::unsignedBits(29);
  for (VarId variable : effectsOf(code.body).mentioned) {
    if (!code[variable].shape.isArray())
      continue;
    Array &array = arrays[variable] = {.description = emit.asArray(slot(variable))};
    Value *count = emit.word(1);
    for (unsigned dimension = 0; dimension < code[variable].shape.rank; ++dimension) {
      array.lengths.push_back(emit.loadWord(emit.lengthAddress(array.description, dimension)));
      count = emit.CreateMul(count, array.lengths.back());
      emit.leaveIf(emit.isOutside(emit.CreateOr(count, array.lengths.back()), mostElements), misfit,
                   "lanes.fit");
    }
    // An idle lane reads the first element, so there must be something to read.
    array.data = emit.CreateSelect(
        emit.CreateIsNull(count), array.description,
        emit.CreateLoad(emit.getPtrTy(), emit.field(array.description, offsetof(ImpArray, data))));
  }
}

LaneEmitter::Place LaneEmitter::locate(const Node &node, ArrayRef<Value *> indices, unsigned group,
                                       Value *active) {
  Place place{nullptr, vectors.all()};
  auto demand = [&](Value *index, Value *low, Value *high) {
    place.isInside = emit.CreateAnd(emit.CreateAnd(vectors.compare(Comparison::Geq, index, low),
                                                   vectors.compare(Comparison::Less, index, high)),
                                    place.isInside);
  };
  for (auto [dimension, index] : llvm::enumerate(indices)) {
    Value *length = vectors.splat(arrays.at(node.variable).lengths[dimension]);
    const transforms::Window *window =
        node.kind == Node::Kind::Element ? words.windowOf(node.variable, dimension) : nullptr;
    if (window) {
      demand(index, vectors.splat(slot(window->low)), vectors.splat(slot(window->high)));
      Value *own = read(window->first.back(), group);
      demand(index, own, vectors.add(own, vectors.abs(vectors.splat(slot(window->stride)))));
    } else {
      demand(index, vectors.constant(0), length);
    }
    place.position =
        place.position ? vectors.add(vectors.multiply(place.position, length), index) : index;
  }
  fail(group, vectors.without(active, place.isInside));
  return place;
}

Value *LaneEmitter::readArray(const Node &node, ArrayRef<Value *> given, unsigned group,
                              Value *active) {
  const Array &array = arrays.at(node.variable);
  if (node.kind == Node::Kind::Length) {
    locate(node, given, group, active);
    return vectors.splat(array.lengths[node.word]);
  }
  unsigned width = widthOf(code[node.variable]);
  llvm::Type *type = emit.getIntNTy(8 * width);
  bool isConsecutive = version.isConsecutive(node) && (width >= 4 || vectors.hasMaskRegisters);
  llvm::SmallVector<Value *, 4> indices(given);
  // The lanes that are tested must be those that are loaded, even after a failure.
  if (isConsecutive)
    indices.back() = vectors.add(
        emit.CreateShuffleVector(indices.back(), llvm::SmallVector<int, 16>(vectors.lanes, 0)),
        vectors.rising(0));
  auto [position, isInside] = locate(node, indices, group, active);
  auto addressOf = [&](Value *positions) {
    return emit.CreateGEP(type, array.data, vectors.toIntegers(positions, emit.getInt32Ty()));
  };
  auto firstOf = [&](Value *positions) {
    return emit.CreateExtractElement(positions, uint64_t{0});
  };
  Value *elements = nullptr;
  if (isConsecutive)
    elements = emit.CreateMaskedLoad(vectors.of(type), addressOf(firstOf(position)),
                                     llvm::Align(width), vectors.truthsOf(isInside),
                                     llvm::Constant::getNullValue(vectors.of(type)));
  else if (version.isUniform(node))
    elements = emit.CreateVectorSplat(
        vectors.lanes, emit.CreateLoad(type, addressOf(firstOf(vectors.keep(isInside, position)))));
  else
    elements = emit.CreateMaskedGather(
        vectors.of(type), addressOf(vectors.keep(isInside, position)), llvm::Align(width));

  if (Interval limit = facts.limits.values; !analysis::rangeOf(code[node.variable]).within(limit)) {
    auto bound = [&](Wide end) {
      return llvm::ConstantInt::get(elements->getType(), static_cast<uint64_t>(end));
    };
    Value *isBeyond =
        emit.CreateICmpUGT(emit.CreateAdd(elements, bound(limit.high)), bound(2 * limit.high));
    outgrow(group, emit.CreateAnd(active, vectors.maskOf(isBeyond)));
  }
  return vectors.fromIntegers(elements);
}

Value *LaneEmitter::spill(const Values &values) {
  llvm::Type *type = values[0]->getType();
  Value *room = emit.local(llvm::ArrayType::get(type, groups), "imp.lanes");
  for (auto [group, value] : llvm::enumerate(values))
    emit.CreateStore(value, emit.CreateConstInBoundsGEP1_64(type, room, group));
  return room;
}

/// Few processors scatter, and none does so with bytes, so the lanes store in turn.
void LaneEmitter::emitNode(const Stmt &, const core::Store &statement) {
  const Node &element = statement.element.root();
  const Array &array = arrays.at(element.variable);
  Values positions, values, stores;
  for (unsigned group = 0; group < groups; ++group) {
    std::vector<Value *> nodes = evaluateNodes(facts[statement.element], group, mask[group], 1);
    llvm::SmallVector<Value *, 4> indices;
    for (const Node *index : element.operands())
      indices.push_back(nodes[index - statement.element.nodes.data()]);
    Place place = locate(element, indices, group, mask[group]);
    positions.push_back(vectors.toIntegers(place.position, emit.getInt32Ty()));
    values.push_back(evaluate(statement.value, group, mask[group]));
    stores.push_back(emit.CreateAnd(mask[group], place.isInside));
  }
  Value *allPositions = spill(positions);
  Value *allValues = spill(values);
  Value *rest = emit.local(emit.getInt64Ty(), "imp.stores");
  emit.CreateStore(vectors.bitsOf(stores), rest);

  BasicBlock *top = emit.block("store.top");
  BasicBlock *one = emit.block("store.lane");
  BasicBlock *end = emit.block("store.end");
  emit.enter(top);
  Value *bits = emit.loadWord(rest);
  emit.CreateCondBr(emit.CreateIsNull(bits), end, one);
  emit.enter(one);
  emit.CreateStore(emit.CreateAnd(bits, emit.CreateSub(bits, emit.word(1))), rest);
  Value *lane = emit.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, bits, emit.getTrue());
  auto pick = [&](llvm::Type *type, Value *room) {
    return emit.CreateLoad(type, emit.CreateGEP(type, room, lane));
  };
  Value *value =
      vectors.toIntegers(pick(vectors.valueType->getElementType(), allValues), emit.getInt64Ty());
  llvm::Type *type = emit.getIntNTy(8 * widthOf(code[element.variable]));
  emit.CreateStore(emit.CreateTrunc(value, type),
                   emit.CreateGEP(type, array.data, pick(emit.getInt32Ty(), allPositions)));
  if (Interval narrow = Interval::signedBits(32);
      type->isIntegerTy(64) && !facts[statement.value].root().range.within(narrow)) {
    Value *flag = emit.field(array.description, offsetof(ImpArray, isNarrow));
    emit.CreateStore(emit.CreateSelect(emit.isOutside(value, narrow), emit.getInt8(false),
                                       emit.CreateLoad(emit.getInt8Ty(), flag)),
                     flag);
  }
  emit.jump(top);
  emit.enter(end);
}

} // namespace imp::native
