#include "Termination/LinearProgram.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// Ties can make the method cycle.
static constexpr int maxPivots = 500;
/// The column of the constant.
static constexpr size_t one = SIZE_MAX;

using Row = std::map<size_t, mpq_class>;

static mpq_class entryOf(const Row &row, size_t column) {
  auto found = row.find(column);
  return found == row.end() ? mpq_class(0) : found->second;
}

static void addMultiple(Row &row, const mpq_class &factor, const Row &other) {
  for (const auto &[column, entry] : other) {
    auto sum = row.try_emplace(column).first;
    sum->second += factor * entry;
    if (sum->second == 0)
      row.erase(sum);
  }
}

LinearProgram::LinearProgram(const Vector &weights) {
  Row objective;
  for (size_t i = 0; i < 2 * weights.size(); ++i) {
    tableau.rows.push_back({{i, 1}});
    objective[i] = weights[i / 2];
  }
  tableau.rows.push_back(std::move(objective));
}

/// Raises a negative row to zero in the cheapest way, and gives it the column that did so.
bool LinearProgram::Tableau::pivot(const Row &broken) {
  size_t best = one;
  mpq_class least;
  for (const auto &[column, entry] : broken) {
    if (entry <= 0)
      continue;
    mpq_class price = entryOf(rows.back(), column) / entry;
    if (best == one || price < least) {
      best = column;
      least = price;
    }
  }
  if (best == one)
    return false;
  Row change = broken;
  change[best] -= 1;
  for (Row &row : rows)
    if (auto found = row.find(best); found != row.end())
      addMultiple(row, -found->second / broken.at(best), change);
  return true;
}

Vector LinearProgram::scaledValues(Integer &denominator) const {
  std::vector<mpq_class> values;
  denominator = 1;
  for (size_t i = 0; i + 1 < tableau.rows.size(); i += 2) {
    values.emplace_back(entryOf(tableau.rows[i], one) - entryOf(tableau.rows[i + 1], one));
    denominator = lcm(denominator, values.back().get_den());
  }
  Vector scaled;
  scaled.reserve(values.size());
  for (const mpq_class &value : values)
    scaled.emplace_back(denominator / value.get_den() * value.get_num());
  return scaled;
}

Vector LinearProgram::solution() const {
  Integer denominator;
  return scaledValues(denominator);
}

std::optional<Row> LinearProgram::findBroken() {
  for (const Row &row : ArrayRef(tableau.rows).drop_back())
    if (entryOf(row, one) < 0)
      return row;
  Integer denominator;
  Vector values = scaledValues(denominator);
  Integer slack;
  // The newest are the likeliest to be broken.
  for (const auto &[factors, least] : llvm::reverse(constraints)) {
    slack = -least * denominator;
    for (const auto &[unknown, factor] : factors)
      mpz_addmul(slack.get_mpz_t(), factor.get_mpz_t(), values[unknown].get_mpz_t());
    if (slack >= 0)
      continue;
    Row row = {{one, mpq_class(-least)}};
    for (const auto &[unknown, factor] : factors) {
      addMultiple(row, mpq_class(factor), tableau.rows[2 * unknown]);
      addMultiple(row, mpq_class(-factor), tableau.rows[2 * unknown + 1]);
    }
    return row;
  }
  return std::nullopt;
}

bool LinearProgram::require(const std::set<Constraint> &added) {
  Tableau earlier = tableau;
  constraints.insert(constraints.end(), added.begin(), added.end());
  for (int pivots = 0; pivots < maxPivots; ++pivots) {
    std::optional<Row> broken = findBroken();
    if (!broken)
      return true;
    if (!tableau.pivot(*broken))
      break;
  }
  tableau = std::move(earlier);
  constraints.resize(constraints.size() - added.size());
  return false;
}

} // namespace imp::verify
