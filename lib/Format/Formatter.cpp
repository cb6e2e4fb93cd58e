// Every body gets a closer, so the output reads the same under any --bodies and needs brackets
// only for a sequence that is grouped to the left. Expressions and simple statements are the
// printer's.
#include "imp/Format/Formatter.h"

#include "SourceWriter.h"

#include "imp/AST/Walk.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"

namespace imp {
namespace {

/// Collects the printer's text, and writes `a <= k < b` as the source had it.
class CodeSink : public PrintSink {
public:
  CodeSink(const Overlay &tree, Style style) : tree(tree), style(style) {}

  void write(Piece /*piece*/, StringRef piece) override { text += piece; }

  using PrintSink::abbreviate;
  bool abbreviate(ExprId id) override {
    const Expr &expr = tree[id];
    if (!isComparisonChain(expr))
      return false;
    print(tree, expr.first, *this, {style});
    for (const Link &part : expr.links) {
      const Link &link = tree[part.operand].links.front();
      const OperatorInfo &info = infoOf(link.op);
      text.append(" ").append(style == Style::Unicode ? info.unicode : info.ascii).append(" ");
      print(tree, link.operand, *this, {style});
    }
    return true;
  }

  std::string text;

private:
  /// The parser marks the `and` that a chain stands for with the place of a comparison.
  bool isComparisonChain(const Expr &expr) const {
    if (expr.kind != ExprKind::Logic || expr.links.empty())
      return false;
    const Expr &second = tree[expr.links.front().operand];
    SourceRange place = expr.links.front().opRange;
    return second.kind == ExprKind::Compare && place.begin < place.end &&
           second.links.front().opRange == place && tree[expr.first].kind == ExprKind::Compare &&
           tree[expr.first].links.front().operand == second.first;
  }

  const Overlay &tree;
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
  Formatter(const Program &program, StringRef source, const Trivia &trivia, Style style)
      : program(program), tree(program), source(source), trivia(trivia), style(style),
        declarations(program.declarations), out(source, trivia.comments) {
    walk(program, program.body,
         [&](StmtId id) { assigns |= program[id].as<Assign>() && !isRead(program[id]); });
    forEachClause(program, [&](const Clause &clause) {
      if (clause.premise)
        conclusions[*clause.premise] = &clause;
    });
  }

  std::string run() {
    if (program.heading && !source.empty()) {
      SourceRange range = program.heading->range;
      llvm::SmallVector<StringRef> words;
      llvm::SplitString(source.slice(range.begin, range.end), words);
      out.lineAt(range.begin, "// " + llvm::join(words, " "));
      out.endLine();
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
    // The conclusions of a precondition were written with it, and need no repeating before the
    // body.
    endOfChain = out.size();
    if (!isEmpty(body) || source.empty())
      statement(program.body, "");
    for (const Clause &clause : program.contract)
      if (!comesFirst(clause))
        contractClause(clause);
    declarationsBefore(UINT32_MAX);
    if (endsInAssertion)
      out.line("{ " + keyword("true") + " }");
    return out.finish();
  }

private:
  std::string keyword(StringRef word) const { return spellKeyword(program, word); }

  template <class Id>
  std::string code(Id id) const {
    CodeSink sink(tree, style);
    print(tree, id, sink, {style});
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

  uint32_t dividerAfter(SourceRange range) const { return firstFrom(trivia.dividers, range.end); }

  /// Where the comments of a body end, if its statement ends at `end`. With no closer or bracket
  /// there, those on the rest of the line are the body's too.
  uint32_t endOfBody(StmtId body, uint32_t end) const {
    uint32_t own = program[body].range.end;
    return end <= own ? out.pastComments(own) : end;
  }

  void declarationsBefore(uint32_t offset) {
    for (; !declarations.empty() && declarations.front().range.begin < offset;
         declarations = declarations.drop_front()) {
      auto names = llvm::map_range(declarations.front().names, [&](Declaration::Name name) {
        return StringRef(program[name.variable].name);
      });
      out.lineAt(declarations.front().range.begin,
                 keyword("int") + " " + llvm::join(names, ", ") + ";");
      endsInAssertion = false;
    }
  }

  void formulaInBraces(const Clause &clause, StringRef sign) {
    const Expr &formula = program[clause.expr];
    // Where nothing assigns with `:=`, `{x = a}` could be an assignment.
    bool needsBrackets = !assigns && formula.kind == ExprKind::Compare &&
                         formula.links.front().op == Comparison::Eq &&
                         program[formula.first].kind == ExprKind::Variable;
    out.lineAt(clause.range.begin, sign + (needsBrackets ? "{ (" : "{ ") + code(clause.expr) +
                                       (needsBrackets ? ") }" : " }"));
    hasBegun = true;
  }

  /// `|=` must stand directly between two assertions, so a whole chain of them is written at its
  /// first one. A conclusion that belongs elsewhere, like a postcondition after `fi`, is repeated
  /// there.
  void braces(const Clause &clause) {
    if (clause.premise) {
      if (out.size() != endOfChain)
        formulaInBraces(clause, "");
      return;
    }
    formulaInBraces(clause, "");
    for (const Clause *next = &clause; (next = conclusions.lookup(next->expr));)
      formulaInBraces(*next, style == Style::Unicode ? "⊨ " : "|= ");
    endOfChain = out.size();
  }

  void wordClause(const Clause &clause, StringRef word) {
    out.lineAt(clause.range.begin, keyword(word) + " " + code(clause.expr));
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
        out.line("{ " + keyword("true") + " }");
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
    out.indent();
    ++depth;
    if (isEmpty(program[body]))
      out.commentsBefore(end);
    statement(body, "");
    out.commentsBefore(end);
    --depth;
    out.dedent();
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
      out.append(separator);
      endsInAssertion = false;
    }
    assertions(stmt.after);
  }

  void items(const Sequence &sequence) {
    for (const StmtId &item : sequence.items)
      statement(item, &item == &sequence.items.back() ? "" : ";");
  }

  void start(StmtId id, const llvm::Twine &text) {
    out.lineAt(program[id].range.begin, text);
    hasBegun = true;
  }

  void write(const OneOf<Skip, Abort, Assign, Test, Print, Invalid> auto &, StmtId id) {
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
    out.lineAt(program[id].range.begin, "(");
    out.indent();
    ++depth;
    items(sequence);
    out.commentsBefore(program[id].range.end);
    --depth;
    out.dedent();
    out.line(")");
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
                                 firstFrom(trivia.closers, program[last].range.end)));
    bool hasElse =
        !program[otherwise].as<Skip>() || hasAssertions(program[otherwise]) ||
        (hadElse && out.hasComment({out.startOfHeading(elseWord, program[arms.back().body].range),
                                    endOfLast}));

