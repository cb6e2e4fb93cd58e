// The triples of a whole program: its own, and one for each procedure that has a contract.
#include "Calculus.h"

#include "imp/AST/Walk.h"

namespace imp::hoare {

static std::vector<Clause> clausesOf(ArrayRef<Clause> contract, Claim claim) {
  std::vector<Clause> found;
  llvm::copy_if(contract, std::back_inserter(found),
                [&](const Clause &clause) { return clause.claim == claim; });
  return found;
}

/// Gives the weakest precondition. `start` is what holds of the variables on entry.
Goals Calculus::proveTriple(std::optional<ProcedureId> id, Frame &frame, Updates start,
                            std::vector<Condition> &conditions) {
  ArrayRef<Clause> contract = id ? program[*id].contract : program.contract;
  StmtId body = id ? program[*id].body : program.body;
  f.place = program[body].range;
  std::vector<Clause> pre = clausesOf(contract, Claim::Requires);
  Goals post = goalsOf(clausesOf(contract, Claim::Ensures), Purpose::Ensures, frame);
  (id ? frame.returned : frame.halted) = post;
  frame.records = options.keepsAssertions;
  Goals goals = before(body, id ? returning(frame, false) : post, frame, pre);

  // Here, and only here, old(x) is x.
  Triple triple{id, conjoin(f, contract, Claim::Requires), conjoin(f, post)};
  std::vector<ExprId> known{triple.pre};
  Updates olds;
  for (Name name : f.namesIn(f.all({triple.pre, conjoin(f, goals)}))) {
    ExprId value = f.variable(name);
    auto initial = std::ranges::find(start, name, &Update::name);
    if (name.isOld) {
      olds.push_back({name, f.variable(name.variable)});
      known.push_back(f.binary(value, Comparison::Eq, olds.back().value));
    } else if (initial != start.end() && !program[name.variable].shape.isTotal) {
      known.push_back(f.binary(value, Comparison::Eq, initial->value));
    }
  }
  triple.start = f.all(known);
  proof.triples.push_back(triple);
  goals = update(f, start, update(f, olds, std::move(goals)));
  SourceRange from = !pre.empty() ? pre.front().range
                     : id         ? program[*id].nameRange
                                  : SourceRange{f.place.begin, f.place.begin};
  llvm::append_range(conditions, cut(substitute(f, triple.pre, olds), from, goals));
  return goals;
}

void Calculus::proveProgram() {
  Frame frame;
  proof.weakest =
      readable(f, conjoin(f, proveTriple(std::nullopt, frame, {}, proof.ofPrecondition)));
}

void Calculus::proveProcedure(ProcedureId id) {
  const Procedure &procedure = program[id];
  if (procedure.contract.empty() && (procedure.isDefinition || !f.effects.isRecursive(id)))
    return;
  if (!procedure.isDefinition && f.effects.isRecursive(id) &&
      !findClause(procedure.contract, Claim::Ensures))
    proof.bareRecursions.push_back(procedure.nameRange);
  // Its callers allow for a halt, and for a throw that they may catch.
  Frame frame{.procedure = &procedure};
  if (f.effects.throwsToHandler(id))
    frame.thrown.emplace();
  if (procedure.needsReturn && translator.goesByContract(id))
    frame.needsValue = procedure.nameRange;
  translator.caller = options.total ? std::optional(id) : std::nullopt;
  std::vector<VarId> locals = procedure.variables;
  for (const Parameter &parameter : procedure.parameters)
    if (parameter.mode != Parameter::Mode::Result)
      llvm::erase(locals, parameter.variable);
  proveTriple(id, frame, translator.zeroed(locals), proof.others);
}

std::vector<Condition> Proof::conditions() const {
  std::multimap<std::pair<uint32_t, uint32_t>, const Condition *> byPlace;
  for (const Condition &condition : llvm::concat<const Condition>(ofPrecondition, others))
    byPlace.emplace(std::pair(condition.from.begin, condition.range.begin), &condition);
  std::vector<Condition> all;
  all.reserve(byPlace.size());
  for (const auto &[place, condition] : byPlace)
    all.push_back(*condition);
  return all;
}

ExprId implicationOf(Program &program, const Condition &condition) {
  return Formulas(program, {}).implies(condition.premise, condition.conclusion);
}

bool asksForTotal(const Program &program) {
  bool found = false;
  forEachClause(program, [&](const Clause &clause) { found |= clause.isTotal; });
  return found;
}

std::optional<SourceRange> findInnerAssertion(const Program &program) {
  std::optional<SourceRange> first;
  forEachClause(program, [&](const Clause &clause) {
    if (clause.claim == Claim::Assertion && (!first || clause.range.begin < first->begin))
      first = clause.range;
  });
  return first;
}

std::vector<VarId> findFreshArrays(const Program &program, ExprId formula) {
  llvm::SetVector<VarId, std::vector<VarId>> found;
  walk(program, formula, [&](const Expr &expr) {
    if (!expr.hasVariable())
      return;
    const Variable &variable = program[expr.variable];
    if (variable.shape.isArray() && variable.role == Role::Ghost &&
        program.find(variable.name) != expr.variable)
      found.insert(expr.variable);
  });
  return found.takeVector();
}

llvm::Expected<Proof> applyRules(const Program &program, const Options &options,
                                 Diagnostics &diagnostics) {
  Proof proof;
  proof.program = program;
  proof.options = options;
  proof.options.total |= asksForTotal(program);
  Formulas formulas(proof.program, options.meaning.divMode);
  Calculus calculus(proof, formulas);
  calculus.proveProgram();
  for (uint32_t index = 0; index < program.procedures.size() && !formulas.failed(); ++index)
    calculus.proveProcedure(ProcedureId(index));
  if (llvm::Error error = formulas.report(diagnostics))
    return error;
  std::ranges::sort(proof.bareLoops, {}, &SourceRange::begin);
  return proof;
}

} // namespace imp::hoare
