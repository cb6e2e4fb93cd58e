// GMP's memory during a run inside another program. GMP cannot report a failed allocation, and
// would abort the host. So while any run is active, GMP's allocation functions are replaced by
// ones that list each block of a run and abandon it on failure. For the host's own calls they
// pass on to the earlier functions, which are put back when the last run ends.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for dladdr.
#include "Arena.h"

#include <dlfcn.h>
#include <stdlib.h>

static _Thread_local ImpArena *current;

static size_t openCount;
static bool isInstalled;
static void *(*_Atomic hostAllocate)(size_t);
static void *(*_Atomic hostReallocate)(void *, size_t, size_t);
static void (*_Atomic hostFree)(void *, size_t);

static void *resize(void *bytes, size_t size) {
  ImpBlock *block =
      impResize(current->run, bytes ? (ImpBlock *)bytes - 1 : NULL, sizeof *block + size);
  if (!bytes)
    *block = (ImpBlock){&current->blocks, current->blocks.next};
  block->previous->next = block->next->previous = block;
  return block + 1;
}

static void *allocate(size_t size) { return current ? resize(NULL, size) : hostAllocate(size); }

static void *reallocate(void *bytes, size_t before, size_t size) {
  return current ? resize(bytes, size) : hostReallocate(bytes, before, size);
}

static void release(void *bytes, size_t size) {
  if (!current) {
    hostFree(bytes, size);
    return;
  }
  ImpBlock *block = (ImpBlock *)bytes - 1;
  block->previous->next = block->next;
  block->next->previous = block->previous;
  free(block);
}

// Plug-ins share GMP but each has its own copy of this file, so they need a lock that the C
// library owns.
static void lock(void) { flockfile(stderr); }
static void unlock(void) { funlockfile(stderr); }

static void install(void) {
  void *(*allocator)(size_t);
  void *(*reallocator)(void *, size_t, size_t);
  void (*releaser)(void *, size_t);
  mp_get_memory_functions(&allocator, &reallocator, &releaser);
  hostAllocate = allocator;
  hostReallocate = reallocator;
  hostFree = releaser;
  mp_set_memory_functions(allocate, reallocate, release);
  isInstalled = true;
}

static void uninstall(void) {
  void *(*allocator)(size_t);
  mp_get_memory_functions(&allocator, NULL, NULL);
  Dl_info self;
  if (allocator == allocate) {
    mp_set_memory_functions(hostAllocate, hostReallocate, hostFree);
    isInstalled = false;
  } else if (dladdr(&isInstalled, &self)) {
    // Another plug-in's run has begun since, and passes on to this code, which must stay loaded.
    dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  }
}

void impOpenArena(ImpArena *arena, ImpRun *run) {
  *arena = (ImpArena){run, {&arena->blocks, &arena->blocks}};
  lock();
  ++openCount;
  if (!isInstalled)
    install();
  unlock();
  current = arena;
}

void impUseArena(ImpArena *arena) { current = arena; }

void impCloseArena(ImpArena *arena) {
  current = NULL;
  for (ImpBlock *block = arena->blocks.next; block != &arena->blocks;) {
    ImpBlock *next = block->next;
    free(block);
    block = next;
  }
  lock();
  if (--openCount == 0)
    uninstall();
  unlock();
}
