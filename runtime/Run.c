// The life of a run.
#include "Private.h"

#include <stdlib.h>
#include <string.h>

void impReserveSlots(ImpRun *run, uint32_t count) {
  uint32_t before = run->stack.slotsInUse;
  if (count <= before)
    return;
  run->state = impResize(run, run->state, count * sizeof *run->state);
  run->isSet = impResize(run, run->isSet, count);
  memset(run->state + before, 0, (count - before) * sizeof *run->state);
  memset(run->isSet + before, false, count - before);
  impGrowCells(run, count);
  run->stack.slotsInUse = count;
}

void impCreate(ImpRun *run, const ImpProgram *program, ImpHost host) {
  *run = (ImpRun){
      .stack.limit = UINTPTR_MAX, .loopSite = IMP_NO_SITE, .program = *program, .host = host};
  mpz_inits(run->scratch, run->stopValue, run->gasLimit, run->gasGranted, NULL);
  impReserveSlots(run, run->program.settings.slotCount);
  run->vectorUnit = impFindVectorUnit();
  if (!impReserveLoops(run))
    impAbandon(run, ImpOutOfMemory, IMP_NO_SITE, 0);
  for (uint32_t i = 0; i < program->settings.variableCount; ++i)
    if (rankOf(program->variables[i].type))
      run->state[program->variables[i].slot] =
          (ImpValue)impMakeArray(run, program->variables[i].type);
  run->gasIsBounded = impParseInteger(run->gasLimit, stringAt(run, run->program.settings.gasLimit));
  impSetGasUsed(run, run->scratch);
}

void impExecute(ImpRun *run, ImpCode code) {
  // Calls can then tell how much stack is left.
  if (run->program.settings.hasProcedures)
    impWithStackRoom(run, 0, code, run->state);
  else
    code(run, run->state);
}

void impClearIntegers(ImpRun *run) {
  impFreeArrays(run, 0, true);
  mpz_clears(run->scratch, run->stopValue, run->gasLimit, run->gasGranted, NULL);
  for (uint32_t cell = 0; cell < run->slotCount; ++cell)
    mpz_clear(run->cells[cell].value);
  for (size_t i = 0; i < run->extraCount; ++i)
    mpz_clear(run->extras[i].value);
}

void impDestroy(ImpRun *run) {
  impFreeLoops(run);
  impFreeArrays(run, 0, false);
  impFreeSegments(run);
  for (size_t i = 0; i < run->extraCount; ++i)
    free(run->extras[i].name);
  free(run->extras);
  free(run->state);
  free(run->isSet);
  free(run->held);
  free(run->cells);
  free(run->output.bytes);
}

void impLeftWordPath(ImpRun *run) {
  if (run->wordExits++ == 0)
    run->entriesAtFirstExit = run->wordEntries;
}

/// LLVM expects the stack of an ordinary process.
static int32_t askJit(ImpRun *run, ImpCode ask, ImpValue *question) {
  enum { RoomToCompile = 7 << 20 };
  return run->program.settings.hasProcedures ? impWithStackRoom(run, RoomToCompile, ask, question)
                                             : ask(run, question);
}

typedef struct Question {
  uint32_t number;
  bool inLanes;
  const int64_t *values;
  ImpCode answer;
} Question;

static int32_t findCode(ImpRun *run, ImpValue *context) {
  Question *question = (Question *)context;
  question->answer = run->jit.findCode(run->jit.context, question->number, question->values);
  return 0;
}

ImpCode impFindCode(ImpRun *run, uint32_t number, const ImpValue *frame) {
  Question question = {.number = number, .values = frame};
  askJit(run, findCode, (ImpValue *)&question);
  return question.answer;
}

static int32_t findBatchCode(ImpRun *run, ImpValue *context) {
  const Question *question = (const Question *)context;
  return run->jit.findBatchCode(run->jit.context, question->number, question->inLanes,
                                question->values);
}

bool impFindBatchCode(ImpRun *run, uint32_t loop, bool inLanes, const int64_t *slots) {
  return askJit(run, findBatchCode, (ImpValue *)&(Question){loop, inLanes, slots, NULL});
}
