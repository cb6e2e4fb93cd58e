// --remarks: what is done with each loop, or what stands in the way.
#include "Compiler.h"
#include "Preparation.h"

#include "imp/AST/Walk.h"
#include "imp/Support/Plural.h"

#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"

#include <set>

namespace imp::native {
namespace {

/// The widest vector in each source loop's own block.
std::map<StmtId, unsigned> findVectors(const llvm::Module &module) {
  std::map<StmtId, unsigned> lanes;
  for (const llvm::Function &function : module)
    for (const llvm::BasicBlock &block : function) {
      const llvm::MDNode *loop = block.getTerminator()->getMetadata(llvm::LLVMContext::MD_loop);
      for (unsigned i = 1; loop && i < loop->getNumOperands(); ++i) {
        const auto *entry = llvm::dyn_cast<llvm::MDNode>(loop->getOperand(i));
        if (!entry || entry->getNumOperands() != 2 || !entry->getOperand(0).equalsStr(loopTag))
          continue;
        auto id =
            StmtId(llvm::mdconst::extract<llvm::ConstantInt>(entry->getOperand(1))->getZExtValue());
        for (const llvm::Instruction &instruction : block)
          if (const auto *type = llvm::dyn_cast<llvm::FixedVectorType>(instruction.getType()))
            lanes[id] = std::max(lanes[id], type->getNumElements());
      }
    }
  return lanes;
}

/// What a loop does outside its inner loops.
struct Tally {
  unsigned checks = 0;
  std::vector<SourceRange> remaining;
  unsigned halfWordDivisions = 0;
  unsigned reciprocals = 0;
  unsigned wideDivisions = 0;
  bool usesDivider = false;
  bool prints = false;
  bool hasOtherExit = false;

  void add(const Program &program, const Step &step) {
    if (program[step.origin].synthetic && step.kind != Step::Kind::Sequence &&
        step.kind != Step::Kind::Branch)
      return;
    prints |= step.kind == Step::Kind::Print;
    hasOtherExit |= step.kind == Step::Kind::Test || step.kind == Step::Kind::Leave;
    if (step.isReached && !program[step.origin].synthetic)
      forEachOwnTerms(step, [&](const Terms &terms) {
        for (const Term &term : terms)
          add(terms, term, step.meaning);
      });
    for (const Step &inner : step.steps)
      if (inner.kind != Step::Kind::Loop)
        add(program, inner);
  }

  void add(const Terms &terms, const Term &term, const Meaning &meaning) {
    bool isOperator = term.kind == Term::Kind::Binary || term.kind == Term::Kind::Negate;
    checks += isOperator && (meaning.intMode != IntMode::Wrap || term.divides());
    if (hasCheck(terms, term, meaning))
      remaining.push_back(term.place);
    if (!term.divides())
      return;
    halfWordDivisions +=
        hull(terms[term.left].range, terms[term.right].range).within(Interval::unsignedBits(32));
    reciprocals += term.hasReciprocal;
    wideDivisions += term.wideDividend.has_value();
    usesDivider |= native::usesDivider(terms, term);
  }
};

class Reporter {
public:
  Reporter(Lowering &lowering, Compiler &compiler, const CompileOptions &options)
      : lowering(lowering), program(lowering.program), compiler(compiler), options(options) {}

  /// Reports on each loop as part of the outermost nest that has it on the word path.
  void visit(StmtId id) {
    const Stmt &stmt = program[id];
    if (stmt.as<While>() && !stmt.synthetic && !reported.contains(id)) {
      ArrayRef<uint32_t> versions = lowering.versionsOf(id);
      if (versions.empty())
        say(stmt.range, "not on the word path: " + obstacle(id));
      else
        describeNest(lowering.plans[versions[0]], versions[0]);
      reported.insert(id);
    }
    forEachChild(stmt, [&](StmtId child) { visit(child); });
  }

  void say(SourceRange loop, const llvm::Twine &text) { remarks.emplace(loop.begin, text.str()); }

  void print() const {
    for (const auto &[offset, text] : remarks)
      llvm::errs() << lowering.source.name() << ':' << placeOf(offset) << ": remark: " << text
                   << '\n';
  }

private:
  std::string placeOf(uint32_t offset) const {
    Position position = lowering.source.position(offset);
    return std::to_string(position.line) + ":" + std::to_string(position.column);
  }

