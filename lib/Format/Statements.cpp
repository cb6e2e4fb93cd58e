// Laying out statements, with each comment in the body where it stood.
#include "Layout.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::formatting {

/// The first of some offsets that is not before `offset`, or else the end of any text.
static uint32_t firstFrom(ArrayRef<uint32_t> offsets, uint32_t offset) {
  const uint32_t *found = llvm::lower_bound(offsets, offset);
  return found == offsets.end() ? UINT32_MAX : *found;
}

bool Layout::isRead(const Stmt &stmt) const {
  const auto *assign = stmt.as<Assign>();
  return assign && assign->bindings.size() == 1 && !assign->bindings.front().element &&
         program[assign->bindings.front().value].kind == ExprKind::Read;
}

uint32_t Layout::dividerAfter(SourceRange range) const {
  return firstFrom(trivia.dividers, range.end);
}

/// Where the comments of a body end, if its statement ends at `end`. With no closer or bracket
/// there, those on the rest of the line are the body's too.
uint32_t Layout::endOfBody(StmtId body, uint32_t end) const {
  uint32_t own = program[body].range.end;
  return end <= own ? out.pastComments(own) : end;
}

/// Where the comments end of a body that a word, and then the text at `next`, follow.
uint32_t Layout::endOfBodyBefore(StmtId body, uint32_t next) const {
  uint32_t word = dividerAfter(program[body].range);
  return word < next ? word : program[body].range.end;
}

/// Indents some statements, and the comments up to `end`.
void Layout::indented(uint32_t end, llvm::function_ref<void()> writeLines) {
  out.indent();
  out.expectStatement();
  ++depth;
  writeLines();
  out.commentsBefore(end);
  --depth;
  out.dedent();
  endsInAssertion = false;
}

/// A body that declares something needs no brackets of its own.
void Layout::blockContents(StmtId body, uint32_t end) {
  const Stmt &stmt = program[body];
  if (isEmpty(stmt))
    out.commentsBefore(end);
  if (stmt.as<Block>() && !hasAssertions(stmt) && !isReturnOfMain(program, stmt))
    contents(*stmt.as<Block>());
  else
    statement(body, "");
}

void Layout::block(StmtId body, uint32_t end) {
  indented(end, [&] { blockContents(body, end); });
}

/// `separator` is empty for the last statement of a list, which needs no brackets.
void Layout::statement(StmtId id, StringRef separator) {
  const Stmt &stmt = program[id];
  assertions(stmt.before);
  const auto *sequence = stmt.as<Sequence>();
  if (sequence && separator.empty()) {
    items(sequence->items);
  } else {
    // A declaration of the state may hold this statement as its initialiser, or stand inside it.
    declarationsBefore(scope.ofState.empty() ? stmt.range.begin : stmt.range.end);
    if (ArrayRef<Declared> names = scope.pending.takeInitialised(stmt); !names.empty())
      start(id, declaration(names, id));
    else
      std::visit([&](const auto &node) { write(node, id); }, stmt.node);
    out.append(separator);
    endsInAssertion = false;
  }
  assertions(stmt.after);
}

void Layout::items(ArrayRef<StmtId> list) {
  for (const StmtId &item : list)
    statement(item, &item == &list.back() ? "" : ";");
}

void Layout::start(StmtId id, const llvm::Twine &text) {
  out.lineAt(program[id].range.begin, text);
  hasBegun = hasStatement = true;
}

