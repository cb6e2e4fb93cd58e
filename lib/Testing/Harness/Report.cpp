#include "imp/Testing/Report.h"

#include "imp/Support/Plural.h"

#include "llvm/Support/Format.h"
#include "llvm/Support/FormatVariadic.h"

namespace imp::difftest {

namespace json = llvm::json;

void Report::clearProgress() {
  if (std::exchange(shown, std::nullopt))
    status << "\r\x1b[K";
}

void Report::progress(const Coverage &coverage) {
  using namespace std::chrono_literals;
  const Clock::time_point now = Clock::now();
  if (!status.is_displayed() || (shown && now - *shown < 100ms))
    return;
  shown = now;
  status << '\r' << coverage.cases << " of " << counted(campaign.count, options.noun) << ", "
         << counted(coverage.findings, "disagreement");
  if (coverage.cases > 0 && now - start > 2s) {
    double each = std::chrono::duration<double>(now - start).count() / double(coverage.cases);
    auto left = static_cast<uint64_t>(each * double(campaign.count - coverage.cases));
    status << llvm::format(", %lu:%02lu left", left / 60, left % 60);
  }
  status << "\x1b[K";
}

llvm::Error Report::found(uint64_t index, const Finding &finding, bool wasShrunk) {
  clearProgress();
  const std::string test = toLitTest(finding, campaign.harness);
  if (options.json)
    findings.push_back(json::Object{{"index", index},
                                    {"origin", json::fixUTF8(finding.origin)},
                                    {"engine", nameOf(finding.trial.subject)},
                                    {"message", json::fixUTF8(finding.verdict.message)},
                                    {"shrunk", wasShrunk},
                                    {"test", json::fixUTF8(test)}});
  else if (wasShrunk)
    out << test << '\n';
  else
    out << StringRef(test).split('\n').first << '\n';
  out.flush();
  if (options.folder.empty())
    return llvm::Error::success();
  return writeFile(
      llvm::formatv("{0}/finding-{1}-{2}.imp", options.folder, campaign.seed, index).str(), test);
}

void Report::summary(const Coverage &coverage) {
  clearProgress();
  constexpr std::array<const char *, 5> groups = {"endings", "modes", "paths", "engines", "runs"};
  auto counts = coverage.counts;
  // That these never happened is worth seeing.
  if (campaign.harness.against.empty())
    for (const char *path : {"took-word-path", "left-word-path", "came-back", "summarised"})
      counts["paths"].try_emplace(path, 0);

  if (options.json) {
    json::Object object{{"status", coverage.findings > 0 ? "disagree" : "agree"},
                        {"seed", std::to_string(campaign.seed)},
                        {"cases", coverage.cases},
                        {"findings", std::move(findings)}};
    for (const char *group : groups) {
      json::Object members;
      for (const auto &[name, count] : counts[group])
        members[name] = count;
      object[group] = std::move(members);
    }
    out << json::Value(std::move(object)) << '\n';
    return;
  }
  out << counted(coverage.cases, options.noun) << ", "
      << (coverage.findings > 0 ? counted(coverage.findings, "disagreement") : "no disagreement")
      << '\n';
  for (const char *group : groups) {
    std::string line = llvm::formatv("  {0,-8}", group);
    for (const auto &[name, count] : counts[group]) {
      if (line.size() + name.size() > 80) {
        out << line << '\n';
        line.assign(10, ' ');
      }
      line += llvm::formatv(" {0} {1},", name, count);
    }
    if (!counts[group].empty())
      out << StringRef(line).drop_back() << '\n';
  }
}

} // namespace imp::difftest
