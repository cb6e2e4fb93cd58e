// embed N M: prints N! and its greatest common divisor with M, from two IMP programs.
#include "factorial.h"
#include "gcd.h"

#include <stdio.h>

static imp_status compute(imp_state *state, const char *n, const char *m) {
  if (imp_set_text(state, "n", n) != IMP_OK || imp_set_text(state, "b", m) != IMP_OK)
    return IMP_BAD_INPUT;
  imp_status status = factorial(state);
  if (status == IMP_OK)
    status = imp_set_text(state, "a", imp_get_text(state, "f"));
  if (status == IMP_OK)
    status = gcd(state);
  if (status != IMP_OK)
    return status;
  printf("%s! = %s\ngcd = %s\n", n, imp_get_text(state, "f"), imp_get_text(state, "a"));
  return IMP_OK;
}

int main(int argc, char **argv) {
  imp_state *state = imp_state_new();
  if (!state)
    return IMP_LIMIT;
  imp_status status = argc == 3 ? compute(state, argv[1], argv[2]) : IMP_BAD_INPUT;
  if (status == IMP_BAD_INPUT)
    fputs("usage: embed N M, with two integers\n", stderr);
  else if (status != IMP_OK)
    fprintf(stderr, "line %u: %s\n", imp_error_line(state), imp_error_message(state));
  imp_state_free(state);
  return status;
}
