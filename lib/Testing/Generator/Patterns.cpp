// Expanding the patterns that Writer.h describes.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"

namespace imp::difftest {

/// What `$name()` stands for.
std::string Writer::draw(StringRef name) {
  static const llvm::StringMap<std::string (*)(Writer &)> draws = {
      {"atom", [](Writer &w) { return w.expression(0); }},
      {"expr", [](Writer &w) { return w.expression(w.random.between(1, 2)); }},
      {"polynomial", [](Writer &w) { return w.polynomial(); }},
      {"condition", [](Writer &w) { return w.condition(w.random.weighted({65, 28, 7})); }},
      {"relation", [](Writer &w) { return w.oneOf({"<", "<=", "=", "!=", ">=", ">", "<", ">"}); }},
      {"statement", [](Writer &w) { return w.statement(); }},
      {"late", [](Writer &w) { return w.lateCondition(); }},
      {"claim", [](Writer &w) { return w.claim(); }},
      // Constants: two kinds of small one, one of any size, and two kinds of divisor.
      {"positive",
       [](Writer &w) { return w.constant(w.random.oneOf({1, 2, 2, 3, 3, 4, 5, 7, 8, 10, 31})); }},
      {"small",
       [](Writer &w) {
         return w.constant(w.random.between(w.scale == Scale::Narrow ? 0 : -4, 5));
       }},
      {"value", [](Writer &w) { return w.constant(w.value()); }},
      {"modulus", [](Writer &w) { return w.constant(w.divisor()); }},
      {"divisor", [](Writer &w) { return w.constant(w.signedDivisor()); }}};
  return draws.at(name)(*this);
}

Writer::Slots Writer::withDefaults(Slots slots) {
  slots.try_emplace("i", innermost().name);
  size_t next = random.below(data.size());
  for (const char *name : {"x", "y", "z"})
    slots.try_emplace(name, data[next++ % data.size()]);
  return slots;
}

std::string Writer::fill(StringRef pattern, Slots slots) {
  return expand(pattern, withDefaults(std::move(slots)));
}

std::string Writer::oneOf(ArrayRef<StringRef> patterns, Slots slots) {
  return choose(patterns, withDefaults(std::move(slots)));
}

/// Consumes `a|b|c}`, and gives its parts.
static std::vector<StringRef> takeAlternatives(StringRef &text) {
  std::vector<StringRef> parts;
  for (char ending = '|'; ending == '|';) {
    size_t length = 0;
    for (int depth = 0; depth > 0 || !StringRef("|}").contains(text[length]); ++length)
      depth += (text[length] == '{') - (text[length] == '}');
    parts.push_back(text.take_front(length));
    ending = text[length];
    text = text.drop_front(length + 1);
  }
  return parts;
}

std::string Writer::expand(StringRef pattern, const Slots &slots) {
  std::string text;
  while (!pattern.empty()) {
    if (pattern.consume_front("{")) {
      std::vector<StringRef> parts = takeAlternatives(pattern);
      text += parts.size() > 1 ? choose(parts, slots) : "{" + expand(parts[0], slots) + "}";
    } else if (pattern.consume_front("$")) {
      StringRef name = pattern.take_while(llvm::isAlpha);
      pattern = pattern.drop_front(name.size());
      text += pattern.consume_front("()") ? draw(name) : slots.at(name);
    } else {
      text += pattern.front();
      pattern = pattern.drop_front();
    }
  }
  return text;
}

/// Tries a few times to avoid the operators that the options forbid.
std::string Writer::choose(ArrayRef<StringRef> patterns, const Slots &slots) {
  std::string text;
  for (int tries = 0; tries < 4; ++tries) {
    text = expand(patterns[random.below(patterns.size())], slots);
    if (text.find_first_of(forbidden) == std::string::npos)
      break;
  }
  return text;
}

} // namespace imp::difftest
