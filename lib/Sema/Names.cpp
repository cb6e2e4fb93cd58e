// Name resolution. A walk with a stack of scopes finds the binder of each name; the variables are
// then made in the order of the source, which is not that of the tree.
#include "imp/AST/Walk.h"
#include "imp/Sema/Sema.h"
#include "imp/Source/Characters.h"
#include "imp/Support/Typos.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

namespace imp {
namespace {

enum class Use : uint8_t { Bind, Declare, Assign, Read, InSpecification };

struct Occurrence {
  SourceRange range;
  Use use;
  VarId *variable;               ///< The place in the tree to fill in.
  const VarId *binder = nullptr; ///< That of the name that binds this one, unless it is global.
};

class Resolver {
public:
  Resolver(Program &program, const SourceFile &source, Diagnostics &diagnostics)
      : program(program), source(source), diagnostics(diagnostics) {}

  void run(std::optional<ExprId> root) {
    for (Declaration &declaration : program.declarations)
      for (Declaration::Name &name : declaration.names)
        add(name.range, Use::Declare, name.variable);
    visit(program.body);
    forEachClause(program, [&](const Clause &clause) { visit(clause.expr, Use::InSpecification); });
    if (root)
      visit(*root, Use::Read);

    llvm::sort(occurrences,
               [](const auto &a, const auto &b) { return a.range.begin < b.range.begin; });
    for (const Occurrence &occurrence : occurrences)
      resolve(occurrence);
    if (!program.declarations.empty() && !diagnostics.hasErrors())
      warnOfUndeclared();
  }

private:
  StringRef spelling(SourceRange range) {
    StringRef raw = source.text().slice(range.begin, range.end);
    return syntax::isPlain(raw) ? raw : program.keep(syntax::plainText(raw));
  }

  /// Gives whether the name has a binder.
  bool add(SourceRange range, Use use, VarId &variable) {
    const VarId *binder = nullptr;
    StringRef wanted = spelling(range);
    for (auto [name, bound] : scopes)
      if (name == wanted)
        binder = bound;
    occurrences.push_back({range, use, &variable, binder});
    return binder;
  }

  void visit(StmtId id) {
    llvm::SmallDenseSet<StringRef, 4> targets;
    for (Binding &binding : Arena::edit(bindingsOf(program[id]))) {
      add(binding.nameRange, Use::Assign, binding.variable);
      if (StringRef name = spelling(binding.nameRange); !targets.insert(name).second)
        diagnostics.error("duplicate-target", binding.nameRange,
                          quoteForMessage(name) + " is assigned twice at once");
    }
    forEachOwnExpr(program[id], [&](ExprId expr) { visit(expr, Use::Read); });
    forEachChild(program[id], [&](StmtId child) { visit(child); });
  }

  void visit(ExprId id, Use use) {
    Expr &expr = program[id];
    if (expr.isQuantifier()) {
      occurrences.push_back({expr.nameRange, Use::Bind, &expr.variable});
      scopes.emplace_back(spelling(expr.nameRange), &expr.variable);
    } else if (expr.hasVariable() && add(expr.nameRange, use, expr.variable) &&
               expr.kind == ExprKind::Old) {
      // A quantified variable is the same in every state.
      expr.kind = ExprKind::Variable;
    }
    if (expr.hasFirst())
      visit(expr.first, use);
    for (const Link &link : expr.links)
      visit(link.operand, use);
    if (expr.isQuantifier())
      scopes.pop_back();
  }

  void resolve(const Occurrence &occurrence) {
    auto [range, use, id, binder] = occurrence;
    if (binder || use == Use::Bind) {
      *id = binder ? *binder : program.addFresh(spelling(range), Role::Bound);
      return;
    }
    *id = program.intern(spelling(range), use == Use::InSpecification ? Role::Ghost : Role::Code);
    Variable &variable = program[*id];
    variable.declared |= use == Use::Declare;
    variable.assigned |= use == Use::Assign;
    if (use == Use::Read && !variable.firstRead)
      variable.firstRead = range;
  }

  void warnOfUndeclared() {
    llvm::StringSet<> accounted;
    if (program.heading)
      for (SourceRange parameter : program.heading->parameters)
        accounted.insert(spelling(parameter));
    // Each guess looks at every declared name, and only the first warnings are shown.
    int guessesLeft = 32;
    for (auto [range, use, id, binder] : occurrences) {
      const Variable &variable = program[*id];
      if (use == Use::InSpecification || variable.role != Role::Code || variable.declared ||
          !accounted.insert(variable.name).second)
        continue;
      std::string hint = "add it to a declaration";
      for (uint32_t other = 0; guessesLeft > 0 && other < program.variableCount(); ++other) {
        const Variable &known = program[VarId(other)];
        if (known.declared && (isTypoOf(variable.name, known.name) ||
                               StringRef(variable.name).equals_insensitive(known.name)))
          hint = "did you mean '" + known.name + "'?";
      }
      --guessesLeft;
      diagnostics.warning("undeclared-variable", range,
                          quoteForMessage(variable.name) + " is not declared", hint);
    }
  }

  Program &program;
  const SourceFile &source;
  Diagnostics &diagnostics;
  std::vector<std::pair<StringRef, const VarId *>> scopes; ///< Innermost last.
  std::vector<Occurrence> occurrences;
};

} // namespace

void resolveNames(Program &program, const SourceFile &source, Diagnostics &diagnostics,
                  std::optional<ExprId> root) {
  Resolver(program, source, diagnostics).run(root);
}

std::optional<Program> analyzeProgram(const SourceFile &source, const ParseOptions &options,
                                      Diagnostics &diagnostics) {
  Program program = parseFile(source, options, diagnostics);
  resolveNames(program, source, diagnostics);
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(program));
}

std::optional<ParsedExpression> analyzeExpression(const SourceFile &source,
                                                  Diagnostics &diagnostics) {
  ParsedExpression parsed = parseLoneExpression(source, diagnostics);
  resolveNames(parsed.program, source, diagnostics, parsed.root);
  return diagnostics.hasErrors() ? std::nullopt : std::optional(std::move(parsed));
}

} // namespace imp
