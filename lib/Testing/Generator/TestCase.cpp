#include "imp/Testing/TestCase.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Support/Int64.h"

#include "llvm/ADT/BitVector.h"

namespace imp::difftest {

std::vector<std::string> TestCase::arguments() const {
  std::vector<std::string> words;
  words.reserve(inputs.size());
  for (const auto &[name, value] : inputs)
    words.push_back(name + "=" + value.get_str());
  return words;
}

std::string TestCase::standardInput() const {
  std::string words;
  for (const Integer &value : reads)
    words += value.get_str() + " ";
  return words + badWord;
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
  State initial;
  for (const auto &[name, value] : test.inputs) {
    VarId variable = program->find(name) ? *program->find(name) : program->intern(name);
    initial.resize(program->variableCount());
    initial[indexOf(variable)] = value;
  }
  initial.resize(program->variableCount());
  return ParsedCase{std::move(*source), std::move(*program), std::move(initial)};
}

namespace {

/// Follows the variables that every path so far has assigned.
struct FreeVariables {
  const Program &program;
  llvm::BitVector free{program.variableCount()};
  llvm::BitVector assigned{program.variableCount()};

  void visit(StmtId id) {
    const Stmt &stmt = program[id];
    forEachOwnExpr(stmt, [&](ExprId root) {
      walk(program, root, [&](const Expr &expr) {
        if (expr.kind == ExprKind::Variable && !assigned[indexOf(expr.variable)])
          free.set(indexOf(expr.variable));
      });
    });
    std::visit(
        Overloaded{[&](const Assign &assign) {
                     for (const Binding &binding : assign.bindings)
                       assigned.set(indexOf(binding.variable));
                   },
                   [&](const Sequence &) { forEachChild(stmt, [&](StmtId item) { visit(item); }); },
                   [&](const If &) { assigned = visitBranches(stmt); },
                   [&](const OneOf<While, Repeat> auto &) { visitBranches(stmt); },
                   [](const OneOf<Skip, Abort, Test, Print, Invalid> auto &) {}},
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
  finder.visit(program.body);
  std::vector<std::string> names;
  for (unsigned index : finder.free.set_bits())
    names.push_back(program[VarId(index)].name);
  return names;
}

Integer clamp(const Integer &value, IntMode mode) {
  if (mode == IntMode::Exact || fitsInt64(value))
    return value;
  return fromInt64(value < 0 ? INT64_MIN : INT64_MAX);
}

} // namespace imp::difftest
