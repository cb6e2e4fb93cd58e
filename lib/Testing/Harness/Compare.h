// Answers as `imp run --json` writes them, and what sets two of them apart.
#pragma once

#include "imp/Platform/Child.h"
#include "imp/Testing/Trial.h"

namespace imp::difftest {

/// The start of `text`, escaped so that it fits in one line.
std::string brief(StringRef text, size_t length = 60);

/// How a child ended and what it said on standard error, in one line.
std::string describe(const ChildResult &child);

std::string toJson(const Answer &answer);
std::optional<Answer> fromJson(StringRef text);

/// The exit code of `imp run` for a run that ends so.
ExitCode exitCodeOf(StringRef ending);

/// Each gives the first difference, in words that follow an engine's name, or "".
std::string compareStates(const Values &expected, const Values &actual);
std::string compareOutput(StringRef expected, StringRef actual);

/// Holds what one of our engines did against the interpreter.
Verdict compare(const Expectation &expected, const Trial &trial, const ChildResult &child);

} // namespace imp::difftest
