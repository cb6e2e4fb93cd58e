// --remarks: what is done with each loop, or what stands in the way.
#include "Compiler.h"
#include "Pipeline.h"

#include "imp/Core/Effects.h"
#include "imp/Core/Walk.h"
#include "imp/Support/Plural.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/Module.h"

#include <set>

namespace imp::native {
namespace {

using namespace analysis;
using core::Stmt;
using transforms::WordCode;

/// The widest vector in each source loop's own block.
std::map<uint32_t, unsigned> findVectors(const llvm::Module &module) {
  std::map<uint32_t, unsigned> lanes;
  for (const llvm::Function &function : module)
    for (const llvm::BasicBlock &block : function) {
      const llvm::MDNode *loop = block.getTerminator()->getMetadata(llvm::LLVMContext::MD_loop);
      for (unsigned i = 1; loop && i < loop->getNumOperands(); ++i) {
        const auto *entry = llvm::dyn_cast<llvm::MDNode>(loop->getOperand(i));
        if (!entry || entry->getNumOperands() != 2 || !entry->getOperand(0).equalsStr(loopTag))
          continue;
        uint32_t id =
            llvm::mdconst::extract<llvm::ConstantInt>(entry->getOperand(1))->getZExtValue();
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

  void add(const Stmt &stmt, const LoopFacts &facts) {
    if (facts[stmt].isReached && !stmt.isSynthetic)
      forEachOwnExpr(stmt, [&](const core::Expr &expr) {
        for (const NodeFacts &node : facts[expr].nodes)
          add(facts[expr], node);
      });
    forEachBlock(stmt, [&](const core::Block &block) {
      for (const Stmt &inner : block)
        if (!inner.as<core::Loop>())
          add(inner, facts);
    });
  }

  void add(const ExprFacts &expr, const NodeFacts &node) {
    checks += node->arity() > 0 && (!expr.wraps() || node->divides());
    if (expr.hasCheck(node))
      remaining.push_back(node->place);
    if (!node->divides())
      return;
    halfWordDivisions +=
        hull(node.left().range, node.right().range).within(Interval::unsignedBits(32));
    reciprocals += node.hasReciprocal;
    wideDivisions += node.wideDividend.has_value();
    usesDivider |= node.usesDivider();
  }
};

class Reporter {
public:
  Reporter(CodeGenerator &generator, Compiler &compiler, const CompileOptions &options)
      : generator(generator), source(generator.image.source), compiler(compiler), options(options) {
  }

  /// Reports on each loop as part of the outermost nest that has it on the word path.
  void visitLoops() {
    forEachRoutine(generator.program, [&](core::Routine routine, const core::Block &body) {
      walk(body, [&](const Stmt &stmt) {
        if (!stmt.as<core::Loop>() || stmt.isSynthetic || reported.contains(stmt.range.begin))
          return;
        if (const WordCode *nest = generator.words ? generator.words->find(stmt, routine) : nullptr)
          describeNest(*nest);
        else
          say(stmt.range, "not on the word path: " + obstacle(stmt));
        reported.insert(stmt.range.begin);
      });
    });
    reported.clear();
    forEachRoutine(generator.program, [&](core::Routine routine, const core::Block &body) {
      walk(body, [&](const Stmt &stmt) {
        if (!stmt.as<core::Loop>() || stmt.isSynthetic || !generator.words ||
            !reported.insert(stmt.range.begin).second)
          return;
        if (generator.words->findDoubleWords(stmt, routine))
          say(stmt.range, "values beyond a word are kept in double words");
        say(stmt.range, describeBatches(generator.words->planBatches(stmt.id)));
      });
    });
  }

  void say(SourceRange loop, const llvm::Twine &text) { remarks.emplace(loop.begin, text.str()); }

  void print() const { printRemarks(remarks, source, *options.log); }

private:
  std::string placeOf(uint32_t offset) const {
    Position position = source.position(offset);
    return std::to_string(position.line) + ":" + std::to_string(position.column);
  }

  std::string obstacle(const Stmt &loop) const {
    if (!generator.words)
      return "-O0 makes general code only";
    if (!generator.sizes[loop].fitsWordPath())
      return "the loop is too long or nests too deeply; loops inside it are compiled on their own";
    return "every turn reads input, stops, or needs a numeral beyond 64 bits; each statement still "
           "tries words first";
  }

  std::string describeBatches(const transforms::BatchPlan &plan) const {
    if (!plan.loop)
      return "neither in lanes nor on threads: " + plan.obstacle;
    if (!plan.loop->lanes)
      return "on threads, but not in lanes: " + plan.loop->whyNoLanes;
    llvm::SetVector<StringRef> types;
    for (const transforms::LaneVersion &version : planLaneVersions(
             *generator.words, *plan.loop, generator.words->options.vectorBits, nullptr))
      types.insert(nameOf(version.type));
    return "in lanes of " + llvm::join(types, " or ") + ", and on threads";
  }

  void describeNest(const WordCode &nest) {
    const transforms::WordVersion &version = nest.versions.front();
    TimeReport unused;
    std::unique_ptr<llvm::Module> module =
        compiler.makeModule("remarks", unused, [&](llvm::Module &empty) {
          generator.emitVersion(empty, nest, version, "nest");
        });
    compiler.optimise(*module, unused);
    std::map<uint32_t, unsigned> lanes = findVectors(*module);
    walk(nest.loop(), [&](const Stmt &stmt) {
      if (stmt.as<core::Loop>() && version.facts[stmt].isReached &&
          reported.insert(stmt.range.begin).second)
        describe(nest, stmt, lanes[stmt.id]);
    });
  }

  void describe(const WordCode &nest, const Stmt &loop, unsigned lanes) {
    const transforms::WordVersion &version = nest.versions.front();
    const StmtFacts &own = version.facts[loop];
    SourceRange range = loop.range;
    Tally tally;
    tally.add(loop, version.facts);
    std::string text = "word path: " + std::to_string(tally.checks - tally.remaining.size()) +
                       " of " + std::to_string(tally.checks) + " checks removed";
    if (std::string power = "2^" + std::to_string(version.guess.bits); version.guess.bits < 64)
      text += " for inputs from " + (version.guess.isSigned ? "1 - " + power : "0") + " to " +
              power + " - 1";
    constexpr size_t mostPlaces = 6;
    for (size_t i = 0; i < std::min(tally.remaining.size(), mostPlaces); ++i)
      text += (i ? ", " : "; still checked at ") + placeOf(tally.remaining[i].begin);
    say(range, text + (tally.remaining.size() > mostPlaces ? ", ..." : ""));

    for (const RangeTest &test : own.tests)
      say(range, "one test of '" + nest.code[test.variable].name +
                     "' before the loop covers all its turns");
    auto count = [&](unsigned divisions, StringRef how) {
      if (divisions > 0)
        say(range, counted(divisions, "division") + " " + how);
    };
    count(tally.halfWordDivisions, "on 32 bits");
    count(tally.reciprocals, "by a reciprocal worked out before the loop");
    count(tally.wideDivisions, "with a 128-bit dividend where needed");
    if (!own.halfWordSums.empty())
      say(range, "its body computes on 32 bits");
    if (lanes > 0)
      say(range, "vectorised, " + llvm::Twine(lanes) + " turns to an instruction");
    else if (own.isInnermost)
      say(range, "not vectorised: " + whyScalar(core::effectsOf(loop), own, tally));
  }

  StringRef whyScalar(const core::Effects &effects, const StmtFacts &loop,
                      const Tally &tally) const {
    return options.optLevel < 2                        ? "that takes -O2"
           : effects.usesGas                           ? "it counts gas"
           : effects.prints                            ? "it prints"
           : !effects.callees.empty()                  ? "it makes a call"
           : effects.mayFail || !effects.exits.empty() ? "it can stop in mid-turn"
           : !loop.mostIterations     ? "its number of turns is not known in advance"
           : !tally.remaining.empty() ? "checks remain"
           : tally.usesDivider
               ? "it divides by a variable"
               : "a turn depends on the one before, or LLVM sees no gain on this processor";
  }

  CodeGenerator &generator;
  const SourceFile &source;
  Compiler &compiler;
  const CompileOptions &options;
  /// By place, since a pass may have copied a loop.
  std::set<uint32_t> reported;
  std::multimap<uint32_t, std::string> remarks;
};

} // namespace

void printRemarks(const std::multimap<uint32_t, std::string> &remarks, const SourceFile &source,
                  llvm::raw_ostream &log) {
  for (const auto &[offset, text] : remarks) {
    Position position = source.position(offset);
    log << source.name() << ':' << position.line << ':' << position.column << ": remark: " << text
        << '\n';
  }
}

llvm::Error printRemarks(const Program &tree, const SourceFile &source,
                         const CompileOptions &compile, StringRef cpu) {
  CompileOptions options = compile;
  options.printAfter.reset();
  TimeReport unused;
  auto compiler = Compiler::create(cpu, options);
  if (!compiler)
    return compiler.takeError();
  Image image(tree, source, imageOptionsOf(options));
  Pipeline pipeline(tree, source, options, (*compiler)->vectorUnits(), unused);
  CodeGenerator generator = pipeline.makeGenerator(image, {.lazy = true});
  Reporter reporter(generator, **compiler, options);
  for (const auto &[loop, text] : pipeline.closedForms.remarks)
    reporter.say(loop, text);
  reporter.visitLoops();
  reporter.print();
  return llvm::Error::success();
}

} // namespace imp::native
