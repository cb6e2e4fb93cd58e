// The calls of procedures. They may nest a million deep, whatever stack the process or its thread
// has, so they run on segments from the heap and move on to another when one is nearly full.
#include "Private.h"

#include <stdlib.h>
#include <string.h>

#if !defined(__x86_64__)
#include <ucontext.h>
#endif

#if defined(__SANITIZE_ADDRESS__)
#define HAS_ASAN 1
#elif defined(__has_feature)
#define HAS_ASAN __has_feature(address_sanitizer)
#endif
#if HAS_ASAN
#include <sanitizer/common_interface_defs.h>
#endif

enum {
  /// Left at the end of a segment for one call's frames, the runtime, GMP and a host's callback.
  RedZone = 1 << 20,
  /// Pages are taken only as they are used. Segments double, so that few calls lie on a boundary.
  FirstSegment = 16 << 20,
  LargestSegment = 256 << 20,
  /// A cell keeps this many limbs when its frame ends.
  KeptLimbs = 16,
};

typedef struct ImpSegment {
  struct ImpSegment *next;
  size_t size;
} ImpSegment;

typedef struct Task {
  ImpRun *run;
  ImpCode action;
  ImpValue *frame;
  int32_t outcome;
} Task;

static void perform(Task *task) {
#if HAS_ASAN
  const void *bottom;
  size_t size;
  __sanitizer_finish_switch_fiber(NULL, &bottom, &size);
#endif
  task->outcome = task->action(task->run, task->frame);
#if HAS_ASAN
  __sanitizer_start_switch_fiber(NULL, bottom, size);
#endif
}

#if defined(__x86_64__)
// swapcontext would make two system calls, and stop debuggers and exceptions.
void impSwitchStack(Task *task, void (*function)(Task *), void *top);
__asm__(".pushsection .text\n"
        ".type impSwitchStack, @function\n"
        "impSwitchStack:\n"
        "  .cfi_startproc\n"
        "  push %rbp\n"
        "  .cfi_def_cfa_offset 16\n"
        "  .cfi_offset %rbp, -16\n"
        "  mov %rsp, %rbp\n"
        "  .cfi_def_cfa_register %rbp\n"
        "  mov %rdx, %rsp\n"
        "  call *%rsi\n"
        "  leave\n"
        "  .cfi_def_cfa %rsp, 8\n"
        "  ret\n"
        "  .cfi_endproc\n"
        ".size impSwitchStack, . - impSwitchStack\n"
        ".popsection");

static void performOn(ImpSegment *segment, Task *task) {
  impSwitchStack(task, perform, (char *)segment + segment->size);
}
#else
// makecontext passes only ints.
static _Thread_local Task *nextTask;
static void performNext(void) { perform(nextTask); }

static void performOn(ImpSegment *segment, Task *task) {
  ucontext_t here, there;
  getcontext(&there);
  there.uc_stack = (stack_t){.ss_sp = segment + 1, .ss_size = segment->size - sizeof *segment};
  there.uc_link = &here;
  nextTask = task;
  makecontext(&there, performNext, 0);
  swapcontext(&here, &there);
}
#endif

int32_t impWithStackRoom(ImpRun *run, size_t room, ImpCode action, ImpValue *frame) {
  ImpStack *stack = &run->stack;
  if ((uintptr_t)__builtin_frame_address(0) - room > stack->limit)
    return action(run, frame);
  ImpSegment *outer = stack->current;
  uintptr_t outerLimit = stack->limit;
  ImpSegment **next = outer ? &outer->next : &stack->first;
  if (!*next) {
    size_t size = !outer                         ? FirstSegment
                  : outer->size < LargestSegment ? 2 * outer->size
                                                 : outer->size;
    *next = impResize(run, NULL, size);
    **next = (ImpSegment){.size = size};
  }
  stack->current = *next;
  stack->limit = (uintptr_t)*next + RedZone;
  Task task = {run, action, frame, 0};
#if HAS_ASAN
  void *saved;
  __sanitizer_start_switch_fiber(&saved, *next, (*next)->size);
#endif
  performOn(*next, &task);
#if HAS_ASAN
  __sanitizer_finish_switch_fiber(saved, NULL, NULL);
#endif
  stack->current = outer;
  stack->limit = outerLimit;
  return task.outcome;
}

void impFreeSegments(ImpRun *run) {
  for (ImpSegment *segment = run->stack.first, *next; segment; segment = next) {
    next = segment->next;
    free(segment);
  }
}

void impGrowCells(ImpRun *run, uint32_t count) {
  if (count <= run->slotCount)
    return;
  run->held = impResize(run, run->held, count * sizeof *run->held);
  run->cells = impResize(run, run->cells, count * sizeof *run->cells);
  for (uint32_t slot = run->slotCount; slot < count; ++slot) {
    run->held[slot] = slot;
    mpz_init(run->cells[slot].value);
    run->cells[slot].references = 1;
  }
  run->slotCount = count;
}

/// Were large values left in the slots, a recursive factorial would take quadratic memory.
static void endFrame(ImpRun *run, uint32_t first) {
  for (uint32_t slot = first; slot < run->stack.slotsInUse; ++slot) {
    if (run->cells[run->held[slot]].value->_mp_alloc <= KeptLimbs)
      continue;
    mpz_ptr value = openSlot(run, slot);
    mpz_clear(value);
    mpz_init(value);
  }
  impFreeArrays(run, first + 1, true);
  run->stack.slotsInUse = first;
}

typedef struct Call {
  ImpCode code;
  ImpValue *frame;
  uint32_t size;
} Call;

static int32_t enter(ImpRun *run, ImpValue *context) {
  const Call *call = (const Call *)context;
  ImpValue fresh[call->frame ? 1 : call->size];
  memset(fresh, 0, sizeof fresh);
  ImpValue *frame = call->frame ? call->frame : fresh;
  uint32_t first = run->stack.slotsInUse;
  // A value names its cell in 31 bits.
  uint64_t end = (uint64_t)first + call->size;
  if (end >> 30)
    impAbandon(run, ImpOutOfMemory, IMP_NO_SITE, 0);
  if (end > run->slotCount)
    impGrowCells(run, (uint32_t)(end + end / 2));
  run->stack.slotsInUse = (uint32_t)end;
  frame[ImpFirstSlot] = first;
  int32_t outcome = call->code(run, frame);
  endFrame(run, first);
  return outcome;
}

int32_t impCallProcedure(ImpRun *run, ImpCode code, ImpValue *frame, uint32_t size) {
  Call call = {code, frame, size};
  // A word version that finds the stack low comes here, and must be given another segment.
  return impWithStackRoom(run, size * sizeof *frame + 1024, enter, (ImpValue *)&call);
}
