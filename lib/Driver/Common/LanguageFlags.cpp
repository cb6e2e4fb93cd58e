// The flags that say how a program is read and what it means. They come from the command line,
// and from a comment `// imp: ...` before the program's first token.
#include "imp/Driver/Loading.h"
#include "imp/Sema/Sema.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::driver {

void addNotationOptions(Command &command, ParseOptions &options) {
  command.choice<Bodies>(
      "--bodies", options.bodies,
      {{"tight", Bodies::Tight}, {"indent", Bodies::Indent}, {"greedy", Bodies::Greedy}},
      "A body without brackets or closer is one statement, the indented lines, or all up to the "
      "enclosing bracket");
  command.choice<ForBound>("--for", options.forBound,
                           {{"inclusive", ForBound::Inclusive}, {"exclusive", ForBound::Exclusive}},
                           "Whether 'for i := a to b' takes a turn for b");
  command.flag("--core", options.coreOnly,
               "Refuse arrays, procedures and all else beyond core IMP");
}

void addMeaningOptions(Command &command, Meaning &meaning) {
  command.choose(
      "--int", {"exact", "checked", "wrap", "nat"},
      "Integers are unbounded (default), 64 bits that stop or wrap on overflow, or natural numbers",
      [&meaning](size_t index) {
        constexpr std::array modes{IntMode::Exact, IntMode::Checked, IntMode::Wrap, IntMode::Exact};
        meaning.intMode = modes[index];
        meaning.naturals = index == modes.size() - 1;
      });
  command.choice<DivMode>(
      "--div", meaning.divMode,
      {{"trunc", DivMode::Trunc}, {"floor", DivMode::Floor}, {"euclid", DivMode::Euclid}},
      "Division rounds as in C (default), Python, or Dafny and SMT-LIB");
  command.flag("--strict", meaning.strict,
               "The rules to the letter: no unset variable reads as 0, no operand is skipped");
  command.flag("--no-newline", meaning.endsLines, "'print' writes only its items", false);
  // GMP aborts on an integer of 2^37 bits, and a product may be twice the limit.
  command.number("--max-bits", meaning.maxBits, 128, uint64_t{1} << 35,
                 "Stop when an integer outgrows this many bits (default 2^28)");
  command.number("--max-depth", meaning.maxDepth, 0, uint64_t{1} << 32,
                 "Stop when more calls than this are in progress (default 10^6)");
}

/// Gives what is wrong with the flag, or "". One that the command line has too is only checked.
static std::string applyFlag(StringRef flag, SourceOptions &options) {
  StringRef name = flag.split('=').first;
  SourceOptions unused;
  SourceOptions &target = options.command && options.command->wasGiven(name) ? unused : options;
  Command flags;
  addNotationOptions(flags, target.parse);
  addMeaningOptions(flags, target.meaning);
  bool isWord = name.starts_with("--") && name != "--help";
  if (!isWord || !flags.hasOption(name))
    return quoteForMessage(name) + " is no flag of meaning or notation";
  return flags.parse(flag.str());
}

static void applyComment(StringRef text, const SourceFile &source, SourceOptions &options,
                         Diagnostics &diagnostics) {
  bool isLineComment = text.consume_front("//");
  text = text.ltrim();
  if (!isLineComment || !text.consume_front("imp:"))
    return;
  llvm::SmallVector<StringRef> flags;
  llvm::SplitString(text, flags);
  // Prose may start so too, as in `// imp: a small language`.
  if (flags.empty() || (!flags.front().starts_with("-") && !flags.front().contains('=')))
    return;
  for (StringRef flag : flags) {
    auto begin = static_cast<uint32_t>(flag.begin() - source.text().begin());
    if (std::string problem = applyFlag(flag, options); !problem.empty())
      diagnostics.error("file-flag", {begin, begin + static_cast<uint32_t>(flag.size())}, problem,
                        "a file may set --int, --div, --strict, --no-newline, --max-bits, "
                        "--max-depth, --bodies, --for and --core, as in --div=floor");
  }
}

void applyFileFlags(const SourceFile &source, SourceOptions &options, Diagnostics &diagnostics) {
  if (source.text().contains("imp:"))
    for (SourceRange comment : leadingComments(source))
      applyComment(source.text().slice(comment.begin, comment.end), source, options, diagnostics);
}

std::optional<Program> analyzeFile(const SourceFile &source, SourceOptions &options,
                                   Diagnostics &diagnostics) {
  applyFileFlags(source, options, diagnostics);
  return analyzeProgram(source, options.parse, diagnostics);
}

} // namespace imp::driver
