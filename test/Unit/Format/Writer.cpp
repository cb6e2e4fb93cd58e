// Writes a tree as a course would, from the manual's tables and not from the parser's.
#include "Tree.h"

#include <map>

namespace imp::test {
namespace {

struct Sign {
  int level; ///< Higher binds tighter.
  std::vector<std::string> spellings;
};

const std::map<std::string, Sign> &signs() {
  static const std::map<std::string, Sign> table = {{"<->", {1, {"<->", "↔", "<==>", "<=>"}}},
                                                    {"->", {2, {"->", "→", "==>", "=>", "⇒"}}},
                                                    {"or", {3, {"or", "∨", "||", "|", "\\/"}}},
                                                    {"and", {4, {"and", "∧", "&&", "&", "/\\"}}},
                                                    {"=", {6, {"=", "=="}}},
                                                    {"!=", {6, {"!=", "≠", "<>", "#", "/="}}},
                                                    {"<=", {6, {"<=", "≤", "=<"}}},
                                                    {">=", {6, {">=", "≥"}}},
                                                    {"<", {6, {"<"}}},
                                                    {">", {6, {">"}}},
                                                    {"+", {7, {"+"}}},
                                                    {"-", {7, {"-", "−", "–"}}},
                                                    {"*", {8, {"*", "×", "∗", "·", "⋅"}}},
                                                    {"/", {8, {"/", "÷", "div"}}},
                                                    {"%", {8, {"%", "mod"}}}};
  return table;
}

class Writer {
public:
  Writer(const Dialect &dialect, Random &random) : dialect(dialect), random(random) {}

  Written run(const Tree &program) {
    for (const Tree &clause : program.parts[0].parts) {
      word(clause.head == "requires" ? random.pick({"requires", "pre"})
                                     : random.pick({"ensures", "post"}));
      expression(clause.parts[0]);
      out.text += '\n';
    }
    list(program.parts[1]);
    return out;
  }

private:
  void put(const std::string &text) {
    // `#` compares only on the line of its operand.
    if (text != "#" && random.oneIn(25)) {
      std::string note = "note" + std::to_string(out.comments++) + ". od := {";
      out.text += random.pick({" /* " + note + " */", " (* (* " + note + " *)\n*)",
                               " // " + note + "\n", "\n\n# " + note + "\n"});
    }
    out.text += " " + text;
  }

  void word(const std::string &text) { put(dialect.upperCase ? StringRef(text).upper() : text); }

  void expression(const Tree &tree, int loosest = 0) {
    auto sign = signs().find(tree.head);
    bool isQuantifier = tree.head == "forall" || tree.head == "exists";
    int level = sign != signs().end() ? sign->second.level
                : tree.head == "not"  ? 5
                : isQuantifier        ? 0
                                      : 9;
    if (level < loosest || (tree.head[0] != '"' && random.oneIn(15))) {
      put("(");
      expression(tree);
      put(")");
    } else if (sign != signs().end()) {
      bool groupsRight = tree.head == "->";
      expression(tree.parts[0], level + groupsRight);
      word(random.pick(sign->second.spellings));
      expression(tree.parts[1], level + !groupsRight);
    } else if (tree.head == "neg") {
      put("-(");
      expression(tree.parts[0]);
      put(")");
    } else if (tree.head == "not") {
      word(random.pick({"not", "¬", "!", "~"}));
      expression(tree.parts[0], level);
    } else if (isQuantifier) {
      word(random.pick({tree.head, tree.head == "forall" ? "∀" : "∃"}));
      put(tree.parts[0].head + random.pick({" .", " ::", ","}));
      expression(tree.parts[1]);
    } else if (tree.head == "true" || tree.head == "false") {
      word(random.pick({tree.head, tree.head == "true" ? "⊤" : "⊥"}));
    } else if (tree.head == "read") {
      word(random.pick({"read", "read()", "input"}));
    } else {
      put(tree.head);
    }
  }

  void list(const Tree &tree) {
    if (tree.head != ";")
      return statement(tree);
    statement(tree.parts[0]);
    if (tree.parts[0].head != "{}")
      out.text +=
          random.pick({dialect.separator, dialect.separator + "\n", dialect.separator + "\n\n"});
    list(tree.parts[1]);
  }

  void group(const Tree &tree) {
    word(dialect.open);
    list(tree);
    if (dialect.assign == "=" || random.oneIn(4))
      put(dialect.separator);
    word(dialect.close);
  }

