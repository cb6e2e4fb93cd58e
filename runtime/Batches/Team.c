// The threads that help a run. Each claims the next batch, runs it, and commits whatever is then
// ready, in order. A failure cancels the batches after it, so that one which never ends hides
// nothing.
#include "Batch.h"

#include <pthread.h>
#include <stdlib.h>

enum {
  /// A thread may run this many batches while an earlier one is not yet done.
  BatchesPerThread = 3,
  StackSize = 1 << 20,
  /// Left for the runtime when calls have used the rest of the stack.
  RedZone = 256 << 10,
};

typedef struct Claim {
  Batch batch;
  bool isDone;
} Claim;

typedef struct Member {
  struct ImpTeam *team;
  ImpRun *run;
  pthread_t thread;
  uint64_t running; ///< The number of its claim, or Idle.
  ImpRun own;
} Member;

enum { Idle = 0 };

/// All of it is under the lock. The run's own thread is the first member.
typedef struct ImpTeam {
  pthread_mutex_t lock;
  pthread_cond_t hasWork, hasProgress;
  uint32_t size, busy;
  bool isEnding;

  Job *job; ///< Null between jobs.
  const Order *order;
  int64_t leastSize, deadline;
  int64_t claimed; ///< Iterations that are not yet committed.
  /// Claims are numbered from 1, and lie in a ring.
  uint64_t nextClaim, nextCommit, firstFailure;
  Claim *claims;
  Member members[];
} Team;

static Claim *claimAt(Team *team, uint64_t number) {
  return &team->claims[number % ((uint64_t)team->size * BatchesPerThread)];
}

static bool isOver(const Team *team) {
  return !team->job || team->firstFailure != UINT64_MAX || team->claimed == team->job->left ||
         team->deadline == 0;
}

static bool mayClaim(const Team *team) {
  return !isOver(team) &&
         team->nextClaim - team->nextCommit < (uint64_t)team->size * BatchesPerThread;
}

static void fail(Team *team, uint64_t number) {
  if (number < team->firstFailure)
    team->firstFailure = number;
  for (Member *member = team->members; member < team->members + team->size; ++member)
    if (member->running > number)
      __atomic_store_n(&member->run->isCancelled, true, __ATOMIC_RELAXED);
}

static void commitInOrder(Team *team) {
  for (; team->nextCommit < team->nextClaim && team->nextCommit < team->firstFailure;
       ++team->nextCommit) {
    Claim *claim = claimAt(team, team->nextCommit);
    if (!claim->isDone)
      return;
    if (!impCommitBatch(team->job, &claim->batch)) {
      fail(team, team->nextCommit);
      return;
    }
    team->claimed -= claim->batch.count;
    team->job->record->counts.shared += (uint64_t)claim->batch.count;
  }
}

/// Batches get shorter towards the end of the loop, so that the threads finish together.
static int64_t nextSize(Team *team, ImpRun *run) {
  const Job *job = team->job;
  int64_t rest = job->left - team->claimed;
  int64_t size = lesser(job->record->size, rest / (2 * (int64_t)team->size));
  size = greater(size, greater(team->leastSize, lesser(job->record->size / 8, rest / team->size)));
  if (run->program.settings.forcesBatches)
    size = impDrawSize(run);
  return lesser(size, lesser(rest, job->mostSize));
}

/// Lets go of the lock while the batch runs.
static void runNextBatch(Team *team, Member *member) {
  const Job *job = team->job;
  const Order *order = team->order;
  uint64_t number = member->running = team->nextClaim++;
  Claim *claim = claimAt(team, number);
  claim->isDone = false;
  int64_t count = nextSize(team, member->run);
  bool isOpen = impOpenBatch(job, &claim->batch, team->claimed, count);
  team->claimed += count;
  ++team->busy;
  if (mayClaim(team))
    pthread_cond_signal(&team->hasWork);
  pthread_mutex_unlock(&team->lock);

  int64_t start = now();
  bool isDone = isOpen && impRunBatch(member->run, job->loop, &claim->batch, order) == ImpBatchDone;
  int64_t end = now();

  pthread_mutex_lock(&team->lock);
  --team->busy;
  member->running = Idle;
  __atomic_store_n(&member->run->isCancelled, false, __ATOMIC_RELAXED);
  claim->isDone = isDone;
  if (isDone)
    impNotePace(job, count, end - start);
  else
    fail(team, number);
  commitInOrder(team);
  if (end > team->deadline)
    team->deadline = 0;
  pthread_cond_signal(&team->hasProgress);
}

