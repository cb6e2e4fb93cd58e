#include "imp/Testing/TestCase.h"
#include "imp/Sema/Sema.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/BitVector.h"

#include <climits>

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
  return words + junk;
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
    VarId variable = program->intern(name);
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
    if (const auto *assign = stmt.as<Assign>()) {
      for (const Binding &binding : assign->bindings)
        assigned.set(indexOf(binding.variable));
    } else if (stmt.as<Sequence>()) {
      forEachChild(stmt, [&](StmtId item) { visit(item); });
    } else if (stmt.as<If>() || stmt.as<While>() || stmt.as<Repeat>()) {
      const llvm::BitVector before = assigned;
      llvm::BitVector after(before.size(), true);
      forEachChild(stmt, [&](StmtId branch) {
        assigned = before;
        visit(branch);
        after &= assigned;
      });
      assigned = stmt.as<If>() ? after : before;
    }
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
  if (mode == IntMode::Exact || value.fits_slong_p())
    return value;
  return value < 0 ? LONG_MIN : LONG_MAX;
}

} // namespace imp::difftest
