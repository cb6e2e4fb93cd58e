/* The C interface to IMP programs compiled with `imp build --emit=obj --entry=NAME`.
 *
 * Such an object defines `imp_status NAME(imp_state *state)`, which runs the program from
 * `state` and leaves the final state there. It never exits the process. Calls on separate
 * states may run in separate threads. */
#ifndef IMP_H
#define IMP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the exit codes of `imp run`. */
typedef enum imp_status {
  IMP_OK = 0,
  IMP_STUCK = 1,     /* No final state: abort, a failed test, a zero divisor, an overflow. */
  IMP_BAD_INPUT = 2, /* A bad name or value, or failed input or output. */
  IMP_LIMIT = 3      /* Out of gas or memory, or past --max-bits. */
} imp_status;

/* Integers of any size, truth values and arrays by name, and the error of the last run. */
typedef struct imp_state imp_state;

/* An empty state, or NULL without memory. */
imp_state *imp_state_new(void);
void imp_state_free(imp_state *state);

imp_status imp_set_int64(imp_state *state, const char *name, int64_t value);
/* `decimal` is digits with an optional sign. */
imp_status imp_set_text(imp_state *state, const char *name, const char *decimal);

imp_status imp_set_bool(imp_state *state, const char *name, int value);
imp_status imp_set_array(imp_state *state, const char *name, const int64_t *values, size_t count);
/* Any value as a command line gives it: "5", "true", "[[1, 2], [3, 4]]" or "{0: 1, 5: 7}". A
 * program that has the variable checks the text, and that it is of the variable's type. */
imp_status imp_set_value(imp_state *state, const char *name, const char *text);

/* Gives IMP_BAD_INPUT if the variable has no integer value, and IMP_LIMIT if that does not fit. */
imp_status imp_get_int64(const imp_state *state, const char *name, int64_t *value);
imp_status imp_get_bool(const imp_state *state, const char *name, int *value);
/* The elements of a sized array by rows, with 1 for true. It sets `*count` to their number, which
 * is all that it does if `values` is NULL. IMP_LIMIT says that they are more than `capacity`, or
 * that one does not fit. */
imp_status imp_get_array(const imp_state *state, const char *name, int64_t *values, size_t capacity,
                         size_t *count);
/* Any value as a final state shows it, or NULL if there is none. Valid until the state changes. */
const char *imp_get_text(const imp_state *state, const char *name);

/* The variables that have values, in byte order; NULL from the last index on. */
size_t imp_variable_count(const imp_state *state);
const char *imp_variable_name(const imp_state *state, size_t index);

/* Why the last run failed, or "". The line and the column are 0 where no place is known. */
const char *imp_error_message(const imp_state *state);
unsigned imp_error_line(const imp_state *state);
unsigned imp_error_column(const imp_state *state);

/* What each run chooses for `havoc` and its like, as --choices and --seed say. */
imp_status imp_set_choices(imp_state *state, const int64_t *choices, size_t count, uint64_t seed);

/* The most threads that a run may use, its caller's among them: up to 1024, or 0 for one on each
 * processor. The default is 1. The others end before the run returns. */
imp_status imp_set_threads(imp_state *state, unsigned count);

/* Where `print` writes and `read` reads; by default, and for NULL, stdout and stdin.
 * `write` gives 0 or an errno. `read` gives the next byte, or -1 at the end. */
void imp_set_output(imp_state *state, int (*write)(void *context, const char *bytes, size_t length),
                    void *context);
void imp_set_input(imp_state *state, int (*read)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
