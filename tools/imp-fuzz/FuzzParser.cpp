// The libFuzzer target: any bytes must give a program or a diagnostic, and a program must
// print as text that reads back as itself.
#include "imp/AST/Printer.h"
#include "imp/Format/Formatter.h"
#include "imp/Sema/Sema.h"
#include "imp/Sema/Specifications.h"

#include "llvm/Support/raw_ostream.h"

using namespace imp;

namespace {

[[noreturn]] void fail(const char *claim, StringRef detail) {
  llvm::errs() << "imp-fuzz: it does not hold that " << claim << '\n' << detail << '\n';
  std::abort();
}

void require(bool holds, const char *claim, StringRef detail = "") {
  if (!holds)
    fail(claim, detail);
}

void checkDiagnostics(const SourceFile &source, const Diagnostics &diagnostics, bool parsed) {
  require(parsed != diagnostics.hasErrors(), "there is either a valid program or an error");
  for (const Diagnostic &diagnostic : diagnostics.all())
    require(!diagnostic.name.empty() && diagnostic.range.begin <= diagnostic.range.end &&
                diagnostic.range.end <= source.text().size(),
            "a diagnostic has a name and lies in the text", diagnostic.message);
  diagnostics.print(source, llvm::nulls());
}

Program readBack(const std::string &text) {
  const SourceFile source = llvm::cantFail(SourceFile::fromBytes("printed.imp", text));
  Diagnostics diagnostics;
  std::optional<Program> program = analyzeProgram(source, {}, diagnostics);
  if (!program)
    fail("a printed program parses", text);
  return std::move(*program);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  StringRef bytes(reinterpret_cast<const char *>(data), size);
  std::optional<SourceFile> source =
      llvm::expectedToOptional(SourceFile::fromBytes("fuzz.imp", bytes));
  if (!source)
    return 0;

  Diagnostics ofExpression;
  bool isExpression = analyzeExpression(*source, ofExpression).has_value();
  checkDiagnostics(*source, ofExpression, isExpression);

  // The length picks the option, so that every input is a plain source file.
  Diagnostics diagnostics;
  Bodies bodies = size % 2 == 0 ? Bodies::Checked : Bodies(size / 2 % 4);

  std::optional<Program> program = analyzeProgram(*source, {bodies}, diagnostics);
  checkDiagnostics(*source, diagnostics, program.has_value());
  if (!program)
    return 0;
  std::string formatted = formatSource(*program, *source, Style::Ascii);
  require(isSameProgram(readBack(formatted), *program), "formatting keeps a program", formatted);
  // A statement is printed without the declaration that may make a keyword its variable.
  if (program->declarations.empty()) {
    std::string printed = toString(*program, program->body);
    Program again = readBack(printed);
    require(toString(again, again.body) == printed, "a printed program reads back as itself",
            printed);
  }
  checkRunnable(*program, {.intMode = IntMode::Checked}, diagnostics);
  warnOfUntestedSpecifications(*program, diagnostics);
  diagnostics.print(*source, llvm::nulls());
  return 0;
}
