// Turns a failed allocation into a stop. GMP has no way to report one and would abort, so its
// allocation functions are replaced by ones that leave through longjmp. They are global to the
// process: outside a run they pass on to those that were there before.
#include "Private.h"

#include <pthread.h>
#include <stdlib.h>

static _Thread_local ImpRun *currentRun;
static void *(*outerAllocate)(size_t);
static void *(*outerReallocate)(void *, size_t, size_t);
static void (*outerFree)(void *, size_t);

ImpRun *impSwitchRun(ImpRun *run) {
  ImpRun *before = currentRun;
  currentRun = run;
  return before;
}

void impEscape(ImpRun *run, uint32_t kind, uint32_t site, uint32_t detail) {
  impStop(run, kind, site, detail);
  longjmp(*run->escape, 1);
}

void impNoMemory(void) {
  if (currentRun)
    impEscape(currentRun, ImpOutOfMemory, IMP_NO_SITE, 0);
}

void *impResize(ImpRun *run, void *block, size_t size) {
  void *resized = realloc(block, size ? size : 1);
  if (!resized)
    impEscape(run, ImpOutOfMemory, IMP_NO_SITE, 0);
  return resized;
}

static void *resizeForGmp(ImpRun *run, void *bytes, size_t size) {
  if (!run->tracksBlocks)
    return impResize(run, bytes, size);
  ImpBlock *block = impResize(run, bytes ? (ImpBlock *)bytes - 1 : NULL, sizeof *block + size);
  if (!bytes)
    *block = (ImpBlock){&run->blocks, run->blocks.next};
  block->previous->next = block->next->previous = block;
  return block + 1;
}

static void *allocate(size_t size) {
  return currentRun ? resizeForGmp(currentRun, NULL, size) : outerAllocate(size);
}

static void *reallocate(void *bytes, size_t before, size_t size) {
  return currentRun ? resizeForGmp(currentRun, bytes, size) : outerReallocate(bytes, before, size);
}

static void release(void *bytes, size_t size) {
  if (!currentRun) {
    outerFree(bytes, size);
  } else if (!currentRun->tracksBlocks) {
    free(bytes);
  } else {
    ImpBlock *block = (ImpBlock *)bytes - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    free(block);
  }
}

void impFreeBlocks(ImpRun *run) {
  for (ImpBlock *block = run->blocks.next; block != &run->blocks;) {
    ImpBlock *next = block->next;
    free(block);
    block = next;
  }
}

static void install(void) {
  mp_get_memory_functions(&outerAllocate, &outerReallocate, &outerFree);
  mp_set_memory_functions(allocate, reallocate, release);
}

void impProtect(ImpRun *run, void (*action)(ImpRun *, void *), void *context) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, install);

  ImpRun *const outerRun = impSwitchRun(run);
  jmp_buf *const outerEscape = run->escape;
  jmp_buf escape;
  run->escape = &escape;
  if (!setjmp(escape))
    action(run, context);
  run->escape = outerEscape;
  impSwitchRun(outerRun);
}
