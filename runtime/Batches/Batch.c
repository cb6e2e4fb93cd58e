// One batch: its first values, the elements that it may have to put back, and how its results join
// those of the batches before it.
#include "Batch.h"

#include <stdlib.h>
#include <string.h>

/// The elements of one batch, in bytes. A thread holds copies for about three batches.
enum { MostSaved = 256 << 10 };

#define FOR_EACH_ROLE(loop)                                                                        \
  for (const ImpRole *role = (loop)->roles; role < (loop)->roles + (loop)->shape.roleCount; ++role)

static ImpArray *arrayIn(const int64_t *slots, uint32_t slot) {
  return (ImpArray *)slots[slot]; // NOLINT(performance-no-int-to-ptr)
}

/// What follows the first indices among the slots of a window.
enum { Stride = 1, Low, High };

/// The bytes for each index in a window's dimension.
static size_t rowBytes(const ImpArray *array, uint32_t dimension) {
  size_t bytes = array->width;
  for (uint32_t i = dimension + 1; i < rankOf(array->type); ++i)
    bytes *= (size_t)array->lengths[i];
  return bytes;
}

static bool isWithin(int64_t value, int64_t low, int64_t high) {
  return low <= value && value <= high;
}

/// A batch must be able to tell from its own part of a sum that the whole does not overflow. Else
/// it might go on past the error, into an iteration that never ends.
static bool suitsMode(const Job *job, int64_t sum) {
  return job->intMode != ImpChecked || isWithin(sum, -IMP_SUM_MARGIN, IMP_SUM_MARGIN);
}

bool impAdmitsBatches(Job *job) {
  const int64_t *slots = job->slots;
  FOR_EACH_ROLE(job->loop) {
    int64_t value = slots[role->slot];
    if (role->kind == ImpGenerator &&
        (value < 0 || slots[role->a] < 0 || slots[role->b] < 0 || slots[role->c] <= 0))
      return false;
    if (role->kind == ImpSum && role->a != IMP_NO_SLOT &&
        !(isWithin(slots[role->a], 1, IMP_SUM_MARGIN) && isWithin(value, 0, slots[role->a] - 1)))
      return false;
    if (role->kind == ImpSum && !suitsMode(job, value))
      return false;
    if (role->kind == ImpWindow) {
      const int64_t *first = slots + role->b + role->a;
      if (first[Stride] == 0 || !isWithin(first[Stride], -MostSaved, MostSaved) ||
          !isWithin(*first, -MostSaved, IMP_MOST_ELEMENTS))
        return false;
      job->savedBytes += magnitudeOf(first[Stride]) * rowBytes(arrayIn(slots, role->slot), role->a);
    }
  }
  job->mostSize = job->savedBytes ? (int64_t)(MostSaved / job->savedBytes) : ImpMostLaneSteps;
  return job->mostSize > 0;
}

/// The map from x to (factor * x + addend) % modulus.
typedef struct Affine {
  uint64_t factor, addend, modulus;
} Affine;

static uint64_t applyAffine(Affine map, uint64_t x) {
  return (uint64_t)(((UnsignedWide)map.factor * x + map.addend) % map.modulus);
}

static Affine compose(Affine first, Affine second) {
  return (Affine){(uint64_t)((UnsignedWide)first.factor * second.factor % first.modulus),
                  applyAffine(second, first.addend), first.modulus};
}

static bool beginsGenerator(const ImpLoop *loop, const ImpRole *role) {
  return role->kind == ImpGenerator && (role == loop->roles || role[-1].slot != role->slot);
}

/// What `count` iterations do to the generator whose first row this is.
static Affine leap(const ImpLoop *loop, const ImpRole *role, const int64_t *slots, int64_t count) {
  Affine total = {1, 0, (uint64_t)slots[role->c]};
  Affine power = total;
  for (const ImpRole *row = role;
       row < loop->roles + loop->shape.roleCount && row->slot == role->slot; ++row)
    power =
        compose(power, (Affine){(uint64_t)slots[row->a], (uint64_t)slots[row->b], total.modulus});
  for (; count > 0; count /= 2, power = compose(power, power))
    if (count % 2)
      total = compose(total, power);
  return total;
}

/// Where this wraps, so does the program, or else an earlier batch fails.
static void advance(const ImpLoop *loop, int64_t *slots, int64_t count) {
  FOR_EACH_ROLE(loop) {
    uint64_t value = (uint64_t)slots[role->slot];
    if (role->kind == ImpInduction)
      slots[role->slot] = (int64_t)(value + (uint64_t)slots[role->a] * (uint64_t)count);
    else if (beginsGenerator(loop, role) && count > 0)
      slots[role->slot] = (int64_t)applyAffine(leap(loop, role, slots, count), value);
  }
}

static int64_t clamp(int64_t value, int64_t high) { return greater(0, lesser(value, high)); }

static bool openWindow(const Job *job, Batch *batch, const ImpRole *role) {
  const ImpArray *array = arrayIn(job->slots, role->slot);
  int64_t *first = batch->slots + role->b + role->a;
  int64_t stride = first[Stride];
  int64_t low = stride > 0 ? *first : *first + (batch->count - 1) * stride;
  first[Low] = clamp(low, array->lengths[role->a]);
  first[High] = clamp(low + batch->count * (int64_t)magnitudeOf(stride), array->lengths[role->a]);

  size_t row = 0;
  for (uint32_t i = 0; i < role->a; ++i) {
    int64_t index = batch->slots[role->b + i];
    if (!isWithin(index, 0, array->lengths[i] - 1))
      return false;
    row = (row + (size_t)index) * (size_t)array->lengths[i + 1];
  }
  Window *window = &batch->windows[batch->windowCount++];
  *window = (Window){*array, (row + (size_t)first[Low]) * rowBytes(array, role->a),
                     (row + (size_t)first[High]) * rowBytes(array, role->a), NULL};
  batch->slots[role->slot] = (int64_t)window;
  // Inside another batch the array is a window of that, and other threads have the rest.
  const Window *outer = (const Window *)array;
  return !job->isNested || (outer->begin <= window->begin && window->end <= outer->end);
}

