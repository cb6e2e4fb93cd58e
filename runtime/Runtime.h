// What compiled code and the compiler call in the runtime. Internal: the public interface is
// include/imp.h. An object and the runtime that it links with must agree on IMP_ABI_VERSION.
//
// An exact integer is an ImpValue. Nearly every value is the machine word itself, with no tag
// to strip. Only the lowest 2^31 words are taken: INT64_MIN + c names cell c, a GMP integer.
// A number that an ImpValue can hold directly is never in a cell, so 0 is always the word 0.
//
// Each variable and temporary is a slot, and each slot holds a reference to one cell, whether
// or not its present value is there. An operation is told the slot of its result, and writes
// that cell in place unless another slot shares it. So a copy takes constant time, a loop in
// steady state allocates nothing, and code may store a word over any value without a check.
// The price is that a slot keeps the memory of its largest value until its frame ends.
//
// An ImpProgram never changes. An ImpRun belongs to the one thread that runs it, and its helpers
// have their own. A frame is the values of one call's variables, on the machine's stack; the top
// level's frame is `state`.
#pragma once

#include "Loops.h"

#include <gmp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IMP_ABI_VERSION 3
#define IMP_LEAST_WORD (INT64_MIN + ((int64_t)1 << 31))
#define IMP_SHOWN_WORDS 512
#define IMP_NO_SITE UINT32_MAX
#define IMP_MOST_DIMENSIONS 4
#define IMP_MOST_THREADS 1024
/// Of one array. It keeps a product of two lengths within a double word, and an index in 32 bits.
#define IMP_MOST_ELEMENTS UINT32_MAX

typedef int64_t ImpValue;

enum { ImpExact, ImpChecked, ImpWrap };
enum { ImpTrunc, ImpFloor, ImpEuclid };

// clang-format off
typedef enum ImpStopKind {
  ImpRunning,
  ImpAbort, ImpFailedTest, ImpDivisionByZero, ImpOverflow, ImpUnsetVariable,
  ImpIndexOutOfRange, ImpNegativeSize, ImpNegativeExponent, ImpNegativeFactorial,
  ImpNoResult, ImpUncaught,
  ImpNoInput, ImpBadInput,
  ImpOutOfGas, ImpTooDeep,
  // These abandon the run, and no state is known after them.
  ImpTooLarge, ImpOutOfMemory, ImpWriteFailed,
} ImpStopKind;
// clang-format on

/// A place in the source, ready to show. Texts are offsets into ImpProgram's `strings`.
typedef struct ImpSite {
  uint32_t line, column, text, caretOffset, caretWidth;
} ImpSite;

/// The bits of a variable's type. With none it is an integer.
enum {
  ImpRankMask = 7, ///< The number of an array's dimensions.
  ImpTruth = 8,    ///< The value, or each element, is 0 for false or 1 for true.
  ImpTotal = 16,   ///< The array is a map from Z.
};

typedef struct ImpVariable {
  uint32_t name;
  uint32_t type;
  uint32_t slot;
  uint32_t inCode; ///< Else only specifications mention it, and it is exact whatever --int says.
  uint32_t warningSite; ///< Where it is read, if nothing but an input can give it a value.
} ImpVariable;

/// The part of a program's description that holds no pointer.
typedef struct ImpSettings {
  uint32_t abiVersion;
  uint32_t intMode, divMode, strict, showGas, prints;
  uint32_t slotCount, variableCount;
  uint32_t fileName;
  uint32_t gasLimit; ///< In decimal, or empty.
  uint32_t keywords; ///< Consecutive strings, up to an empty one.
  uint32_t naturals, hasProcedures;
  uint32_t loopCount;     ///< Of those that may run in batches.
  uint32_t forcesBatches; ///< For tests: however short a loop is, and whatever the gain.
  uint32_t reserved;
  uint64_t maxBits, maxDepth;
} ImpSettings;

typedef struct ImpRun ImpRun;

/// Compiled code. Gives 0, or 1 after recording a stop.
typedef int32_t (*ImpCode)(ImpRun *run, ImpValue *frame);

/// A procedure's frame begins with these, and its variables follow.
enum { ImpFirstSlot, ImpResumePoint, ImpFrameHeader };

typedef struct ImpProgram {
  ImpSettings settings;
  const char *strings;
  const ImpVariable *variables; ///< In byte order of their names.
  const ImpSite *sites;
  ImpCode code;
  const ImpLoop *loops;
} ImpProgram;

typedef struct ImpCell {
  mpz_t value;
  uint32_t references;
  uint32_t nextFree;
} ImpCell;

/// In an exact array of 8-byte elements: the value is in `entries`.
#define IMP_LARGE_ELEMENT INT64_MIN

