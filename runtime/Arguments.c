// The command line of a run: `x=5` inputs and the flags that shape the report.
#include "Private.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { Proceed = -1, BadUsage = 2, MostWarnings = 10 };

bool impIsName(const char *name, size_t length) {
  for (size_t i = 0; i < length;) {
    char c = name[i];
    bool letter = c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    bool follower = c == '\'' || (c >= '0' && c <= '9');
    size_t size = impCharacterLength(name + i);
    if (size == 0 || (size == 1 && !letter && !(follower && i > 0)))
      return false;
    i += size;
  }
  return length > 0;
}

const ImpVariable *impFindVariable(const ImpRun *run, const char *name) {
  size_t low = 0;
  size_t high = run->program.settings.variableCount;
  while (low < high) {
    const ImpVariable *middle = &run->program.variables[low + (high - low) / 2];
    int order = strcmp(name, stringAt(run, middle->name));
    if (order == 0)
      return middle;
    if (order < 0)
      high = (size_t)(middle - run->program.variables);
    else
      low = (size_t)(middle - run->program.variables) + 1;
  }
  return NULL;
}

static bool isKeyword(const ImpRun *run, const char *name) {
  for (const char *word = stringAt(run, run->program.settings.keywords); *word;
       word += strlen(word) + 1)
    if (strcmp(word, name) == 0)
      return true;
  return false;
}

/// Says something about `subject`, between two fixed texts.
static void remark(const ImpRun *run, const char *severity, uint32_t site, const char *before,
                   const char *subject, const char *after, const char *hint) {
  char quoted[IMP_QUOTE_SIZE];
  char message[IMP_MESSAGE_SIZE];
  impQuote(quoted, subject);
  snprintf(message, sizeof message, "%s'%s'%s", before, quoted, after);
  impDiagnose(run, severity, site, message, hint);
}

static int refuse(const ImpRun *run, const char *before, const char *subject, const char *after,
                  const char *hint) {
  remark(run, "error", IMP_NO_SITE, before, subject, after, hint);
  return BadUsage;
}

static int refuseValue(const ImpRun *run, const char *argument, const char *problem) {
  char after[IMP_MESSAGE_SIZE / 2];
  snprintf(after, sizeof after, " %s", problem);
  const char *hint = strcmp(problem, "is not an integer") == 0
                         ? "write it in decimal digits, with a minus sign if it needs one"
                     : strstr(problem, "64 bits") ? "--int=exact takes integers of any size"
                                                  : NULL;
  return refuse(run, "the value in ", argument, after, hint);
}

static bool isTruthOrArray(const char *text) {
  return *text == '[' || *text == '{' || strcmp(text, "true") == 0 || strcmp(text, "false") == 0;
}

/// Every input is listed as an extra at first, so that one that is given twice is found.
static int takeInput(ImpRun *run, const char *argument) {
  const char *equals = strchr(argument, '=');
  size_t nameLength = equals ? (size_t)(equals - argument) : 0;
  if (!impIsName(argument, nameLength))
    return refuse(run, "", argument, " is not an input",
                  "write an input as NAME=INTEGER, as in x=5");

  char *name = impResize(run, NULL, nameLength + 1);
  memcpy(name, argument, nameLength);
  name[nameLength] = '\0';
  ImpExtra *input = &run->extras[run->extraCount++];
  *input = (ImpExtra){.name = name, .text = equals + 1};
  mpz_init(input->value);
  const ImpVariable *variable = impFindVariable(run, name);
  const char *problem = NULL;
  if (variable) {
    problem = impReadVariable(run, variable, input->text);
  } else if (!isTruthOrArray(input->text)) {
    problem = impReadScalar(run, input->text, strlen(input->text),
                            run->program.settings.intMode == ImpExact);
    mpz_swap(input->value, run->scratch);
  }
  if (problem)
    return refuseValue(run, argument, problem);
  if (isKeyword(run, name))
    return refuse(run, "", name, " cannot be an input, because the program uses it as a keyword",
                  "rename the variable in the program");
  return run->stop == ImpRunning ? Proceed : impReport(run);
}

static int takeSeed(ImpRun *run, const char *argument, const char *digits) {
  if (!impParseInteger(run->scratch, digits) || !mpz_fits_ulong_p(run->scratch))
    return refuseValue(run, argument, "is not a whole number below 2^64");
  run->choices.seed = mpz_get_ui(run->scratch);
  return Proceed;
}

