// What the files that run batches share. Loops.h explains the idea.
#pragma once

#include "Private.h"

#include <time.h>

/// What one thread has learnt of a loop. Times are in nanoseconds.
typedef struct ImpLoopRecord {
  int64_t size;  ///< Of the next batch.
  double rate;   ///< The time of an iteration.
  int64_t spent; ///< On batches that were committed.
  int64_t wasted;
  int64_t nextRace; ///< A value of `spent`.
  uint32_t givenUp; ///< A bit for each code that fails too often.
  uint8_t strikes;  ///< Against the first choice of code.
  uint8_t defeats;  ///< The races that lanes have lost in a row.
  ImpLoopCounts counts;
} Record;

/// One run of a loop.
typedef struct Job {
  ImpRun *run;
  const ImpLoop *loop;
  Record *record;
  /// The caller's, which are those after the last batch that was committed.
  int64_t *slots;
  int64_t left;      ///< Iterations, or more than there can be if the counter has no bound.
  int64_t mostSize;  ///< Of a batch.
  size_t savedBytes; ///< For each iteration.
  uint32_t intMode;
  bool isNested; ///< In a batch of another loop.
} Job;

/// A batch's own description of an array that it stores to. The elements are the array's.
typedef struct Window {
  ImpArray array;
  size_t begin, end; ///< The bytes that it may use.
  char *saved;       ///< What they were.
} Window;

typedef struct Batch {
  int64_t count;
  uint32_t code; ///< The one that ran it.
  uint32_t windowCount;
  Window windows[ImpMostWindows];
  int64_t slots[ImpMostSlots + ImpMostGenerators * ImpMostLanes];
} Batch;

/// Codes of a loop, by index, in the order in which to try them.
typedef struct Order {
  uint32_t count;
  uint8_t codes[ImpMostBatchCodes];
} Order;

static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }

static inline int64_t readClock(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}
static inline int64_t now(void) { return readClock(CLOCK_MONOTONIC); }

// Batch.c
/// Sets `mostSize` and `savedBytes`, unless the values are such that no batch could be committed.
bool impAdmitsBatches(Job *job);
/// Prepares the `count` iterations that follow the next `skipped`. It reads the job's slots.
bool impOpenBatch(const Job *job, Batch *batch, int64_t skipped, int64_t count);
/// Runs the first code of `order` whose ranges the values fit. It reads nothing that changes.
int32_t impRunBatch(ImpRun *run, const ImpLoop *loop, Batch *batch, const Order *order);
/// For the next batch in order, once it is done. If this fails, nothing has changed.
bool impCommitBatch(Job *job, Batch *batch);
/// To follow impOpenBatch, unless the batch has been committed.
void impDropBatch(Batch *batch);

// Pace.c
/// Notes that `count` iterations took `time`, and sets the size of the next batch.
void impNotePace(const Job *job, int64_t count, int64_t time);
/// A size from the seed, for a run that forces batches.
int64_t impDrawSize(ImpRun *run);

// Team.c
/// Whether there are helpers, which it starts if need be.
bool impHasTeam(ImpRun *run);
/// Shares batches among the threads until the job is over or the clock passes `deadline`. If a
/// batch fails, it gives the count of that, and else 0.
int64_t impShareBatches(Job *job, const Order *order, int64_t leastSize, int64_t deadline);