static void *help(void *context) {
  Member *member = context;
  Team *team = member->team;
  member->own.stack.limit = (uintptr_t)__builtin_frame_address(0) - (StackSize - RedZone);
  pthread_mutex_lock(&team->lock);
  while (!team->isEnding) {
    if (mayClaim(team))
      runNextBatch(team, member);
    else
      pthread_cond_wait(&team->hasWork, &team->lock);
  }
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

static bool startHelper(const ImpRun *run, Member *member) {
  ImpRun *own = member->run = &member->own;
  *own = (ImpRun){.program = run->program, .vectorUnit = run->vectorUnit, .threads = 1};
  own->draws = (uint64_t)(member - member->team->members);
  if (impReserveLoops(own) && impStartThread(&member->thread, help, member, StackSize))
    return true;
  impFreeLoops(own);
  return false;
}

bool impHasTeam(ImpRun *run) {
  if (run->team)
    return run->team->size > 1;
  Team *team = calloc(1, sizeof(Team) + run->threads * sizeof(Member));
  Claim *claims = malloc((size_t)run->threads * BatchesPerThread * sizeof(Claim));
  if (!team || !claims) {
    free(team);
    free(claims);
    run->threads = 1;
    return false;
  }
  run->team = team;
  team->claims = claims;
  pthread_mutex_init(&team->lock, NULL);
  pthread_cond_init(&team->hasWork, NULL);
  pthread_cond_init(&team->hasProgress, NULL);
  team->members[0].run = run;
  pthread_mutex_lock(&team->lock);
  for (team->size = 1; team->size < run->threads; ++team->size) {
    team->members[team->size].team = team;
    if (!startHelper(run, &team->members[team->size]))
      break;
  }
  run->threads = team->size;
  pthread_mutex_unlock(&team->lock);
  return run->threads > 1;
}

/// A host that cancels the run's thread while it waits would leave the helpers with nothing under
/// them.
static int holdOffCancellation(void) {
  int before;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
  return before;
}

int64_t impShareBatches(Job *job, const Order *order, int64_t leastSize, int64_t deadline) {
  Team *team = job->run->team;
  int cancelState = holdOffCancellation();
  pthread_mutex_lock(&team->lock);
  for (Member *member = team->members + 1; member < team->members + team->size; ++member) {
    member->own.state = job->run->state;
    member->own.isSet = job->run->isSet;
  }
  // Inside a batch, a recursion may bring this thread to the same loop and its record.
  Record *home = job->record;
  Record record = *home;
  job->record = &record;
  team->job = job;
  team->order = order;
  team->leastSize = leastSize;
  team->deadline = deadline;
  team->claimed = 0;
  team->nextClaim = team->nextCommit = 1;
  team->firstFailure = UINT64_MAX;
  while (!isOver(team) || team->busy > 0) {
    if (mayClaim(team))
      runNextBatch(team, &team->members[0]);
    else
      pthread_cond_wait(&team->hasProgress, &team->lock);
  }
  int64_t suspects =
      team->nextCommit < team->nextClaim ? claimAt(team, team->nextCommit)->batch.count : 0;
  for (uint64_t number = team->nextCommit; number < team->nextClaim; ++number)
    impDropBatch(&claimAt(team, number)->batch);
  record.counts.threads = team->size;
  *(job->record = home) = record;
  team->job = NULL;
  pthread_mutex_unlock(&team->lock);
  pthread_setcancelstate(cancelState, NULL);
  return suspects;
}

bool impReserveLoops(ImpRun *run) {
  uint32_t count = run->program.settings.loopCount;
  if (count == 0)
    return true;
  run->leastSpans = calloc(count, sizeof *run->leastSpans);
  run->records = calloc(count, sizeof *run->records);
  return run->leastSpans && run->records;
}

void impFreeLoops(ImpRun *run) {
  Team *team = run->team;
  if (team) {
    int cancelState = holdOffCancellation();
    pthread_mutex_lock(&team->lock);
    team->isEnding = true;
    pthread_cond_broadcast(&team->hasWork);
    pthread_mutex_unlock(&team->lock);
    for (Member *member = team->members + 1; member < team->members + team->size; ++member) {
      pthread_join(member->thread, NULL);
      impFreeLoops(&member->own);
    }
    pthread_cond_destroy(&team->hasProgress);
    pthread_cond_destroy(&team->hasWork);
    pthread_mutex_destroy(&team->lock);
    free(team->claims);
    free(team);
    pthread_setcancelstate(cancelState, NULL);
  }
  free(run->leastSpans);
  free(run->records);
}

ImpLoopCounts impCountBatches(const ImpRun *run, uint32_t number) {
  ImpLoopCounts counts = run->records[number].counts;
  for (uint32_t i = 1; run->team && i < run->team->size; ++i)
    for (uint32_t code = 0; code < ImpMostBatchCodes; ++code)
      counts.byCode[code] += run->team->members[i].own.records[number].counts.byCode[code];
  return counts;
}