/// The slot of an array variable holds a pointer to one of these, which never moves.
typedef struct ImpArray {
  // Compiled code uses these fields directly.
  void *data; ///< By rows. Unlike a variable, an element uses all 64 bits.
  /// A total array has one: how many of its entries, from 0 on, are in `data`.
  int64_t lengths[IMP_MOST_DIMENSIONS];
  /// Every element is known to fit 32 signed bits. Whoever stores another must clear it.
  bool isNarrow;

  uint8_t width; ///< Of an element, in bytes.
  uint32_t type;
  /// A hash table of the values that `data` cannot hold, by position.
  struct ImpEntry *entries;
  size_t entryCount, entryCapacity;
  uint64_t credit;       ///< How long the `data` of a total array has earned to be.
  uint64_t narrowChecks; ///< See impIsNarrow.
  /// Arrays are freed in the reverse order of their making, when the frame that owns them ends.
  struct ImpArray *older;
  uint32_t owner;
} ImpArray;

/// A word, unless the true result does not fit one.
typedef struct ImpWordResult {
  int64_t value, overflows;
} ImpWordResult;

/// An input that the program never mentions.
typedef struct ImpExtra {
  char *name;
  const char *text; ///< Its value, as it was given.
  mpz_t value;
} ImpExtra;

typedef struct ImpOutput {
  char *bytes;
  size_t length, capacity;
  bool collects; ///< Keeps everything, for a JSON report.
} ImpOutput;

typedef struct ImpInput {
  char *token; ///< The last one read.
  size_t capacity;
  bool tokenIsInteger;
  int error; ///< The errno of a failed read.
} ImpInput;

/// The surroundings of a run: a process of its own, or a program that embeds it.
typedef struct ImpHost {
  /// Gives 0 or an errno.
  int (*write)(ImpRun *run, const char *bytes, size_t length);
  /// Gives the next byte, or -1 at the end or after setting `input->error`.
  int (*read)(ImpRun *run);
  /// Ends a run that cannot go on, from any depth. It must not return.
  void (*abandon)(ImpRun *run);
  void *context;
  ImpInput *input;
  bool writesByLine;
  bool onTerminal, inColour; ///< Of standard error.
} ImpHost;

/// The calls in progress; see Frames.c.
typedef struct ImpStack {
  uintptr_t limit; ///< Below this address, a call needs another segment.
  struct ImpSegment *first, *current;
  uint32_t slotsInUse;
  ImpArray *newestArray;
} ImpStack;

/// Where `havoc` and its like get their values; see Choices.c.
typedef struct ImpChoices {
  const char *given; ///< What is left of --choices.
  uint64_t seed;
} ImpChoices;

/// Either function may compile, and only the run's own thread may call them.
typedef struct ImpJit {
  ImpCode (*findCode)(void *context, uint32_t number, const ImpValue *frame);
  /// Adds code that suits these slots to the loop, or gives whether it may do so later.
  bool (*findBatchCode)(void *context, uint32_t loop, bool inLanes, const int64_t *slots);
  void *context;
} ImpJit;

struct ImpRun {
  // Compiled code uses these fields directly.
  int64_t fuel; ///< Gas that may be spent without asking; see Gas.c.
  /// The top level's frame. Under --int=checked and wrap, a program's variables are plain words.
  ImpValue *state;
  uint8_t *isSet; ///< By slot of `state`. Inputs set it; code keeps it under --strict only.
  ImpStack stack;
  uint64_t wordEntries;
  uint32_t stop;              ///< An ImpStopKind.
  volatile uint32_t loopSite; ///< The loop that is running, for Signals.c.
  /// By loop: it is not worth calling impRunBatches for a counter with less far to go.
  int64_t *leastSpans;
  bool isCancelled; ///< The batch that is running will be dropped. Another thread sets it.

  uint32_t stopSite;
  /// The slot of an unset variable, the claim of a test, an array's length, or an errno.
  uint32_t stopDetail;
  mpz_t stopValue; ///< A bad index or size, or what was thrown.
  uint64_t wordExits, entriesAtFirstExit;

  ImpProgram program;
  ImpHost host;
  ImpJit jit; ///< If there is one.

  uint32_t threads; ///< The most to use, or 0 for as many as there are processors.
  uint32_t vectorUnit;
  bool isSpeculating;
  uint64_t draws; ///< See impDrawSize.
  struct ImpLoopRecord *records;
  struct ImpTeam *team;

  uint32_t *held; ///< By slot: its cell.
  ImpCell *cells; ///< As many as there are slots.
  uint32_t slotCount, firstFree;
  mpz_t scratch;

  bool gasIsBounded;
  mpz_t gasLimit, gasGranted;
  ImpChoices choices;

  ImpExtra *extras; ///< In byte order of their names.
  size_t extraCount;
  bool json, showState;
  ImpOutput output;
  bool isReporting;

