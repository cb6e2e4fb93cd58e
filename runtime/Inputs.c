// The values of inputs, from their text: `5`, `true`, `[1, 2]`, `[[1], [2]]` or `{0: 1}`.
#include "Array.h"

#include <string.h>

const char *impReadScalar(ImpRun *run, const char *text, size_t length, bool isExact) {
  // GMP wants the digits to end in a null, and this buffer lives as long as the run.
  ImpInput *input = run->host.input;
  if (length >= input->capacity) {
    input->token = impResize(run, input->token, length + 1);
    input->capacity = length + 1;
  }
  memcpy(input->token, text, length);
  input->token[length] = '\0';
  if (!impParseInteger(run->scratch, input->token))
    return "is not an integer";
  if (!isExact && !mpz_fits_slong_p(run->scratch))
    return "does not fit in 64 bits";
  if (run->program.settings.naturals && mpz_sgn(run->scratch) < 0)
    return "is negative, and --int=nat has no negative numbers";
  if (isPastLimit(run, run->scratch))
    impStop(run, ImpTooLarge, IMP_NO_SITE, 0);
  return NULL;
}

typedef struct Reader {
  ImpRun *run;
  const char *next;
  const char *problem;
  ImpArray *array;
  int64_t lengths[IMP_MOST_DIMENSIONS]; ///< -1 until a row has shown it.
  int64_t count;
  bool stores; ///< A first reading only finds the lengths.
} Reader;

static const char *readElement(ImpRun *run, const char *text, size_t length, uint32_t type) {
  if (!(type & ImpTruth))
    return impReadScalar(run, text, length, run->program.settings.intMode == ImpExact);
  bool isTrue = length == 4 && strncmp(text, "true", 4) == 0;
  mpz_set_ui(run->scratch, isTrue);
  return isTrue || (length == 5 && strncmp(text, "false", 5) == 0) ? NULL : "is not true or false";
}

static bool fail(Reader *reader, const char *problem) {
  reader->problem = reader->problem ? reader->problem : problem;
  return false;
}

static bool accept(Reader *reader, char sign) {
  reader->next += strspn(reader->next, " \t");
  bool found = *reader->next == sign;
  reader->next += found && sign;
  return found;
}

/// Leaves the value in `scratch`.
static bool readItem(Reader *reader, uint32_t type) {
  reader->next += strspn(reader->next, " \t");
  size_t length = strcspn(reader->next, ",:[]{} \t");
  const char *problem = readElement(reader->run, reader->next, length, type);
  reader->next += length;
  if (!problem || length == 0)
    return !problem;
  return fail(reader, type & ImpTruth         ? "has an element that is not true or false"
                      : strstr(problem, "64") ? "has an element that does not fit in 64 bits"
                      : strstr(problem, "nat")
                          ? "has a negative element, which --int=nat does not allow"
                          : "has an element that is not an integer");
}

// rows ::= `[` [item (`,` item)*] `]`
static bool readRows(Reader *reader, uint32_t dimension) {
  ImpArray *array = reader->array;
  if (!accept(reader, '['))
    return false;
  int64_t length = 0;
  for (; !accept(reader, ']'); ++length) {
    bool isRow = dimension + 1 < rankOf(array->type);
    if ((length > 0 && !accept(reader, ',')) ||
        !(isRow ? readRows(reader, dimension + 1) : readItem(reader, array->type)))
      return false;
    View position;
    if (!isRow && reader->stores)
      impPutEntry(reader->run, array, viewWord(reader->count++, &position), reader->run->scratch);
  }
  if (reader->lengths[dimension] < 0)
    reader->lengths[dimension] = length;
  return reader->lengths[dimension] == length || fail(reader, "has rows of different lengths");
}

// entries ::= `{` [integer `:` item (`,` integer `:` item)*] `}`
static bool readEntries(Reader *reader) {
  ImpRun *run = reader->run;
  for (bool isFirst = true; !accept(reader, '}'); isFirst = false) {
    if ((!isFirst && !accept(reader, ',')) || !readItem(reader, 0) || !accept(reader, ':'))
      return false;
    // Nothing has stopped yet, so this integer is free.
    mpz_swap(run->stopValue, run->scratch);
    if (!readItem(reader, reader->array->type))
      return false;
    if (reader->stores)
      impPutEntry(run, reader->array, run->stopValue, run->scratch);
  }
  return true;
}

static const char *readArray(ImpRun *run, ImpArray *array, const char *text) {
  Reader reader = {.run = run, .array = array, .lengths = {-1, -1, -1, -1}};
  for (int pass = 0; pass < 2; ++pass) {
    reader.next = text;
    reader.stores = pass == 1;
    bool isMap = (array->type & ImpTotal) && accept(&reader, '{');
    if (!(isMap ? readEntries(&reader) : readRows(&reader, 0)) || !accept(&reader, '\0'))
      return reader.problem           ? reader.problem
             : array->type & ImpTotal ? "is not an array such as [1,2,3] or {0:1,5:7}"
             : rankOf(array->type) == 1
                 ? "is not an array such as [1,2,3]"
                 : "is not an array with as many levels of rows as the variable";
    for (uint32_t i = 0; i < IMP_MOST_DIMENSIONS; ++i)
      reader.lengths[i] = reader.lengths[i] < 0 ? 0 : reader.lengths[i];
    if (pass == 0)
      impReshapeArray(run, array, reader.lengths, array->width);
  }
  return NULL;
}

const char *impReadVariable(ImpRun *run, const ImpVariable *variable, const char *text) {
  run->isSet[variable->slot] |= rankOf(variable->type) > 0;
  if (rankOf(variable->type))
    return readArray(run, arrayOf(run, variable), text);
  bool isExact = isExactVariable(run, variable);
  const char *problem = variable->type & ImpTruth ? readElement(run, text, strlen(text), ImpTruth)
                                                  : impReadScalar(run, text, strlen(text), isExact);
  if (!problem && run->stop == ImpRunning)
    impSetSlot(run, variable->slot, isExact, run->scratch);
  return problem;
}
