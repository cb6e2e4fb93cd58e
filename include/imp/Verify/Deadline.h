// The time by which a question must be answered.
#pragma once

#include <algorithm>
#include <chrono>

namespace imp {

class Deadline {
public:
  explicit Deadline(double seconds) : total(seconds), allowed(seconds), start(Clock::now()) {}

  /// One with the same stages that ends after this part of the time that is left.
  Deadline share(double part) const {
    Deadline sooner = *this;
    sooner.allowed -= (1 - part) * std::max(secondsLeft(), 0.0);
    return sooner;
  }

  double secondsLeft() const {
    return allowed - std::chrono::duration<double>(Clock::now() - start).count();
  }
  bool passed() const { return secondsLeft() <= 0; }

  /// The processor time, in seconds, that one stage of a search deserves. A longer timeout buys
  /// deeper searches, and a short one still lets several stages run.
  double stage() const { return std::max(total / 10, std::min(total / 3, 1.0)); }

private:
  using Clock = std::chrono::steady_clock;
  double total;
  double allowed;
  Clock::time_point start;
};

} // namespace imp
