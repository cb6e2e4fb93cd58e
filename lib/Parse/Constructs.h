// What Unsupported.cpp refuses by name, and what it says of each.
#pragma once

#include "imp/Source/Diagnostics.h"

namespace imp::syntax::constructs {

struct Construct {
  DiagnosticName name;
  StringRef spellings; ///< With spaces between them.
  const char *message; ///< A `%` stands for the spelling.
  const char *hint;
};

inline constexpr Construct arrays{"unsupported-array", "[ ] array", "arrays are not part of IMP",
                                  "every variable is one integer; use a variable for each element"};
inline constexpr Construct procedures{
    "unsupported-procedure",
    "def proc procedure function fun func fn void call return lambda sub method",
    "procedures and functions are not part of IMP", "write the body out where it is needed"};
inline constexpr Construct locals{
    "unsupported-local", "let local letvar newvar new const", "local variables are not part of IMP",
    "every variable is global; declare it at the top level, or just assign it"};
inline constexpr Construct threads{
    "unsupported-thread",
    "spawn join fork par cobegin parbegin thread await atomic acquire "
    "release rendezvous lock unlock ∥ ‖",
    "threads are not part of IMP", "';' runs one statement after another"};
inline constexpr Construct steps{"unsupported-operator", "++", "% is not part of IMP",
                                 "write 'x := x + 1' or 'x := x - 1'"};
inline constexpr Construct reals{"unsupported-type", "float double real",
                                 "real numbers are not part of IMP",
                                 "every value is an integer; scale it, as with cents for euros"};
inline constexpr Construct strings{"unsupported-type", "string char",
                                   "% variables are not part of IMP",
                                   "a string can only be printed"};
inline constexpr Construct pointers{
    "unsupported-pointer", "malloc alloc free dispose cons ref deref",
    "pointers are not part of IMP",
    "use an array as the heap, or a 'var' parameter to change a variable"};
inline constexpr const char *powers = "powers (%) are not part of IMP";
inline constexpr const char *commentHint = "a comment is '// ...', '/* ... */' or '(* ... *)'";

/// Those that the extensions have.
inline constexpr Construct coreWords[] = {
    {"unsupported-statement", "for", "% loops are not part of IMP",
     "write 'i := 1; while i <= n do (...; i := i + 1)'"},
    {"unsupported-statement", "loop", "% is not part of IMP", "count with 'while'"},
    {"unsupported-statement", "break continue exit halt", "% is not part of IMP",
     "let the loop's condition test a variable; 'abort' stops with no final state"},
    {"unsupported-exception", "try catch throw raise except finally handle",
     "exceptions are not part of IMP", "test with 'if'; 'abort' stops with no final state"},
    {"unsupported-type", "bool boolean string char", "% variables are not part of IMP",
     "every variable is an integer; use 0 and 1 for truth values"},
    {"unsupported-statement", "havoc choose", "nondeterminism is not part of IMP",
     "use 'read', or an input such as x=5"},
    {"unsupported-notation", "println printf writeln puts echo display", "% is not part of IMP",
     "write 'print'"},
    {"unsupported-notation", "pass nop", "% is not part of IMP", "write 'skip'"},
    {"unsupported-notation", "wend", "% is not part of IMP", "write 'od' or 'end while'"},
    {"unsupported-notation", "elseif", "% is not part of IMP", "write 'elif' or 'else if'"},
    arrays,
    procedures,
    locals,
};

inline constexpr Construct words[] = {
    {"unsupported-statement", "foreach", "% loops are not part of IMP",
     "count through the indices"},
    {"unsupported-statement", "goto", "% is not part of IMP",
     "let a loop's condition test a variable"},
    {"unsupported-statement", "switch case match", "% is not part of IMP",
     "write 'if ... else if ...'"},
    {"unsupported-exception", "finally handle", "% is not part of IMP",
     "write 'try S catch (e) S'"},
    {"unsupported-statement", "choose", "% is not part of IMP", "write 'havoc x', or 'S1 [] S2'"},
    {"unsupported-notation", "printf scanf puts echo display", "% is not part of IMP",
     "write 'print' or 'read'"},
    {"unsupported-type", "struct class record type typedef", "% is not part of IMP",
     "a variable holds an integer, a truth value or an array"},
    strings,
    threads,
    reals,
};

/// What the extensions have, where it was not written in any of their forms.
inline constexpr Construct misusedWords[] = {
    {"expected-token", "for", "expected a counter after %",
     "write it as in 'for i := 1 upto n do S'"},
    {"expected-token", "loop", "expected a count after %", "write it as in 'loop n do S'"},
    {"expected-token", "proc procedure function fun func fn def method call",
     "expected the name of a procedure after %",
     "write it as in 'proc p(x) { S }' and 'call p(1)'"},
    {"expected-token", "havoc let local global bool", "expected a variable after %",
     "write its name on the same line"},
};

inline constexpr Construct symbols[] = {
    arrays,
    threads,
    steps,
    {"unsupported-operator", "^", powers,
     "write 'x * x', or multiply in a loop; 'and' is the conjunction"},
    {"unsupported-operator", "**", powers, "write 'x * x', or multiply in a loop"},
    {"unsupported-operator", "² ³ ⁿ", "raised powers (%) are not part of IMP",
     "write 'x * x' or 'x ^ 2'"},
    {"unsupported-operator", "<< >>", "shifts (%) are not part of IMP",
     "multiply or divide by a power of two"},
    {"unsupported-notation", "===", "% is not an operator of IMP", "write '='"},
    {"unsupported-notation", "!==", "% is not an operator of IMP", "write '!='"},
    {"unmatched-token", "*/", "this % ends no comment",
     "'/* ... */' comments do not nest; '(* ... *)' comments do"},
    {"unexpected-character", "' ‘ `", "unexpected %",
     "a string stands in double quotes, after 'print'"},
    {"unexpected-character", "```", "unexpected %", "remove the Markdown fences round the program"},
    {"unexpected-character", ".. ... …", "unexpected %", "write out what the dots stand for"},
    {"unexpected-character", "—", "unexpected dash %", "write '-' to subtract"},
};

} // namespace imp::syntax::constructs
