// A term becomes an AST again, so that the one printer places the brackets.
#include "Logic/Notation.h"
#include "Logic/TermWalk.h"

#include "imp/AST/Printer.h"

namespace imp::verify {
namespace {

class ExprBuilder {
public:
  explicit ExprBuilder(llvm::function_ref<std::string(Term)> nameOf) : nameOf(nameOf) {}

  std::optional<std::string> print(Term term) {
    ExprId root = build(term);
    return failed ? std::nullopt : std::optional(toString(program, root));
  }

private:
  ExprId unary(ExprKind kind, ExprId operand, VarId variable = {}) {
    return program.add(Expr{.kind = kind, .first = operand, .variable = variable});
  }

  ExprId binary(Term a, BinaryOp op, Term b) {
    Precedence level = infoOf(op).precedence;
    ExprKind kind = chainOf(op);
    ExprId first = build(a);
    std::vector<Link> links;
    if (Expr left = program[first]; kind != ExprKind::Compare && level > Precedence::Implies &&
                                    !left.links.empty() &&
                                    infoOf(left.links[0].op).precedence == level) {
      first = left.first;
      links = left.links;
    }
    links.push_back({.op = op, .operand = build(b)});
    return program.add(Expr{.kind = kind, .first = first, .links = program.keep<Link>(links)});
  }

  static bool looksNegative(Term term) {
    while (term.is(Op::Mul))
      term = term[0];
    return term.is(Op::Numeral) && *term->value < 0;
  }

  VarId variable(Term symbol) {
    return program.intern(symbol->isClosed() ? nameOf(symbol) : symbol->name.str());
  }

  /// A constant reads best on the right.
  ExprId compare(Term a, BinaryOp op, BinaryOp mirrored, Term b) {
    return a.is(Op::Numeral) ? binary(b, mirrored, a) : binary(a, op, b);
  }

  ExprId buildNegation(Term term) {
    if (term.is(Op::Leq))
      return compare(term[1], Comparison::Less, Comparison::Greater, term[0]);
    if (term.is(Op::Eq) && !term[0]->isFormula)
      return compare(term[0], Comparison::Neq, Comparison::Neq, term[1]);
    if (term.is(Op::Forall))
      return unary(ExprKind::Exists, build(negation(term[1])), variable(term[0]));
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
      return program.add(Expr{.kind = ExprKind::Variable, .variable = variable(term)});
    case Op::Add:
      if (looksNegative(term[1]) && !looksNegative(-term[1]))
        return binary(term[0], ArithmeticOp::Sub, -term[1]);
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
      return program.add(Expr{.kind = term.is(Op::True) ? ExprKind::True : ExprKind::False});
    case Op::Leq:
      return compare(term[0], Comparison::Leq, Comparison::Geq, term[1]);
    case Op::Eq:
      return term[0]->isFormula ? binary(term[0], Connective::Iff, term[1])
                                : compare(term[0], Comparison::Eq, Comparison::Eq, term[1]);
    case Op::Not:
      return buildNegation(term[0]);
    case Op::And:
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
                   variable(term[0]));
    case Op::Wrap:
    case Op::Ite:
      break;
    }
    failed = true;
    return program.addNumeral(0);
  }

  llvm::function_ref<std::string(Term)> nameOf;
  Program program;
  unsigned visited = 0;
  bool failed = false;
};

} // namespace

std::optional<std::string> toImp(Term term, llvm::function_ref<std::string(Term)> nameOf) {
  // The text must not let a quantifier capture a variable of the same name.
  std::vector<Term> parts = subterms(term);
  for (Term binder : parts)
    if (binder.is(Op::Forall))
      for (Term symbol : freeSymbols(binder))
        if (nameOf(symbol) == binder[0]->name)
          return std::nullopt;
  return ExprBuilder(nameOf).print(term);
}

} // namespace imp::verify
