// One call of impRunBatches. It decides by measure how a loop runs: in lanes or one by one, alone
// or with the team, or not in batches at all. No choice that it makes can change an answer.
#pragma once

#include "Batch.h"

// In nanoseconds.
enum {
  /// Failed batches may take this long before they must pay for themselves.
  FreeWaste = 2000000,
  /// Until a loop has run for this long, its times are those of cold caches.
  WarmUpTime = 300000,
};

/// The kinds of code, as bits.
enum { Lanes = 1, Scalar = 2 };
/// So many races that lanes lose in a row settle the matter.
enum { SureDefeats = 3 };

typedef struct Driver {
  Job job;
  uint32_t number; ///< Of the loop.
  bool isForced;
  int64_t count; ///< Of this run.
  int64_t began, clock;
  /// The iterations that remain of a batch that failed. One of them is to blame.
  int64_t suspects;
  /// The kinds of code that the JIT may yet add.
  unsigned awaited;
  Batch batch;
} Driver;

/// The time since the last call.
static inline int64_t lap(Driver *driver) {
  int64_t before = driver->clock;
  return (driver->clock = now()) - before;
}

// Codes.c
/// Those of the first kind, and then those of the second, which may be 0.
Order impOrderCodes(const Driver *driver, unsigned first, unsigned second);
/// Asks the JIT, if there is one, for code of this kind that suits the values.
void impWishForCode(Driver *driver, unsigned kind);
/// Opens and runs the driver's batch.
int32_t impRunOwnBatch(Driver *driver, int64_t skipped, int64_t count, const Order *order);
/// Runs the next iterations, and commits or drops them.
int32_t impTryBatch(Driver *driver, int64_t count, const Order *order);
/// A batch has failed, perhaps only since its code is for narrower values. Tries those after it.
bool impTryWiderCodes(Driver *driver, int64_t count, Order order, int32_t failure);

static inline bool hasCode(const Driver *driver, unsigned kind) {
  return impOrderCodes(driver, kind, 0).count > 0;
}

static inline int64_t lanesOf(const Driver *driver, const Order *order) {
  return order->count ? driver->job.loop->codes[order->codes[0]].lanes : 0;
}

// Race.c
/// Times both kinds of code on the same iterations, in a small share of the loop's time.
void impRace(Driver *driver);
