// Runs a loop in batches, and decides by measure how: in lanes or one by one, alone or with the
// team, or not at all. No choice here can change an answer.
#include "Batch.h"

#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

// In nanoseconds.
enum {
  /// Failed batches may take this long before they must pay for themselves.
  FreeWaste = 2000000,
  /// What it costs the caller to take one iteration itself.
  BlockedTime = 1000,
  FirstRace = 300000,
  ShortestRace = 20000,
  /// A JIT compiles the rival of the lanes only for a loop that has run for this long.
  RivalTime = 80000000,
  /// It takes about a tenth of the first to start the team, and of the second to wake it.
  StartTime = 2000000,
  WakeTime = 250000,
};

enum { Lanes = 1, Scalar = 2 };
enum { SureDefeats = 3 };

typedef struct Driver {
  Job job;
  uint32_t number;
  bool isForced;
  int64_t count; ///< Of this run.
  int64_t began, clock;
  /// The iterations that remain of a batch that failed. One of them is to blame.
  int64_t suspects;
  /// The kinds of code that the JIT may yet add.
  unsigned awaited;
  Batch batch;
} Driver;

static unsigned kindOf(const ImpBatchCode *code) { return code->lanes ? Lanes : Scalar; }

static void addCodes(const Driver *driver, unsigned kind, Order *order) {
  const ImpLoop *loop = driver->job.loop;
  uint32_t count = __atomic_load_n(&loop->shape.codeCount, __ATOMIC_ACQUIRE);
  for (uint32_t i = 0; i < count; ++i) {
    const ImpBatchCode *code = &loop->codes[i];
    if (kindOf(code) == kind && !(driver->job.record->givenUp >> i & 1) &&
        !(code->unfitUnits >> driver->job.run->vectorUnit & 1))
      order->codes[order->count++] = (uint8_t)i;
  }
}

static Order orderOf(const Driver *driver, unsigned first, unsigned second) {
  Order order = {0};
  addCodes(driver, first, &order);
  addCodes(driver, second, &order);
  return order;
}

static int64_t lanesOf(const Driver *driver, const Order *order) {
  return order->count ? driver->job.loop->codes[order->codes[0]].lanes : 0;
}

static int64_t lap(Driver *driver) {
  int64_t before = driver->clock;
  return (driver->clock = now()) - before;
}

/// Asks the JIT, if there is one, for code of this kind that suits the values.
static void wish(Driver *driver, unsigned kind) {
  Job *job = &driver->job;
  if (!job->run->jit.findBatchCode)
    return;
  const ImpLoopShape *shape = &job->loop->shape;
  job->slots[shape->count] = lesser(job->left, shape->bound == IMP_NO_SLOT ? 1 << 20 : 1 << 28);
  job->slots[shape->last] =
      job->slots[shape->counter] + (job->slots[shape->count] - 1) * shape->step;
  bool mayCome = impFindBatchCode(job->run, driver->number, kind == Lanes, job->slots);
  driver->awaited = mayCome ? driver->awaited | kind : driver->awaited & ~kind;
  lap(driver);
}

static int32_t runBatch(Driver *driver, int64_t skipped, int64_t count, const Order *order) {
  Job *job = &driver->job;
  driver->batch.code = order->codes[order->count - 1];
  return impOpenBatch(job, &driver->batch, skipped, count)
             ? impRunBatch(job->run, job->loop, &driver->batch, order)
             : ImpBatchFailed;
}

static void noteWaste(Driver *driver, int64_t count) {
  Record *record = driver->job.record;
  // The limit is for a thread that the system has held up.
  record->wasted +=
      lesser(lap(driver), FreeWaste / 8 + (int64_t)(2 * record->rate * (double)count));
}

static int32_t tryBatch(Driver *driver, int64_t count, const Order *order) {
  int32_t outcome = runBatch(driver, 0, count, order);
  if (outcome == ImpBatchDone && impCommitBatch(&driver->job, &driver->batch)) {
    impNotePace(&driver->job, count, lap(driver));
    driver->suspects = greater(driver->suspects - count, 0);
    return ImpBatchDone;
  }
  impDropBatch(&driver->batch);
  noteWaste(driver, count);
  return outcome == ImpBatchDone ? ImpBatchFailed : outcome;
}