static int takeThreads(ImpRun *run, const char *argument, const char *digits) {
  if (!impParseInteger(run->scratch, digits) || mpz_sgn(run->scratch) <= 0 ||
      mpz_cmp_ui(run->scratch, IMP_MOST_THREADS) > 0)
    return refuseValue(run, argument, "is not a number of threads from 1 to 1024");
  run->threads = (uint32_t)mpz_get_ui(run->scratch);
  return Proceed;
}

static int takeThreadsFromEnvironment(ImpRun *run) {
  const char *digits = getenv("IMP_THREADS");
  if (run->threads || !digits || !*digits)
    return Proceed;
  char setting[IMP_QUOTE_SIZE];
  snprintf(setting, sizeof setting, "IMP_THREADS=%s", digits);
  return takeThreads(run, setting, digits);
}

static int takeChoices(ImpRun *run, const char *argument, const char *list) {
  const char *problem = impSetChoices(run, list);
  if (problem)
    return refuseValue(run, argument, problem);
  return run->stop == ImpRunning ? Proceed : impReport(run);
}

/// The value of `--name=VALUE` or of `--name VALUE`, for which it advances `index`; or else null.
static const char *valueOfOption(const char *name, int count, const char *const *arguments,
                                 int *index) {
  const char *argument = arguments[*index];
  size_t length = strlen(name);
  if (strncmp(argument, name, length) != 0)
    return NULL;
  if (argument[length] == '=')
    return argument + length + 1;
  return !argument[length] && *index + 1 < count ? arguments[++*index] : NULL;
}

/// Refuses an argument that begins with a dash, and tells `--n=3` from a misplaced option.
static int refuseOption(const ImpRun *run, const char *argument) {
  const char *input = argument + strspn(argument, "-");
  size_t nameLength = strcspn(input, "=");
  char quoted[IMP_QUOTE_SIZE];
  char name[IMP_QUOTE_SIZE];
  char hint[IMP_MESSAGE_SIZE];
  impQuote(quoted, input);
  snprintf(name, sizeof name, "%.*s", (int)nameLength, input);
  snprintf(hint, sizeof hint, "an input has no dashes: write %s%s", quoted,
           input[nameLength] ? "" : "=5");
  return refuse(
      run, "unknown option ", argument, "",
      impFindVariable(run, name)
          ? hint
          : "an executable takes NAME=VALUE, --state, --json, --choices, --seed, --threads and "
            "--help; other options go to 'imp build'");
}

/// The variable whose name differs from `name` in letter case alone, or null.
static const char *findInOtherCase(const ImpRun *run, const char *name) {
  for (uint32_t i = 0; i < run->program.settings.variableCount; ++i) {
    const char *candidate = stringAt(run, run->program.variables[i].name);
    if (strcasecmp(candidate, name) == 0)
      return candidate;
  }
  return NULL;
}

static void warnOfUnusedInput(const ImpRun *run, const ImpExtra *input) {
  const char *meant = findInOtherCase(run, input->name);
  char name[IMP_QUOTE_SIZE];
  char value[IMP_QUOTE_SIZE];
  char hint[IMP_MESSAGE_SIZE];
  impQuote(name, meant ? meant : "");
  impQuote(value, input->text);
  snprintf(hint, sizeof hint, "letter case matters: did you mean %s=%s?", name, value);
  remark(run, "warning", IMP_NO_SITE, "the program never mentions the input ", input->name, "",
         meant ? hint : NULL);
}

static int byName(const void *a, const void *b) {
  return strcmp(((const ImpExtra *)a)->name, ((const ImpExtra *)b)->name);
}

/// Leaves as extras the integers that the program never mentions.
static int sortInputs(ImpRun *run) {
  qsort(run->extras, run->extraCount, sizeof *run->extras, byName);
  for (size_t i = 1; i < run->extraCount; ++i)
    if (byName(&run->extras[i - 1], &run->extras[i]) == 0)
      return refuse(run, "the input ", run->extras[i].name, " is given twice", NULL);

  size_t count = run->extraCount;
  run->extraCount = 0;
  for (size_t i = 0; i < count; ++i) {
    ImpExtra input = run->extras[i];
    bool isUsed = impFindVariable(run, input.name);
    if (!isUsed)
      warnOfUnusedInput(run, &input);
    if (isUsed || isTruthOrArray(input.text)) {
      free(input.name);
      mpz_clear(input.value);
    } else {
      run->extras[run->extraCount++] = input;
    }
  }
  return Proceed;
}

