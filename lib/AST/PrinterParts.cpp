#include "imp/AST/PrinterParts.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/SetVector.h"

namespace imp {

std::optional<std::variant<ArrayRef<Declared>, ProcedureId>>
PendingDeclarations::takeBefore(const Program &program, uint32_t offset) {
  uint32_t limit = offset;
  if (!procedures.empty())
    limit = std::min(limit, program[procedures.front()].range.begin);
  // Names with a type stand alone, since in `var x, y: bool` it would be that of both.
  ArrayRef<Declared> run =
      names.take_while([&](const Declared &name) { return name.range.end <= limit && !name.type; });
  if (run.empty() && !names.empty() && names.front().range.end <= limit)
    run = names.take_front();
  if (!run.empty()) {
    names = names.drop_front(run.size());
    return run;
  }
  if (procedures.empty() || program[procedures.front()].nameRange.end > offset)
    return std::nullopt;
  return procedures.consume_front();
}

ArrayRef<Declared> PendingDeclarations::takeInitialised(const Stmt &stmt) {
  ArrayRef<Binding> bindings = bindingsOf(stmt);
  size_t count = 0;
  while (count < std::min(bindings.size(), names.size()) &&
         bindings[count].nameRange == names[count].range)
    ++count;
  ArrayRef<Declared> taken = names.take_front(count);
  names = names.drop_front(count);
  return taken;
}

std::vector<Declared> declarationsOf(const Program &program, ArrayRef<VarId> locals) {
  std::vector<Declared> names;
  for (VarId local : locals) {
    Shape shape = program[local].shape;
    names.push_back({local, {}, shape == Shape{} ? std::nullopt : std::optional(shape)});
  }
  return names;
}

std::vector<VarId> findGlobals(const Program &program, const Procedure &procedure) {
  bool shares = procedure.parameters.empty() && procedure.results.empty() && !procedure.isNested;
  if (shares || procedure.isDefinition)
    return {};
  llvm::SetVector<VarId, std::vector<VarId>> found;
  auto add = [&](VarId variable) {
    if (program[variable].role == Role::Code)
      found.insert(variable);
  };
  walk(program, procedure.body, [&](StmtId id) {
    for (const Binding &binding : bindingsOf(program[id]))
      add(binding.variable);
    forEachOwnExpr(program[id], [&](ExprId root) {
      walk(program, root, [&](const Expr &expr) {
        if (expr.hasVariable())
          add(expr.variable);
      });
    });
  });
  return found.takeVector();
}

bool isChoice(const Overlay &tree, const If &conditional) {
  return conditional.isChoice && llvm::all_of(conditional.arms, [&](const Arm &arm) {
           return tree[arm.guard].kind == ExprKind::Choice;
         });
}

bool isReturnOfMain(const Program &program, const Stmt &stmt) {
  const auto *block = stmt.as<Block>();
  if (!block || block->names.size() != 1 || !program[block->body].as<Sequence>())
    return false;
  // That `halt` has no text.
  const Stmt &last = program[program[block->body].as<Sequence>()->items.back()];
  return program.main && last.as<Jump>() && last.range.begin == last.range.end &&
         block->names.front().range.begin == stmt.range.begin;
}

StringRef wordOf(Jump::Kind kind) {
  switch (kind) {
  case Jump::Kind::Break:
    return "break";
  case Jump::Kind::Continue:
    return "continue";
  case Jump::Kind::Halt:
    return "halt";
  }
  llvm_unreachable("unknown jump");
}

std::string spellType(const Program &program, Shape shape) {
  std::string text = spellKeyword(program, shape.isTruth ? "bool" : "int");
  for (unsigned dimension = 0; dimension < shape.rank; ++dimension)
    text += "[]";
  return text;
}

} // namespace imp