/// Gives up a code that is too narrow for more than about a fifth of the batches.
static void strike(Driver *driver, uint32_t code) {
  Record *record = driver->job.record;
  enum { PerFailure = 4, Most = 16 };
  if (driver->isForced || (record->strikes += PerFailure) < Most)
    return;
  record->givenUp |= 1U << code;
  record->strikes = 0;
  record->wasted = 0;
}

/// A batch has failed, perhaps only since its code is for narrower values. Tries those after it.
static bool tryWiderCodes(Driver *driver, int64_t count, Order order, int32_t failure) {
  uint32_t first = driver->batch.code;
  int32_t outcome = failure;
  while (outcome != ImpBatchDone && driver->batch.code != order.codes[order.count - 1]) {
    uint8_t *next = (uint8_t *)memchr(order.codes, (int)driver->batch.code, order.count) + 1;
    order.count -= (uint32_t)(next - order.codes);
    memmove(order.codes, next, order.count);
    outcome = tryBatch(driver, count, &order);
  }
  if (outcome == ImpBatchDone || (failure == ImpBatchOutgrown && count == 1))
    strike(driver, first);
  if (outcome == ImpBatchDone)
    driver->suspects = 0;
  return outcome == ImpBatchDone;
}

/// The time of a batch that is then dropped, or -1 if it fails.
static int64_t timeBatch(Driver *driver, int64_t skipped, int64_t count, const Order *order,
                         clockid_t clock) {
  int64_t start = readClock(clock);
  int32_t outcome = runBatch(driver, skipped, count, order);
  int64_t time = readClock(clock) - start;
  impDropBatch(&driver->batch);
  return outcome == ImpBatchDone ? time : -1;
}

