// Names, scopes, and every check that is not grammar.
#pragma once

#include "imp/Parse/Parser.h"
#include "imp/Support/Meaning.h"

namespace imp {

/// Binds every name of a tree that was just parsed, and fills in its table of variables. It takes
/// a tree with errors too; for any other it goes on to shapes and aliases. `root` is that of a lone
/// expression, whose `inputs` settle the types that it leaves open.
void resolveNames(Program &program, const SourceFile &source, Diagnostics &diagnostics,
                  std::optional<ExprId> root = std::nullopt, ArrayRef<std::string> inputs = {});

/// Parses and resolves. Gives nothing exactly when it reports an error.
std::optional<Program> analyzeProgram(const SourceFile &source, const ParseOptions &options,
                                      Diagnostics &diagnostics);
std::optional<ParsedExpression> analyzeExpression(const SourceFile &source,
                                                  Diagnostics &diagnostics,
                                                  ArrayRef<std::string> inputs = {});

/// Reports what is valid but cannot run: a quantifier in code, a numeral outside --int's range.
/// For a whole program it also calls warnOfEndlessLoops.
void checkRunnable(const Program &program, const Meaning &meaning, Diagnostics &diagnostics,
                   Severity ofQuantifiers = Severity::Error);
void checkRunnable(const Program &program, ExprId root, const Meaning &meaning,
                   Diagnostics &diagnostics, Severity ofQuantifiers = Severity::Error);

/// Warns of each loop whose guard nothing in its body can change.
void warnOfEndlessLoops(const Program &program, Diagnostics &diagnostics);

/// Warns of each variable that is read, but neither assigned, declared nor among `inputs`, such as
/// `x=5`. This is for tools that start no run; a run gets the same warning from the runtime.
void warnOfUnsetVariables(const Program &program, ArrayRef<std::string> inputs,
                          const Meaning &meaning, Diagnostics &diagnostics);

} // namespace imp
