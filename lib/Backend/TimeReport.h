// The time that each phase takes, for --time-report.
#pragma once

#include "imp/Support/Basics.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

#include <chrono>

namespace imp::native {

class TimeReport {
public:
  /// Counts the time that `action` takes, less that of phases within it, towards `phase`.
  template <class Action>
  decltype(auto) time(const char *phase, Action action) {
    struct Restore {
      TimeReport &report;
      const char *outer;
      ~Restore() { report.switchTo(outer); }
    } restore{*this, switchTo(phase)};
    return action();
  }

  void add(const char *phase, double seconds) { phases[phase] += seconds; }

  /// Takes the phases of another thread.
  void addBackground(const TimeReport &other) {
    for (auto [phase, seconds] : other.phases)
      background[phase] += seconds;
  }

  void print(llvm::raw_ostream &out) {
    switchTo(current);
    double total = 0;
    auto line = [&](const llvm::Twine &phase, double seconds) {
      out << llvm::format("%10.1f ms  ", seconds * 1000) << phase << '\n';
    };
    for (auto [phase, seconds] : phases) {
      line(phase, seconds);
      total += seconds;
    }
    line("total", total);
    for (auto [phase, seconds] : background)
      line(phase + ", in the background", seconds);
  }

private:
  using Clock = std::chrono::steady_clock;

  const char *switchTo(const char *phase) {
    Clock::time_point now = Clock::now();
    if (current)
      add(current, std::chrono::duration<double>(now - since).count());
    since = now;
    return std::exchange(current, phase);
  }

  llvm::MapVector<StringRef, double> phases, background;
  const char *current = nullptr;
  Clock::time_point since;
};

} // namespace imp::native