/// Times both kinds of code on the same iterations, in a small share of the loop's time.
static void race(Driver *driver) {
  Job *job = &driver->job;
  Record *record = job->record;
  if (record->spent >= RivalTime && orderOf(driver, Scalar, 0).count == 0)
    wish(driver, Scalar);
  Order lanes = orderOf(driver, Lanes, 0), scalar = orderOf(driver, Scalar, 0);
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

/// In a short run, moving elements to the cache of another core costs what the thread gains.
static int64_t leastTimeToShare(const Job *job) {
  return job->loop->shape.usesArrays ? StartTime : WakeTime;
}

static bool isWorthSharing(const Driver *driver, int64_t leastSize) {
  const Job *job = &driver->job;
  if (job->isNested || job->run->threads == 1 || driver->suspects > 0)
    return false;
  if (driver->isForced)
    return impDrawSize(job->run) % 4 != 0 && impHasTeam(job->run);
  double ahead = job->loop->shape.bound == IMP_NO_SLOT ? (double)(driver->clock - driver->began) / 2
                                                       : (double)job->left * job->record->rate;
  return job->left >= 2 * leastSize && ahead >= (double)leastTimeToShare(job) &&
         (job->run->team || ahead + (double)job->record->spent >= StartTime) &&
         impHasTeam(job->run);
}

static void share(Driver *driver, const Order *order, int64_t leastSize) {
  Job *job = &driver->job;
  Record *record = job->record;
  // Only a thread that works alone can race, or take new code.
  int64_t untilRace = !job->loop->shape.hasLanes ? INT64_MAX / 2 : record->nextRace - record->spent;
  int64_t time = driver->awaited ? StartTime : greater(untilRace, 5 * (int64_t)StartTime);
  driver->suspects = impShareBatches(job, order, leastSize, driver->clock + time);
  lap(driver);
}

static bool wastesTooMuch(const Driver *driver, bool inLanes) {
  const Record *record = driver->job.record;
  enum { MostBlocks = 64 };
  return driver->isForced ? record->strikes >= MostBlocks
                          : record->wasted > FreeWaste + record->spent / (inLanes ? 1 : 4);
}

/// Saving elements, and moving them between the caches of two cores, can take longer than the work.
static bool savesTooMuch(const Driver *driver) {
  const Job *job = &driver->job;
  const double leastTimePerByte = 0.2;
  return !driver->isForced && job->record->spent >= FirstRace / 4 &&
         job->record->rate < leastTimePerByte * (double)job->savedBytes;
}

static ImpBatchesOutcome decline(Driver *driver) {
  driver->job.run->leastSpans[driver->number] = INT64_MAX;
  return ImpLoopDeclined;
}

/// The caller's own code is as quick as a scalar batch, and needs no call. Longer runs are judged
/// anew.
static ImpBatchesOutcome avoidRunsUpTo(Driver *driver, int64_t count) {
  Job *job = &driver->job;
  job->run->leastSpans[driver->number] =
      count > INT32_MAX ? INT64_MAX : 2 * count * (int64_t)magnitudeOf(job->loop->shape.step);
  job->record->defeats = 0;
  job->record->nextRace = 0;
  return job->left > 0 ? ImpLoopDeclined : ImpLoopPaused;
}

static ImpBatchesOutcome block(Driver *driver, bool inLanes) {
  driver->job.record->wasted += BlockedTime;
  driver->job.record->strikes += driver->isForced;
  return wastesTooMuch(driver, inLanes) ? decline(driver) : ImpLoopBlocked;
}

/// Whether it pays to run batches one by one, where no code does so in lanes.
static bool mayShare(const Job *job) { return !job->isNested && impCountThreads(job->run) > 1; }

/// No code fits the values. A caller that has much to do should keep asking for it.
static ImpBatchesOutcome await(Driver *driver, const Order *order) {
  Job *job = &driver->job;
  if (job->loop->shape.hasLanes)
    wish(driver, Lanes);
  if (!(driver->awaited & Lanes) && mayShare(job))
    wish(driver, Scalar);
  enum { CyclesToCompile = 1 << 25 };
  if (!driver->awaited)
    return order->count ? block(driver, false) : decline(driver);
  bool isLong =
      job->loop->shape.bound != IMP_NO_SLOT && job->left > CyclesToCompile / job->loop->shape.cost;
  return isLong ? ImpLoopBlocked : ImpLoopPaused;
}

static Order chooseOrder(Driver *driver) {
  bool prefersScalar =
      driver->isForced ? impDrawSize(driver->job.run) % 8 == 0 : driver->job.record->defeats > 0;
  return prefersScalar ? orderOf(driver, Scalar, Lanes) : orderOf(driver, Lanes, Scalar);
}

static ImpBatchesOutcome drive(Driver *driver) {
  Job *job = &driver->job;
  Record *record = job->record;
  const ImpLoopShape *shape = &job->loop->shape;
  for (bool hasWished = false; job->left > 0;) {
    if (__atomic_load_n(&job->run->isCancelled, __ATOMIC_RELAXED))
      return ImpLoopPaused;
    if (!driver->isForced && shape->hasLanes && !driver->suspects &&
        record->spent >= greater(record->nextRace, FirstRace))
      race(driver);
    for (unsigned kind = Lanes; kind <= Scalar; ++kind)
      if ((driver->awaited & kind) || (driver->isForced && orderOf(driver, kind, 0).count == 0))
        wish(driver, kind);
    Order order = chooseOrder(driver);
    int64_t lanes = lanesOf(driver, &order);
    if (wastesTooMuch(driver, lanes > 0) || savesTooMuch(driver))
      return decline(driver);
    if (!driver->isForced && order.count && !lanes && !driver->awaited && !mayShare(job) &&
        (record->defeats >= SureDefeats || orderOf(driver, Lanes, 0).count == 0))
      return avoidRunsUpTo(driver, driver->count);
    int64_t small = lanes ? 2 * lanes : 1;
    if (order.count && isWorthSharing(driver, small)) {
      share(driver, &order, small);
      continue;
    }

    int64_t count = driver->isForced ? impDrawSize(job->run) : greater(record->size, small);
    if (driver->suspects)
      count = lesser(count, driver->suspects > small ? greater(driver->suspects / 4, small)
                                                     : (driver->suspects + 1) / 2);
    count = lesser(count, job->mostSize);
    // Half as much again is better than an odd end.
    if (job->left <= (driver->suspects ? count : lesser(count + count / 2, job->mostSize)))
      count = job->left;
    int32_t outcome = order.count ? tryBatch(driver, count, &order) : ImpBatchMisfit;
    if (outcome == ImpBatchMisfit) {
      uint32_t before = orderOf(driver, Lanes, Scalar).count;
      ImpBatchesOutcome waiting = await(driver, &order);
      if (hasWished || orderOf(driver, Lanes, Scalar).count == before)
        return waiting;
      hasWished = true;
    } else if (outcome == ImpBatchDone) {
      record->strikes -= record->strikes > 0 && !driver->isForced;
      if (shape->hasLanes && !record->defeats && !job->loop->codes[driver->batch.code].lanes)
        wish(driver, Lanes);
    } else if (count > small || !tryWiderCodes(driver, count, order, outcome)) {
      driver->suspects = count;
      if (count == 1)
        return block(driver, lanes > 0);
    }
  }
  return ImpLoopPaused;
}

/// The iterations before the counter passes its bound. It stays clear of the ends of a word.
static int64_t countIterations(const ImpLoopShape *shape, const int64_t *slots) {
  const int64_t far = INT64_MAX - ((int64_t)1 << 32), most = (int64_t)1 << 60;
  int64_t sign = shape->step > 0 ? 1 : -1;
  Wide last =
      shape->bound == IMP_NO_SLOT ? far : (Wide)sign * slots[shape->bound] - !shape->includesBound;
  Wide span = (last < far ? last : far) - (Wide)sign * slots[shape->counter];
  return span < 0 ? 0 : (span < most ? (int64_t)span : most) / (sign * shape->step) + 1;
}

/// A run that has ended without lanes, and too soon for threads, has gained nothing.
static bool wasTooShort(const Driver *driver) {
  bool lacksLanes = driver->job.record->defeats >= SureDefeats ||
                    (orderOf(driver, Lanes, 0).count == 0 && !(driver->awaited & Lanes));
  return !driver->isForced && driver->job.left == 0 && lacksLanes &&
         driver->clock - driver->began < leastTimeToShare(&driver->job) / 2;
}

/// Lanes of doubles need the usual rounding and no traps, and a host's flags must stay as they are.
static ImpBatchesOutcome driveWithDefaultRounding(Driver *driver) {
#if defined(__x86_64__)
  if (!driver->job.isNested) {
    unsigned control = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK);
    ImpBatchesOutcome outcome = drive(driver);
    _mm_setcsr(control);
    return outcome;
  }
#endif
  return drive(driver);
}

