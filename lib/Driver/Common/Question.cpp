#include "imp/Driver/Question.h"

#include "imp/Sema/Sema.h"

namespace imp::driver {

/// No user has a reason to define it.
static constexpr StringRef wrapper = "imp_eval'";

llvm::Expected<Question> Question::read(SourceFile expression, std::optional<SourceFile> file,
                                        SourceOptions &options, ArrayRef<std::string> inputs,
                                        const Streams &io) {
  Question question{std::move(expression), std::move(file)};
  Diagnostics &diagnostics = question.diagnostics;
  auto refuse = [&] {
    question.print(diagnostics, io);
    return alreadyReported(ExitCode::BadInput);
  };
  if (!question.file) {
    std::optional<ParsedExpression> parsed =
        analyzeExpression(question.expression, diagnostics, inputs);
    if (!parsed)
      return refuse();
    question.program = std::move(parsed->program);
    question.root = parsed->root;
    return question;
  }

  // Each part is read alone first, so that an error in one cannot spill into the other.
  Diagnostics alone;
  parseLoneExpression(question.expression, alone);
  const SourceFile *faulty = &question.expression;
  if (!alone.hasErrors()) {
    faulty = &*question.file;
    analyzeFile(*faulty, options, alone);
  }
  if (alone.hasErrors()) {
    alone.print(*faulty, io.err);
    return alreadyReported(ExitCode::BadInput);
  }

  std::string text =
      question.file->text().rtrim().rtrim('.').str() + "\nfunction " + wrapper.str() + "() = (";
  question.offset = text.size();
  llvm::Expected<SourceFile> whole = SourceFile::fromBytes(
      question.file->name(), text + question.expression.text().str() + "\n);");
  if (!whole)
    return whole.takeError();
  Diagnostics ofBoth;
  std::optional<Program> program = analyzeFile(*whole, options, ofBoth);
  // The warnings about the file's statements are of no concern here.
  for (const Diagnostic &diagnostic : ofBoth.all())
    if (!program || diagnostic.range.begin >= question.offset)
      diagnostics.add(diagnostic);
  if (!program)
    return refuse();
  question.program = std::move(*program);
  for (const Procedure &procedure : question.program.procedures)
    if (procedure.name == wrapper)
      question.root = question.program[procedure.body].as<Return>()->values.front();
  return question;
}

std::pair<const SourceFile &, SourceRange> Question::locate(SourceRange range) const {
  const SourceFile &source = range.begin < offset ? *file : expression;
  auto inSource = [&](uint32_t place) {
    return std::min<uint32_t>(range.begin < offset ? place : place - offset, source.text().size());
  };
  return {source, {inSource(range.begin), inSource(range.end)}};
}

void Question::print(const Diagnostics &found, const Streams &io) const {
  if (!file)
    return found.print(expression, io.err);
  for (Diagnostic diagnostic : found.all()) {
    auto [source, range] = locate(diagnostic.range);
    diagnostic.range = range;
    llvm::erase_if(diagnostic.notes,
                   [&](const Note &note) { return &locate(note.range).first != &source; });
    for (Note &note : diagnostic.notes)
      note.range = locate(note.range).second;
    Diagnostics one;
    one.add(std::move(diagnostic));
    one.print(source, io.err);
  }
}

llvm::Expected<Configuration> Question::loadState(ArrayRef<std::string> inputs,
                                                  const Meaning &meaning) {
  // Only a variable that the expression itself reads earns a warning if it has no value.
  for (uint32_t i = 0; i < program.variableCount() && file; ++i)
    if (std::optional<SourceRange> &place = program[VarId(i)].firstRead; place)
      place = place->begin < offset ? std::nullopt : std::optional(locate(*place).second);
  return loadInputs(program, expression, inputs, meaning);
}

} // namespace imp::driver
