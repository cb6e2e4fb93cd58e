// Assignments and printing, and the whole arrays that both take.
#include "Lowerer.h"

namespace imp::lowering {

using core::Builtin;
using core::BuiltinCall;

core::Expr Lowerer::elementOf(VarId array, ArrayRef<core::Expr> indices, SourceRange place) const {
  core::Expr element{.intMode = meaning.intMode, .divMode = meaning.divMode};
  for (const core::Expr &index : indices)
    llvm::append_range(element.nodes, index.nodes);
  element.push({.kind = Node::Kind::Element,
                .indexCount = static_cast<uint8_t>(indices.size()),
                .variable = array,
                .place = place});
  return element;
}

void Lowerer::createArray(VarId array, std::vector<core::Expr> lengths, SourceRange range) {
  BuiltinCall creation{Builtin::CreateArray, {array}};
  for (core::Expr &length : lengths) {
    // A builtin takes Integers, and only an exact expression gives one.
    if (!length.isExact()) {
      VarId word = addTemporary();
      assign(word, std::move(length), range);
      length = core::ExprFactory{meaning.divMode, range}.variable(word);
    }
    VarId holder = creation.arguments.emplace_back(addTemporary());
    result[holder].type = core::Type::Integer;
    assign(holder, std::move(length), range);
  }
  emit(std::move(creation), range);
}

void Lowerer::storeItems(VarId array, const Expr &list, std::vector<core::Expr> &indices) {
  for (auto [index, item] : llvm::enumerate(list.operands)) {
    indices.push_back(number(index, list.range));
    if (program[item].kind == ExprKind::List)
      storeItems(array, program[item], indices);
    else
      emit(core::Store{elementOf(array, indices, list.range), value(item)}, list.range);
    indices.pop_back();
  }
}

VarId Lowerer::arrayOf(ExprId id, bool isOwn) {
  const Expr &expr = program[id];
  if (expr.kind == ExprKind::Old || (expr.kind == ExprKind::Variable && !isOwn))
    return expr.kind == ExprKind::Old ? oldValueOf(expr.variable) : variableOf(expr.variable);
  if (expr.kind == ExprKind::Call)
    return call(expr, true)[0];
  settle();
  VarId array = addTemporary(expr.shape);
  if (expr.kind != ExprKind::List) {
    assignArray(array, id, expr.range);
    return array;
  }
  createArray(array, lengthsOf(expr), expr.range);
  std::vector<core::Expr> indices;
  storeItems(array, expr, indices);
  return array;
}

void Lowerer::assignArray(VarId array, ExprId value, SourceRange range) {
  const Expr &expr = program[value];
  if (expr.kind == ExprKind::NewArray) {
    for (ExprId length : expr.operands)
      push(length);
    return createArray(array, pop(expr.operands.size()), expr.range);
  }
  emit(BuiltinCall{expr.hasVariable() ? Builtin::CopyArray : Builtin::MoveArray,
                   {array},
                   {arrayOf(value)}},
       range);
}

void Lowerer::assignAll(ArrayRef<Binding> bindings, SourceRange range) {
  auto isArray = [&](const Binding &binding) { return program[binding.value].shape.isArray(); };
  auto indicesOf = [&](const Binding &binding) {
    return binding.element ? program[*binding.element].operands : ArrayRef<ExprId>();
  };
  if (bindings.size() == 1 && isArray(bindings[0])) {
    emit(core::Assign{}, range, false);
    return assignArray(variableOf(bindings[0].variable), bindings[0].value, range);
  }
  size_t indexCount = 0;
  for (const Binding &binding : bindings) {
    llvm::for_each(indicesOf(binding), [&](ExprId index) { push(index); });
    indexCount += indicesOf(binding).size();
  }
  std::vector<VarId> arrays;
  for (const Binding &binding : bindings)
    isArray(binding) ? arrays.push_back(arrayOf(binding.value, true)) : push(binding.value);
  // Several statements must act as one.
  bool isSpread = bindings.size() > 1 && (indexCount > 0 || !arrays.empty());
  if (isSpread)
    settle(/*beforeAssigning=*/true);
  std::vector<core::Expr> values = pop(bindings.size() - arrays.size());
  std::vector<core::Expr> allIndices = pop(indexCount);

  core::Assign scalars;
  core::Block others;
  ArrayRef<core::Expr> indices = allIndices;
  auto nextValue = values.begin();
  auto nextArray = arrays.begin();
  for (const Binding &binding : bindings) {
    VarId target = variableOf(binding.variable);
    if (isArray(binding)) {
      others.push_back({BuiltinCall{Builtin::MoveArray, {target}, {*nextArray++}}, range});
    } else if (!binding.element) {
      scalars.bindings.push_back({target, std::move(*nextValue++)});
    } else {
      core::Expr element = elementOf(target, indices.take_front(indicesOf(binding).size()),
                                     program[*binding.element].range);
      indices = indices.drop_front(indicesOf(binding).size());
      // Reading it checks its indices, before anything is stored.
      if (isSpread)
        assign(addTemporary(), element, range);
      others.push_back({core::Store{std::move(element), std::move(*nextValue++)}, range});
    }
  }
  if (!scalars.bindings.empty())
    emit(std::move(scalars), range, false);
  llvm::append_range(*out, others);
}

void Lowerer::lower(StmtId id, const Assign &assign) {
  charge(program[id].range);
  assignAll(assign.bindings, program[id].range);
}

void Lowerer::lower(StmtId id, const Print &print) {
  SourceRange range = program[id].range;
  charge(range);
  const PrintItem *lastEffect = print.items.begin();
  for (const PrintItem &item : print.items)
    lastEffect = item.value && needsStatements(*item.value) ? &item : lastEffect;
  size_t scalarCount = 0;
  std::vector<VarId> arrays;
  bool isSpread = false;
  for (const PrintItem &item : print.items) {
    if (!item.value)
      continue;
    const Expr &expr = program[*item.value];
    isSpread |= expr.shape.isArray() || expr.isFormula();
    scalarCount += !expr.shape.isArray();
    expr.shape.isArray() ? arrays.push_back(arrayOf(*item.value, &item < lastEffect))
                         : push(*item.value);
  }
  if (isSpread)
    settle();
  std::vector<core::Expr> values = pop(scalarCount);

  auto nextValue = values.begin();
  auto nextArray = arrays.begin();
  core::Print line{.texts = {""}};
  for (const PrintItem &item : print.items) {
    const Expr *expr = item.value ? &program[*item.value] : nullptr;
    if (!expr) {
      line.texts.back() += item.text;
    } else if (!expr->shape.isArray() && !expr->isFormula()) {
      line.values.push_back(std::move(*nextValue++));
      line.texts.emplace_back();
    } else {
      emit(std::exchange(line, {.texts = {""}}), range);
      auto word = [&](const char *text) {
        return core::Block{{core::Print{.texts = {text}}, range, true}};
      };
      if (expr->shape.isArray())
        emit(BuiltinCall{Builtin::PrintArray, {}, {*nextArray++}}, range);
      else
        emit(core::If{{{isNotZero(std::move(*nextValue++)), word("true")}}, word("false")}, range);
    }
  }
  if (meaning.endsLines && !line.texts.back().ends_with('\n'))
    line.texts.back() += '\n';
  emit(std::move(line), range, false);
}

} // namespace imp::lowering