uint32_t impRunBatches(ImpRun *run, uint32_t number, int64_t *slots) {
  Driver driver; // The batch is large, and is filled as it is needed.
  memset(&driver, 0, offsetof(Driver, batch));
  const ImpLoop *loop = &run->program.loops[number];
  int64_t count = countIterations(&loop->shape, slots);
  driver.job = (Job){.run = run,
                     .loop = loop,
                     .record = &run->records[number],
                     .slots = slots,
                     .left = count,
                     .intMode = run->program.settings.intMode,
                     .isNested = run->isSpeculating};
  driver.number = number;
  driver.count = count;
  driver.isForced = run->program.settings.forcesBatches;
  if (count == 0)
    return ImpLoopDeclined;
  if (!driver.isForced &&
      (!loop->shape.hasLanes ||
       (!run->jit.findBatchCode && !run->isSpeculating && !orderOf(&driver, Lanes, 0).count))) {
    if (!mayShare(&driver.job))
      return decline(&driver);
    // A loop inside this one may make better use of the threads.
    if (count < 2 * (int64_t)run->threads)
      return ImpLoopDeclined;
  }
  if (!impAdmitsBatches(&driver.job))
    return block(&driver, false);
  if (!run->isSpeculating)
    impCountThreads(run);
  driver.began = driver.clock = now();
  ImpBatchesOutcome outcome = driveWithDefaultRounding(&driver);
  return wasTooShort(&driver) ? avoidRunsUpTo(&driver, count) : outcome;
}