  std::string obstacle(StmtId loop) const {
    if (!lowering.options.wordVersions)
      return "-O0 makes general code only";
    if (!fitsWordPath(lowering.shapes[loop]))
      return "the loop is too long or nests too deeply; loops inside it are compiled on their own";
    return "every turn reads input, stops, or needs a numeral beyond 64 bits; each statement still "
           "tries words first";
  }

  void describeNest(const WordPlan &plan, uint32_t index) {
    std::map<StmtId, unsigned> lanes =
        findVectors(*compiler.makeModule("remarks", [&](llvm::Module &module) {
          lowering.emitWordVersion(module, index, "words");
        }));
    forEachStep(plan.loop, [&](const Step &loop) {
      if (loop.kind == Step::Kind::Loop && loop.isReached && !program[loop.origin].synthetic &&
          reported.insert(loop.origin).second)
        describe(plan, loop, lanes[loop.origin]);
    });
  }

  void describe(const WordPlan &plan, const Step &loop, unsigned lanes) {
    SourceRange range = program[loop.origin].range;
    Tally tally;
    tally.add(program, loop);
    std::string text = "word path: " + std::to_string(tally.checks - tally.remaining.size()) +
                       " of " + std::to_string(tally.checks) + " checks removed";
    if (plan.bits < 64)
      text += " for inputs from 0 to 2^" + std::to_string(plan.bits) + " - 1";
    constexpr size_t mostPlaces = 6;
    for (size_t i = 0; i < std::min(tally.remaining.size(), mostPlaces); ++i)
      text += (i ? ", " : "; still checked at ") + placeOf(tally.remaining[i].begin);
    say(range, text + (tally.remaining.size() > mostPlaces ? ", ..." : ""));

    for (const RangeTest &test : loop.tests)
      say(range, "one test of '" + program[plan.variables[test.local].id].name +
                     "' before the loop covers all its turns");
    auto count = [&](unsigned divisions, StringRef how) {
      if (divisions > 0)
        say(range, counted(divisions, "division") + " " + how);
    };
    count(tally.halfWordDivisions, "on 32 bits");
    count(tally.reciprocals, "by a reciprocal worked out before the loop");
    count(tally.wideDivisions, "with a 128-bit dividend where needed");
    if (!loop.halfWordSums.empty())
      say(range, "its body computes on 32 bits");
    if (lanes > 0)
      say(range, "vectorised, " + llvm::Twine(lanes) + " turns to an instruction");
    else if (isInnermost(loop))
      say(range, "not vectorised: " + whyScalar(loop, tally));
  }

  StringRef whyScalar(const Step &loop, const Tally &tally) const {
    return options.optLevel < 2       ? "that takes -O2"
           : options.countsGas()      ? "it counts gas"
           : tally.prints             ? "it prints"
           : tally.hasOtherExit       ? "it can stop in mid-turn"
           : !loop.mostTurns          ? "its number of turns is not known in advance"
           : !tally.remaining.empty() ? "checks remain"
           : tally.usesDivider
               ? "it divides by a variable"
               : "a turn depends on the one before, or LLVM sees no gain on this processor";
  }

  Lowering &lowering;
  const Program &program;
  Compiler &compiler;
  const CompileOptions &options;
  std::set<StmtId> reported;
  std::multimap<uint32_t, std::string> remarks;
};

} // namespace

llvm::Error printRemarks(Program program, const SourceFile &source, const CompileOptions &options,
                         StringRef cpu) {
  TimeReport unused;
  auto compiler = Compiler::create(cpu, options.optLevel, unused);
  if (!compiler)
    return compiler.takeError();
  Image image(program, source, imageOptionsOf(options));
  Preparation preparation = prepare(program, options, unused);
  Lowering lowering(program, source, image, preparation.lowering);
  Reporter reporter(lowering, **compiler, options);
  for (const ClosedFormRemark &remark : preparation.remarks)
    reporter.say(remark.loop, remark.text);
  reporter.visit(program.body);
  reporter.print();
  return llvm::Error::success();
}

} // namespace imp::native
