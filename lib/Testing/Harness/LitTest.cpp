// A finding as a lit test. Its first command repeats the trial; its second pins the answer.
#include "Compare.h"

#include "imp/Support/MeaningFlags.h"
#include "imp/Testing/Finding.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {
namespace {

using Words = std::vector<std::string>;

/// Quotes each word for the shell, and hides `%` from lit.
std::string commandLine(const Words &words) {
  std::string line;
  for (const std::string &word : words) {
    bool plain = !word.empty() && llvm::all_of(word, [](char c) {
      return llvm::isAlnum(c) || StringRef("-+=_/.,").contains(c);
    });
    line += plain ? " " : " '";
    for (char c : word)
      line += c == '\'' ? "'\\''" : c == '%' ? "%%" : std::string(1, c == '\n' ? ' ' : c);
    line += plain ? "" : "'";
  }
  return line;
}

/// The inverse of splitting the argument of --against.
std::string joinCommand(const Words &words) {
  std::string line;
  for (const std::string &word : words) {
    bool plain = !word.empty() && word.find_first_of(" \t\n'\"\\") == std::string::npos;
    line += line.empty() ? "" : " ";
    line += plain ? "" : "\"";
    for (char c : word)
      line.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    line += plain ? "" : "\"";
  }
  return line;
}

Words compileFlags(const Trial &trial) {
  Words flags;
  if (!trial.closedForms)
    flags.emplace_back("--no-closed-forms");
  if (trial.forcesBatches)
    flags.emplace_back("--force-batches");
  if (trial.vectorBits != Trial().vectorBits)
    flags.emplace_back(trial.vectorBits == 0 ? "--vectors=none" : "--vectors=avx2");
  return flags;
}

Words trialFlags(const Finding &finding, const HarnessOptions &options) {
  const Trial &trial = finding.trial;
  Words flags;
  if (trial.subject == Subject::Other)
    flags = {"--against", joinCommand(options.against)};
  else
    flags = {std::string("--engines=") + nameOf(trial.subject)};
  if (trial.handOver)
    flags.push_back("--hand-over=" + std::to_string(*trial.handOver));
  llvm::append_range(flags, compileFlags(trial));
  if (finding.test.inputs.empty())
    flags.emplace_back("--samples=0");
  return flags;
}

/// The `imp run` that is nearest to the trial.
Words runFlags(const Trial &trial) {
  Words flags{"--state"};
  if (trial.subject <= Subject::JitO3)
    llvm::append_range(flags, Words{"--engine=jit", nameOf(trial.subject) + strlen("jit")});
  else if (trial.subject != Subject::Auto)
    flags.emplace_back("--engine=interp");
  llvm::append_range(flags, compileFlags(trial));
  return flags;
}

std::string checksFor(const Answer &answer) {
  std::string lines;
  if (answer.ending == Answer::ok) {
    // FileCheck gives `[[` a meaning.
    for (const auto &[name, value] : answer.state)
      lines.append(value.starts_with("[[") ? "// CHECK{LITERAL}: " : "// CHECK: ")
          .append(name)
          .append(" = ")
          .append(value)
          .append("\n");
  } else if (answer.ending != Answer::endless && answer.ending != Answer::unfinished) {
    lines = "// CHECK: {{.*}}:" + std::to_string(answer.position.line) + ":" +
            std::to_string(answer.position.column) + ": error: {{.*}}\n";
  }
  return lines;
}

} // namespace

std::vector<std::string> flagsOf(const TestCase &test) {
  Words flags = meaningFlags(test.meaning);
  llvm::append_range(flags, notationFlags(test.notation));
  if (test.checksSpecs)
    flags.emplace_back("--check-specs");
  llvm::append_range(flags, test.choiceFlags());
  llvm::append_range(flags, test.arguments());
  return flags;
}

std::string toLitTest(const Finding &finding, const HarnessOptions &options) {
  TestCase test = finding.test;
  const std::string program = StringRef(test.text).trim('\n').str() + "\n";
  test.text = std::string(litHeaderLines, '\n') + program;
  const Answer answer = runReference(test, *parse(test), finding.budget, finding.trial.gas).answer;

  Words flags = flagsOf(test);
  if (finding.trial.gas)
    flags.push_back("--gas=" + finding.trial.gas->get_str());
  const std::string input = test.standardInput();
  const std::string run =
      input.empty() ? "// RUN: " : "// RUN: printf '%%s'" + commandLine({input}) + " | ";
  const std::string checks = checksFor(answer);

  std::string text = "// " + brief(finding.origin, 200) + ": " + nameOf(finding.trial.subject) +
                     " " + finding.verdict.message + "\n";
  text += run + "imp difftest %s" + commandLine(flags) + commandLine(trialFlags(finding, options));
  text += "\n";
  if (checks.empty()) {
    text += "//\n";
  } else {
    text += run;
    if (ExitCode code = exitCodeOf(answer.ending); code != ExitCode::Success)
      text += "%exits " + std::to_string(static_cast<int>(code)) + " ";
    text += "imp run %s" + commandLine(flags) + commandLine(runFlags(finding.trial)) +
            " 2>&1 | FileCheck %s --match-full-lines\n";
  }
  return text + "// END.\n" + program + checks;
}

} // namespace imp::difftest
