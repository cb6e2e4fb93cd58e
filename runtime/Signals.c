// Signals to a run that has the process to itself. Each fatal one flushes the output first. On a
// terminal, Ctrl-C names the running loop, and a long run says that it is still going.
//
// Compiled code keeps its state in registers and never polls, so its handlers act at once. An
// interpreter polls at each loop head, where it can give the state as well.
#include "Private.h"

#include <errno.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

/// Processor time, so that a wait for input does not count.
enum { SecondsBeforeNotice = 3 };

static ImpRun *volatile watched;
static volatile sig_atomic_t activity, fatalSignal, interruptIsDue;

static void handle(int number, void (*handler)(int), int flags) {
  sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
}

static void unblock(int number) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  sigprocmask(SIG_UNBLOCK, &only, NULL);
}

static void inOneSecond(void (*handler)(int)) {
  handle(SIGALRM, handler, 0);
  unblock(SIGALRM);
  alarm(1);
}

/// Ends by the signal itself, which is what tells a shell to stop its script too.
static void die(int unused) {
  (void)unused;
  handle(fatalSignal, SIG_DFL, 0);
  unblock(fatalSignal);
  raise(fatalSignal);
  // A container's first process is immune to its own signals.
  _exit(128 + fatalSignal);
}

/// An interpreter's sites are valid only while it polls.
static uint32_t runningLoop(const ImpRun *run) { return run->polls ? IMP_NO_SITE : run->loopSite; }

static void flushAndDie(bool hasState) {
  ImpRun *run = watched;
  if (run && !run->output.collects)
    impWriteAll(STDOUT_FILENO, run->output.bytes, run->output.length);
  uint32_t loop = !run ? IMP_NO_SITE : hasState ? run->loopSite : runningLoop(run);
  if (loop != IMP_NO_SITE && fatalSignal == SIGINT && run->host.onTerminal) {
    // The terminal has echoed ^C.
    impWriteAll(STDERR_FILENO, "\n", 1);
    impDiagnose(run, "note", loop, "interrupted in this loop",
                hasState ? NULL : "under 'imp run --engine=interp', Ctrl-C shows the state too");
    if (hasState)
      impShowState(run);
  }
  die(0);
}

static void endBy(int number, bool hasState) {
  // Wrappers such as timeout send a signal twice.
  if (fatalSignal)
    return;
  fatalSignal = number;
  // A reader that has stalled gets one second.
  inOneSecond(die);
  if (activity != ImpWriting)
    flushAndDie(hasState);
}

static void interruptNow(int unused) {
  (void)unused;
  endBy(SIGINT, false);
}

static void onFatalSignal(int number) {
  ImpRun *run = watched;
  if (number == SIGINT && run && run->polls && run->host.onTerminal && activity == ImpComputing &&
      !interruptIsDue && !fatalSignal) {
    interruptIsDue = run->pollIsDue = true;
    // The next loop head may be one long multiplication away.
    inOneSecond(interruptNow);
  } else {
    endBy(number, false);
  }
}

static void sayStillRunning(const ImpRun *run) {
  impDiagnose(run, "note", run->loopSite,
              run->loopSite == IMP_NO_SITE ? "still running" : "still running, in this loop",
              "Ctrl-C stops it; --gas=N bounds a run that may never end");
}

static void onLongRun(int unused) {
  (void)unused;
  int error = errno;
  ImpRun *run = watched;
  if (run && run->polls)
    run->pollIsDue = true;
  else if (run)
    sayStillRunning(run);
  errno = error;
}

void impPoll(ImpRun *run) {
  run->pollIsDue = false;
  if (interruptIsDue)
    endBy(SIGINT, true);
  sayStillRunning(run);
}

void impSetActivity(ImpActivity next) {
  activity = next;
  if (fatalSignal && next != ImpWriting)
    flushAndDie(false);
  if (interruptIsDue && next == ImpReading)
    interruptNow(0);
}

static void setNoticeTimer(int seconds) {
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

void impWatch(ImpRun *run) {
  watched = run;
  // A closed pipe and a file at its size limit fail the write, and do not end the process.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  const int fatal[] = {SIGHUP, SIGINT, SIGTERM};
  for (size_t i = 0; i < sizeof fatal / sizeof *fatal; ++i) {
    struct sigaction action;
    if (sigaction(fatal[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
      handle(fatal[i], onFatalSignal, 0);
  }
  if (run->host.onTerminal) {
    handle(SIGVTALRM, onLongRun, SA_RESTART);
    setNoticeTimer(SecondsBeforeNotice);
  }
}

void impUnwatch(void) {
  if (interruptIsDue)
    interruptNow(0);
  watched = NULL;
}

void impNoMemory(void) {
  if (watched)
    impAbandon(watched, ImpOutOfMemory, IMP_NO_SITE, 0);
}
