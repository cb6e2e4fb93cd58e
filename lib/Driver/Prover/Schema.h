// Laws, in which names stand for any statement or expression. A name is given a meaning by a
// definition after the program's text, so that all places in that text stay as they are.
#pragma once

#include "NamedProgram.h"

#include "imp/Verify/Equivalence.h"

namespace imp::driver {

class Schema {
public:
  /// Each name, with the text that it stands for.
  using Instance = std::vector<std::pair<std::string, std::string>>;

  /// Finds out from the two texts what kind of thing each name is.
  static llvm::Expected<Schema> read(ArrayRef<NamedSource> sources, ArrayRef<std::string> names,
                                     const SourceOptions &options, const Streams &io);

  std::vector<NamedSource> firstInstance() const { return withDefinitions(instanceOf(0)); }

  /// `subjects` are the first instance. If the law is refuted, they become the `instance` that
  /// shows it.
  EquivalenceReport decide(std::vector<NamedProgram> &subjects, Instance &instance,
                           EquivalenceOptions how, const Deadline &deadline) const;

private:
  enum class Kind : uint8_t { Statement, Integer, Condition };

  std::vector<std::string> textsOf(Kind kind) const;
  Instance instanceOf(uint64_t number) const;
  std::vector<NamedSource> withDefinitions(const Instance &instance) const;
  /// Empty if a text has an error.
  std::vector<NamedProgram> analyze(const Instance &instance,
                                    llvm::MutableArrayRef<Diagnostics> diagnostics) const;
  llvm::Error check(ArrayRef<NamedProgram> subjects);

  std::vector<NamedSource> sources;
  std::vector<std::string> names;
  std::vector<Kind> kinds;
  SourceOptions options;
  /// Integers for instances to use.
  std::vector<std::string> variables;
};

} // namespace imp::driver
