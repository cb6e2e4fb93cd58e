// Fitting is the Buchberger-Möller algorithm modulo a prime: monomials are taken in rising order,
// and one whose values depend on those before it gives an equation. An accident of the prime or
// of the samples only makes a candidate that is then not proved.
#include "Inference/Equations.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"
#include "imp/Summary/LoopSummary.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

Term equationOf(Terms &terms, ArrayRef<Summand> summands, ArrayRef<Term> subjects) {
  const Summand *subject = nullptr;
  for (Term symbol : subjects) {
    auto has = [&](const Summand &summand) { return llvm::is_contained(summand.factors, symbol); };
    if (const auto *first = llvm::find_if(summands, has);
        llvm::count_if(summands, has) == 1 && first->factors.size() == 1 &&
        (!subject || abs(first->coefficient) <= abs(subject->coefficient) ||
         llvm::any_of(summands, [](const Summand &s) { return s.factors.size() > 1; })))
      subject = first;
  }
  int sign = sgn((subject ? *subject : summands.front()).coefficient);
  auto isLeft = [&](const Summand &summand) { return sgn(summand.coefficient) == sign; };
  bool solves = subject && llvm::any_of(summands, [&](const Summand &summand) {
                  return !isLeft(summand) && !summand.factors.empty();
                });
  std::vector<const Summand *> order;
  for (const Summand &summand : summands)
    order.push_back(&summand);
  std::ranges::sort(order, {}, [&](const Summand *summand) {
    return std::tuple(summand->factors.empty(), isLeft(*summand), -ssize(summand->factors),
                      summand);
  });
  std::array<Term, 2> sides = {terms.numeral(0), terms.numeral(0)};
  for (const Summand *summand : order) {
    bool left = solves ? summand == subject : isLeft(*summand) && !summand->factors.empty();
    Term product = terms.numeral(1);
    for (Term factor : summand->factors)
      product = product * factor;
    sides[left] = sides[left] + Integer(summand->coefficient * (left ? sign : -sign)) * product;
  }
  return equal(sides[1], sides[0]);
}

namespace {

constexpr uint64_t prime = (uint64_t{1} << 61) - 1;
/// A polynomial that passes through the samples by chance has large denominators.
constexpr int maxDenominator = 1 << 16;
/// Elimination over the rationals is slow, and a longer equation is hardly a phase's.
constexpr size_t maxExactMonomials = 8;
using Residues = std::vector<uint64_t>;
/// Places among the symbols, in rising order.
using Powers = std::vector<unsigned>;

uint64_t multiply(uint64_t a, uint64_t b) {
  __uint128_t product = static_cast<__uint128_t>(a) * b;
  uint64_t sum = static_cast<uint64_t>(product & prime) + static_cast<uint64_t>(product >> 61);
  return sum >= prime ? sum - prime : sum;
}

uint64_t inverse(uint64_t a) {
  Integer result;
  mpz_invert(result.get_mpz_t(), Integer(a).get_mpz_t(), Integer(prime).get_mpz_t());
  return result.get_ui();
}

/// The small fraction that is congruent to `residue`, if there is one.
std::optional<Rational> fractionOf(uint64_t residue) {
  Integer r0 = prime;
  Integer r1 = residue;
  Integer t0 = 0;
  Integer t1 = 1;
  while (abs(t1) < maxDenominator) {
    if (r1 * abs(t1) < Integer(1) << 40)
      return Rational(r1) / t1;
    Integer q = r0 / r1;
    r0 = std::exchange(r1, Integer(r0 - q * r1));
    t0 = std::exchange(t1, Integer(t0 - q * t1));
  }
  return std::nullopt;
}

/// Where few runs take some path, a polynomial in all the symbols passes through them by chance.
/// Its large coefficients give it away, and checking it would exhaust the solver.
bool looksAccidental(ArrayRef<Summand> summands) {
  llvm::DenseSet<const Node *> symbols;
  size_t large = 0;
  for (const Summand &summand : summands) {
    large += summand.factors.size() > 1 && abs(summand.coefficient) > 24;
    for (Term factor : summand.factors)
      symbols.insert(factor.key());
  }
  return large >= 3 && symbols.size() >= 4;
}

class Fitter {
public:
  Fitter(ArrayRef<Term> symbols, ArrayRef<const Sample *> samples, const FitLimits &limits)
      : symbols(symbols), limits(limits) {
    std::map<Residues, const Sample *> distinct;
    for (const Sample *sample : samples) {
      Residues point;
      for (Term symbol : symbols)
        point.push_back(mpz_fdiv_ui(sample->values.lookup(symbol.key()).get_mpz_t(), prime));
      distinct.emplace(std::move(point), sample);
    }
    llvm::append_range(points, llvm::make_first_range(distinct));
    llvm::append_range(origins, llvm::make_second_range(distinct));
  }

