// A term becomes an AST again, so that the one printer places the brackets.
#include "Logic/Function.h"
#include "Logic/Notation.h"
#include "Logic/TermWalk.h"

#include "imp/AST/Printer.h"

namespace imp::verify {
namespace {

class ExprBuilder {
public:
  /// Unless `isSource`, the program is an empty one that only holds the names.
  ExprBuilder(NameOf nameOf, Program &program, bool isSource)
      : nameOf(nameOf), program(program), isSource(isSource) {}

  std::optional<ExprId> run(Term term) {
    ExprId root = build(term);
    return failed ? std::nullopt : std::optional(root);
  }

private:
  ExprId fail() {
    failed = true;
    return program.addNumeral(0);
  }

  ExprId add(Expr expr, bool isTruth = false) {
    expr.shape.isTruth |= isTruth || expr.isFormula();
    return program.add(expr);
  }

  ExprId unary(ExprKind kind, ExprId operand, VarId variable = {}) {
    return add({.kind = kind, .first = operand, .variable = variable});
  }

  ExprId binary(Term a, BinaryOp op, Term b) {
    Precedence level = infoOf(op).precedence;
    ExprKind kind = chainOf(op);
    ExprId first = build(a);
    std::vector<Link> links;
    if (Expr left = program[first]; kind != ExprKind::Compare && level > Precedence::Implies &&
                                    level < Precedence::Power && !left.links.empty() &&
                                    infoOf(left.links[0].op).precedence == level) {
      first = left.first;
      links = left.links;
    }
    links.push_back({.op = op, .operand = build(b)});
    return add({.kind = kind, .first = first, .links = program.keep<Link>(links)});
  }

  static bool looksNegative(Term term) {
    while (term.is(Op::Mul))
      term = term[0];
    return term.is(Op::Numeral) && *term->value < 0;
  }

  VarId boundVariable(Term symbol) {
    auto [entry, isNew] = bound.try_emplace(symbol.key());
    if (isNew)
      entry->second = program.addFresh(symbol->name, Role::Bound);
    return entry->second;
  }

  /// A variable, or its element or length.
  ExprId access(Term symbol, std::vector<ExprId> indices = {}) {
    if (!symbol->isClosed())
      return add({.kind = ExprKind::Variable, .variable = boundVariable(symbol)});
    Name name = nameOf(symbol);
    Expr expr{.kind = name.isOld ? ExprKind::Old : ExprKind::Variable,
              .variable = isSource && name.variable ? *name.variable : program.intern(name.text)};
    for (unsigned i = 0; i < name.dimension.value_or(0); ++i)
      indices.push_back(program.addNumeral(0));
    if (name.dimension || !indices.empty()) {
      expr.kind = name.dimension ? ExprKind::Length : ExprKind::Element;
      expr.isOld = name.isOld;
      expr.operands = program.keep<ExprId>(indices);
    } else {
      expr.shape = program[expr.variable].shape;
    }
    return add(expr, symbol->isFormula || symbol->holdsTruth);
  }

  ExprId element(Term term) {
    std::vector<ExprId> indices;
    for (; term.is(Op::Select); term = term[0])
      indices.insert(indices.begin(), build(term[1]));
    return term.is(Op::Symbol) && term->rank == indices.size() ? access(term, indices) : fail();
  }

  ExprId conditional(ExprId guard, ExprId ifTrue, ExprId ifFalse) {
    return add({.kind = ExprKind::Conditional,
                .operands = program.keep<ExprId>({guard, ifTrue, ifFalse})});
  }

  ExprId buildBranch(Term term) {
    Term a = term[1];
    Term b = term[2];
    if (term->rank > 0)
      return fail();
    if (term == absolute(a))
      return unary(ExprKind::Abs, build(a));
    if (term == minimum(a, b))
      return binary(a, ArithmeticOp::Min, b);
    if (term == maximum(a, b))
      return binary(a, ArithmeticOp::Max, b);
    return conditional(build(term[0]), build(a), build(b));
  }

  /// Whether the arguments that a call does not write are the ones that it would get.
  bool hasImplicitArguments(Term call, const Function::Notation &notation) const {
    auto nameAt = [&](size_t i) {
      return call[i].is(Op::Symbol) && call[i]->isClosed() ? nameOf(call[i]) : Name();
    };
    return llvm::all_of(notation.implicit,
                        [&](auto entry) {
                          Name name = nameAt(entry.first);
                          return name.variable == entry.second && !name.isOld;
                        }) &&
           llvm::all_of(notation.lengths, [&](auto entry) {
             Name name = nameAt(entry.first);
             return name.dimension && name.text == nameAt(entry.second).text;
           });
  }

  ExprId buildCall(Term term) {
    const Function &function = *term->function;
    if (function.kind == Function::Kind::Factorial)
      return unary(ExprKind::Factorial, build(term[0]));
    if (function.kind == Function::Kind::Power || function.kind == Function::Kind::Gcd)
      return binary(term[0],
                    function.kind == Function::Kind::Gcd ? ArithmeticOp::Gcd : ArithmeticOp::Pow,
                    term[1]);
    if (!function.notation || !hasImplicitArguments(term, *function.notation))
      return fail();
    ProcedureId callee =
        isSource ? function.notation->procedure : ProcedureId(program.procedures.size());
    if (!isSource)
      program.procedures.push_back({.name = function.name});
    auto arguments =
        llvm::map_range(function.notation->arguments, [&](size_t i) { return build(term[i]); });
    return add({.kind = ExprKind::Call,
                .operands = program.keep<ExprId>(llvm::to_vector(arguments)),
                .callee = callee},
               term->isFormula);
  }

