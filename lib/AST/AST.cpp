#include "imp/AST/AST.h"

namespace imp {

std::optional<VarId> Program::find(StringRef name) const {
  auto found = names.find(name);
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

VarId Program::intern(StringRef name, Role role) {
  auto [entry, isNew] = names.try_emplace(name);
  if (isNew)
    entry->second = addFresh(name, role);
  else if (role == Role::Code)
    (*this)[entry->second].role = role;
  return entry->second;
}

VarId Program::addFresh(StringRef name, Role role) {
  if (role == Role::Local)
    localNames.insert(name);
  vars.push_back({.name = name.str(), .role = role});
  return VarId(vars.size() - 1);
}

ExprId Program::add(const Expr &expr) {
  exprs.push_back(expr);
  return ExprId(exprs.size() - 1);
}

StmtId Program::add(const Stmt &stmt) {
  stmts.push_back(stmt);
  return StmtId(stmts.size() - 1);
}

ExprId Program::addNumeral(const Integer &value, SourceRange range) {
  numerals.push_back(value);
  return add(Expr{.kind = ExprKind::Numeral,
                  .range = range,
                  .numeral = static_cast<uint32_t>(numerals.size() - 1)});
}

} // namespace imp