  /// An interpreter is running, which calls impPoll at a loop head once `pollIsDue`.
  volatile bool polls, pollIsDue;
};

// clang-format off
enum {
  ImpRowAdd, ImpRowSub, ImpRowMul, ImpRowDiv, ImpRowMod, ///< Of `slot` and the slot `operand`.
  ImpRowNegate, ImpRowRead, ImpRowWord,
  ImpRowNumeral, ///< `operand` has the offset of its digits above its own slot.
  ImpRowVariable, ImpRowSetVariable, ImpRowExactVariable,
  ImpRowLocal, ImpRowExactLocal, ///< Of the frame, where the others are of the top level.
};
// clang-format on
/// One step of an expression in postfix order. Its value goes to the temporary `slot`.
typedef struct ImpTableRow {
  uint64_t kind;
  int64_t operand;
  uint32_t slot, site;
} ImpTableRow;

// clang-format off
typedef enum ImpBuiltin {
  ImpGasLeft, ImpChargeGas, ImpAllSet, ImpRecurrence, ImpProduct,
} ImpBuiltin;
// clang-format on

#define IMP_FUNCTION(result, name, parameters) result name parameters;
#include "Functions.def"

// The rest is for the hosts of a run.

// Run.c
/// impDestroy must follow, also if this abandons the run.
void impCreate(ImpRun *run, const ImpProgram *program, ImpHost host);
/// To precede impDestroy, unless GMP's blocks are freed in some other way.
void impClearIntegers(ImpRun *run);
void impDestroy(ImpRun *run);
/// Makes the top level's frame this long. That may move it, so no compiled code may be running.
void impReserveSlots(ImpRun *run, uint32_t count);
/// Runs the code of the top level, or of a loop in it.
void impExecute(ImpRun *run, ImpCode code);

// Processors.c
/// The most that the run may use.
uint32_t impCountThreads(ImpRun *run);
/// The thread takes no signals.
bool impStartThread(pthread_t *thread, void *(*action)(void *), void *context, size_t stackSize);

// Batches/Team.c
/// Makes room for as many loops as the settings say, where there were none.
bool impReserveLoops(ImpRun *run);
/// Those of all threads.
ImpLoopCounts impCountBatches(const ImpRun *run, uint32_t number);

// Values.c
/// Gives a slot's value, in `scratch` if it is a word. An exact slot holds an ImpValue, and any
/// other a plain word.
mpz_srcptr impGetSlot(ImpRun *run, uint32_t slot, bool isExact);
/// Unless the slot is exact, the value must fit a word.
void impSetSlot(ImpRun *run, uint32_t slot, bool isExact, mpz_srcptr value);

// Arrays.c
/// Gives a sized array new lengths, or empties a total one. Every element is then 0.
void impReshapeArray(ImpRun *run, ImpArray *array, const int64_t *lengths, uint32_t width);
/// A position is an index of a total array, and counts by rows in a sized one.
void impPutEntry(ImpRun *run, ImpArray *array, mpz_srcptr position, mpz_srcptr value);
typedef void (*ImpEntryVisitor)(void *context, mpz_srcptr position, mpz_srcptr value);
/// Visits the entries that are not 0, in order.
void impVisitEntries(ImpRun *run, const ImpArray *array, ImpEntryVisitor visit, void *context);

// Choices.c
/// Reads the next value of --choices into `scratch`, if there is one.
bool impTakeGivenChoice(ImpRun *run);

// Gas.c
void impGetGasUsed(ImpRun *run, mpz_ptr used);
void impSetGasUsed(ImpRun *run, mpz_srcptr used);

// Input.c
/// Reads the next integer into `scratch`, or gives why there is none.
ImpStopKind impReadInteger(ImpRun *run);

// Signals.c
/// Until impUnwatch, signals and a lack of memory concern this run.
void impWatch(ImpRun *run);
void impUnwatch(void);
/// Answers the signal that set `pollIsDue`. The state and `loopSite` must be up to date.
void impPoll(ImpRun *run);
/// Abandons the watched run for lack of memory; returns if there is none.
void impNoMemory(void);

// Process.c
ImpHost impProcessHost(void);
/// An executable's `main`.
int impMain(const ImpProgram *program, int argc, char **argv);

// Embed.c
struct imp_state;
/// The body of a function made with --entry.
int impEnter(const ImpProgram *program, struct imp_state *state);

// Arguments.c
/// Takes inputs and flags, and warns of doubtful ones. Gives -1, or the code to exit with.
int impReadArguments(ImpRun *run, int count, const char *const *arguments);

// Messages.c
#define IMP_MESSAGE_SIZE 400
/// Gives a hint, or null.
const char *impDescribeStop(const ImpRun *run, char *message);

// Report.c
/// Prints the final state or the error, and gives the exit code.
int impReport(ImpRun *run);

#ifdef __cplusplus
}
#endif
