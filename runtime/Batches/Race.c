// Whether lanes are faster than scalar code, on the values that the run has.
#include "Driver.h"

// In nanoseconds.
enum {
  ShortestRace = 20000,
  /// A JIT compiles the rival of the lanes only for a loop that has run for this long.
  RivalTime = 80000000,
};

/// The time of a batch that is then dropped, or -1 if it fails.
static int64_t timeBatch(Driver *driver, int64_t skipped, int64_t count, const Order *order,
                         clockid_t clock) {
  int64_t start = readClock(clock);
  int32_t outcome = impRunOwnBatch(driver, skipped, count, order);
  int64_t time = readClock(clock) - start;
  impDropBatch(&driver->batch);
  return outcome == ImpBatchDone ? time : -1;
}

void impRace(Driver *driver) {
  Job *job = &driver->job;
  Record *record = job->record;
  if (record->spent >= RivalTime && !hasCode(driver, Scalar))
    impWishForCode(driver, Scalar);
  Order lanes = impOrderCodes(driver, Lanes, 0), scalar = impOrderCodes(driver, Scalar, 0);
  record->nextRace = record->spent + record->spent / 4;
  int64_t count = lesser(
      (int64_t)((double)greater(record->spent / 128, ShortestRace) / record->rate), record->size);
  count = lesser(greater(count, 2 * lanesOf(driver, &lanes)), lesser(job->left, job->mostSize));
  double time = (double)count * record->rate;
  bool isAffordable = 8 * time <= (double)record->spent ||
                      (job->loop->shape.bound != IMP_NO_SLOT && 32 * count <= job->left);
  if (!lanes.count || !scalar.count || !isAffordable)
    return;
  // The thread's own clock leaves out the time for which it is held up, but is slow to read.
  clockid_t clock = time > 2 * ShortestRace ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC;
  int64_t inLanes = timeBatch(driver, 0, count, &lanes, clock);
  int64_t oneByOne = 0;
  // Scalar code stops once it has lost.
  for (int64_t done = 0, piece = time > ShortestRace ? count / 4 + 1 : count;
       done < count && oneByOne >= 0 && oneByOne < inLanes; done += piece) {
    int64_t more = timeBatch(driver, done, lesser(piece, count - done), &scalar, clock);
    oneByOne = more < 0 ? -1 : oneByOne + more;
  }
  lap(driver);
  if (inLanes < 0 || oneByOne < 0)
    return;
  // A short batch flatters scalar code. A verdict is soon checked until it has come several times.
  bool lose = 10 * oneByOne < 9 * inLanes;
  bool isSettled = lose ? record->defeats + 1 >= SureDefeats : record->defeats == 0;
  record->defeats = lose ? (uint8_t)lesser(record->defeats + 1, SureDefeats) : 0;
  record->nextRace = record->spent + (inLanes + oneByOne) * (isSettled ? 128 : 4);
}
