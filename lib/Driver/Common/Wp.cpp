// imp wp: the weakest precondition of the postcondition, or the strongest postcondition of the
// precondition.
#include "imp/Driver/Conditions.h"
#include "imp/Driver/Driver.h"
#include "imp/Hoare/Simplify.h"
#include "imp/Sema/Sema.h"

namespace imp::driver {
namespace {

struct WpOptions {
  SourceOptions source;
  Style style = Style::Ascii;
  bool strongest = false;
  bool simplifies = false;
  bool total = false;
  bool json = false;
};

/// A quantifier in a guard is a formula like any other here.
void checkProgram(const Program &program, const Meaning &meaning, Diagnostics &diagnostics) {
  Diagnostics ofRunning;
  checkRunnable(program, meaning, ofRunning);
  for (const Diagnostic &diagnostic : ofRunning.all())
    if (diagnostic.name != "quantifier-in-code")
      diagnostics.add(diagnostic);
}

llvm::Expected<hoare::Proof> loadProof(const LoadedProgram &loaded, const WpOptions &options,
                                       const Streams &io) {
  Program program = loaded.program;
  auto isPost = [](const Clause &clause) { return clause.claim == Claim::Ensures; };
  bool total = options.total || hoare::asksForTotal(program);
  if (options.strongest)
    std::erase_if(program.contract, isPost);
  llvm::Expected<hoare::Proof> proof =
      applyRules(program, loaded.source, {options.source.meaning, total}, io);
  if (!proof)
    return proof;
  Diagnostics diagnostics;
  for (SourceRange loop : proof->bareLoops)
    diagnostics.error(loop, "this loop has no invariant, and substitution cannot pass it",
                      invariantHint + "; 'imp verify --emit=outline' looks for one");
  uint32_t end = program[program.body].range.end;
  if (!options.strongest && llvm::none_of(program.contract, isPost) && proof->bareLoops.empty())
    diagnostics.warning({end, end}, "there is no postcondition, so it is 'true'",
                        "write one in braces at the end, or after 'ensures'");
  diagnostics.print(loaded.source, io.err);
  if (diagnostics.hasErrors())
    return alreadyReported(ExitCode::BadInput);
  warnOfOmissions(*proof, loaded.source, io);
  return proof;
}

/// Those on which the formula rests.
std::vector<hoare::Condition> sideConditions(hoare::Proof &proof, const WpOptions &options) {
  // The weakest precondition owes nothing to the precondition.
  if (!options.strongest)
    proof.ofPrecondition.clear();
  std::vector<hoare::Condition> conditions = proof.conditions();
  Program &program = proof.program;
  auto tidy = [&](ExprId formula) {
    return simplify(program, formula, options.source.meaning.divMode);
  };
  for (hoare::Condition &condition : conditions) {
    if (!options.simplifies)
      break;
    condition.isTrivial |= program[tidy(implicationOf(program, condition))].kind == ExprKind::True;
    condition.premise = tidy(condition.premise);
    condition.conclusion = tidy(condition.conclusion);
  }
  std::erase_if(conditions, std::mem_fn(&hoare::Condition::isTrivial));
  return conditions;
}

llvm::Expected<ExitCode> runWp(WpOptions &options, const Streams &io) {
  if (std::vector<std::string> inputs = splitOperands(options.source).inputs; !inputs.empty())
    return fail(ExitCode::BadInput, "unexpected '" + inputs[0] +
                                        "': a condition speaks of every state, and 'imp eval' "
                                        "gives its truth in one");
  llvm::Expected<LoadedProgram> loaded =
      loadProgram(loadOnlySource(options.source), options.source, io, checkProgram);
  if (!loaded)
    return loaded.takeError();
  llvm::Expected<hoare::Proof> proof = loadProof(*loaded, options, io);
  if (!proof)
    return proof.takeError();
  Diagnostics diagnostics;
  llvm::Expected<ExprId> formula =
      options.strongest ? hoare::strongestPostcondition(*proof, diagnostics) : proof->weakest;
  diagnostics.print(loaded->source, io.err);
  if (!formula)
    return formula.takeError();
  Program &program = proof->program;
  if (options.simplifies)
    *formula = simplify(program, *formula, options.source.meaning.divMode);

  std::vector<hoare::Condition> conditions = sideConditions(*proof, options);
  std::vector<std::string> arrays;
  for (VarId array : hoare::findFreshArrays(program, *formula))
    arrays.push_back(program[array].name);
  ConditionWriter writer(program, loaded->source, options.style);
  if (options.json) {
    llvm::json::OStream json(io.out);
    json.object([&] {
      json.attribute(options.strongest ? "postcondition" : "precondition", writer.text(*formula));
      if (!arrays.empty())
        json.attribute("arrays", llvm::json::Array(arrays));
      writer.writeJson(conditions, json);
    });
    io.out << '\n';
    return ExitCode::Success;
  }
  io.out << writer.text(*formula) << '\n';
  for (const std::string &array : arrays)
    io.out << "// for " << (options.strongest ? "some" : "every") << " array " << array << '\n';
  if (!conditions.empty())
    writer.writeText(conditions, io.out << "\n// provided that these hold in every state:\n\n");
  return ExitCode::Success;
}

} // namespace

void defineWp(Command &command) {
  auto &options = command.make<WpOptions>();
  addSourceOptions(command, options.source, "FILE", "The program, or - for standard input");
  command.flag("--sp", options.strongest, "Give the strongest postcondition of the precondition");
  command.flag("--simplify", options.simplifies, "Tidy the formulas");
  command.flag("--total", options.total, "Also ask that every loop ends and no abort is reached");
  addStyleOption(command, options.style);
  addMeaningOptions(command, options.source.meaning);
  command.flag("--json", options.json, "Print one JSON object");
  command.examples("imp wp -e 'x := x + 1; y := x * 2 {y > 10}' --simplify\n"
                   "imp wp -e '{x > 0} x := x + y' --sp");
  command.action = [&options](const Streams &io) { return runWp(options, io); };
}

} // namespace imp::driver
