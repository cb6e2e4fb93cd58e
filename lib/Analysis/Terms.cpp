#include "imp/Analysis/Terms.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ErrorHandling.h"

namespace imp::native {
namespace {

class Flattener {
public:
  Flattener(const Program &program, DivMode divMode) : program(program), divMode(divMode) {}

  void add(ExprId id) {
    const Expr &expr = program[id];
    switch (expr.kind) {
    case ExprKind::Numeral:
      if (const Integer &value = program.valueOf(expr); value.fits_slong_p())
        terms.push_back({.kind = Term::Kind::Word, .word = value.get_si(), .place = expr.range});
      else
        terms.push_back({.kind = Term::Kind::Large, .large = &value, .place = expr.range});
      return;
    case ExprKind::Variable:
      terms.push_back(
          {.kind = Term::Kind::Variable, .variable = expr.variable, .place = expr.range});
      return;
    case ExprKind::Read:
      terms.push_back({.kind = Term::Kind::Read, .place = expr.range});
      return;
    case ExprKind::Negate:
      add(expr.first);
      if (terms.back().kind == Term::Kind::Word && terms.back().word != INT64_MIN)
        terms.back().word = -terms.back().word;
      else
        terms.push_back({.kind = Term::Kind::Negate, .left = last(), .place = expr.range});
      return;
    case ExprKind::Arithmetic:
      add(expr.first);
      for (const Link &link : expr.links)
        addLink(link);
      return;
    default:
      llvm::report_fatal_error("code generation was given no integer expression");
    }
  }

  Terms terms;

private:
  uint32_t last() const { return terms.size() - 1; }

  void addLink(const Link &link) {
    uint32_t left = last();
    add(link.operand);
    if (terms[left].kind == Term::Kind::Word && terms.back().kind == Term::Kind::Word) {
      Interval result = apply(link.op, Interval::only(terms[left].word),
                              Interval::only(terms.back().word), divMode);
      if (result.isConstant() && result.within(Interval::words())) {
        terms.pop_back();
        terms.back().word = static_cast<int64_t>(result.low);
        return;
      }
    }
    terms.push_back({.kind = Term::Kind::Binary,
                     .op = link.op,
                     .left = left,
                     .right = last(),
                     .place = link.opRange});
  }

  const Program &program;
  DivMode divMode;
};

void invert(Condition &condition) {
  switch (condition.kind) {
  case Condition::Kind::Constant:
    condition.truth = !condition.truth;
    break;
  case Condition::Kind::Compare:
    condition.op = negated(condition.op);
    break;
  case Condition::Kind::Same:
    // Negating one operand of `<->` negates the chain.
    invert(condition.parts[0]);
    break;
  case Condition::Kind::All:
  case Condition::Kind::Any:
    condition.kind =
        condition.kind == Condition::Kind::All ? Condition::Kind::Any : Condition::Kind::All;
    llvm::for_each(condition.parts, invert);
  }
}

/// The condition that `id` has the value `truth`.
Condition hasTruth(const Program &program, ExprId id, bool truth, const Meaning &meaning) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  case ExprKind::True:
  case ExprKind::False:
    return {.truth = truth == (expr.kind == ExprKind::True)};
  case ExprKind::Not:
    return hasTruth(program, expr.first, !truth, meaning);
  case ExprKind::Compare:
    return {.kind = Condition::Kind::Compare,
            .op = truth ? expr.links[0].op : negated(expr.links[0].op),
            .left = flatten(program, expr.first, meaning),
            .right = flatten(program, expr.links[0].operand, meaning)};
  case ExprKind::Logic:
    break;
  default:
    llvm::report_fatal_error("code generation was given no quantifier-free formula");
  }

  Operator op = expr.links[0].op;
  Condition chain{.kind = op == Operator::Iff              ? Condition::Kind::Same
                          : (op == Operator::And) == truth ? Condition::Kind::All
                                                           : Condition::Kind::Any,
                  .isEager = meaning.strict || op == Operator::Iff};
  for (size_t i = 0; i <= expr.links.size(); ++i) {
    // `a -> b -> c` is `not a or not b or c`; negating one operand of `<->` negates the chain.
    bool wanted = op == Operator::Iff                                ? truth || i > 0
                  : op == Operator::Implies && i < expr.links.size() ? !truth
                                                                     : truth;
    chain.parts.push_back(
        hasTruth(program, i == 0 ? expr.first : expr.links[i - 1].operand, wanted, meaning));
  }
  return chain;
}

} // namespace

Meaning meaningOf(const Stmt &stmt, Meaning program) {
  if (stmt.synthetic) {
    program.intMode = IntMode::Exact;
    program.strict = false;
  }
  return program;
}

Terms flatten(const Program &program, ExprId expr, const Meaning &meaning) {
  Flattener flattener(program, meaning.divMode);
  flattener.add(expr);
  return std::move(flattener.terms);
}

Condition normalise(const Program &program, ExprId formula, const Meaning &meaning) {
  return hasTruth(program, formula, true, meaning);
}

Condition opposite(Condition condition) {
  invert(condition);
  return condition;
}

bool suitsWords(const Terms &terms) {
  return llvm::none_of(terms, [](const Term &term) {
    return term.kind == Term::Kind::Large || term.kind == Term::Kind::Read;
  });
}

} // namespace imp::native
