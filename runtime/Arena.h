// The blocks that GMP allocates for one embedded run; see Arena.c.
#pragma once

#include "Private.h"

typedef struct ImpBlock {
  struct ImpBlock *previous, *next;
} ImpBlock;

typedef struct ImpArena {
  ImpRun *run;
  ImpBlock blocks;
} ImpArena;

/// From now on, what GMP allocates on this thread belongs to `arena`.
void impOpenArena(ImpArena *arena, ImpRun *run);
/// Switches this thread to an open arena or, given null, to the host's own allocator.
void impUseArena(ImpArena *arena);
/// Frees every block, so the run's integers need no clearing.
void impCloseArena(ImpArena *arena);
