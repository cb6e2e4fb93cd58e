#include "imp/Lex/Spellings.h"

#include "imp/Source/Characters.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

namespace imp::syntax {
namespace {

using enum Tok;

// clang-format off
constexpr Spelling keywordTable[] = {
    {"skip", Skip}, {"abort", Abort}, {"assume", Assume}, {"assert", Assert},
    {"if", If}, {"then", Then}, {"else", Else}, {"elif", Elif}, {"elsif", Elif},
    {"fi", EndIf}, {"endif", EndIf},
    {"while", While}, {"do", Do},
    {"od", EndLoop}, {"done", EndLoop}, {"endwhile", EndLoop}, {"endw", EndLoop},
    {"repeat", Repeat}, {"until", Until},
    {"begin", Begin}, {"end", End}, {"program", Program}, {"is", Is},
    {"int", Declare}, {"var", Declare},
    {"print", Print}, {"write", Print}, {"output", Print}, {"read", Read}, {"input", Read},
    {"true", True}, {"false", False}, {"not", Not}, {"and", And}, {"or", Or},
    {"div", Div}, {"mod", Mod}, {"forall", Forall}, {"exists", Exists}, {"old", Old},
    {"requires", Requires}, {"pre", Requires}, {"ensures", Ensures}, {"post", Ensures},
    {"invariant", Invariant}, {"inv", Invariant}, {"decreases", Decreases}, {"variant", Decreases},
};

constexpr Spelling symbolTable[] = {
    {":=", Assign}, {"::=", Assign}, {"←", Assign}, {"⟵", Assign}, {"≔", Assign}, {"⩴", Assign},
    {"<-", Arrow},
    {"+=", AddAssign}, {"-=", SubAssign}, {"−=", SubAssign}, {"–=", SubAssign},
    {"*=", MulAssign}, {"×=", MulAssign}, {"∗=", MulAssign}, {"/=", DivAssign}, {"%=", ModAssign},
    {"+", Plus}, {"-", Minus}, {"−", Minus}, {"–", Minus},
    {"*", Times}, {"×", Times}, {"∗", Times}, {"·", Times}, {"⋅", Times}, {"∙", Times},
    {"⋆", Times},
    {"/", Div}, {"÷", Div}, {"%", Mod},
    {"=", Eq}, {"==", Eq},
    {"!=", Neq}, {"≠", Neq}, {"<>", Neq}, {"=\u0338", Neq}, {"\u0338=", Neq}, {"#", Hash},
    {"<", Less}, {"<=", Leq}, {"=<", Leq}, {"≤", Leq}, {"⩽", Leq}, {"≦", Leq},
    {">", Greater}, {">=", Geq}, {"≥", Geq}, {"⩾", Geq}, {"≧", Geq},
    {"⊤", True}, {"⊥", False}, {"¬", Not}, {"!", Not}, {"~", Not},
    {"∧", And}, {"&&", And}, {"&", And}, {"/\\", And},
    {"∨", Or}, {"||", Or}, {"|", Or}, {"\\/", Or},
    {"->", Implies}, {"→", Implies}, {"==>", Implies}, {"=>", Implies}, {"⇒", Implies},
    {"⟶", Implies}, {"⟹", Implies},
    {"<->", Iff}, {"↔", Iff}, {"<==>", Iff}, {"<=>", Iff}, {"⇔", Iff}, {"⟷", Iff}, {"⟺", Iff},
    {"∀", Forall}, {"∃", Exists}, {"?", Assume}, {"|=", Entails}, {"⊨", Entails}, {"->>", Entails},
    {"(", LParen}, {")", RParen}, {"{", LBrace}, {"}", RBrace},
    {";", Semicolon}, {",", Comma}, {".", Dot}, {":", Colon}, {"::", ColonColon},
    // The Symbol font of older slides pastes as private characters.
    {"\uF0AC", Assign}, {"\uF02D", Minus}, {"\uF0B4", Times}, {"\uF0B9", Neq}, {"\uF0A3", Leq},
    {"\uF0B3", Geq}, {"\uF0D8", Not}, {"\uF0D9", And}, {"\uF0DA", Or}, {"\uF0DE", Implies},
    // Whole, so that they are refused by name.
    {"++", Foreign}, {"**", Foreign}, {"<<", Foreign}, {">>", Foreign}, {"===", Foreign},
    {"!==", Foreign}, {"*/", Foreign}, {"..", Foreign}, {"...", Foreign}, {"```", Foreign},
};

constexpr Spelling extendedSymbols[] = {
    {"^", Power}, {"**", Power}, {"++", Step}, {"[", LBracket}, {"]", RBracket}, {"..", Range},
    {"□", Box}, {"▯", Box}, {"◻", Box}, {"⫿", Box}, {"⊓", Box},
    {"≜", Defines}, {"≝", Defines}, {"≙", Defines},
};

constexpr std::pair<Word, StringRef> wordTable[] = {
    {Word::Integer, "int integer nat long"},
    {Word::Truth, "bool boolean"},
    {Word::Array, "array array2 array3"},
    {Word::ForeignType, "string char real float double"},
    {Word::Void, "void"},
    {Word::Procedure, "proc procedure method sub subroutine"},
    {Word::Function, "def fun func function fn define"},
    {Word::Predicate, "predicate pred"},
    {Word::Local, "var vars let local letvar newvar new const val auto declare"},
    {Word::Global, "global"},
    {Word::Modifier, "static public private ghost"},
    {Word::Frame, "modifies reads"},
    {Word::For, "for"}, {Word::Loop, "loop"}, {Word::Break, "break"}, {Word::Continue, "continue"},
    {Word::Halt, "halt exit"}, {Word::Return, "return"}, {Word::Throw, "throw raise"},
    {Word::Try, "try"}, {Word::Catch, "catch except"}, {Word::Havoc, "havoc"}, {Word::Call, "call"},
    {Word::Skip, "pass nop"}, {Word::PrintLine, "println writeln"}, {Word::ReadLine, "readln"},
    {Word::Elif, "elseif"},
    {Word::EndLoop, "endfor endloop endrepeat enddo wend rof"},
    {Word::End, "endproc endprocedure endfun endfunc endfunction enddef endmethod endsub corp "
                "endtry endlet endvar endlocal endprogram"},
    {Word::True, "tt"}, {Word::False, "ff"},
};
// clang-format on

} // namespace

ArrayRef<Spelling> keywords() { return keywordTable; }

Tok keywordKind(StringRef word) {
  static const auto index = [] {
    llvm::StringMap<Tok> map;
    for (const Spelling &entry : keywordTable)
      map[entry.text] = entry.kind;
    return map;
  }();
  if (word.size() < 2)
    return Name;
  bool isFolded =
      llvm::all_of(word, [](unsigned char c) { return c < 'A' || (c > 'Z' && c < 128); });
  auto found = isFolded ? index.find(word) : index.find(foldedWord(word));
  return found == index.end() ? Name : found->second;
}

bool isReservedWord(StringRef word) {
  return llvm::is_contained<StringRef>({"if", "then", "else", "while", "do", "skip"}, word);
}

const Spelling *matchSymbol(StringRef text) {
  static const auto byFirstByte = [] {
    std::array<llvm::SmallVector<const Spelling *, 2>, 256> index;
    for (const Spelling &entry : symbolTable)
      index[entry.text.bytes_begin()[0]].push_back(&entry);
    return index;
  }();
  const Spelling *best = nullptr;
  for (const Spelling *entry : byFirstByte[text.bytes_begin()[0]])
    if ((!best || entry->text.size() > best->text.size()) && text.starts_with(entry->text))
      best = entry;
  return best;
}

Tok extendedKind(StringRef symbol) {
  for (const Spelling &entry : extendedSymbols)
    if (entry.text == symbol)
      return entry.kind;
  return Foreign;
}

Word wordOf(StringRef spelling) {
  static const auto index = [] {
    llvm::StringMap<Word> map;
    for (auto [word, spellings] : wordTable)
      for (StringRef each : llvm::split(spellings, ' '))
        map[each] = word;
    return map;
  }();
  return spelling.size() < 2 ? Word::None : index.lookup(foldedWord(spelling));
}

} // namespace imp::syntax
