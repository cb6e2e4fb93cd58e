// Every body gets a closer, so the output reads the same under any --bodies and needs brackets
// only for a sequence that is grouped to the left. Expressions and simple statements are the
// printer's.
#include "imp/Syntax/Formatter.h"

#include "Page.h"

#include "imp/Syntax/Walk.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

namespace imp {
namespace {

/// Collects the printer's text, and writes `a <= k < b` as the source had it.
class CodeSink : public PrintSink {
public:
  CodeSink(const Draft &draft, Style style) : draft(draft), style(style) {}

  void write(Piece /*piece*/, StringRef piece) override { text += piece; }

  using PrintSink::abbreviate;
  bool abbreviate(ExprId id) override {
    const Expr &expr = draft[id];
    if (!isComparisonChain(expr))
      return false;
    print(draft, expr.first, *this, {style});
    for (const Link &part : expr.links) {
      const Link &link = draft[part.operand].links.front();
      const OperatorInfo &info = infoOf(link.op);
      text.append(" ").append(style == Style::Unicode ? info.unicode : info.ascii).append(" ");
      print(draft, link.operand, *this, {style});
    }
    return true;
  }

  std::string text;

private:
  /// The parser marks the `and` that a chain stands for with the place of a comparison.
  bool isComparisonChain(const Expr &expr) const {
    if (expr.kind != ExprKind::Logic || expr.links.empty())
      return false;
    const Expr &second = draft[expr.links.front().operand];
    SourceRange place = expr.links.front().opRange;
    return second.kind == ExprKind::Compare && place.begin < place.end &&
           second.links.front().opRange == place && draft[expr.first].kind == ExprKind::Compare &&
           draft[expr.first].links.front().operand == second.first;
  }

  const Draft &draft;
  Style style;
};

bool hasAssertions(const Stmt &stmt) { return !stmt.before.empty() || !stmt.after.empty(); }

class Formatter {
public:
  Formatter(const Program &program, StringRef source, const SourceNotes &notes, Style style)
      : program(program), draft(program), source(source), notes(notes), style(style),
        declarations(notes.declarations), page(source, notes.comments) {
    walk(program, program.body,
         [&](StmtId id) { assigns |= program[id].as<Assign>() && !isRead(program[id]); });
    forEachClause(program, [&](const Clause &clause) {
      if (clause.premise)
        conclusions[*clause.premise] = &clause;
    });
  }

  std::string run() {
    if (notes.title) {
      llvm::SmallVector<StringRef> words;
      llvm::SplitString(source.slice(notes.title->begin, notes.title->end), words);
      page.lineAt(notes.title->begin, "// " + llvm::join(words, " "));
      page.seal();
    }
    if (source.empty())
      declarationsBefore(UINT32_MAX);
    const Stmt &body = program[program.body];
    auto comesFirst = [&](const Clause &clause) {
      return clause.claim == Claim::Requires ||
             (!isInBraces(clause) && (source.empty() || clause.range.begin < body.range.begin));
    };
    for (const Clause &clause : program.contract)
      if (comesFirst(clause))
        contractClause(clause);
    bool isEmpty = body.as<Skip>() && body.range.begin == body.range.end && !hasAssertions(body);
    if (!isEmpty || source.empty())
      statement(program.body, "");
    for (const Clause &clause : program.contract)
      if (!comesFirst(clause))
        contractClause(clause);
    declarationsBefore(UINT32_MAX);
    if (endsInAssertion)
      page.line("{ " + keyword("true") + " }");
    return page.finish();
  }

private:
  std::string keyword(StringRef word) const { return spellKeyword(program, word); }

  template <class Id>
  std::string code(Id id) const {
    CodeSink sink(draft, style);
    print(draft, id, sink, {style});
    return std::move(sink.text);
  }

  bool isRead(const Stmt &stmt) const {
    const auto *assign = stmt.as<Assign>();
    return assign && assign->bindings.size() == 1 &&
           program[assign->bindings.front().value].kind == ExprKind::Read;
  }

  bool isInBraces(const Clause &clause) const {
    if (clause.premise || conclusions.contains(clause.expr))
      return true;
    StringRef text = source.slice(clause.range.begin, clause.range.end);
    return text.ends_with("}") && !llvm::isAlpha(text.front());
  }

