// A state of the C interface. It keeps each value as the text that a final state would show, so
// that GMP is used only inside a run, where a failed allocation can be caught.
#pragma once

#include "Private.h"
#include "imp.h"

typedef struct Entry {
  char *name;
  char *text;
} Entry;

struct imp_state {
  Entry *entries; // In byte order of their names.
  size_t count;
  char message[IMP_MESSAGE_SIZE];
  unsigned line, column;
  int (*write)(void *, const char *, size_t);
  int (*read)(void *);
  void *writeContext, *readContext;
  char *choices;
  uint64_t seed;
  uint32_t threads;
};

/// Takes over `text`, which is null if it could not be made.
imp_status impStoreText(imp_state *state, const char *name, char *text);
