// How a run stops early. Every other file of the runtime may need these.
#include "Private.h"

#include <stdlib.h>

void impStop(ImpRun *run, uint32_t kind, uint32_t site, uint32_t detail) {
  run->stop = kind;
  run->stopSite = site;
  run->stopDetail = detail;
}

void impStopWith(ImpRun *run, uint32_t kind, uint32_t site, ImpValue value) {
  View view;
  mpz_set(run->stopValue, viewValue(run, value, &view));
  impStop(run, kind, site, 0);
}

void impAbandon(ImpRun *run, uint32_t kind, uint32_t site, uint32_t detail) {
  impStop(run, kind, site, detail);
  run->host.abandon(run);
  abort();
}

void *impResize(ImpRun *run, void *block, size_t size) {
  void *resized = realloc(block, size ? size : 1);
  if (!resized)
    impAbandon(run, ImpOutOfMemory, IMP_NO_SITE, 0);
  return resized;
}