  uint32_t dividerAfter(SourceRange range) const {
    auto found = llvm::lower_bound(notes.dividers, range.end);
    return found == notes.dividers.end() ? 0 : *found;
  }

  void declarationsBefore(uint32_t offset) {
    for (; !declarations.empty() && declarations.front().range.begin < offset;
         declarations = declarations.drop_front()) {
      auto names = llvm::map_range(declarations.front().variables,
                                   [&](VarId id) { return StringRef(program[id].name); });
      page.lineAt(declarations.front().range.begin,
                  keyword("int") + " " + llvm::join(names, ", ") + ";");
      endsInAssertion = false;
    }
  }

  void formulaInBraces(const Clause &clause, StringRef sign) {
    const Expr &formula = program[clause.expr];
    // Where nothing assigns with `:=`, `{x = a}` could be an assignment.
    bool needsBrackets = !assigns && formula.kind == ExprKind::Compare &&
                         formula.links.front().op == Operator::Eq &&
                         program[formula.first].kind == ExprKind::Variable;
    page.lineAt(clause.range.begin, sign + (needsBrackets ? "{ (" : "{ ") + code(clause.expr) +
                                        (needsBrackets ? ") }" : " }"));
    hasBegun = true;
  }

  /// A sign must touch both its assertions, so a whole chain is written with its first one. A
  /// conclusion that belongs elsewhere, as a postcondition after `fi` does, is repeated there.
  void braces(const Clause &clause) {
    if (clause.premise) {
      if (page.size() != endOfChain)
        formulaInBraces(clause, "");
      return;
    }
    formulaInBraces(clause, "");
    for (const Clause *next = &clause; (next = conclusions.lookup(next->expr));)
      formulaInBraces(*next, style == Style::Unicode ? "⊨ " : "|= ");
    endOfChain = page.size();
  }

  void wordClause(const Clause &clause, StringRef word) {
    page.lineAt(clause.range.begin, keyword(word) + " " + code(clause.expr));
  }

  void contractClause(const Clause &clause) {
    declarationsBefore(clause.range.begin);
    if (isInBraces(clause))
      braces(clause);
    else
      wordClause(clause, clause.claim == Claim::Requires ? "requires" : "ensures");
    endsInAssertion = false;
  }

  void assertions(ArrayRef<Clause> clauses) {
    for (const Clause &clause : clauses) {
      if (depth == 0)
        declarationsBefore(clause.range.begin);
      // First or last in the text it would be read as the contract, so `{ true }` takes that place.
      if (!hasBegun)
        page.line("{ " + keyword("true") + " }");
      braces(clause);
      endsInAssertion = true;
    }
  }

  void loopClauses(ArrayRef<Clause> clauses) {
    for (const Clause &clause : clauses) {
      if (clause.premise || conclusions.contains(clause.expr))
        braces(clause);
      else
        wordClause(clause, clause.claim == Claim::Invariant ? "invariant" : "decreases");
    }
  }

  /// Indents `body`, and the comments up to `end`.
  void block(StmtId body, uint32_t end) {
    page.indent();
    ++depth;
    statement(body, "");
    page.commentsBefore(end);
    if (end <= program[body].range.end)
      page.commentsUpTo(program[body].range.end);
    --depth;
    page.dedent();
    endsInAssertion = false;
  }

  /// `separator` is empty for the last statement of a list, which needs no brackets.
  void statement(StmtId id, StringRef separator) {
    const Stmt &stmt = program[id];
    assertions(stmt.before);
    const auto *sequence = stmt.as<Sequence>();
    if (sequence && separator.empty()) {
      items(*sequence);
    } else {
      if (depth == 0)
        declarationsBefore(stmt.range.end);
      std::visit([&](const auto &node) { write(node, id); }, stmt.node);
      page.append(separator);
      endsInAssertion = false;
    }
    assertions(stmt.after);
  }

  void items(const Sequence &sequence) {
    for (const StmtId &item : sequence.items)
      statement(item, &item == &sequence.items.back() ? "" : ";");
  }

