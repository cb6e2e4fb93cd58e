#include "Header.h"

#include "imp/Platform/Process.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::native {

/// Keywords and macros, and the functions of the C library that are linked statically.
static constexpr StringRef reservedNames =
    "NULL alignas alignof and and_eq asm assert at_quick_exit atexit auto bitand bitor bool break "
    "case catch char class co_await co_return co_yield compl concept const const_cast consteval "
    "constexpr constinit continue decltype default delete do double dynamic_cast else enum errno "
    "explicit export extern false float for friend goto if inline int linux long main mutable "
    "namespace new noexcept not not_eq nullptr offsetof operator or or_eq private protected "
    "pthread_atfork public register reinterpret_cast requires restrict return short signed sizeof "
    "static static_assert static_cast std struct switch template this thread_local throw true try "
    "typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile "
    "while xor xor_eq";

llvm::Error checkEntryName(StringRef entry) {
  auto refuse = [&](StringRef why) {
    return fail(ExitCode::BadInput, "--entry: '" + entry + "' " + why);
  };
  if (entry.empty() || !llvm::isAlpha(entry[0]) ||
      !llvm::all_of(entry, [](char c) { return llvm::isAlnum(c) || c == '_'; }))
    return refuse("is not a C name: use a letter, then letters, digits and _");
  if (entry.starts_with("imp_") || entry.starts_with("IMP_") ||
      (entry.starts_with("imp") && entry.size() > 3 && llvm::isUpper(entry[3])))
    return refuse("is taken by imp's runtime; choose another name");
  if (entry.ends_with("_t") || llvm::is_contained(llvm::split(reservedNames, ' '), entry))
    return refuse("is taken by C or C++; choose another name");
  // The linker would bind the runtime's, GMP's and the host's calls of that name to the program.
  if (isInCLibrary(entry))
    return refuse("is taken by the C library; choose another name");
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
