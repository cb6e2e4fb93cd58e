// What the machine offers a run: processors, and their vector units.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier,readability-identifier-naming)
#include "Private.h"

#include <sched.h>
#include <signal.h>
#include <stdlib.h>

/// A container may see many processors and be given the time of few.
static long quotaOfControlGroup(void) {
  FILE *file = fopen("/sys/fs/cgroup/cpu.max", "re");
  char text[64] = "";
  if (file) {
    if (!fgets(text, sizeof text, file))
      *text = '\0';
    fclose(file);
  }
  char *rest;
  long quota = strtol(text, &rest, 10);
  long period = strtol(rest, NULL, 10);
  return quota > 0 && period > 0 ? (quota + period - 1) / period : IMP_MOST_THREADS;
}

uint32_t impCountThreads(ImpRun *run) {
  if (run->threads)
    return run->threads;
  cpu_set_t allowed;
  long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  long quota = count > 1 ? quotaOfControlGroup() : 1;
  count = count < quota ? count : quota;
  enum { WhenForced = 3 };
  return run->threads = run->program.settings.forcesBatches ? WhenForced : (uint32_t)count;
}

bool impStartThread(pthread_t *thread, void *(*action)(void *), void *context, size_t stackSize) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes))
    return false;
  // The handlers of Signals.c, and those of a host, expect the thread of the run.
  sigset_t all, before;
  sigfillset(&all);
  const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; ++i)
    sigdelset(&all, faults[i]);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  bool started = pthread_attr_setstacksize(&attributes, stackSize) == 0 &&
                 pthread_create(thread, &attributes, action, context) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return started;
}

ImpVectorUnit impFindVectorUnit(void) {
#if defined(__x86_64__)
#define HAS(feature) __builtin_cpu_supports(feature)
  __builtin_cpu_init();
  if (HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2") && HAS("popcnt"))
    return HAS("avx512f") && HAS("avx512vl") && HAS("avx512dq") && HAS("avx512bw") &&
                   HAS("avx512cd")
               ? ImpAvx512
               : ImpAvx2;
#endif
  return ImpNoVectors;
}
