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

/* Integers of any size by name, and the error of the last run. */
typedef struct imp_state imp_state;

/* An empty state, or NULL without memory. */
imp_state *imp_state_new(void);
void imp_state_free(imp_state *state);

imp_status imp_set_int64(imp_state *state, const char *name, int64_t value);
/* `decimal` is digits with an optional sign. */
imp_status imp_set_text(imp_state *state, const char *name, const char *decimal);

/* Gives IMP_BAD_INPUT if the variable has no value, and IMP_LIMIT if that does not fit. */
imp_status imp_get_int64(const imp_state *state, const char *name, int64_t *value);
/* The value in decimal, or NULL if it has none. Valid until the state changes. */
const char *imp_get_text(const imp_state *state, const char *name);

/* The variables that have values, in byte order; NULL from the last index on. */
size_t imp_variable_count(const imp_state *state);
const char *imp_variable_name(const imp_state *state, size_t index);

/* Why the last run failed, or "". The line and the column are 0 where no place is known. */
const char *imp_error_message(const imp_state *state);
unsigned imp_error_line(const imp_state *state);
unsigned imp_error_column(const imp_state *state);

/* Where `print` writes and `read` reads; by default, and for NULL, stdout and stdin.
 * `write` gives 0 or an errno. `read` gives the next byte, or -1 at the end. */
void imp_set_output(imp_state *state, int (*write)(void *context, const char *bytes, size_t length),
                    void *context);
void imp_set_input(imp_state *state, int (*read)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
