#include "imp/Host/Image.h"

#include "imp/AST/Walk.h"
#include "imp/Sema/Specifications.h"

#include <algorithm>

namespace imp {

static_assert(static_cast<int>(IntMode::Checked) == ImpChecked &&
              static_cast<int>(IntMode::Wrap) == ImpWrap &&
              static_cast<int>(DivMode::Floor) == ImpFloor &&
              static_cast<int>(DivMode::Euclid) == ImpEuclid);

uint32_t runtimeTypeOf(Shape shape) {
  return shape.rank | (shape.isTruth ? ImpTruth : 0) | (shape.isTotal ? ImpTotal : 0);
}

Image::Image(const Program &program, const SourceFile &source, const ImageOptions &options)
    : source(source) {
  llvm::DenseMap<VarId, SourceRange> unboundGhosts;
  if (options.checkSpecs)
    unboundGhosts = findUnboundGhosts(program);
  for (uint32_t slot = 0; slot < program.variableCount(); ++slot) {
    const Variable &variable = program[VarId(slot)];
    if (variable.role != Role::Code && variable.role != Role::Ghost)
      continue;
    bool inCode = variable.role == Role::Code;
    bool needsInput = inCode && variable.firstRead && !variable.assigned && !variable.declared;
    uint32_t warningSite = needsInput ? site(*variable.firstRead) : IMP_NO_SITE;
    if (auto ghost = unboundGhosts.find(VarId(slot)); ghost != unboundGhosts.end())
      warningSite = site(ghost->second);
    variables.push_back(
        {append(variable.name), runtimeTypeOf(variable.shape), slot, inCode, warningSite});
  }
  std::sort(variables.begin(), variables.end(), [&](const ImpVariable &a, const ImpVariable &b) {
    return std::strcmp(&strings[a.name], &strings[b.name]) < 0;
  });

  std::string keywords;
  for (const std::string &keyword : program.keywords)
    keywords += keyword + '\0';
  settings = {.abiVersion = IMP_ABI_VERSION,
              .intMode = static_cast<uint32_t>(options.meaning.intMode),
              .divMode = static_cast<uint32_t>(options.meaning.divMode),
              .strict = options.meaning.strict,
              .showGas = options.showGas,
              .prints = prints(program),
              .slotCount = program.variableCount(),
              .variableCount = static_cast<uint32_t>(variables.size()),
              .fileName = append(source.name()),
              .gasLimit = append(options.gas ? options.gas->get_str() : ""),
              .keywords = append(keywords),
              .naturals = options.meaning.naturals,
              .hasProcedures = !program.procedures.empty(),
              .forcesBatches = options.forcesBatches,
              .maxBits = options.meaning.maxBits,
              .maxDepth = options.meaning.maxDepth};
}

uint32_t Image::append(StringRef text) {
  uint32_t offset = strings.size();
  strings += text;
  strings += '\0';
  return offset;
}

uint32_t Image::intern(StringRef text) {
  auto [entry, isNew] = offsets.try_emplace(text);
  if (isNew)
    entry->second = append(text);
  return entry->second;
}

uint32_t Image::site(SourceRange range) {
  auto [entry, isNew] =
      siteNumbers.try_emplace(uint64_t{range.end} << 32 | range.begin, sites.size());
  if (isNew) {
    Excerpt excerpt = source.excerpt(range);
    sites.push_back({excerpt.position.line, excerpt.position.column, intern(excerpt.text),
                     excerpt.caretOffset, excerpt.caretWidth});
  }
  return entry->second;
}

ImpProgram Image::view() const {
  return {settings, strings.data(), variables.data(), sites.data(), nullptr, loops.data()};
}

} // namespace imp