static void warnOfMissingInputs(const ImpRun *run) {
  unsigned count = 0;
  char text[IMP_MESSAGE_SIZE];
  for (uint32_t i = 0; i < run->program.settings.variableCount; ++i) {
    const ImpVariable *variable = &run->program.variables[i];
    if (variable->warningSite == IMP_NO_SITE || run->isSet[variable->slot] ||
        ++count > MostWarnings)
      continue;
    char name[IMP_QUOTE_SIZE];
    impQuote(name, stringAt(run, variable->name));
    // The shell would take a prime for a quotation, and brackets for a pattern.
    const char *quote = strchr(name, '\'') || rankOf(variable->type) ? "\"" : "";
    const char *example = rankOf(variable->type) > 1  ? "[[1,2],[3,4]]"
                          : rankOf(variable->type)    ? "[1,2,3]"
                          : variable->type & ImpTruth ? "true"
                                                      : "5";
    snprintf(text, sizeof text, "give it a value on the command line, as in %s%s=%s%s", quote, name,
             example, quote);
    remark(run, "warning", variable->warningSite, "", name,
           !variable->inCode ? " is not in the code, so it is tested as 0 unless it is given"
           : variable->type & ImpTotal    ? " is read but never assigned, so it is 0 everywhere"
           : rankOf(variable->type)       ? " is read but never assigned, so it is empty"
           : run->program.settings.strict ? " is read but never assigned, so it has no value"
           : variable->type & ImpTruth    ? " is read but never assigned, so it is false"
                                          : " is read but never assigned, so it is 0",
           text);
  }
  if (count > MostWarnings) {
    snprintf(text, sizeof text, "%u more variables are read but never assigned",
             count - MostWarnings);
    impDiagnose(run, "warning", IMP_NO_SITE, text, NULL);
  }
}

static void printText(ImpRun *run, const char *text) { impPrintText(run, text, strlen(text)); }

static int showHelp(ImpRun *run) {
  printText(run, "Runs the IMP program ");
  printText(run, stringAt(run, run->program.settings.fileName));
  printText(run, ".\n\nArguments:\n"
                 "  NAME=VALUE    Give a variable its initial value: x=5, p=true, a=[1,2,3]\n"
                 "  --choices=1,7 Make these choices first\n"
                 "  --seed=N      Make the other choices from this seed\n"
                 "  --threads=N   Use at most this many threads\n"
                 "  --state       Print the final state even if the program prints\n"
                 "  --json        Print one JSON object in place of the text\n"
                 "  -h, --help    Print this help\n\nVariables:");
  for (uint32_t i = 0; i < run->program.settings.variableCount; ++i) {
    printText(run, " ");
    printText(run, stringAt(run, run->program.variables[i].name));
  }
  printText(run, "\n");
  impFlush(run);
  return 0;
}

typedef struct Option {
  const char *name;
  int (*take)(ImpRun *run, const char *argument, const char *value);
} Option;

static const Option options[] = {
    {"--seed", takeSeed}, {"--choices", takeChoices}, {"--threads", takeThreads}, {NULL, NULL}};

int impReadArguments(ImpRun *run, int count, const char *const *arguments) {
  run->extras = impResize(run, NULL, (size_t)count * sizeof *run->extras);
  for (int i = 0; i < count; ++i)
    run->json |= strcmp(arguments[i], "--json") == 0;
  int code = Proceed;
  for (int i = 0; i < count && code == Proceed; ++i) {
    const char *argument = arguments[i];
    const char *value = NULL;
    const Option *option = options;
    while (option->name && !(value = valueOfOption(option->name, count, arguments, &i)))
      ++option;
    if (value)
      code = option->take(run, arguments[i], value);
    else if (strcmp(argument, "--state") == 0)
      run->showState = true;
    else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
      code = showHelp(run);
    else if (argument[0] != '-')
      code = takeInput(run, argument);
    else if (strcmp(argument, "--json") != 0)
      code = refuseOption(run, argument);
  }
  if (code == Proceed)
    code = takeThreadsFromEnvironment(run);
  if (code == Proceed)
    code = sortInputs(run);
  if (code == Proceed)
    warnOfMissingInputs(run);
  run->output.collects = run->json;
  return code;
}