    start(id, keyword("if") + " " + code(arms.front().guard) + " " + keyword("then"));
    unsigned nested = 0;
    for (size_t i = 1; i < arms.size(); ++i) {
      uint32_t word = branchBeforeElse(arms[i - 1].body);
      uint32_t guard = program[arms[i].guard].range.begin;
      bool nests = out.hasComment({word, guard}) ||
                   (i + 1 == arms.size() && out.hasComment({endOfLast, end}));
      if (nests) {
        out.line(keyword("else"));
        out.indent();
        out.commentsBefore(guard);
        ++nested;
      }
      out.line(keyword(nests ? "if" : "elif") + " " + code(arms[i].guard) + " " + keyword("then"));
    }
    if (hasElse) {
      branchBeforeElse(arms.back().body);
      out.line(keyword("else"));
    }
    block(hasElse ? otherwise : arms.back().body, endOfLast);
    out.line(keyword("fi"));
    for (; nested > 0; --nested) {
      out.commentsBefore(end);
      out.dedent();
      out.line(keyword("fi"));
    }
  }

  /// Writes a branch and the comments up to the `else` or `elif` after it, and gives that offset.
  uint32_t branchBeforeElse(StmtId body) {
    uint32_t word = dividerAfter(program[body].range);
    block(body, out.startOfHeading(word, program[body].range));
    out.commentsBefore(word);
    return word;
  }

  void write(const While &loop, StmtId id) {
    start(id, keyword("while") + " " + code(loop.guard));
    if (loop.clauses.empty()) {
      out.append(" " + keyword("do"));
    } else {
      SourceRange last = loop.clauses.back().range;
      uint32_t word = dividerAfter(last);
      out.indent();
      loopClauses(loop.clauses);
      out.commentsBefore(out.pastComments(last.end));
      if (word < program[loop.body].range.begin)
        out.commentsBefore(word);
      out.dedent();
      out.line(keyword("do"));
    }
    block(loop.body, endOfBody(loop.body, program[id].range.end));
    out.line(keyword("od"));
  }

  void write(const Repeat &repeat, StmtId id) {
    const While &loop = *program[repeat.loop].as<While>();

    start(id, keyword("repeat"));
    block(repeat.body, dividerAfter(program[repeat.body].range));
    out.line(keyword("until") + " " + code(program[loop.guard].first));
    out.indent();
    loopClauses(loop.clauses);
    out.dedent();
  }

  const Program &program;
  Overlay tree;
  StringRef source;
  const Trivia &trivia;
  Style style;
  ArrayRef<Declaration> declarations; ///< Those still to be written.
  syntax::SourceWriter out;
  llvm::DenseMap<ExprId, const Clause *> conclusions; ///< By their premises.
  size_t endOfChain = 0;                              ///< In the output.
  unsigned depth = 0;
  bool assigns = false;
  bool hasBegun = false; ///< A statement or an assertion has been written.
  bool endsInAssertion = false;
};

} // namespace

std::string formatProgram(const Program &program, Style style) {
  return Formatter(program, "", {}, style).run();
}

std::string formatSource(const Program &program, const SourceFile &source, Style style) {
  return source.text().empty() ? ""
                               : Formatter(program, source.text(), program.trivia, style).run();
}

} // namespace imp
