#include "ParseContext.h"

namespace imp::syntax {

/// A little more than the report shows.
static constexpr unsigned maxErrors = 25;

ParseContext::ParseContext(Tokens &tokens, const Notation &notation, const ParseOptions &options,
                           Diagnostics &diagnostics)
    : Cursor(tokens), notation(notation), bodies(options.bodies), forBound(options.forBound),
      diagnostics(diagnostics), unbalanced(!tokens.errors.empty()) {
  for (const Diagnostic &problem : tokens.errors)
    diagnostics.add(problem);
}

bool ParseContext::error(DiagnosticName name, SourceRange range, const Twine &message,
                         const Twine &hint) {
  if (lost || gaveUp || range.begin == lastError)
    return false;
  lastError = range.begin;
  diagnostics.error(name, range, message, hint);
  if (++errorCount == maxErrors)
    giveUp();
  return true;
}

bool ParseContext::fail(DiagnosticName name, SourceRange range, const Twine &message,
                        const Twine &hint) {
  bool reported = error(name, range, message, hint);
  lost = true;
  return reported;
}

void ParseContext::giveUp() {
  gaveUp = lost = true;
  pos = tokens.list.size() - 1;
}

void ParseContext::exceedNesting(SourceRange range) {
  if (!gaveUp)
    diagnostics.error("nesting-limit", range,
                      "nesting is deeper than the limit of " + Twine(maxNesting) + " levels",
                      "split it up, with variables for the inner parts");
  giveUp();
}

bool ParseContext::isNumber(ExprId id) const {
  ExprKind kind = program[id].kind;
  bool hasOpenType = kind == ExprKind::Variable || kind == ExprKind::Old ||
                     kind == ExprKind::Element || kind == ExprKind::Call ||
                     kind == ExprKind::Choice || kind == ExprKind::Conditional ||
                     kind == ExprKind::List || kind == ExprKind::NewArray;
  return !isInvalid(id) && !program[id].isFormula() && !(hasOpenType && isExtended());
}

SourceRange ParseContext::takeName() {
  seenNames.insert(tokens.spelling(peek()));
  return take().range;
}

ExprId ParseContext::addInvalid(SourceRange range, std::optional<ExprId> part) {
  if (part && isInvalid(*part))
    return *part;
  ArrayRef<Link> links = part ? program.keep<Link>(Link{.operand = *part}) : ArrayRef<Link>();
  return program.add(Expr{.kind = ExprKind::Invalid, .range = range, .links = links});
}

Level::Level(ParseContext &in, unsigned &counter, unsigned step) : counter(counter), step(step) {
  counter += step;
  in.deepest = std::max(in.deepest, in.nesting);
  if (counter > maxNesting)
    in.exceedNesting(in.peek().range);
}

} // namespace imp::syntax
