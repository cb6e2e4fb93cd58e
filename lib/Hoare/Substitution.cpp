#include "Substitution.h"

#include "Simplify/Simplifier.h"
#include "Steps.h"

#include "imp/AST/Walk.h"

namespace imp::hoare {
namespace {

/// A longer list is indexed through a fresh array, since each element nests one conditional.
constexpr size_t maxListed = 32;

using AtIndices = llvm::function_ref<ExprId(ArrayRef<ExprId>)>;

/// That `left` has the lengths of `right`, and that `claim` holds at all its indices.
ExprId everywhere(Formulas &f, Name left, Name right, AtIndices claim,
                  std::vector<ExprId> indices = {}) {
  Shape shape = f.program[left.variable].shape;
  if (indices.size() == shape.rank)
    return claim(indices);
  VarId bound = f.fresh("k", Role::Bound, {});
  ExprId range = f.truth(true);
  ExprId lengths = range;
  if (!shape.isTotal) {
    range = f.within(f.variable(bound), f.length(right, indices));
    lengths = f.binary(f.length(left, indices), Comparison::Eq, f.length(right, indices));
  }
  indices.push_back(f.variable(bound));
  ExprId inner = everywhere(f, left, right, claim, indices);
  if (f.isTrue(inner))
    return lengths;
  return f.all({lengths, f.quantify(ExprKind::Forall, bound, f.implies(range, inner))});
}

class Substituter {
public:
  Substituter(Formulas &formulas, const Updates &updates) : f(formulas) {
    for (const Update &update : updates)
      byName[update.name].push_back(&update);
  }

  ExprId apply(ExprId id) {
    if (auto known = done.find(id); known != done.end())
      return known->second;
    if (++depth > 2 * Formulas::maxDepth)
      f.exceed();
    ExprId result = f.spend() ? replace(id) : id;
    --depth;
    return done[id] = result;
  }

  std::vector<ExprId> hypotheses;

private:
  ArrayRef<const Update *> updatesOf(const Expr &expr) const {
    auto found = expr.hasVariable() ? byName.find(f.nameIn(expr)) : byName.end();
    return found == byName.end() ? ArrayRef<const Update *>() : ArrayRef(found->second);
  }

  bool isStoredInto(const Expr &expr) const {
    return !updatesOf(expr).empty() && !updatesOf(expr).front()->indices.empty();
  }

  ExprId replace(ExprId id) {
    const Expr &expr = f[id];
    if (expr.kind == ExprKind::Call && mustUnfold(expr))
      return apply(unfold(expr));
    ExprId mapped = f.mapOperands(id, [&](ExprId operand) { return apply(operand); });
    if (updatesOf(expr).empty())
      return mapped;
    ExprId value = updatesOf(expr).back()->value;
    if (expr.isQuantifier()) {
      Expr renamed = f[mapped];
      renamed.variable = f[value].variable;
      return f.add(renamed);
    }
    ArrayRef<ExprId> indices = f[mapped].operands;
    if (expr.kind == ExprKind::Element)
      return isStoredInto(expr) ? afterStores(expr, indices) : elementOf(expr, value, indices);
    if (expr.kind == ExprKind::Length)
      return isStoredInto(expr) ? mapped : lengthOf(expr, value, indices);
    return isStoredInto(expr) || isTotalZero(value) ? f.variable(freshArray(expr)) : value;
  }

  bool isTotalZero(ExprId value) const {
    return f[value].kind == ExprKind::NewArray && f[value].operands.empty();
  }

  /// A definition hides the variables that it reads by itself, and the elements of its arguments.
  bool mustUnfold(const Expr &call) {
    bool isRecursive = f.effects.isRecursive(call.callee);
    for (VarId variable : f.effects.of(call.callee).read) {
      if (!byName.contains({variable}))
        continue;
      if (isRecursive)
        f.refuse(call.range,
                 "the recursive definition " + quoteForMessage(f.program[call.callee].name) +
                     " reads " + quoteForMessage(f.program[variable].name) +
                     " by itself, so nothing can be substituted for that",
                 "give it that variable as a parameter");
      return !isRecursive;
    }
    return !isRecursive && !call.shape.isArray() &&
           llvm::any_of(call.operands, [&](ExprId argument) {
             return f[argument].shape.isArray() && isStoredInto(f[argument]);
           });
  }

  ExprId unfold(const Expr &call) {
    std::vector<ExprId> needs;
    needs.reserve(call.operands.size());
    for (ExprId argument : call.operands)
      needs.push_back(definedness(f, argument));
    if (call.shape.isArray() && !f.isTrue(f.all(needs)))
      f.refuse(call.range, "the rules cannot substitute into this call, which gives an array",
               "give the definition all that it reads as parameters");
    ExprId body = bodyOfDefinition(f.program, call.callee);
    return f.onlyIf(f.all(needs), instantiate(f, body, call.callee, call.operands));
  }

  ExprId equal(ExprId left, ExprId right) {
    ExprId test = f.binary(left, Comparison::Eq, right);
    std::optional<bool> plain = f.same(left, right) ? true : plainTruth(f, test);
    return plain ? f.truth(*plain) : test;
  }

  // a[j] after a[i] := e  is  if j = i then e else a[j]
  ExprId afterStores(const Expr &array, ArrayRef<ExprId> indices) {
    ExprId result = f.element(f.nameIn(array), indices);
    for (const Update *store : updatesOf(array)) {
      std::vector<ExprId> tests;
      for (auto [read, written] : llvm::zip_equal(indices, store->indices))
        tests.push_back(equal(read, written));
      if (llvm::none_of(tests, [&](ExprId test) { return f.isFalse(test); }))
        result = f.conditional(f.all(tests), store->value, result);
    }
    return result;
  }

