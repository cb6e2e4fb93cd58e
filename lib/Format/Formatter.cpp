// Every body gets a closer, so the output reads the same under any --bodies and needs brackets
// only for a sequence that is grouped to the left. Expressions and simple statements are the
// printer's.
#include "imp/Format/Formatter.h"

#include "Page.h"

#include "imp/AST/Walk.h"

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

/// The skip that stands for no text at all.
bool isEmpty(const Stmt &stmt) {
  return stmt.as<Skip>() && stmt.range.begin == stmt.range.end && !hasAssertions(stmt);
}

/// The first of some offsets that is not before `offset`, or else the end of any text.
uint32_t firstFrom(ArrayRef<uint32_t> offsets, uint32_t offset) {
  const uint32_t *found = llvm::lower_bound(offsets, offset);
  return found == offsets.end() ? UINT32_MAX : *found;
}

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
    // What the precondition entails has been written, and still stands before the body.
    endOfChain = page.size();
    if (!isEmpty(body) || source.empty())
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

  uint32_t dividerAfter(SourceRange range) const { return firstFrom(notes.dividers, range.end); }

  /// Where the comments of a body end, if its statement ends at `end`. With no closer or bracket
  /// there, those on the rest of the line are the body's too.
  uint32_t endOfBody(StmtId body, uint32_t end) const {
    uint32_t own = program[body].range.end;
    return end <= own ? page.pastComments(own) : end;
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
    if (isEmpty(program[body]))
      page.commentsBefore(end);
    statement(body, "");
    page.commentsBefore(end);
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

  /// The variables of a sequence that `read x, y` stands for; else none.
  llvm::SmallVector<StringRef> variablesRead(const Sequence &sequence) const {
    llvm::SmallVector<StringRef> names;
    for (ArrayRef<StmtId> rest = sequence.items; !rest.empty();) {
      const Stmt &item = program[rest.front()];
      rest = rest.drop_front();
      if (hasAssertions(item))
        return {};
      if (isRead(item))
        names.push_back(program[item.as<Assign>()->bindings.front().variable].name);
      else if (item.as<Sequence>() && rest.empty())
        rest = item.as<Sequence>()->items;
      else
        return {};
    }
    return names;
  }

  void write(const Sequence &sequence, StmtId id) {
    if (auto names = variablesRead(sequence); !names.empty())
      return start(id, keyword("read") + " " + llvm::join(names, ", "));
    page.lineAt(program[id].range.begin, "(");
    page.indent();
    ++depth;
    items(sequence);
    page.commentsBefore(program[id].range.end);
    --depth;
    page.dedent();
    page.line(")");
  }

  /// An `else if` becomes `elif`, and `else skip` goes, unless that `else` has a comment.
  void write(const If &outermost, StmtId id) {
    llvm::SmallVector<Arm, 2> arms(outermost.arms);
    StmtId innermost = id;
    StmtId otherwise = outermost.otherwise;
    while (program[otherwise].as<If>() && !hasAssertions(program[otherwise])) {
      innermost = otherwise;
      llvm::append_range(arms, program[innermost].as<If>()->arms);
      otherwise = program[innermost].as<If>()->otherwise;
    }
    uint32_t end = program[id].range.end;
    uint32_t elseWord = dividerAfter(program[arms.back().body].range);
    bool hadElse = elseWord < program[innermost].range.end;
    StmtId last = hadElse ? otherwise : arms.back().body;
    uint32_t endOfLast =
        endOfBody(last, std::min(program[innermost].range.end,
                                 firstFrom(notes.closers, program[last].range.end)));
    bool hasElse =
        !program[otherwise].as<Skip>() || hasAssertions(program[otherwise]) ||
        (hadElse && page.hasComment({page.startOfHeading(elseWord, program[arms.back().body].range),
                                     endOfLast}));

    start(id, keyword("if") + " " + code(arms.front().guard) + " " + keyword("then"));
    unsigned nested = 0;
    for (size_t i = 1; i < arms.size(); ++i) {
      uint32_t word = branchBeforeElse(arms[i - 1].body);
      uint32_t guard = program[arms[i].guard].range.begin;
      bool nests = page.hasComment({word, guard}) ||
                   (i + 1 == arms.size() && page.hasComment({endOfLast, end}));
      if (nests) {
        page.line(keyword("else"));
        page.indent();
        page.commentsBefore(guard);
        ++nested;
      }
      page.line(keyword(nests ? "if" : "elif") + " " + code(arms[i].guard) + " " + keyword("then"));
    }
    if (hasElse) {
      branchBeforeElse(arms.back().body);
      page.line(keyword("else"));
    }
    block(hasElse ? otherwise : arms.back().body, endOfLast);
    page.line(keyword("fi"));
    for (; nested > 0; --nested) {
      page.commentsBefore(end);
      page.dedent();
      page.line(keyword("fi"));
    }
  }

  /// Writes a branch and the comments up to the `else` or `elif` after it, and gives that offset.
  uint32_t branchBeforeElse(StmtId body) {
    uint32_t word = dividerAfter(program[body].range);
    block(body, page.startOfHeading(word, program[body].range));
    page.commentsBefore(word);
    return word;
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
      page.commentsBefore(page.pastComments(last.end));
      if (word < program[loop.body].range.begin)
        page.commentsBefore(word);
      page.dedent();
      page.line(keyword("do"));
    }
    block(loop.body, endOfBody(loop.body, program[id].range.end));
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
