#include "Inference/Vocabulary.h"

#include "Logic/Notation.h"

#include "imp/Core/Walk.h"

#include "llvm/ADT/STLExtras.h"

namespace imp::verify {

/// A larger value before the loop would make the invariants that quote it unreadable.
static constexpr size_t maxStartSize = 20;
/// A value is followed back through this many loops, each of which costs a walk of all sites.
static constexpr int relevanceRounds = 4;
/// Each literal gives several candidates and measures.
static constexpr size_t maxLiterals = 12;
static constexpr size_t maxBranchLiterals = 8;

static bool isSmallArithmetic(Term term) {
  std::vector<Term> parts = subterms(term);
  return parts.size() <= maxStartSize && llvm::none_of(parts, [](Term part) {
           return part.is(Op::Ite) || part.is(Op::Wrap) || part.is(Op::Store);
         });
}

Vocabulary::Vocabulary(const Execution &execution, const Site &site, const Meaning &meaning,
                       Wording wording)
    : execution(execution), site(site), terms(*site.marker[Head]->store), meaning(meaning),
      now(execution.program->variables.size()) {
  llvm::DenseMap<VarId, Term> old;
  for (const LoopVariable &variable : site.variables) {
    words.insert(variable.now.key());
    words.insert(variable.initial.key());
    if (!variable.modified && !variable.isHidden && !freeSymbols(variable.start).empty())
      generalizations.try_emplace(variable.start.key(), variable.now);
    if (!variable.isFlag) {
      now[indexOf(variable.variable)] = variable.now;
      old[variable.variable] = variable.initial;
    }
  }
  for (auto [variable, symbol] : llvm::zip(execution.program->variables, now))
    if (variable.role == core::Role::Old)
      symbol = old.lookup(*variable.original);
  // The bound of a counting loop has no name, but mostly has a value that can be said.
  for (const LoopVariable &variable : site.variables)
    if (variable.isHidden && !variable.modified && !variable.isFlag) {
      if (Term value = generalize(variable.start); value && subterms(value).size() <= maxStartSize)
        now[indexOf(variable.variable)] = value;
      else if (!freeSymbols(variable.start).empty())
        generalizations.try_emplace(variable.start.key(), variable.now);
    }
  for (const LoopVariable &variable : site.variables) {
    Term start = variable.modified ? generalize(variable.start) : variable.now;
    if (!start || !isSmallArithmetic(start))
      start = wording == Wording::Any ? variable.before : Term();
    befores[variable.now.key()] = start;
  }
  for (const Site &other : execution.sites)
    for (const LoopVariable &variable : other.variables)
      if (Term here = now[indexOf(variable.variable)];
          here && variable.modified && !variable.isFlag)
        for (Moment moment : {Head, Exit})
          generalizations.try_emplace(variable.at[moment].key(), here);
  findRelevant();
}

void Vocabulary::findRelevant() {
  // A value matters if a guard or a claim depends on it, or a variable that itself is read.
  std::vector<Term> roots;
  roots.reserve(execution.goals.size());
  for (const Goal &goal : execution.goals)
    roots.push_back(goal.claim);
  for (const Site &other : execution.sites) {
    roots.push_back(other.guard);
    for (const LoopVariable &variable : other.variables)
      if (variable.modified)
        roots.push_back(variable.at[Back]);
  }
  llvm::DenseSet<const Node *> used;
  for (int round = 0; round < relevanceRounds; ++round) {
    for (Term symbol : freeSymbols(roots))
      used.insert(symbol.key());
    roots.clear();
    for (const Site &other : execution.sites)
      for (const LoopVariable &variable : other.variables)
        if (variable.modified && used.contains(variable.at[Head].key()))
          roots.push_back(variable.start);
  }

  auto addPast = [&](Term symbol) {
    if (symbol.isInteger() && !generalizations.contains(symbol.key()) &&
        !befores.contains(symbol.key()) && !llvm::is_contained(past, symbol))
      past.push_back(symbol);
  };
  auto isUsed = [&](Term term) {
    return llvm::any_of(freeSymbols(term),
                        [&](Term symbol) { return used.contains(symbol.key()); });
  };
  for (const LoopVariable &variable : site.variables) {
    if (variable.isFlag || site.program[variable.variable].role >= core::Role::Temporary ||
        now[indexOf(variable.variable)] != variable.now)
      continue;
    if (!variable.now.isInteger()) {
      if (variable.modified)
        (variable.now->isFormula ? changingTruths : changingArrays).push_back(variable.now);
      continue;
    }
    if (variable.modified && !used.contains(variable.at[Head].key()))
      temporary.insert(variable.now.key());
    else if (Term start = befores.lookup(variable.now.key()))
      llvm::for_each(freeSymbols(start), addPast);
    if (variable.modified)
      changing.push_back(variable.now);
    else if (!variable.start.is(Op::Numeral) && (variable.mentioned || isUsed(variable.start)))
      steady.push_back(variable.now);
    if (used.contains(variable.initial.key()))
      addPast(variable.initial);
  }
}

Term Vocabulary::translate(const core::Condition &condition) const {
  const Lowered &program = site.program;
  for (VarId variable : program.variablesIn(condition))
    if (!now[indexOf(variable)] && program[variable].role != core::Role::Bound)
      return {};
  Translator translator(terms, program, {.values = now, .overZ = true});
  Term term = translator.translate(condition);
  if (!translator.readings.empty())
    return {};
  // Where a variable still has its initial value, one name is enough.
  return substitute(term, generalizations);
}

Term Vocabulary::generalize(Term term) const {
  term = substitute(term, generalizations);
  auto isWord = [&](Term symbol) { return words.contains(symbol.key()); };
  return llvm::all_of(freeSymbols(term), isWord) ? term : Term();
}

Term Vocabulary::earlier(Term formula) const {
  for (Term symbol : freeSymbols(formula))
    if (auto found = befores.find(symbol.key()); found != befores.end() && !found->second)
      return {};
  return substitute(formula, befores);
}

bool Vocabulary::changes(Term term) const {
  return llvm::any_of(freeSymbols(term), [&](Term symbol) {
    return llvm::is_contained(llvm::concat<const Term>(changing, changingTruths, changingArrays),
                              symbol);
  });
}

std::vector<Term> literalsOf(Term formula) {
  std::vector<Term> literals;
  TermMap<Polarity> polarity = polarities(formula);
  for (Term term : subterms(formula))
    if (term.comparesIntegers() && term->isClosed())
      literals.push_back(polarity[term.key()].positive ? term : negation(term));
  literals.resize(std::min<size_t>(literals.size(), maxLiterals));
  return literals;
}

Term Vocabulary::guard() const { return translate(site.loop.guard); }

std::vector<Term> Vocabulary::guardLiterals() const {
  Term whole = guard();
  return whole ? literalsOf(whole) : std::vector<Term>();
}

std::vector<Term> Vocabulary::branchLiterals() const {
  std::vector<Term> literals;
  core::walk(site.loop.body, [&](const core::Stmt &stmt) {
    forEachCondition(stmt, [&](const core::Condition &condition) {
      if (literals.size() < maxBranchLiterals)
        if (Term guard = translate(condition))
          llvm::append_range(literals, literalsOf(guard));
    });
  });
  return literals;
}

std::vector<Term> Vocabulary::nestConditions() const {
  std::vector<Term> conditions;
  // By depth, for the loops around the one in hand.
  std::vector<Term> entered = {terms.truth(true)};
  bool isOurs = false;
  // A symbol that is younger than this one was made inside the nest.
  Term opening;
  for (const Site &other : execution.sites) {
    if (other.depth == 0 && isOurs)
      break;
    isOurs |= &other == &site;
    entered.resize(other.depth + 1);
    if (other.depth == 0) {
      conditions.clear();
      opening = other.marker[Head];
      entered.push_back(terms.truth(true));
      continue;
    }
    TermMap<Term> starts;
    for (const LoopVariable &variable : other.variables)
      if (variable.modified)
        starts[variable.at[Head].key()] = variable.at[Entry];
    Term guard = substitute(other.guard, starts);
    auto varies = [&](Term symbol) { return symbol->id > opening->id; };
    guard = llvm::any_of(freeSymbols(guard), varies) ? Term() : generalize(guard);
    entered.push_back(guard ? entered.back() && guard : entered.back());
    conditions.push_back(entered.back());
  }
  return conditions;
}

namespace {

struct SiteNames {
  SiteNames(const Site &site, Term term) : site(site) {
    for (Term part : subterms(term))
      isWritable &=
          !part->function || !part->function->notation || part->function->notation->isDefinition;
  }

  Name operator()(Term symbol) {
    for (Term LoopVariable::*moment :
         {&LoopVariable::now, &LoopVariable::before, &LoopVariable::initial})
      for (const LoopVariable &variable : site.variables) {
        if (variable.*moment != symbol)
          continue;
        Name name = site.program.nameOf(variable.variable);
        name.isOld = moment == &LoopVariable::initial;
        isWritable &= !variable.isHidden && moment != &LoopVariable::before;
        if (moment == &LoopVariable::before)
          name = {.text = "before(" + name.text + ")", .dimension = name.dimension};
        return name;
      }
    isWritable = false;
    return {symbol->name.str()};
  }

  const Site &site;
  bool isWritable = true;
};

} // namespace

std::optional<Phrase> phrase(const Site &site, Term term) {
  SiteNames names(site, term);
  std::optional<std::string> text = toImp(term, names);
  return text ? std::optional(Phrase{*text, names.isWritable}) : std::nullopt;
}

std::optional<ExprId> addPhrase(const Site &site, Term term, Program &program) {
  std::optional<Phrase> words = phrase(site, term);
  SiteNames names(site, term);
  return words && words->writable ? toExpr(term, names, program) : std::nullopt;
}

} // namespace imp::verify