  /// The lengths of a List or a NewArray.
  std::vector<ExprId> lengthsOf(ExprId value) {
    if (f[value].kind == ExprKind::NewArray)
      return f[value].operands;
    std::vector<ExprId> lengths;
    for (const Expr *row = &f[value]; row && row->kind == ExprKind::List;
         row = row->operands.empty() ? nullptr : &f[row->operands.front()])
      lengths.push_back(f.number(row->operands.size()));
    lengths.resize(f[value].shape.rank, f.number(0));
    return lengths;
  }

  ExprId inBounds(ExprId value, ArrayRef<ExprId> indices) {
    std::vector<ExprId> tests;
    for (auto [index, length] : llvm::zip(indices, lengthsOf(value)))
      tests.push_back(f.within(index, length));
    for (ExprId index : isTotalZero(value) ? indices : ArrayRef<ExprId>())
      tests.push_back(definedness(f, index));
    ExprId test = f.all(tests);
    return plainTruth(f, test) == true ? f.truth(true) : test;
  }

  ExprId pick(ExprId list, ArrayRef<ExprId> indices) {
    if (indices.empty())
      return list;
    ArrayRef<ExprId> items = f[list].operands;
    if (items.empty())
      return f.zero({.isTruth = f[list].shape.isTruth});
    if (const Integer *at = f.constant(indices.front()); at && *at >= 0 && *at < items.size())
      return pick(items[at->get_ui()], indices.drop_front());
    ExprId result = pick(items.back(), indices.drop_front());
    for (size_t at = items.size() - 1; at-- > 0;)
      result = f.conditional(equal(indices.front(), f.number(at)),
                             pick(items[at], indices.drop_front()), result);
    return result;
  }

  /// An array that `value` is the name of, or that is said to equal it.
  Name nameFor(const Expr &array, ExprId value) {
    return f[value].hasVariable() ? f.nameIn(f[value]) : Name{freshArray(array)};
  }

  ExprId elementOf(const Expr &array, ExprId value, ArrayRef<ExprId> indices) {
    const Expr &made = f[value];
    if (made.kind == ExprKind::NewArray)
      return f.onlyIf(inBounds(value, indices), f.zero({.isTruth = made.shape.isTruth}));
    if (made.kind == ExprKind::List &&
        (made.operands.size() <= maxListed || f.constant(indices.front())))
      return f.onlyIf(inBounds(value, indices), pick(value, indices));
    return f.element(nameFor(array, value), indices);
  }

  ExprId lengthOf(const Expr &array, ExprId value, ArrayRef<ExprId> indices) {
    if (f[value].kind != ExprKind::NewArray && f[value].kind != ExprKind::List)
      return f.length(nameFor(array, value), indices);
    return f.onlyIf(inBounds(value, indices), lengthsOf(value)[indices.size()]);
  }

  /// Stands for the array after the updates, for which there is no expression.
  VarId freshArray(const Expr &array) {
    Name name = f.nameIn(array);
    auto [entry, isNew] = freshArrays.try_emplace(name);
    if (!isNew)
      return entry->second;
    const Variable &original = f.program[name.variable];
    VarId fresh = entry->second = f.fresh(original.name + "'", Role::Ghost, original.shape);
    ExprId value = updatesOf(array).back()->value;
    auto agrees = [&](ArrayRef<ExprId> indices) {
      return f.binary(f.element({fresh}, indices), Comparison::Eq,
                      isStoredInto(array) ? afterStores(array, indices)
                                          : elementOf(array, value, indices));
    };
    hypotheses.push_back(isStoredInto(array) || isTotalZero(value)
                             ? everywhere(f, {fresh}, name, agrees)
                             : f.binary(f.variable(fresh), Comparison::Eq, value));
    return fresh;
  }

  Formulas &f;
  std::map<Name, std::vector<const Update *>> byName;
  std::map<Name, VarId> freshArrays;
  llvm::DenseMap<ExprId, ExprId> done;
  unsigned depth = 0;
};

} // namespace

Substituted substituteWithArrays(Formulas &formulas, ExprId expr, const Updates &updates) {
  Substituter substituter(formulas, updates);
  ExprId result = updates.empty() ? expr : substituter.apply(expr);
  return {result, formulas.all(substituter.hypotheses)};
}

ExprId substitute(Formulas &formulas, ExprId expr, const Updates &updates) {
  auto [result, hypothesis] = substituteWithArrays(formulas, expr, updates);
  if (!formulas.isTrue(hypothesis))
    formulas.refuse(formulas.place, "the rules cannot index an array that has no name",
                    "assign the array to a variable, and pass that");
  return result;
}

ExprId instantiate(Formulas &formulas, ExprId part, ProcedureId callee,
                   ArrayRef<ExprId> arguments) {
  Updates updates;
  for (auto [parameter, value] : llvm::zip_equal(formulas.program[callee].parameters, arguments))
    updates.push_back({{parameter.variable}, value});
  // One call may be an argument of another, and their quantifiers must not meet.
  formulas.forEachNode(part, [&](const Expr &expr) {
    if (expr.isQuantifier())
      updates.push_back({{expr.variable},
                         formulas.variable(formulas.fresh(formulas.program[expr.variable].name,
                                                          Role::Bound, {}))});
  });
  return substitute(formulas, part, updates);
}

ExprId bodyOfDefinition(const Program &program, ProcedureId definition) {
  return program[program[definition].body].as<Return>()->values.front();
}

ExprId sameLengths(Formulas &formulas, Name left, Name right) {
  return everywhere(formulas, left, right, [&](ArrayRef<ExprId>) { return formulas.truth(true); });
}

} // namespace imp::hoare
