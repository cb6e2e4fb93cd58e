// A loop whose iterations are independent, as the compiler describes it to the runtime. Internal.
//
// At the head of such a loop, compiled code puts the variables in an array of slots and calls
// impRunBatches. That runs the iterations in batches, each on slots of its own: in vector lanes or
// one by one, and on any thread. A batch is a speculation. It is committed, in order, only if all
// of it ended cleanly. What no batch can do is left to the caller's own code for the loop.
#pragma once

#include <stdint.h>

enum {
  ImpMostSlots = 256,
  ImpMostLanes = 64,
  ImpMostGenerators = 4,
  ImpMostWindows = 4,
  ImpMostBatchCodes = 10,
  /// Of a batch in lanes, and of the steps that its loops may take together.
  ImpMostLaneSteps = 1 << 22,
};

#define IMP_NO_SLOT UINT32_MAX
/// Under --int=checked no sum may overflow on its way, so each part of one stays within this.
#define IMP_SUM_MARGIN ((int64_t)1 << 60)

/// What the iterations do with the variable in a slot. `a`, `b` and `c` are as each kind says.
typedef enum ImpRoleKind {
  /// Each adds the slot `a`.
  ImpInduction,
  /// Each multiplies it by the slot `a` and adds `b`, modulo `c`. Rows of one slot are consecutive.
  ImpGenerator,
  /// A batch gives what it adds. The sum is taken modulo the slot `a`, and must stay below `b`.
  ImpSum,
  /// A batch's value counts if it has set the flag in the slot `a`.
  ImpLast,
  /// A batch's value counts if it is greater, or if equal and `b` is 1. `a` is a flag as above.
  ImpMaximum,
  ImpMinimum,
  /// It goes with the extreme before it.
  ImpFollower,
  /// An array in which each has elements of its own, along the dimension `a`. From `b` on, the
  /// slots are: the first index in each dimension up to that one, how far that moves in an
  /// iteration, and the two ends of a batch's window.
  ImpWindow,
} ImpRoleKind;

typedef struct ImpRole {
  uint32_t kind, slot, a, b, c;
} ImpRole;

typedef enum ImpVectorUnit { ImpNoVectors, ImpAvx2, ImpAvx512 } ImpVectorUnit;

/// What the code of a batch gives. The last is a failure for which the lanes seem too narrow.
enum { ImpBatchDone, ImpBatchMisfit, ImpBatchFailed, ImpBatchOutgrown };

struct ImpRun;

typedef struct ImpBatchCode {
  /// For lanes, the slots are followed by ImpMostLanes first values of each generator. Each lane
  /// then takes an equal share of consecutive iterations.
  int32_t (*run)(struct ImpRun *run, int64_t *slots);
  uint32_t lanes;      ///< 0 for code that takes the iterations one by one.
  uint32_t unfitUnits; ///< A bit for each: it is not for a processor whose best unit is that.
} ImpBatchCode;

typedef struct ImpLoopShape {
  int64_t step;  ///< Of the counter; not 0, and within 2^31.
  uint32_t cost; ///< Roughly the cycles of an iteration.
  uint32_t slotCount, roleCount;
  // Slots. A batch is told its `count` of iterations, and the counter's value on the `last`.
  uint32_t counter, count, last;
  uint32_t bound; ///< Of the counter, or IMP_NO_SLOT.
  uint32_t includesBound;
  uint16_t hasLanes, usesArrays;
  uint32_t codeCount; ///< A JIT adds codes while other threads run.
} ImpLoopShape;

typedef struct ImpLoop {
  ImpLoopShape shape;
  const ImpRole *roles;
  /// Of each kind, those for narrower values come first.
  ImpBatchCode codes[ImpMostBatchCodes];
} ImpLoop;

/// What impRunBatches gives.
typedef enum ImpBatchesOutcome {
  ImpLoopDeclined, ///< Batches will do no more in this run of the loop.
  ImpLoopPaused,   ///< The loop is over, or its code is yet to come.
  ImpLoopBlocked,  ///< They may go on after the next iteration.
} ImpBatchesOutcome;

/// The iterations that batches have committed.
typedef struct ImpLoopCounts {
  uint64_t byCode[ImpMostBatchCodes];
  uint64_t shared; ///< Among threads.
  uint32_t threads;
} ImpLoopCounts;
