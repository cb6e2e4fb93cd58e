#include "Header.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::native {

llvm::Error checkEntryName(StringRef entry) {
  constexpr StringRef taken = "alignas alignof and asm auto bool break case catch char class const "
                              "constexpr continue default "
                              "delete do double else enum explicit export extern false float for "
                              "friend goto if inline int long "
                              "main namespace new not nullptr operator or private protected public "
                              "register restrict return "
                              "short signed sizeof static struct switch template this throw true "
                              "try typedef typename typeof "
                              "union unsigned using virtual void volatile while xor "
                              // The runtime calls these, and would get the program in their place.
                              "abort calloc exit fflush free getchar getenv isatty malloc memcpy "
                              "memmove memset printf raise "
                              "read realloc signal snprintf strcmp strlen write";
  bool isIdentifier = !entry.empty() && llvm::isAlpha(entry[0]) &&
                      llvm::all_of(entry, [](char c) { return llvm::isAlnum(c) || c == '_'; });
  if (!isIdentifier)
    return fail(ExitCode::BadInput,
                "--entry: '" + entry +
                    "' is not a C name: use a letter, then letters, digits and _");
  bool isRuntimeName = entry.starts_with("imp_") || entry.starts_with("IMP_") ||
                       (entry.starts_with("imp") && entry.size() > 3 && std::isupper(entry[3]));
  if (isRuntimeName || llvm::is_contained(llvm::split(taken, ' '), entry))
    return fail(ExitCode::BadInput,
                "--entry: '" + entry +
                    "' is taken by C, C++ or imp's runtime; choose another name");
  return llvm::Error::success();
}

std::string makeHeader(const Program &program, StringRef entry) {
  std::vector<StringRef> names;
  for (uint32_t i = 0; i < program.variableCount(); ++i)
    if (program[VarId(i)].role == Role::Code)
      names.emplace_back(program[VarId(i)].name);
  llvm::sort(names);
  std::string guard = ("IMP_ENTRY_" + entry).str();
  // A name holds neither `*` nor `/`, so it cannot end the comment.
  return "/* Made by imp build --emit=header. */\n#ifndef " + guard + "\n#define " + guard +
         "\n\n#include <imp.h>\n\n#ifdef __cplusplus\nextern \"C\"\n#endif\n"
         "/* Runs the program from `state`, and leaves the final state there.\n * Variables: " +
         llvm::join(names, " ") + " */\nimp_status " + entry.str() +
         "(imp_state *state);\n\n#endif\n";
}

} // namespace imp::native