  std::vector<Term> run() {
    std::vector<Powers> level = {{}};
    for (unsigned degree = 0; degree <= limits.degree && !level.empty(); ++degree) {
      std::vector<Powers> next;
      for (const Powers &powers : level) {
        // With few more points than monomials, anything fits.
        if (rows.size() >= limits.monomials || rows.size() + size_t{2} * degree >= points.size() ||
            equations.size() >= 16)
          return equations;
        if (isMultiple(powers) || !add(powers))
          continue;
        for (unsigned i = powers.empty() ? 0 : powers.back(); i < symbols.size(); ++i)
          next.emplace_back(powers).push_back(i);
      }
      std::ranges::sort(next, [](const Powers &a, const Powers &b) {
        return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
      });
      level = std::move(next);
    }
    return equations;
  }

private:
  struct Row {
    Powers powers;
    size_t pivot;
    /// A value for each point, then the combination of monomials that has those values.
    Residues entries;
  };

  bool isMultiple(const Powers &powers) const {
    return llvm::any_of(leading,
                        [&](const Powers &known) { return std::ranges::includes(powers, known); });
  }

  /// Whether the monomial is independent of those before it.
  bool add(const Powers &powers) {
    Residues entries(points.size() + rows.size() + 1);
    for (auto [value, point] : llvm::zip(entries, points)) {
      value = 1;
      for (unsigned i : powers)
        value = multiply(value, point[i]);
    }
    entries.back() = 1;
    for (const Row &row : rows) {
      uint64_t *to = entries.data() + row.pivot;
      uint64_t factor = prime - *to;
      const uint64_t *end = row.entries.data() + (*to ? row.entries.size() : 0);
      for (const uint64_t *from = row.entries.data() + row.pivot; from < end; ++from, ++to) {
        *to += multiply(factor, *from);
        *to -= *to >= prime ? prime : 0;
      }
    }
    size_t pivot = llvm::find_if(entries, [](uint64_t x) { return x != 0; }) - entries.begin();
    if (pivot >= points.size()) {
      leading.push_back(powers);
      addEquation(powers, ArrayRef(entries).drop_front(points.size()));
      return false;
    }
    uint64_t scale = inverse(entries[pivot]);
    for (uint64_t &entry : entries)
      entry = multiply(entry, scale);
    rows.push_back({powers, pivot, std::move(entries)});
    return true;
  }

  /// The coefficients of an equation in these monomials, the first being 1, from the values of the
  /// samples themselves. The points of the pivots are enough to settle them.
  std::vector<Rational> solveExactly(ArrayRef<const Powers *> monomials) const {
    std::vector<std::vector<Rational>> matrix;
    for (const Row &row : rows) {
      std::vector<Rational> &line = matrix.emplace_back(monomials.size(), 1);
      for (auto [entry, powers] : llvm::zip(line, monomials))
        for (unsigned i : *powers)
          entry *= origins[row.pivot]->values.lookup(symbols[i].key());
    }
    for (size_t column = 1; column < monomials.size(); ++column) {
      auto place = matrix.begin() + column - 1;
      std::iter_swap(place, std::find_if(place, matrix.end(),
                                         [&](const auto &line) { return line[column] != 0; }));
      for (std::vector<Rational> &line : matrix)
        if (Rational factor = line[column] / (*place)[column]; &line != &*place)
          for (auto [entry, other] : llvm::zip(line, *place))
            entry -= factor * other;
    }
    std::vector<Rational> coefficients(monomials.size(), 1);
    for (size_t column = 1; column < monomials.size(); ++column)
      coefficients[column] = -matrix[column - 1][0] / matrix[column - 1][column];
    return coefficients;
  }

  /// None if they look like an accident.
  std::vector<Rational> coefficientsOf(ArrayRef<const Powers *> monomials,
                                       ArrayRef<uint64_t> residues) const {
    std::vector<Rational> coefficients;
    for (uint64_t residue : residues)
      if (std::optional<Rational> coefficient = fractionOf(residue))
        coefficients.push_back(*coefficient);
    if (coefficients.size() == residues.size())
      return coefficients;
    if (!limits.allowsLargeCoefficients || monomials.size() > maxExactMonomials)
      return {};
    coefficients = solveExactly(monomials);
    // In lowest terms, an equation that is no accident has some variable with a small coefficient.
    Integer scale = 1;
    for (const Rational &coefficient : coefficients)
      scale = lcm(scale, coefficient.get_den());
    for (auto [coefficient, powers] : llvm::zip(coefficients, monomials))
      if (!powers->empty() && abs(coefficient * scale) < maxDenominator)
        return coefficients;
    return {};
  }

