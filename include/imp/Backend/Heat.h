// When the JIT compiles a version of a loop or a procedure. Internal.
//
// Time is counted in visits of general code to any of them. A loop gets hot by one long run, so the
// outermost loop that is turning is first, and its nest is compiled as one.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

namespace imp::native {

class Heat {
public:
  using Clock = std::chrono::steady_clock;

  /// About 0.1 ms, where compiling takes 10 ms or more.
  static constexpr uint64_t longRun = 3000;
  /// So many times as many make it hot in short runs, or inside a loop that has code.
  static constexpr uint64_t patience = 16;
  /// Threads gain even where compiled inner loops leave general code little to do.
  static constexpr std::chrono::microseconds longBatchRun{200};

  /// Places are numbered in the order of adding.
  void add(std::optional<uint32_t> enclosingLoop) { places.push_back({enclosingLoop}); }
  size_t size() const { return places.size(); }
  std::optional<uint32_t> parentOf(uint32_t place) const { return places[place].parent; }

  void visit(uint32_t place);
  bool isHot(uint32_t place) const;
  bool isHotForBatches(uint32_t place, Clock::time_point now);
  /// Whatever got hot in the meantime may now have no need of code, so all begin again.
  void noteCompiled(uint32_t place);

private:
  struct Place {
    std::optional<uint32_t> parent;
    bool hasCode = false;
    uint64_t lastVisit = 0, runStart = 0;
    uint64_t visits = 0;                        ///< Since `epoch`.
    std::optional<Clock::time_point> firstWish; ///< In this run.
  };

  std::vector<Place> places;
  uint64_t time = 0, epoch = 0;
};

} // namespace imp::native
