// Texts that have one reading, which is probably not what was meant.
#include "Grammar.h"
#include "imp/Lex/Spellings.h"
#include "imp/Source/Characters.h"
#include "imp/Support/Typos.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::syntax {

/// `x := x // 2`, from the habit of Python.
void Parser::warnOfDivisionComments() {
  for (const Comment &comment : tokens.comments) {
    if (!comment.followsOperand)
      continue;
    std::string plain = plainText(tokens.text.slice(comment.range.begin, comment.range.end));
    StringRef rest = plain;
    if (!rest.consume_front("//"))
      continue;
    rest = rest.ltrim();
    size_t size = rest.starts_with("-");
    for (Character next; continuesName((next = firstCharacter(rest.substr(size))).code);)
      size += next.size;
    StringRef word = rest.take_front(size);
    word.consume_front("-");
    rest = rest.drop_front(size).trim();
    bool goesOnAsCode = rest.empty() || StringRef(";)}+*#").contains(rest.front()) ||
                        endsList(keywordKind(rest.take_while(llvm::isAlpha)));
    if (word.empty() || !goesOnAsCode)
      continue;
    // A longer word that names no variable is a remark, as in `n := 0 // counter`.
    if (llvm::all_of(word, llvm::isDigit) || program.find(word) || word.size() == 1 || rest == ";")
      diagnostics.warning(comment.range, "'//' starts a comment, and is not division",
                          "write '/' to divide; --div=floor makes it round down");
  }
}

void Parser::warnOfUndeclared() {
  if (notes.declarations.empty())
    return;
  // Each guess looks at every declared name, and only the first warnings are shown.
  unsigned guesses = 32;
  for (auto [index, mention] : llvm::enumerate(firstMentions)) {
    const Variable &variable = program[VarId(index)];

    if (variable.role != Role::Code || variable.declared || parameters.contains(variable.name))
      continue;
    std::string hint = "add it to a declaration";
    for (uint32_t other = 0; guesses > 0 && other < program.variableCount(); ++other) {
      const Variable &known = program[VarId(other)];
      if (known.declared && (isSlipFor(variable.name, known.name) ||
                             StringRef(variable.name).equals_insensitive(known.name)))
        hint = "did you mean '" + known.name + "'?";
    }
    guesses -= guesses > 0;
    diagnostics.warning(mention, tokens.quoted({.range = mention}) + " is not declared", hint);
  }
}

/// `x := 1 -- one`, from the habit of Haskell and Ada.
void Parser::checkDoubleMinus() {
  if (at(Tok::Minus) && peek(1).kind == Tok::Minus && tokens.touchesPrevious(pos + 1) &&
      !tokens.touchesPrevious(pos + 2) && startsExpression(peek(2).kind))
    diagnostics.warning({peek().range.begin, peek(1).range.end},
                        "'--' subtracts a negated value, and does not start a comment",
                        "write '//' for a comment, or '- -' to subtract");
}

/// `if b then (S1) (S2)`, where the second block is not the else branch.
void Parser::warnOfSecondBlock(Head head) {
  Tok owner = tokens.kind(head.token);
  if ((owner == Tok::If || owner == Tok::Then) && opensGroup(peek().kind) && !peek().startsLine)
    diagnostics.warning(peek().range, "this block follows the 'if', and is not its else branch",
                        "put 'else' before it, or ';'");
}

} // namespace imp::syntax
