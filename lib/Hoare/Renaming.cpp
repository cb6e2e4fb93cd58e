// Telling apart the variables of a formula that share a name.
#include "Substitution.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::hoare {
namespace {

class Renamer {
public:
  explicit Renamer(Formulas &formulas) : f(formulas), program(formulas.program) {}

  ExprId run(ExprId formula) {
    std::vector<const Expr *> quantifiers;
    llvm::SetVector<VarId> variables;
    f.forEachNode(formula, [&](const Expr &expr) {
      if (expr.hasVariable() && variables.insert(expr.variable))
        taken.insert(program[expr.variable].name);
      if (expr.isQuantifier())
        quantifiers.push_back(&expr);
    });
    // The hidden variable of a loop has a name such as `i.bound`.
    for (VarId variable : variables)
      if (StringRef tail = StringRef(program[variable].name).split('.').second; !tail.empty())
        rename(variable, withPrimes(tail));
    separateFree(f.namesIn(formula));
    for (const Expr *quantifier : quantifiers)
      separateBound(*quantifier);
    return substitute(f, formula, renamings);
  }

private:
  bool isFree(StringRef name) const {
    return !program.find(name) && !program.procedureNames.contains(name) && !taken.contains(name);
  }

  std::string withPrimes(StringRef name) const {
    constexpr unsigned mostPrimes = 3;
    std::string found = name.str();
    for (unsigned primes = 1; !isFree(found); ++primes)
      found = name.rtrim('\'').str() +
              (primes <= mostPrimes ? std::string(primes, '\'') : "'" + std::to_string(primes));
    return found;
  }

  /// The next letter that is free, other than those that look like digits.
  std::string otherLetter(StringRef name) const {
    constexpr StringRef letters = "abcdefghijkmnpqrstuvwxyz";
    size_t own = letters.find(llvm::toLower(name.front()));
    for (size_t step = 1; step < letters.size(); ++step)
      if (StringRef letter = letters.substr((own + step) % letters.size(), 1); isFree(letter))
        return letter.str();
    return withPrimes(name);
  }

  void rename(VarId variable, const std::string &name) {
    if (!renamed.insert(variable).second)
      return;
    taken.insert(name);
    VarId other = f.fresh(name, program[variable].role, program[variable].shape);
    for (bool isOld : {false, true})
      renamings.push_back({{variable, isOld}, f.variable({other, isOld})});
  }

  /// A variable of the state keeps its name.
  void separateFree(ArrayRef<Name> names) {
    llvm::StringMap<VarId> owners;
    for (Name name : names)
      if (program.find(program[name.variable].name) == name.variable)
        owners[program[name.variable].name] = name.variable;
    for (Name name : names) {
      const std::string &text = program[name.variable].name;
      if (owners.try_emplace(text, name.variable).first->second != name.variable)
        rename(name.variable, withPrimes(text));
    }
  }

  /// A prime says "another value of that variable". That is right for the rules' own quantifiers,
  /// and misleading for one that the user wrote.
  void separateBound(const Expr &quantifier) {
    const std::string &text = program[quantifier.variable].name;
    bool isWritten = quantifier.range.begin < quantifier.range.end;
    for (Name name : f.namesIn(quantifier.first))
      if (name.variable != quantifier.variable && !renamed.contains(name.variable) &&
          program[name.variable].name == text)
        rename(quantifier.variable, isWritten ? otherLetter(text) : withPrimes(text));
  }

  Formulas &f;
  Program &program;
  llvm::StringSet<> taken;
  llvm::DenseSet<VarId> renamed;
  Updates renamings;
};

} // namespace

ExprId readable(Formulas &formulas, ExprId formula) { return Renamer(formulas).run(formula); }

} // namespace imp::hoare