  void addEquation(const Powers &powers, ArrayRef<uint64_t> combination) {
    std::vector<const Powers *> monomials;
    Residues residues;
    for (size_t i = combination.size(); i-- > 0;)
      if (combination[i] != 0) {
        monomials.push_back(i < rows.size() ? &rows[i].powers : &powers);
        residues.push_back(combination[i]);
      }
    if (monomials.size() > 16)
      return;
    std::vector<std::pair<Rational, const Powers *>> parts;
    Integer scale = 1;
    for (const Rational &coefficient : coefficientsOf(monomials, residues)) {
      scale = lcm(scale, coefficient.get_den());
      parts.emplace_back(coefficient, monomials[parts.size()]);
    }
    if (parts.empty())
      return;
    // A high power of one symbol says only that the samples gave it few values.
    if (powers.size() > 2 && llvm::all_of(parts, [&](const auto &part) {
          return llvm::count(*part.second, powers[0]) == ssize(*part.second);
        }))
      return;
    std::vector<Summand> summands;
    for (const auto &[coefficient, places] : parts) {
      summands.push_back({Rational(coefficient * scale).get_num()});
      for (unsigned i : *places)
        summands.back().factors.push_back(symbols[i]);
    }
    if (!looksAccidental(summands))
      equations.push_back(equationOf(*symbols[0]->store, summands, symbols));
  }

  ArrayRef<Term> symbols;
  FitLimits limits;
  std::vector<Residues> points;
  /// A sample for each point.
  std::vector<const Sample *> origins;
  std::vector<Row> rows;
  std::vector<Powers> leading;
  std::vector<Term> equations;
};

/// Adds `quantity` now, and subtracts it before the loop. Says whether both can be written.
bool addDifference(const Vocabulary &vocabulary, const Polynomial &quantity,
                   std::vector<Summand> &summands) {
  for (const Polynomial::Addend &term : quantity.terms()) {
    Summand now{Rational(term.coefficient * quantity.denominator()).get_num()};
    Summand before{-now.coefficient};
    for (Symbol symbol : term.monomial) {
      auto variable = llvm::find_if(vocabulary.site.variables, [&](const LoopVariable &variable) {
        return Symbol::of(variable.variable) == symbol;
      });
      if (variable == vocabulary.site.variables.end())
        return false;
      now.factors.push_back(variable->now);
      Term start = vocabulary.earlier(variable->now);
      if (!start)
        return false;
      if (start.is(Op::Numeral))
        before.coefficient *= *start->value;
      else
        before.factors.push_back(start);
    }
    if (now.factors == before.factors)
      continue;
    summands.push_back(now);
    if (before.coefficient != 0)
      summands.push_back(before);
  }
  return !summands.empty();
}

void dropEagerness(core::Condition &condition) {
  condition.isEager = condition.kind == core::Condition::Kind::Iff;
  llvm::for_each(condition.parts, dropEagerness);
}

void dropChecks(core::Expr &expr) {
  expr.intMode = IntMode::Exact;
  for (core::Node &node : expr.nodes)
    node.checksSet = false;
}

} // namespace

std::vector<Term> fitEquations(ArrayRef<Term> symbols, ArrayRef<const Sample *> samples,
                               const FitLimits &limits) {
  return Fitter(symbols, samples, limits).run();
}

std::vector<Term> summaryEquations(const Vocabulary &vocabulary) {
  // The loop is summarised over Z and without checks, which would only split its paths.
  core::Stmt plain = vocabulary.site.stmt;
  core::walk(plain, [](core::Stmt &stmt) {
    forEachCondition(stmt, dropEagerness);
    forEachOwnExpr(stmt, dropChecks);
  });
  // To a summary, a compound would be a variable that never changes.
  const Lowered &program = vocabulary.site.program;
  if (llvm::any_of(core::effectsOf(plain).mentioned, [&](VarId it) {
        return program[it].role == core::Role::Compound || program[it].shape != Shape();
      }))
    return {};
  Summarizer summarizer(program, {{.divMode = vocabulary.meaning.divMode}});
  std::vector<Term> equations;
  for (const Phase &phase : summarizer.summarize(*plain.as<core::Loop>()).phases)
    for (const Polynomial &quantity : conservedQuantities(summarizer.algebra, phase))
      if (std::vector<Summand> summands; addDifference(vocabulary, quantity, summands))
        equations.push_back(equationOf(vocabulary.terms, summands, vocabulary.changing));
  return equations;
}

} // namespace imp::verify
