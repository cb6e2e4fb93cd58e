// Prints a tree that was made or edited in memory, and so has no source text to format.
#include "imp/AST/Printer.h"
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

  void print(StmtId id, unsigned depth) {
    const Stmt &stmt = program[id];
    if (const auto *sequence = stmt.as<Sequence>()) {
      for (const StmtId &item : sequence->items) {
        if (&item != sequence->items.begin())
          text.insert(text.size() - 1, ";");
        print(item, depth);
      }
    } else if (const auto *choice = stmt.as<If>()) {
      printArms(choice->arms, choice->otherwise, depth);
    } else if (const auto *loop = stmt.as<While>()) {
      line(depth, "while " + toString(program, loop->guard) + " do" + pick("", " {", " ("));
      print(loop->body, depth + 1);
      line(depth, pick("od", "}", ")"));
    } else if (const auto *repeat = stmt.as<Repeat>()) {
      const While &rest = *program[repeat->loop].as<While>();
      line(depth, spellKeyword(program, "repeat"));
      print(rest.body, depth + 1);
      line(depth,
           spellKeyword(program, "until") + " " + toString(program, program[rest.guard].first));
    } else {
      line(depth, toString(program, id));
    }
  }
};

} // namespace

std::string layOut(const Program &program, const LayoutOptions &options) {
  Layout layout{program, options, {}};
  layout.print(program.body, 0);
  return std::move(layout.text);
}

} // namespace imp::difftest