/// The variables of a sequence that `read x, y` stands for; else none.
llvm::SmallVector<StringRef> Layout::variablesRead(const Sequence &sequence) const {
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

void Layout::write(const Sequence &sequence, StmtId id) {
  if (auto names = variablesRead(sequence); !names.empty())
    return start(id, keyword("read") + " " + llvm::join(names, ", "));
  out.lineAt(program[id].range.begin, "(");
  indented(program[id].range.end, [&] { items(sequence.items); });
  out.line(")");
}

/// An `else if` becomes `elif`, and `else skip` goes, unless that `else` has a comment.
void Layout::write(const If &outermost, StmtId id) {
  if (isChoice(tree, outermost))
    return alternatives(outermost, id);
  llvm::SmallVector<Arm, 2> arms(outermost.arms);
  StmtId innermost = id;
  StmtId otherwise = outermost.otherwise;
  while (program[otherwise].as<If>() && !program[otherwise].as<If>()->isChoice &&
         !hasAssertions(program[otherwise])) {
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
      (hadElse &&
       out.hasComment({out.startOfHeading(elseWord, program[arms.back().body].range), endOfLast}));

  start(id, keyword("if") + " " + guard(arms.front().guard) + " " + keyword("then"));
  unsigned nested = 0;
  for (size_t i = 1; i < arms.size(); ++i) {
    uint32_t word = branchBeforeElse(arms[i - 1].body);
    uint32_t test = program[arms[i].guard].range.begin;
    bool nests =
        out.hasComment({word, test}) || (i + 1 == arms.size() && out.hasComment({endOfLast, end}));
    if (nests) {
      out.line(keyword("else"));
      out.indent();
      out.commentsBefore(test);
      ++nested;
    }
    out.line(keyword(nests ? "if" : "elif") + " " + guard(arms[i].guard) + " " + keyword("then"));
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
uint32_t Layout::branchBeforeElse(StmtId body) {
  uint32_t word = dividerAfter(program[body].range);
  block(body, out.startOfHeading(word, program[body].range));
  out.commentsBefore(word);
  return word;
}

/// Simple statements stay on one line.
void Layout::alternatives(const If &choice, StmtId id) {
  llvm::SmallVector<StmtId, 2> branches;
  forEachChild(program[id], [&](StmtId branch) { branches.push_back(branch); });
  auto isSimple = [&](StmtId branch) {
    bool hasChildren = false;
    forEachChild(program[branch], [&](StmtId) { hasChildren = true; });
    return !hasChildren && !hasAssertions(program[branch]);
  };
  if (llvm::all_of(branches, isSimple) && !out.hasComment(program[id].range))
    return start(id, code(id));
  start(id, "(");
  for (size_t i = 0; i < choice.arms.size(); ++i) {
    block(branches[i], endOfBodyBefore(branches[i], program[branches[i + 1]].range.begin));
    out.line(") [] (");
  }
  block(choice.otherwise, program[id].range.end);
  out.line(")");
}

/// All that follows the head.
void Layout::loopBody(const While &loop, StmtId id) {
  if (loop.clauses.empty()) {
    out.append(" " + keyword("do"));
  } else {
    SourceRange last = loop.clauses.back().range;
    uint32_t word = dividerAfter(last);
    out.indent();
    headClauses(loop.clauses);
    out.commentsBefore(out.pastComments(last.end));
    if (word < program[loop.body].range.begin)
      out.commentsBefore(word);
    out.dedent();
    out.line(keyword("do"));
  }
  block(loop.body, endOfBody(loop.body, program[id].range.end));
  out.line(keyword("od"));
}

void Layout::write(const While &loop, StmtId id) {
  start(id, keyword("while") + " " + guard(loop.guard));
  loopBody(loop, id);
}

void Layout::write(const For &loop, StmtId id) {
  start(id, head(loop));
  loopBody(*program[loop.loop].as<While>(), id);
}

void Layout::write(const Repeat &repeat, StmtId id) {
  const While &loop = *program[repeat.loop].as<While>();
  if (repeat.isDoWhile) {
    start(id, keyword("do") + " (");
    block(repeat.body, program[loop.guard].range.begin);
    out.line(") " + keyword("while") + " " + guard(loop.guard));
  } else {
    start(id, keyword("repeat"));
    block(repeat.body, dividerAfter(program[repeat.body].range));
    out.line(keyword("until") + " " + guard(program[loop.guard].first));
  }
  out.indent();
  headClauses(loop.clauses);
  out.dedent();
}

/// After a `begin` that starts the program, declarations would be those of the state.
void Layout::firstBlock(const Block &local, StmtId id) {
  uint32_t end = program[id].range.end;
  const auto *sequence = program[local.body].as<Sequence>();
  ArrayRef<StmtId> rest = sequence ? sequence->items : local.body;
  const Stmt &first = program[rest.front()];
  PendingDeclarations pending(local.names, {});
  bool isInitialised = sequence && !pending.takeInitialised(first).empty();
  // With a `begin` after the `in`, the last `end` would seem to close a loop.
  const Stmt *next = &program[rest[isInitialised]];
  while (next->as<Sequence>())
    next = &program[next->as<Sequence>()->items.front()];
  bool opensBlock = next->as<Block>();
  if (local.names.size() == 1 && local.procedures.empty() && !opensBlock &&
      !hasAssertions(program[local.body]) && !hasAssertions(first) &&
      (isInitialised || local.names[0].range.end <= first.range.begin)) {
    start(id, declaration(local.names,
                          isInitialised ? std::optional(rest.consume_front()) : std::nullopt) +
                  " " + keyword("in"));
    indented(end, [&] { items(rest); });
    return out.line(keyword("end"));
  }
  start(id, keyword("begin") + " (");
  indented(end, [&] { contents(local); });
  out.line(") " + keyword("end"));
}

void Layout::write(const Block &local, StmtId id) {
  if (isReturnOfMain(program, program[id])) {
    const Stmt &assign = program[program[local.body].as<Sequence>()->items.front()];
    return start(id, keyword("return") + " " + code(bindingsOf(assign).front().value));
  }
  if (!hasStatement)
    return firstBlock(local, id);
  start(id, keyword("begin"));
  indented(program[id].range.end, [&] { contents(local); });
  out.line(keyword("end"));
}

void Layout::write(const Try &attempt, StmtId id) {
  start(id, keyword("try") + " " + keyword("begin"));
  block(attempt.body, endOfBodyBefore(attempt.body, program[attempt.handler].range.begin));
  std::string name = attempt.caught ? "(" + program[*attempt.caught].name + ") " : "";
  out.line(keyword("end") + " " + keyword("catch") + " " + name + keyword("begin"));
  block(attempt.handler, program[id].range.end);
  out.line(keyword("end"));
}

} // namespace imp::formatting