  void start(StmtId id, const llvm::Twine &text) {
    page.lineAt(program[id].range.begin, text);
    hasBegun = true;
  }

  template <class Simple>
  void write(const Simple & /*node*/, StmtId id) {
    start(id, code(id));
  }

  void write(const Sequence &sequence, StmtId id) {
    if (llvm::all_of(sequence.items, [&](StmtId item) {
          return isRead(program[item]) && !hasAssertions(program[item]);
        })) {
      auto names = llvm::map_range(sequence.items, [&](StmtId item) {
        return StringRef(program[program[item].as<Assign>()->bindings.front().variable].name);
      });
      return start(id, keyword("read") + " " + llvm::join(names, ", "));
    }
    page.lineAt(program[id].range.begin, "(");
    page.indent();
    ++depth;
    items(sequence);
    page.commentsBefore(program[id].range.end);
    --depth;
    page.dedent();
    page.line(")");
  }

  void write(const If &outermost, StmtId id) {
    uint32_t end = program[id].range.end;
    for (const If *choice = &outermost; choice;) {
      const Stmt &otherwise = program[choice->otherwise];
      bool hasElse = !otherwise.as<Skip>() || hasAssertions(otherwise);
      for (const Arm &arm : choice->arms) {
        std::string head = code(arm.guard) + " " + keyword("then");
        if (&arm == outermost.arms.begin())
          start(id, keyword("if") + " " + head);
        else
          page.line(keyword("elif") + " " + head);
        block(arm.body, hasElse || &arm != &choice->arms.back()
                            ? dividerAfter(program[arm.body].range)
                            : end);
      }
      const If *next = hasAssertions(otherwise) ? nullptr : otherwise.as<If>();
      if (hasElse && !next) {
        page.line(keyword("else"));
        block(choice->otherwise, end);
      }
      choice = next;
    }
    page.line(keyword("fi"));
  }

  void write(const While &loop, StmtId id) {
    start(id, keyword("while") + " " + code(loop.guard));
    if (loop.clauses.empty()) {
      page.append(" " + keyword("do"));
    } else {
      SourceRange last = loop.clauses.back().range;
      uint32_t word = dividerAfter(last);
      page.indent();
      loopClauses(loop.clauses);
      page.commentsUpTo(last.end);
      if (word < program[loop.body].range.begin)
        page.commentsBefore(word);
      page.dedent();
      page.line(keyword("do"));
    }
    block(loop.body, program[id].range.end);
    page.line(keyword("od"));
  }

  void write(const Repeat &repeat, StmtId id) {
    const While &loop = *program[repeat.loop].as<While>();
    const Expr &guard = program[loop.guard];
    start(id, keyword("repeat"));
    block(repeat.body, dividerAfter(program[repeat.body].range));
    page.line(keyword("until") + " " +
              (guard.kind == ExprKind::Not ? code(guard.first)
                                           : keyword("not") + " (" + code(loop.guard) + ")"));
    page.indent();
    loopClauses(loop.clauses);
    page.dedent();
  }

  const Program &program;
  Draft draft;
  StringRef source;
  const SourceNotes &notes;
  Style style;
  ArrayRef<SourceNotes::Declaration> declarations; ///< Those still to be written.
  syntax::Page page;
  llvm::DenseMap<ExprId, const Clause *> conclusions; ///< By their premises.
  size_t endOfChain = 0;                              ///< On the page.
  unsigned depth = 0;
  bool assigns = false;
  bool hasBegun = false; ///< A statement or an assertion has been written.
  bool endsInAssertion = false;
};

} // namespace

std::string formatProgram(const Program &program, Style style) {
  std::vector<VarId> declared;
  for (uint32_t index = 0; index < program.variableCount(); ++index)
    if (program[VarId(index)].declared)
      declared.push_back(VarId(index));
  SourceNotes notes;
  if (!declared.empty())
    notes.declarations.push_back({{}, std::move(declared)});
  return Formatter(program, "", notes, style).run();
}

std::string formatSource(const Program &program, const SourceFile &source, const SourceNotes &notes,
                         Style style) {
  return source.text().empty() ? "" : Formatter(program, source.text(), notes, style).run();
}

} // namespace imp