  static bool isTruthElement(Term term) { return term.is(Op::Select) && term->holdsTruth; }
  static bool saysElementIsFalse(Term term) {
    return term.is(Op::Eq) && isTruthElement(term[0]) && term == isZero(term[0]);
  }

  /// A constant reads best on the right, but for the start of a range.
  ExprId compare(Term a, BinaryOp op, BinaryOp mirrored, Term b) {
    return a.is(Op::Numeral) && (!b.is(Op::Symbol) || b->isClosed()) ? binary(b, mirrored, a)
                                                                     : binary(a, op, b);
  }

  ExprId buildNegation(Term term) {
    if (saysElementIsFalse(term))
      return element(term[0]);
    if (term.is(Op::Leq))
      return compare(term[1], Comparison::Less, Comparison::Greater, term[0]);
    if (term.is(Op::Eq) && !term[0]->isFormula)
      return compare(term[0], Comparison::Neq, Comparison::Neq, term[1]);
    if (term.is(Op::Forall))
      return unary(ExprKind::Exists, build(negation(term[1])), boundVariable(term[0]));
    return unary(ExprKind::Not, build(term));
  }

  ExprId build(Term term) {
    // A shared graph may stand for a tree of any size.
    constexpr unsigned maxNodes = 400;
    failed |= ++visited > maxNodes;
    if (failed)
      return program.addNumeral(0);
    switch (term->op) {
    case Op::Numeral:
      return program.addNumeral(*term->value);
    case Op::Symbol:
      return access(term);
    case Op::Add:
      if (looksNegative(term[1]) && !looksNegative(-term[1]))
        return binary(term[0], ArithmeticOp::Sub, -term[1]);
      if (looksNegative(term[0]) && !looksNegative(-term[0]))
        return binary(term[1], ArithmeticOp::Sub, -term[0]);
      return binary(term[0], ArithmeticOp::Add, term[1]);
    case Op::Mul:
      if (term[0].is(Op::Numeral) && *term[0]->value == -1)
        return unary(ExprKind::Negate, build(term[1]));
      if (term[1].is(Op::Mul) && term[0].is(Op::Numeral))
        return build(term->store->make(Op::Mul, {term[0] * term[1][0], term[1][1]}));
      return binary(term[0], ArithmeticOp::Mul, term[1]);
    case Op::Quot:
      return binary(term[0], ArithmeticOp::Div, term[1]);
    case Op::Rem:
      return binary(term[0], ArithmeticOp::Mod, term[1]);
    case Op::True:
    case Op::False:
      return add({.kind = term.is(Op::True) ? ExprKind::True : ExprKind::False});
    case Op::Leq:
      return compare(term[0], Comparison::Leq, Comparison::Geq, term[1]);
    case Op::Eq:
      if (saysElementIsFalse(term))
        return unary(ExprKind::Not, element(term[0]));
      return term[0]->isFormula ? binary(term[0], Connective::Iff, term[1])
                                : compare(term[0], Comparison::Eq, Comparison::Eq, term[1]);
    case Op::Not:
      return buildNegation(term[0]);
    case Op::And:
      if (term[0] == term[1])
        return build(term[0]);
      if (term[1].is(Op::And))
        return build(term->store->make(
            Op::And, {term->store->make(Op::And, {term[0], term[1][0]}), term[1][1]}));
      return binary(term[0], Connective::And, term[1]);
    case Op::Or:
      if (term[0].is(Op::Not) && term[0][0].is(Op::And))
        return binary(term[0][0], Connective::Implies, term[1]);
      return binary(term[0], Connective::Or, term[1]);
    case Op::Forall:
      return unary(ExprKind::Forall,
                   term[1].is(Op::Or)
                       ? binary(negation(term[1][0]), Connective::Implies, term[1][1])
                       : build(term[1]),
                   boundVariable(term[0]));
    case Op::Ite:
      return buildBranch(term);
    case Op::Select:
      return isTruthElement(term)
                 ? conditional(element(term), program.addNumeral(1), program.addNumeral(0))
                 : element(term);
    case Op::Apply:
      return buildCall(term);
    case Op::Wrap:
    case Op::Filled:
    case Op::Store:
      break;
    }
    return fail();
  }

  NameOf nameOf;
  Program &program;
  bool isSource;
  TermMap<VarId> bound;
  unsigned visited = 0;
  bool failed = false;
};

} // namespace

/// Whether a quantifier would capture a variable of the same name in the text.
static bool captures(Term term, NameOf nameOf) {
  for (Term binder : subterms(term))
    if (binder.is(Op::Forall))
      for (Term symbol : freeSymbols(binder))
        if (nameOf(symbol).text == binder[0]->name)
          return true;
  return false;
}

Term writtenAsImplication(Term premise, Term conclusion) {
  bool isOne = premise->arity > 0 && !premise.is(Op::And);
  return implies(isOne ? premise->store->make(Op::And, {premise, premise}) : premise, conclusion);
}

std::optional<ExprId> toExpr(Term term, NameOf nameOf, Program &program) {
  return captures(term, nameOf) ? std::nullopt : ExprBuilder(nameOf, program, true).run(term);
}

std::optional<std::string> toImp(Term term, NameOf nameOf) {
  Program program;
  std::optional<ExprId> root =
      captures(term, nameOf) ? std::nullopt : ExprBuilder(nameOf, program, false).run(term);
  return root ? std::optional(toString(program, *root)) : std::nullopt;
}

} // namespace imp::verify
