#include "Latex/Latex.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

namespace imp::explain {
namespace {

/// A longer word is cut, since TeX has a largest line and a largest box.
constexpr size_t maxCharacters = 200;

/// Calls `visit` with each character of `text` and its code point.
void forEachCharacter(StringRef text, llvm::function_ref<void(StringRef, char32_t)> visit) {
  for (size_t count = 0; !text.empty(); ++count) {
    if (count == maxCharacters)
      return visit("…", U'…');
    auto [point, size] = syntax::firstCharacter(text);
    visit(text.take_front(size), point);
    text = text.substr(size);
  }
}

/// The command for a Greek letter, or "".
StringRef greek(char32_t point) {
  // clang-format off
  static constexpr std::array small = {
      "\\alpha", "\\beta", "\\gamma", "\\delta", "\\varepsilon", "\\zeta", "\\eta", "\\theta",
      "\\iota", "\\kappa", "\\lambda", "\\mu", "\\nu", "\\xi", "o", "\\pi", "\\rho", "\\varsigma",
      "\\sigma", "\\tau", "\\upsilon", "\\varphi", "\\chi", "\\psi", "\\omega"};
  static constexpr std::array capital = {
      "A", "B", "\\Gamma", "\\Delta", "E", "Z", "H", "\\Theta", "I", "K", "\\Lambda", "M", "N",
      "\\Xi", "O", "\\Pi", "P", "", "\\Sigma", "T", "\\Upsilon", "\\Phi", "X", "\\Psi", "\\Omega"};
  // clang-format on
  if (point >= U'α' && point <= U'ω')
    return small[point - U'α'];
  return point >= U'Α' && point <= U'Ω' ? capital[point - U'Α'] : "";
}

/// A character that is not printable ASCII, for either mode.
std::string foreign(StringRef character, char32_t point) {
  static constexpr std::u32string_view accented =
      U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
      U"ĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽžȘșȚț";
  if (StringRef letter = greek(point); !letter.empty())
    return ("\\ensuremath{" + letter + "}").str();
  if (point >= U'₀' && point <= U'₉')
    return "\\ensuremath{{}_\\mathrm{" + std::to_string(point - U'₀') + "}}";
  if (point == U'…')
    return "\\ensuremath{\\ldots}";
  if (accented.find(point) != std::u32string_view::npos)
    return ("\\textit{" + character + "}").str();
  return "\\textup{\\scriptsize[U+" + llvm::utohexstr(point, /*LowerCase=*/false, 4) + "]}";
}

std::string variable(StringRef name) {
  std::string latex;
  forEachCharacter(name, [&](StringRef character, char32_t point) {
    if (point == '_')
      latex += "\\_";
    else if (point == '\'')
      latex += "\\ensuremath{{}'}";
    else
      latex += llvm::isAlnum(character.front()) ? character.str() : foreign(character, point);
  });
  // In math mode, an accented letter would stand apart from its neighbours.
  if (StringRef(latex).contains("\\textit"))
    return "\\textit{" + latex + "}";
  return widthOf(name) == 1 ? latex : "\\mathit{" + latex + "}";
}

std::string typewriter(StringRef text) {
  std::string latex;
  forEachCharacter(text, [&](StringRef character, char32_t point) {
    if (point == ' ')
      latex += "\\ ";
    else if (llvm::isAlnum(character.front()))
      latex += character;
    else if (llvm::isPrint(character.front()))
      latex += "\\symbol{" + std::to_string(point) + "}{}";
    else
      latex += foreign(character, point);
  });
  return "\\texttt{" + latex + "}";
}

/// `isPrefix` tells a sign from a subtraction.
StringRef symbol(StringRef text, bool isPrefix) {
  return llvm::StringSwitch<StringRef>(text)
      .Case("−", isPrefix ? "{-}" : "-")
      .Case("×", "\\times ")
      .Case("/", "\\mathbin{/}")
      .Case("%", "\\mathbin{\\%}")
      .Case("^", "\\mathbin{\\texttt{\\symbol{94}}}")
      .Case("*", "{*}")
      .Case(":", "{:}")
      .Case("[]", isPrefix ? "[]" : "\\mathbin{[]}")
      .Case("≤", "\\leq ")
      .Case("≥", "\\geq ")
      .Case("≠", "\\neq ")
      .Case("∧", "\\land ")
      .Case("∨", "\\lor ")
      .Case("¬", "\\lnot ")
      .Case("→", "\\rightarrow ")
      .Case("↔", "\\leftrightarrow ")
      .Case(":=", "\\mathrel{:=}")
      .Case("?", "{?}")
      .Case("⟨", "\\langle ")
      .Case("⟩", "\\rangle ")
      .Case("∀", "\\forall ")
      .Case("∃", "\\exists ")
      .Case("≡", "\\equiv ")
      .Case("⊨", "\\models ")
      .Case("⇓", "\\Downarrow ")
      .Case("↦", "\\mapsto ")
      .Case("{", "\\{")
      .Case("}", "\\}")
      .Case("…", "\\ldots ")
      .Default(text);
}

std::string spell(ArrayRef<Token> tokens, size_t i) {
  const Token &token = tokens[i];
  const Token *next = i + 1 < tokens.size() ? &tokens[i + 1] : nullptr;
  if (token.isName) {
    std::string letter = token.text == "σ" ? "\\sigma" : token.text;
    return token.subscript.empty() ? letter + " " : letter + "_{" + token.subscript + "}";
  }
  switch (token.piece) {
  case Piece::Keyword:
    return "\\impkeyword{" + token.text + "}";
  case Piece::Variable:
    return variable(token.text);
  case Piece::Numeral: {
    auto [head, tail] = StringRef(token.text).split("…");
    std::string digits = tail.empty() ? token.text : (head + "{\\ldots}" + tail).str();
    return head.starts_with("-") ? "{" + digits + "}" : digits;
  }
  case Piece::String:
    return typewriter(token.text);
  case Piece::Symbol:
    return symbol(token.text, next && next->piece != Piece::Space).str();
  case Piece::Space:
    break;
  }
  // Math mode spaces operators by itself, but not words.
  const Token &previous = tokens[i - 1];
  auto isOperator = [&](size_t at) {
    return tokens[at].piece == Piece::Symbol && at > 0 && at + 1 < tokens.size() &&
           tokens[at - 1].piece == Piece::Space && tokens[at + 1].piece == Piece::Space;
  };
  if (previous.text == ",")
    return "\\allowbreak ";
  return isOperator(i - 1) || (next && isOperator(i + 1)) ? " " : "\\impspace ";
}

} // namespace

std::string toLatex(const Phrase &phrase) {
  // An underlined formula cannot be broken, so a long one is only coloured.
  constexpr size_t maxUnderlined = 50;
  size_t marked = 0;
  for (const Token &token : phrase.tokens)
    marked += token.isMarked ? widthOf(token.text) : 0;
  StringRef opening = marked <= maxUnderlined ? "\\impmark{" : "\\begingroup\\impmarkcolor ";
  StringRef closing = marked <= maxUnderlined ? "}" : "\\endgroup ";
  return phrase.spell(opening, closing, [&](size_t i) { return spell(phrase.tokens, i); });
}

std::string toLatexText(StringRef text) {
  std::string latex;
  forEachCharacter(text, [&](StringRef character, char32_t point) {
    if (llvm::isAlnum(character.front()) || StringRef(" .,:'-").contains(character))
      latex += character;
    else
      latex += point == '_' ? "\\_" : typewriter(character);
  });
  return latex;
}

double latexWidth(const Phrase &phrase) {
  double width = 0;
  for (const Token &token : phrase.tokens) {
    size_t characters = widthOf(token.text);
    if (token.isName)
      width += (token.text == "σ" ? 5.8 : 8.5) + 3.7 * token.subscript.size();
    else if (token.piece == Piece::Space)
      width += 2.4;
    else if (token.piece == Piece::Symbol)
      width += StringRef("()[]{}⟨⟩,;").contains(token.text) ? 3.5 : 5 + 2.5 * characters;
    else if (token.piece == Piece::Variable && characters != token.text.size())
      width += 7.0 * token.text.size();
    else
      width += 4.9 * characters + (token.text.starts_with('-') ? 2.3 : 0);
  }
  return width;
}

double latexLineWidth(const ExplainOptions &options) { return options.width * 72.27 / 25.4; }

void beginLatex(const ExplainOptions &options, llvm::raw_ostream &out) {
  if (options.fragment) {
    out << "% Needs \\usepackage{amsmath,color,graphicx,ebproof}\n";
  } else {
    out << "\\documentclass{article}\n"
        << "\\usepackage[paperwidth=" << options.width + 30
        << "mm,paperheight=297mm,margin=15mm,includefoot]{geometry}\n"
        << "\\usepackage{amsmath,color,graphicx,ebproof}\n"
        << "\\begin{document}\n";
  }
  out << "\\begingroup\n"
      <<
#include "Assets/Macros.tex.inc"
      << '\n';
}

void endLatex(const ExplainOptions &options, llvm::raw_ostream &out) {
  out << "\\par\\endgroup\n" << (options.fragment ? "" : "\\end{document}\n");
}

void writeLatexLegend(ArrayRef<Definition> legend, const ExplainOptions &options,
                      llvm::raw_ostream &out) {
  constexpr double gap = 16;
  double widest = 0;
  for (const Definition &definition : legend)
    widest = std::max(widest, latexWidth(definition.equation()));
  auto columns = static_cast<size_t>(latexLineWidth(options) / (widest + gap));
  if (columns < 2 || legend.size() < 2) {
    for (const Definition &definition : legend)
      out << "\\impline{$" << toLatex(definition.equation()) << "$}\n";
    return;
  }
  for (; !legend.empty(); legend = legend.drop_front(std::min(columns, legend.size()))) {
    out << "\\impline{%\n";
    for (const Definition &definition : legend.take_front(columns))
      out << "  \\impcell{" << static_cast<int>(widest + gap) << "pt}{"
          << toLatex(definition.equation()) << "}%\n";
    out << "}\n";
  }
}

} // namespace imp::explain