bool impOpenBatch(const Job *job, Batch *batch, int64_t skipped, int64_t count) {
  const ImpLoopShape *shape = &job->loop->shape;
  int64_t *slots = batch->slots;
  batch->count = count;
  batch->windowCount = 0;
  memcpy(slots, job->slots, shape->slotCount * sizeof *slots);
  advance(job->loop, slots, skipped);
  slots[shape->count] = count;
  slots[shape->last] = slots[shape->counter] + (count - 1) * shape->step;
  FOR_EACH_ROLE(job->loop) {
    bool hasFlag = role->kind == ImpLast || role->kind == ImpMaximum || role->kind == ImpMinimum;
    if (hasFlag && role->a != IMP_NO_SLOT)
      slots[role->a] = 0;
    if (role->kind == ImpSum)
      slots[role->slot] = 0;
    if (role->kind == ImpWindow && !openWindow(job, batch, role))
      return false;
  }
  return true;
}

static bool saveWindows(Batch *batch) {
  for (Window *window = batch->windows; window < batch->windows + batch->windowCount; ++window) {
    if (window->begin == window->end)
      continue;
    // A page that is first read and then written costs two faults, and a message to each thread.
    enum { PageSize = 4096 };
    for (size_t offset = window->begin; offset < window->end; offset += PageSize)
      __atomic_fetch_or((volatile char *)window->array.data + offset, 0, __ATOMIC_RELAXED);
    window->saved = malloc(window->end - window->begin);
    if (!window->saved)
      return false;
    memcpy(window->saved, (char *)window->array.data + window->begin, window->end - window->begin);
  }
  return true;
}

static void seedLanes(const ImpLoop *loop, Batch *batch, uint32_t lanes) {
  int64_t *seeds = batch->slots + loop->shape.slotCount;
  FOR_EACH_ROLE(loop) {
    if (!beginsGenerator(loop, role))
      continue;
    Affine share = leap(loop, role, batch->slots, (batch->count + lanes - 1) / lanes);
    seeds[0] = batch->slots[role->slot];
    for (uint32_t lane = 1; lane < lanes; ++lane)
      seeds[lane] = (int64_t)applyAffine(share, (uint64_t)seeds[lane - 1]);
    seeds += ImpMostLanes;
  }
}

int32_t impRunBatch(ImpRun *run, const ImpLoop *loop, Batch *batch, const Order *order) {
  if (!saveWindows(batch))
    return ImpBatchFailed;
  bool wasSpeculating = run->isSpeculating;
  uint32_t site = run->loopSite;
  run->isSpeculating = true;
  int32_t outcome = ImpBatchMisfit;
  for (uint32_t i = 0; i < order->count && outcome == ImpBatchMisfit; ++i) {
    const ImpBatchCode *code = &loop->codes[batch->code = order->codes[i]];
    if (code->lanes)
      seedLanes(loop, batch, code->lanes);
    outcome = code->run(run, batch->slots);
  }
  run->isSpeculating = wasSpeculating;
  run->loopSite = site;
  return outcome;
}

/// Leaves the total in the batch's slot.
static bool addSum(const Job *job, Batch *batch, const ImpRole *role) {
  int64_t *sum = &batch->slots[role->slot];
  bool overflows = __builtin_add_overflow(job->slots[role->slot], *sum, sum);
  if (role->a != IMP_NO_SLOT)
    *sum %= job->slots[role->a];
  if (role->b != IMP_NO_SLOT && (overflows || *sum >= job->slots[role->b]))
    return false;
  return (job->intMode == ImpWrap || !overflows) && suitsMode(job, *sum);
}

static bool beats(const ImpRole *role, int64_t value, int64_t record) {
  return value == record ? role->b : (value > record) == (role->kind == ImpMaximum);
}

bool impCommitBatch(Job *job, Batch *batch) {
  int64_t *slots = job->slots;
  FOR_EACH_ROLE(job->loop) {
    if (role->kind == ImpSum && !addSum(job, batch, role))
      return false;
  }

  bool counts = false;
  Window *window = batch->windows;
  FOR_EACH_ROLE(job->loop) {
    int64_t value = batch->slots[role->slot];
    switch ((ImpRoleKind)role->kind) {
    case ImpInduction:
    case ImpGenerator:
      continue;
    case ImpWindow:
      arrayIn(slots, role->slot)->isNarrow &= window->array.isNarrow;
      free(window++->saved);
      continue;
    case ImpSum:
      counts = true;
      break;
    case ImpLast:
    case ImpMaximum:
    case ImpMinimum:
      counts = (role->a == IMP_NO_SLOT || batch->slots[role->a]) &&
               (role->kind == ImpLast || beats(role, value, slots[role->slot]));
      if (counts && role->a != IMP_NO_SLOT)
        slots[role->a] = 1;
      break;
    case ImpFollower:
      break;
    }
    if (counts)
      slots[role->slot] = value;
  }
  advance(job->loop, slots, batch->count);
  job->left -= batch->count;
  job->record->counts.byCode[batch->code] += (uint64_t)batch->count;
  return true;
}

void impDropBatch(Batch *batch) {
  for (Window *window = batch->windows; window < batch->windows + batch->windowCount; ++window) {
    if (window->saved)
      memcpy((char *)window->array.data + window->begin, window->saved,
             window->end - window->begin);
    free(window->saved);
  }
}
