// Which of a loop's codes runs a batch.
#include "Driver.h"

#include <string.h>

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

Order impOrderCodes(const Driver *driver, unsigned first, unsigned second) {
  Order order = {0};
  addCodes(driver, first, &order);
  addCodes(driver, second, &order);
  return order;
}

void impWishForCode(Driver *driver, unsigned kind) {
  Job *job = &driver->job;
  if (!job->run->jit.findBatchCode)
    return;
  const ImpLoopShape *shape = &job->loop->shape;
  job->slots[shape->count] = lesser(job->left, shape->bound == IMP_NO_SLOT ? 1 << 20 : 1 << 28);
  job->slots[shape->last] =
      job->slots[shape->counter] + (job->slots[shape->count] - 1) * shape->step;
  bool mayCome = impFindBatchCode(job->run, driver->number, kind == Lanes, job->slots);
  driver->awaited = mayCome ? driver->awaited | kind : driver->awaited & ~kind;
  // Failures say nothing of the code that is yet to come.
  if (mayCome)
    job->record->wasted = 0;
  lap(driver);
}

int32_t impRunOwnBatch(Driver *driver, int64_t skipped, int64_t count, const Order *order) {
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

int32_t impTryBatch(Driver *driver, int64_t count, const Order *order) {
  int32_t outcome = impRunOwnBatch(driver, 0, count, order);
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
  if (driver->isForced)
    return;
  record->strikes += PerFailure;
  if (record->strikes < Most)
    return;
  record->givenUp |= 1U << code;
  record->strikes = 0;
  record->wasted = 0;
}

bool impTryWiderCodes(Driver *driver, int64_t count, Order order, int32_t failure) {
  uint32_t first = driver->batch.code;
  int32_t outcome = failure;
  while (outcome != ImpBatchDone && driver->batch.code != order.codes[order.count - 1]) {
    uint8_t *next = (uint8_t *)memchr(order.codes, (int)driver->batch.code, order.count) + 1;
    order.count -= (uint32_t)(next - order.codes);
    memmove(order.codes, next, order.count);
    outcome = impTryBatch(driver, count, &order);
  }
  if (outcome == ImpBatchDone || (failure == ImpBatchOutgrown && count == 1))
    strike(driver, first);
  if (outcome == ImpBatchDone)
    driver->suspects = 0;
  return outcome == ImpBatchDone;
}
