// The functions of imp.h.
#include "State.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

imp_state *imp_state_new(void) {
  imp_state *state = calloc(1, sizeof(imp_state));
  if (state)
    state->threads = 1;
  return state;
}

void imp_state_free(imp_state *state) {
  if (!state)
    return;
  for (size_t i = 0; i < state->count; ++i) {
    free(state->entries[i].name);
    free(state->entries[i].text);
  }
  free(state->entries);
  free(state->choices);
  free(state);
}

/// Finds the entry of this name, or else where it belongs.
static bool find(const imp_state *state, const char *name, size_t *index) {
  size_t low = 0;
  for (size_t high = state->count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (strcmp(state->entries[middle].name, name) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  *index = low;
  return low < state->count && strcmp(state->entries[low].name, name) == 0;
}

imp_status impStoreText(imp_state *state, const char *name, char *text) {
  size_t index;
  if (!text)
    return IMP_LIMIT;
  if (find(state, name, &index)) {
    free(state->entries[index].text);
    state->entries[index].text = text;
    return IMP_OK;
  }
  Entry *entries = realloc(state->entries, (state->count + 1) * sizeof *entries);
  state->entries = entries ? entries : state->entries;
  char *copy = entries ? strdup(name) : NULL;
  if (!copy) {
    free(text);
    return IMP_LIMIT;
  }
  memmove(entries + index + 1, entries + index, (state->count++ - index) * sizeof *entries);
  entries[index] = (Entry){copy, text};
  return IMP_OK;
}

imp_status imp_set_text(imp_state *state, const char *name, const char *decimal) {
  if (!state || !name || !decimal || !impIsName(name, strlen(name)) || !impIsInteger(decimal))
    return IMP_BAD_INPUT;
  const char *digits = decimal + strcspn(decimal, "0123456789");
  bool negative = digits != decimal && *decimal != '+';
  while (digits[0] == '0' && digits[1])
    ++digits;
  size_t size = strlen(digits) + 2;
  char *text = malloc(size);
  if (text)
    snprintf(text, size, "%s%s", negative && *digits != '0' ? "-" : "", digits);
  return impStoreText(state, name, text);
}

imp_status imp_set_int64(imp_state *state, const char *name, int64_t value) {
  char text[24];
  snprintf(text, sizeof text, "%" PRId64, value);
  return imp_set_text(state, name, text);
}

const char *imp_get_text(const imp_state *state, const char *name) {
  size_t index;
  return state && name && find(state, name, &index) ? state->entries[index].text : NULL;
}

imp_status imp_get_int64(const imp_state *state, const char *name, int64_t *value) {
  const char *text = imp_get_text(state, name);
  if (!text || !value || !impIsInteger(text))
    return IMP_BAD_INPUT;
  errno = 0;
  long long word = strtoll(text, NULL, 10);
  if (errno)
    return IMP_LIMIT;
  *value = word;
  return IMP_OK;
}

imp_status imp_set_value(imp_state *state, const char *name, const char *text) {
  if (!text || impIsInteger(text))
    return imp_set_text(state, name, text);
  bool isTruth = strcmp(text, "true") == 0 || strcmp(text, "false") == 0;
  if (!state || !name || !impIsName(name, strlen(name)) ||
      !(isTruth || *text == '[' || *text == '{'))
    return IMP_BAD_INPUT;
  return impStoreText(state, name, strdup(text));
}

imp_status imp_set_bool(imp_state *state, const char *name, int value) {
  return imp_set_value(state, name, value ? "true" : "false");
}

imp_status imp_get_bool(const imp_state *state, const char *name, int *value) {
  const char *text = imp_get_text(state, name);
  if (!text || !value || (*text != 't' && *text != 'f'))
    return IMP_BAD_INPUT;
  *value = *text == 't';
  return IMP_OK;
}

/// The words with commas between them, in the given brackets; null without memory.
static char *listOf(const int64_t *values, size_t count, const char *open, const char *comma,
                    const char *close) {
  char *text = NULL;
  size_t size;
  FILE *out = open_memstream(&text, &size);
  if (!out)
    return NULL;
  bool failed = fputs(open, out) < 0;
  for (size_t i = 0; i < count; ++i)
    failed |= fprintf(out, "%s%" PRId64, i ? comma : "", values[i]) < 0;
  failed |= fputs(close, out) < 0;
  if (fclose(out) == 0 && !failed)
    return text;
  free(text);
  return NULL;
}

imp_status imp_set_array(imp_state *state, const char *name, const int64_t *values, size_t count) {
  if (!state || !name || !impIsName(name, strlen(name)) || (!values && count > 0))
    return IMP_BAD_INPUT;
  return impStoreText(state, name, listOf(values, count, "[", ", ", "]"));
}

imp_status imp_get_array(const imp_state *state, const char *name, int64_t *values, size_t capacity,
                         size_t *count) {
  const char *text = imp_get_text(state, name);
  if (!text || *text != '[' || !count || (!values && capacity > 0))
    return IMP_BAD_INPUT;
  bool fits = true;
  const char *between = "[], \t";
  *count = 0;
  for (text += strspn(text, between); *text; text += strspn(text, between), ++*count) {
    errno = 0;
    int64_t word = *text == 't' ? 1 : strtoll(text, NULL, 10);
    fits &= errno != ERANGE;
    if (*count < capacity)
      values[*count] = word;
    text += strcspn(text, between);
  }
  return fits && (!values || *count <= capacity) ? IMP_OK : IMP_LIMIT;
}

imp_status imp_set_choices(imp_state *state, const int64_t *choices, size_t count, uint64_t seed) {
  if (!state || (!choices && count > 0))
    return IMP_BAD_INPUT;
  char *list = listOf(choices, count, "", ",", "");
  if (!list)
    return IMP_LIMIT;
  free(state->choices);
  state->choices = list;
  state->seed = seed;
  return IMP_OK;
}

imp_status imp_set_threads(imp_state *state, unsigned count) {
  if (!state || count > IMP_MOST_THREADS)
    return IMP_BAD_INPUT;
  state->threads = count;
  return IMP_OK;
}

size_t imp_variable_count(const imp_state *state) { return state ? state->count : 0; }

const char *imp_variable_name(const imp_state *state, size_t index) {
  return index < imp_variable_count(state) ? state->entries[index].name : NULL;
}

const char *imp_error_message(const imp_state *state) { return state ? state->message : ""; }
unsigned imp_error_line(const imp_state *state) { return state ? state->line : 0; }
unsigned imp_error_column(const imp_state *state) { return state ? state->column : 0; }

void imp_set_output(imp_state *state, int (*write)(void *, const char *, size_t), void *context) {
  if (!state)
    return;
  state->write = write;
  state->writeContext = context;
}

void imp_set_input(imp_state *state, int (*read)(void *), void *context) {
  if (!state)
    return;
  state->read = read;
  state->readContext = context;
}