  void body(const Tree &tree, const std::string &closer) {
    if (closer.empty())
      group(tree);
    else
      list(tree);
  }

  void conditional(const Tree &tree) {
    expression(tree.parts[0]);
    if (dialect.hasBodyWords)
      word("then");
    body(tree.parts[1], dialect.ifCloser);
    const Tree &otherwise = tree.parts[2];
    if (otherwise.head == "if" && random.oneIn(2)) {
      word(random.pick({"elif", "elsif"}));
      return conditional(otherwise);
    }
    if (otherwise.head != "skip" || random.oneIn(2)) {
      if (dialect.hasBodyWords || dialect.open != "(")
        word("else");
      if (otherwise.head == "if" && dialect.hasBodyWords)
        statement(otherwise);
      else
        body(otherwise, dialect.ifCloser);
    }
    if (!dialect.ifCloser.empty())
      word(dialect.ifCloser);
  }

  void loop(const Tree &tree) {
    word("while");
    expression(tree.parts[0]);
    for (const Tree &clause : ArrayRef(tree.parts).drop_front(2)) {
      word(random.pick({clause.head, clause.head == "invariant" ? "inv" : "variant"}));
      expression(clause.parts[0]);
    }
    if (dialect.hasBodyWords)
      word("do");
    body(tree.parts[1], dialect.loopCloser);
    if (!dialect.loopCloser.empty())
      word(dialect.loopCloser);
  }

  void commas(ArrayRef<Tree> trees) {
    for (const Tree &tree : trees) {
      expression(tree);
      if (&tree != &trees.back())
        put(",");
    }
  }

  void assignment(const Tree &tree) {
    const Tree &value = tree.parts.back();
    if (value.head == "read" && random.oneIn(2)) {
      word(random.pick({"read", "input"}));
      out.text += random.pick({" " + tree.parts[0].head, "(" + tree.parts[0].head + ")"});
    } else if (tree.parts.size() == 4) {
      put(tree.parts[0].head + ", " + tree.parts[1].head + " " + dialect.assign);
      commas(ArrayRef(tree.parts).drop_front(2));
    } else if (value.parts.size() == 2 && value.parts[0].head == tree.parts[0].head) {
      put(tree.parts[0].head + " " + value.head + "=");
      expression(value.parts[1]);
    } else {
      put(tree.parts[0].head);
      put(dialect.assign);
      expression(value);
    }
  }

  void statement(const Tree &tree) {
    if (tree.head == ";") {
      group(tree);
    } else if (tree.head == ":=") {
      assignment(tree);
    } else if (tree.head == "if") {
      word("if");
      conditional(tree);
    } else if (tree.head == "while") {
      loop(tree);
    } else if (tree.head == "repeat") {
      word("repeat");
      list(tree.parts[0]);
      word("until");
      expression(tree.parts[1]);
    } else if (tree.head == "{}") {
      put("{ (");
      expression(tree.parts[0]);
      put(") }");
    } else if (tree.head == "print") {
      bool bracketed = random.oneIn(2);
      word(random.pick({"print", "write", "output"}) + (bracketed ? "(" : ""));
      commas(tree.parts);
      out.text += bracketed ? ")" : "";
    } else {
      word(tree.head == "assume" ? random.pick({"assume", "?"}) : tree.head);
      commas(tree.parts);
    }
  }

  const Dialect &dialect;
  Random &random;
  Written out;
};

} // namespace

const std::vector<Dialect> &dialects() {
  static const std::vector<Dialect> table = {
      {"Winskel", ":=", "", ""},
      {"Apt", ":=", "od", "fi"},
      {"LoopsClosed", "≔", "endw", ""},
      {"ConditionalsClosed", ":=", "", "endif", "{", "}"},
      {"ML", "<-", "done", "endif", "begin", "end"},
      {"Ada", ":=", "end while", "end if"},
      {"Pascal", ":=", "", "", "begin", "end"},
      {"Ends", ":=", "end", "end"},
      {"EndsForLoops", ":=", "end", "", "begin", "end"},
      {"Rocq", "::=", "end", "fi", "(", ")", ";;", true, true},
      {"K", "=", "", "", "{", "}", ";", false},
      {"Slides", "←", "", "", "(", ")", " ;", false}};
  return table;
}

Written write(const Tree &program, const Dialect &dialect, Random &random) {
  return Writer(dialect, random).run(program);
}

} // namespace imp::test
