// Prints a tree that was made or edited in memory, and so has no source text to format.
#include "imp/AST/Printer.h"
#include "imp/AST/Walk.h"
#include "imp/Format/Formatter.h"
#include "imp/Testing/TestCase.h"

namespace imp::difftest {
namespace {

struct Layout {
  const Program &program;
  const LayoutOptions &options;
  std::string text;

  void line(unsigned depth, const std::string &words) {
    text.append(size_t{2} * depth, ' ').append(words).push_back('\n');
  }

  /// The one of these that suits the kind of blocks.
  std::string pick(StringRef closers, const char *braces, const char *parentheses) const {
    if (options.blocks == Blocks::Closers)
      return closers.empty() ? "" : spellKeyword(program, closers);
    return options.blocks == Blocks::Braces ? braces : parentheses;
  }

  void printArms(ArrayRef<Arm> arms, StmtId otherwise, unsigned depth) {
    const std::string open = pick("", " {", " (");
    std::string word = "if";
    do {
      line(depth, (word + " ").append(toString(program, arms[0].guard)).append(" then" + open));
      print(arms[0].body, depth + 1);
      arms = arms.drop_front();
      word = pick("elif", "} else if", ") else if");
    } while (options.elif && !arms.empty());
    line(depth, pick("else", "} else {", ") else ("));
    if (arms.empty())
      print(otherwise, depth + 1);
    else
      printArms(arms, otherwise, depth + 1);
    line(depth, pick("fi", "}", ")"));
  }

  void printClauses(ArrayRef<Clause> clauses, unsigned depth) {
    for (const Clause &clause : options.specs ? clauses : ArrayRef<Clause>()) {
      std::string formula = toString(program, clause.expr);
      StringRef word = keywordOf(clause.claim);
      line(depth,
           word.empty() ? "{ " + formula + " }" : spellKeyword(program, word) + " " + formula);
    }
  }

  void print(StmtId id, unsigned depth) {
    printClauses(program[id].before, depth);
    std::visit(
        Overloaded{
            [&](const Sequence &sequence) {
              for (const StmtId &item : sequence.items) {
                if (&item != sequence.items.begin())
                  text.insert(text.size() - 1, ";");
                print(item, depth);
              }
            },
            [&](const If &choice) { printArms(choice.arms, choice.otherwise, depth); },
            [&](const While &loop) {
              line(depth, "while " + toString(program, loop.guard));
              printClauses(loop.clauses, depth + 1);
              text.insert(text.size() - 1, " do" + pick("", " {", " ("));
              print(loop.body, depth + 1);
              line(depth, pick("od", "}", ")"));
            },
            [&](const Repeat &repeat) {
              const While &rest = *program[repeat.loop].as<While>();
              line(depth, spellKeyword(program, "repeat"));
              print(rest.body, depth + 1);
              line(depth, spellKeyword(program, "until") + " " +
                              toString(program, program[rest.guard].first));
              printClauses(rest.clauses, depth + 1);
            },
            [&](const OneOf<Skip, Abort, Assign, Test, Print, For, Block, Invoke, Return, Jump,
                            Throw, Try, Invalid> auto &) { line(depth, toString(program, id)); }},
        program[id].node);
    printClauses(program[id].after, depth);
  }
};

} // namespace

std::string layOut(const Program &program, const LayoutOptions &options) {
  if (findExtension(program))
    return formatProgram(program);
  Layout layout{program, options, {}};
  layout.printClauses(program.contract, 0);
  layout.print(program.body, 0);
  return std::move(layout.text);
}

} // namespace imp::difftest
