#include "imp/Testing/TestCase.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/Int64.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {

std::vector<std::string> TestCase::arguments() const {
  std::vector<std::string> words;
  words.reserve(inputs.size());
  for (const auto &[name, input] : inputs) {
    words.push_back(name + "=" + toString(input.value, input.shape));
    llvm::erase(words.back(), ' ');
  }
  return words;
}

std::vector<std::string> TestCase::choiceFlags() const {
  std::vector<std::string> flags;
  auto spell = [](const Integer &value) { return value.get_str(); };
  if (!choices.given.empty())
    flags.push_back("--choices=" + llvm::join(llvm::map_to_vector(choices.given, spell), ","));
  if (choices.seed != 0)
    flags.push_back("--seed=" + std::to_string(choices.seed));
  return flags;
}

std::string TestCase::standardInput() const {
  std::string words;
  for (const Integer &value : reads)
    words += value.get_str() + " ";
  return words + badWord;
}

bool suits(const Program &program, StringRef name, const Input &input) {
  std::optional<VarId> variable = program.find(name);
  Shape wanted = variable ? program[*variable].shape : Shape();
  // A total array may be given as a list.
  wanted.isTotal &= input.shape.isTotal;
  return input.shape == wanted;
}

std::optional<ParsedCase> parse(const TestCase &test) {
  auto source = llvm::expectedToOptional(SourceFile::fromBytes("test.imp", test.text));
  if (!source)
    return std::nullopt;
  Diagnostics diagnostics;
  std::optional<Program> program = analyzeProgram(*source, test.notation, diagnostics);
  if (program)
    checkRunnable(*program, test.meaning, diagnostics);
  if (diagnostics.hasErrors())
    return std::nullopt;
  Configuration initial{.choices = test.choices};
  for (const auto &[name, input] : test.inputs) {
    if (!suits(*program, name, input))
      return std::nullopt;
    VarId variable = program->find(name) ? *program->find(name) : program->intern(name);
    initial.state.resize(program->variableCount());
    if (const auto *scalar = std::get_if<Integer>(&input.value)) {
      initial.state[indexOf(variable)] = *scalar;
      continue;
    }
    Array &array = initial.arrays[variable] = std::get<Array>(input.value);
    if ((*program)[variable].shape.isTotal)
      array.lengths.clear();
  }
  initial.state.resize(program->variableCount());
  return ParsedCase{std::move(*source), std::move(*program), std::move(initial)};
}

namespace {

/// Follows the variables that every path so far has assigned.
struct FreeVariables {
  const Program &program;
  llvm::BitVector free{program.variableCount()};
  llvm::BitVector assigned{program.variableCount()};
  /// What any procedure may read.
  llvm::BitVector readByCalls{program.variableCount()};

  /// Storing an element keeps the others, so it counts as a read.
  void visitOwnExprs(const Stmt &stmt) {
    forEachOwnExpr(stmt, [&](ExprId root) {
      walk(program, root, [&](const Expr &expr) {
        if (expr.hasVariable() && !assigned[indexOf(expr.variable)])
          free.set(indexOf(expr.variable));
        if (expr.kind == ExprKind::Call)
          free |= llvm::BitVector(readByCalls).reset(assigned);
      });
    });
  }

  void visit(StmtId id) {
    const Stmt &stmt = program[id];
    visitOwnExprs(stmt);
    for (const Binding &binding : bindingsOf(stmt))
      assigned.set(indexOf(binding.variable));
    std::visit(
        Overloaded{
            [&](const OneOf<Sequence, For, Block> auto &) {
              forEachChild(stmt, [&](StmtId item) { visit(item); });
            },
            [&](const OneOf<If, Try> auto &) { assigned = visitBranches(stmt); },
            [&](const OneOf<While, Repeat> auto &) { visitBranches(stmt); },
            [](const OneOf<Skip, Abort, Assign, Test, Print, Invoke, Return, Jump, Throw> auto &) {
            },
            [](const Invalid &) {}},
        stmt.node);
  }

  /// Visits each child from the present point, and gives what is assigned after all of them.
  llvm::BitVector visitBranches(const Stmt &stmt) {
    const llvm::BitVector before = assigned;
    llvm::BitVector after(before.size(), true);
    forEachChild(stmt, [&](StmtId branch) {
      visit(branch);
      after &= std::exchange(assigned, before);
    });
    return after;
  }
};

} // namespace

std::vector<std::string> freeVariables(const Program &program) {
  FreeVariables finder{program};
  for (const Procedure &procedure : program.procedures)
    walk(program, procedure.body, [&](StmtId id) { finder.visitOwnExprs(program[id]); });
  std::swap(finder.free, finder.readByCalls);
  finder.visit(program.body);
  std::vector<std::string> names;
  for (unsigned index : finder.free.set_bits())
    if (program[VarId(index)].role == Role::Code)
      names.push_back(program[VarId(index)].name);
  return names;
}

bool evaluates(const Program &program, ExprKind kind) {
  bool found = false;
  walk(program, [&](StmtId id) {
    forEachOwnExpr(program[id], [&](ExprId root) { found |= contains(program, root, kind); });
  });
  return found;
}

Integer clamp(const Integer &value, const Meaning &meaning) {
  if (meaning.naturals)
    return abs(value);
  if (meaning.intMode == IntMode::Exact || fitsInt64(value))
    return value;
  return fromInt64(value < 0 ? INT64_MIN : INT64_MAX);
}

} // namespace imp::difftest
