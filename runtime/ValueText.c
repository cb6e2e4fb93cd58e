// Values as a state shows them: as text, as JSON, or cut short beside an error.
#include "Array.h"

#include <string.h>

// A state beside an error is there to be read.
enum { MostShownBits = 4000, MostShownElements = 40 };

typedef struct Printer {
  ImpRun *run;
  const ImpArray *array;
  ImpStyle style;
  size_t count; ///< The items so far.
} Printer;

static void put(ImpRun *run, const char *text) { impPrintText(run, text, strlen(text)); }

void impPrintScalar(ImpRun *run, mpz_srcptr value, uint32_t type, ImpStyle style) {
  size_t bits = mpz_sizeinbase(value, 2);
  if (type & ImpTruth) {
    put(run, mpz_sgn(value) ? "true" : "false");
  } else if (style == ImpInBrief && bits > MostShownBits) {
    put(run, mpz_sgn(value) < 0 ? "(a negative integer of " : "(a positive integer of ");
    impPrintWord(run, (int64_t)bits);
    put(run, " bits)");
  } else {
    put(run, style == ImpAsJson ? "\"" : "");
    if (bits < 64)
      impPrintWord(run, mpz_get_si(value));
    else
      impPrintInteger(run, value);
    put(run, style == ImpAsJson ? "\"" : "");
  }
}

/// Begins an item of a list, and gives whether it is to be shown.
static bool beginItem(Printer *printer, bool isFirst) {
  bool isCut = printer->style == ImpInBrief && printer->count >= MostShownElements;
  if (!isFirst)
    put(printer->run, printer->style == ImpAsJson ? "," : ", ");
  if (isCut)
    put(printer->run, "...");
  return !isCut;
}

static void printRows(Printer *printer, uint32_t dimension, int64_t row) {
  const ImpArray *array = printer->array;
  put(printer->run, "[");
  for (int64_t i = 0; i < array->lengths[dimension] && beginItem(printer, i == 0); ++i) {
    int64_t offset = row * array->lengths[dimension] + i;
    View position, view;
    if (dimension + 1 < rankOf(array->type))
      printRows(printer, dimension + 1, offset);
    else
      impPrintScalar(printer->run,
                     impValueAt(printer->run, array, viewWord(offset, &position), &view),
                     array->type, printer->style);
    ++printer->count;
  }
  put(printer->run, "]");
}

static void printEntry(void *context, mpz_srcptr position, mpz_srcptr value) {
  Printer *printer = context;
  bool wasCut = printer->style == ImpInBrief && printer->count > MostShownElements;
  if (!wasCut && beginItem(printer, printer->count == 0)) {
    impPrintScalar(printer->run, position, 0, printer->style);
    put(printer->run, printer->style == ImpAsJson ? ":" : ": ");
    impPrintScalar(printer->run, value, printer->array->type, printer->style);
  }
  ++printer->count;
}

static void printArray(ImpRun *run, const ImpArray *array, ImpStyle style) {
  Printer printer = {run, array, style, 0};
  if (!(array->type & ImpTotal)) {
    printRows(&printer, 0, 0);
    return;
  }
  put(run, "{");
  impVisitEntries(run, array, printEntry, &printer);
  put(run, "}");
}

void impPrintArray(ImpRun *run, const ImpArray *array) { printArray(run, array, ImpAsText); }

void impPrintVariable(ImpRun *run, const ImpVariable *variable, ImpStyle style) {
  View view;
  ImpValue value = run->state[variable->slot];
  if (rankOf(variable->type))
    printArray(run, arrayOf(run, variable), style);
  else
    impPrintScalar(
        run, isExactVariable(run, variable) ? viewValue(run, value, &view) : viewWord(value, &view),
        variable->type, style);
}
