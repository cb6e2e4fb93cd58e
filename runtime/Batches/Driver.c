// The course of one run of a loop: batch after batch, until one iteration stands in the way.
#include "Driver.h"

#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

// In nanoseconds.
enum {
  /// What it costs the caller to take one iteration itself.
  BlockedTime = 1000,
  /// It takes about a tenth of the first to start the team, and of the second to wake it.
  StartTime = 2000000,
  WakeTime = 250000,
};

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
  return !driver->isForced && job->record->spent >= WarmUpTime / 4 &&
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

static void wishForAnyCode(Driver *driver) {
  if (driver->job.loop->shape.hasLanes)
    impWishForCode(driver, Lanes);
  if (!(driver->awaited & Lanes) && mayShare(&driver->job))
    impWishForCode(driver, Scalar);
}

/// No code fits the values. A caller that has much to do should keep asking for it.
static ImpBatchesOutcome await(Driver *driver, const Order *order) {
  const Job *job = &driver->job;
  enum { CyclesToCompile = 1 << 25 };
  if (!driver->awaited)
    return order->count ? block(driver, false) : decline(driver);
  bool isLong =
      job->loop->shape.bound != IMP_NO_SLOT && job->left > CyclesToCompile / job->loop->shape.cost;
  return isLong ? ImpLoopBlocked : ImpLoopPaused;
}

static Order chooseOrder(Driver *driver) {
  Job *job = &driver->job;
  if (!driver->isForced && job->loop->shape.hasLanes && !driver->suspects &&
      job->record->spent >= greater(job->record->nextRace, WarmUpTime))
    impRace(driver);
  for (unsigned kind = Lanes; kind <= Scalar; ++kind)
    if ((driver->awaited & kind) || (driver->isForced && !hasCode(driver, kind)))
      impWishForCode(driver, kind);
  bool prefersScalar = driver->isForced ? impDrawSize(job->run) % 8 == 0 : job->record->defeats > 0;
  return prefersScalar ? impOrderCodes(driver, Scalar, Lanes)
                       : impOrderCodes(driver, Lanes, Scalar);
}

/// After a failure it closes in on the iteration that is to blame.
static int64_t chooseSize(Driver *driver, int64_t leastSize) {
  const Job *job = &driver->job;
  int64_t suspects = driver->suspects;
  int64_t size = driver->isForced ? impDrawSize(job->run) : greater(job->record->size, leastSize);
  if (suspects)
    size =
        lesser(size, suspects > leastSize ? greater(suspects / 4, leastSize) : (suspects + 1) / 2);
  // Half as much again is better than an odd end.
  else if (job->left <= size + size / 2)
    size = job->left;
  return lesser(size, lesser(job->left, job->mostSize));
}

static bool lacksLanes(const Driver *driver) {
  return !driver->isForced && (driver->job.record->defeats >= SureDefeats ||
                               !(hasCode(driver, Lanes) || (driver->awaited & Lanes)));
}

static void noteSuccess(Driver *driver) {
  const Job *job = &driver->job;
  job->record->strikes -= job->record->strikes > 0 && !driver->isForced;
  if (job->loop->shape.hasLanes && !job->record->defeats &&
      !job->loop->codes[driver->batch.code].lanes)
    impWishForCode(driver, Lanes);
}

static ImpBatchesOutcome drive(Driver *driver) {
  Job *job = &driver->job;
  while (job->left > 0 && !__atomic_load_n(&job->run->isCancelled, __ATOMIC_RELAXED)) {
    Order order = chooseOrder(driver);
    int64_t lanes = lanesOf(driver, &order);
    if (wastesTooMuch(driver, lanes > 0) || savesTooMuch(driver))
      return decline(driver);
    if (order.count && lacksLanes(driver) && !mayShare(job))
      return avoidRunsUpTo(driver, driver->count);
    int64_t leastSize = lanes ? 2 * lanes : 1;
    if (order.count && isWorthSharing(driver, leastSize)) {
      share(driver, &order, leastSize);
      continue;
    }

    int64_t size = chooseSize(driver, leastSize);
    int32_t outcome = order.count ? impTryBatch(driver, size, &order) : ImpBatchMisfit;
    if (outcome == ImpBatchDone) {
      noteSuccess(driver);
    } else if (outcome == ImpBatchMisfit) {
      wishForAnyCode(driver);
      if (impOrderCodes(driver, Lanes, Scalar).count == order.count)
        return await(driver, &order);
    } else if (size > leastSize || !impTryWiderCodes(driver, size, order, outcome)) {
      driver->suspects = size;
      if (size == 1)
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
  return driver->job.left == 0 && lacksLanes(driver) &&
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
  // A loop inside one with few iterations may make better use of the threads.
  bool sharesWell = mayShare(&driver.job) && count >= 2 * (int64_t)run->threads;
  bool mayGetLanes = loop->shape.hasLanes &&
                     (run->jit.findBatchCode || run->isSpeculating || hasCode(&driver, Lanes));
  if (!driver.isForced && !mayGetLanes && !sharesWell)
    return mayShare(&driver.job) ? ImpLoopDeclined : decline(&driver);
  if (!impAdmitsBatches(&driver.job))
    return block(&driver, false);
  driver.began = driver.clock = now();
  ImpBatchesOutcome outcome = driveWithDefaultRounding(&driver);
  return wasTooShort(&driver) ? avoidRunsUpTo(&driver, count) : outcome;
}
