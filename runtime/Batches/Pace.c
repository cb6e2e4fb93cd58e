// How many iterations a batch takes.
#include "Batch.h"

/// In nanoseconds. Lanes stand idle at the end of a batch, and threads at the end of a loop.
enum { BatchTime = 400000 };

void impNotePace(const Job *job, int64_t count, int64_t time) {
  Record *record = job->record;
  double rate = (double)greater(time, 1) / (double)count;
  record->spent += time;
  // The odd end of a loop says little.
  if (2 * count < record->size && record->rate > 0)
    return;
  record->rate = rate;
  record->size = lesser((int64_t)(BatchTime / rate) + 1, 4 * count);
}

int64_t impDrawSize(ImpRun *run) {
  run->draws = run->draws * 6364136223846793005U + 1442695040888963407U;
  // About as many are shorter than a vector as are longer than all the lanes.
  return 1 + (int64_t)(run->draws >> 32) % (4 << (run->draws >> 24) % 8);
}
