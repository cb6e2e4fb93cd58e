// Entailments that hold by their form. Most steps of a printed outline are such, and a solver can
// be slow to see it where the formulas have quantifiers or products.
#include "Goals.h"

#include <set>

namespace imp::hoare {
namespace {

/// The keys of `b1`, ..., `bn` and `A`, for the conjunct `b1 -> ... -> bn -> A`.
using Path = std::vector<uint32_t>;

class Conjuncts {
public:
  Conjuncts(Formulas &formulas, ExprId premise) : f(formulas) {
    for (ExprId part : f.split(premise, Connective::And))
      facts.insert(f.keyOf(part));
  }

  /// `b -> A and B` holds exactly where `b -> A` and `b -> B` do.
  void collect(ExprId formula, Path &guards, std::set<Path> &found) {
    for (ExprId part : f.split(formula, Connective::And)) {
      const Expr &expr = f[part];
      if (f.isTrue(part) && guards.empty())
        continue;
      bool isGuarded = expr.kind == ExprKind::Logic && expr.links.size() == 1 &&
                       expr.links.front().op == Connective::Implies;
      size_t outer = guards.size();
      if (!isGuarded || !facts.contains(f.keyOf(expr.first)))
        guards.push_back(f.keyOf(isGuarded ? expr.first : part));
      if (isGuarded)
        collect(expr.links.front().operand, guards, found);
      else if (f.spend(guards.size()))
        found.insert(guards);
      guards.resize(outer);
    }
  }

private:
  Formulas &f;
  std::set<uint32_t> facts;
};

} // namespace

bool followsByForm(Formulas &formulas, ExprId premise, ExprId conclusion) {
  Conjuncts conjuncts(formulas, premise);
  Path guards;
  std::set<Path> known;
  std::set<Path> due;
  conjuncts.collect(premise, guards, known);
  conjuncts.collect(conclusion, guards, due);
  return !formulas.failed() && std::ranges::includes(known, due);
}

} // namespace imp::hoare
