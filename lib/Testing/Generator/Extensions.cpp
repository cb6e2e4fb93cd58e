// Programs beyond the core: their outline, their values, their blocks and their choices.
#include "Writer.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::difftest {

static constexpr Shape truth{.isTruth = true};

std::string Writer::extendedProgram() {
  extendedPercent = random.oneOf({6, 12, 25});
  statementsLeft = random.between(2, 6);
  loopsLeft = features.loops ? random.oneOf({1, 1, 1, 2, 2, 3}) : 0;
  routinesLeft = features.procedures ? random.oneOf({1, 1, 2, 2, 3}) : 0;
  globalData = data;
  for (int count = features.values ? random.between(1, 2) : 0; count > 0; --count)
    freshVariable(truth);
  if (features.arrays)
    chooseArrays();
  scope.others = globals;

  auto part = [this] {
    return drawShape({{loopsLeft > 0 ? 50 : 0, &Writer::loop},
                      {features.procedures ? 50 : 0, &Writer::callStatement},
                      {15, &Writer::extendedStatement}});
  };
  std::string text;
  for (int count = random.oneOf({1, 1, 2, 2, 3}); count > 0; --count)
    text +=
        (features.jumps && random.percent(45) ? guarded(part) : part()) + (count > 1 ? "; " : "");
  if (checksSpecs)
    postcondition = fill("{|ensures $claim(); }");

  Names used = namesReachedFrom(postcondition + text);
  std::string start;
  for (const Named &variable : std::vector(globals))
    if (used.contains(variable.name))
      start += firstValue(variable);
  // What an outermost block declared would be part of the state.
  return start.empty() && text.starts_with("begin") ? "skip; " + text : start + text;
}

/// The words of `text`, and those of the procedures that it may call.
Writer::Names Writer::namesReachedFrom(StringRef text) const {
  Names found;
  for (std::vector<StringRef> pending{text}; !pending.empty();) {
    StringRef rest = pending.back();
    pending.pop_back();
    while (!(rest = rest.drop_until(llvm::isAlnum)).empty()) {
      StringRef word = rest.take_while(llvm::isAlnum);
      rest = rest.drop_front(word.size());
      if (!found.insert(word.str()).second)
        continue;
      for (const Routine &routine : routines)
        if (routine.name == word)
          pending.emplace_back(routine.text);
    }
  }
  return found;
}

std::string Writer::preamble(StringRef text) const {
  const Names used = namesReachedFrom(text);
  std::string definitions;
  std::string called;
  for (const Routine &routine : routines) {
    if (!used.contains(routine.name))
      continue;
    called += routine.name + " ";
    if (!routine.isNested)
      definitions += routine.text;
  }
  // A procedure sees what the top level declares.
  Names shared = namesReachedFrom(called);
  std::string declarations;
  for (const std::string &name : shared)
    if (initial.contains(name) || llvm::is_contained(globalData, name))
      declarations += "int " + name + ";\n";
  for (const Named &variable : globals)
    if (used.contains(variable.name))
      declarations += typeOf(variable.shape) + " " + variable.name + ";\n";
  return declarations + definitions;
}

std::string Writer::typeOf(Shape shape) {
  std::string type = shape.isTruth ? "bool" : "int";
  for (unsigned dimension = 0; dimension < shape.rank; ++dimension)
    type += "[]";
  return type;
}

std::string Writer::freshVariable(Shape shape) {
  if (shape == Shape())
    return variable("r", value());
  std::string name = freshName(!shape.isArray() ? "p" : shape.isTotal ? "m" : "t");
  if (!scope.locals) {
    globals.push_back({name, shape});
    return name;
  }
  (*scope.locals)[name] = "var " + name + ": " + typeOf(shape) +
                          (shape.isArray() && !shape.isTotal ? " := " + creation(shape) : "");
  return name;
}

std::optional<Writer::Named> Writer::pick(llvm::function_ref<bool(const Named &)> isWanted) {
  auto found = llvm::filter_to_vector(scope.others, isWanted);
  return found.empty() ? std::nullopt : std::optional(found[random.below(found.size())]);
}

std::optional<Writer::Named> Writer::pick(Shape shape) {
  return pick([&](const Named &it) { return it.shape == shape; });
}

std::string Writer::valueOf(Shape shape) {
  if (!shape.isArray())
    return fill(shape.isTruth ? "($condition())" : "{$expr()|$atom()}");
  if (std::optional<Named> array = pick(shape); array && random.percent(65))
    return array->name;
  if (std::optional<std::string> text = random.percent(50) ? call(shape) : std::nullopt)
    return *text;
  if (shape.isTotal)
    return freshVariable(shape);
  std::vector<long> lengths = lengthsOf(shape);
  bool isShort = shape.rank == 1 ? length <= 6 : shape.rank == 2 && rows * columns <= 6;
  return isShort && random.percent(70) ? list(shape, lengths) : creation(shape);
}

/// With operands on both sides of where the result leaves a word, or has no value.
std::string Writer::builtIn() {
  return oneOf(
      {"abs($atom())", "abs($x - $atom())", "{min|max}($atom(), $atom(){||, $atom()})",
       "{min|max}($x, $value())", "gcd($atom(), {$atom()|$value()|0})",
       "(($atom()) ^ {0|1|2|2|3|$power})", "(({2|2|-2|3|10|-1|0}) ^ $power)",
       "(({$factor|abs($i) % 23|$i % 23})!)", "(if $condition() then $atom() else $atom())",
       "(if $y = 0 then $atom() else $x / $y)"},
      {{"power", oneOf({"($i % 66)", "(abs($i) % 66)", "(abs($x) % 5)", "$count", "$count"},
                       {{"count", constant(random.oneOf({5, 18, 19, 31, 39, 40, 62, 63, 64}))}})},
       {"factor", constant(random.oneOf({0, 1, 5, 12, 13, 20, 21, 25}))}});
}

std::string Writer::extendedOperand() {
  llvm::SaveAndRestore deeper(scope.operandDepth, scope.operandDepth + 1);
  auto array = pick([](const Named &it) { return it.shape.isArray() && !it.shape.isTruth; });
  auto sized = pick([](const Named &it) { return it.shape.isArray() && !it.shape.isTotal; });
  return drawShape(
      {{1, [](Writer &w) { return w.fill("$x"); }},
       {features.values ? 35 : 0, &Writer::builtIn},
       {array ? 40 : 0, [&](Writer &) { return element(*array); }},
       {sized ? 4 : 0,
        [&](Writer &) {
          return fill(sized->shape.rank > 1 ? "len($a{|[0]|[$i]})" : "len($a)",
                      {{"a", sized->name}});
        }},
       {features.procedures ? 40 : 0, [](Writer &w) { return w.call(Shape()).value_or("1"); }},
       {features.choice && !scope.isPure ? 15 : 0, [](Writer &) { return "nondet()"; }}});
}

std::string Writer::extendedCondition() {
  llvm::SaveAndRestore deeper(scope.operandDepth, scope.operandDepth + 1);
  auto flag = pick([](const Named &it) { return it.shape.isTruth; });
  auto whole = pick([](const Named &) { return true; });
  return drawShape(
      {{25,
        [](Writer &w) {
          return w.fill("$left $relation() $atom()", {{"left", w.extendedOperand()}});
        }},
       {flag ? 40 : 0,
        [&](Writer &) { return flag->shape.isArray() ? element(*flag) : flag->name; }},
       {whole ? 12 : 0,
        [&](Writer &) {
          return fill("($a {=|!=} $b)",
                      {{"a", whole->name},
                       {"b", scope.isPure ? pick(whole->shape)->name : valueOf(whole->shape)}});
        }},
       {features.values ? 6 : 0,
        [](Writer &w) {
          return w.fill("(if $condition() then ($condition()) else ($condition()))");
        }},
       {features.procedures ? 20 : 0, [](Writer &w) { return w.call(truth).value_or("true"); }}});
}

/// One that has no statement inside it.
std::string Writer::simpleStatement() {
  std::optional<Named> flag = pick(truth);
  bool hasArray = pick([](const Named &it) { return it.shape.isArray(); }).has_value();
  return drawShape(
      {{10,
        [](Writer &w) {
          return w.fill("$x := {$new|$x {+|-|*} $new|$new {+|-} $x|$x + $new * 3 - $x}",
                        {{"new", w.extendedOperand()}});
        }},
       {flag ? 10 : 0,
        [&](Writer &) {
          return oneOf({"$p := $condition()", "$p := not $p", "$p := $p {and|or} $condition()",
                        features.io ? "print($p, $x)" : "$p := $x < $y"},
                       {{"p", flag->name}});
        }},
       {hasArray ? 30 : 0, &Writer::arrayStatement},
       {features.procedures ? 25 : 0, &Writer::callStatement},
       {features.jumps || scope.routine ? 15 : 0, &Writer::jump},
       {features.choice ? 6 : 0,
        [](Writer &w) { return w.fill("{havoc $x|$x := $x + nondet()}"); }}});
}

std::string Writer::extendedStatement() {
  auto inner = [this] { return fill("$statement(); $exit{|; $statement()}", {{"exit", jump()}}); };
  return drawShape({{60, &Writer::simpleStatement},
                    {features.locals ? 25 : 0, &Writer::block},
                    {features.jumps ? 10 : 0, [&](Writer &) { return guarded(inner); }},
                    {features.choice ? 15 : 0, &Writer::choice}});
}

/// Its variable starts anew on each entry, and may hide another, or be captured by a procedure.
std::string Writer::block() {
  std::string name = random.percent(35) ? fill("$x") : freshName("l");
  std::string text = fill("var $name{| := $expr()| := $atom()}; ", {{"name", name}});
  llvm::SaveAndRestore outerData(data);
  llvm::SaveAndRestore outerScope(scope);
  scope.hasLocals = true;
  if (!llvm::is_contained(data, name))
    data.push_back(name);
  if (std::optional<Named> like = pick([](const Named &) { return true; });
      like && random.percent(40)) {
    std::string other = freshName("l");
    bool mayBeEmpty = !like->shape.isArray() || like->shape.isTotal;
    text += "var " + other + ": " + typeOf(like->shape) +
            (mayBeEmpty && random.percent(50) ? "" : " := " + valueOf(like->shape)) + "; ";
    scope.others.push_back({other, like->shape});
  }
  std::string use = fill("$x := $x + $name; $name := $name + $atom(); ", {{"name", name}});
  if (features.procedures && routinesLeft >= 0 && random.percent(70)) {
    --routinesLeft;
    Routine routine = signature(random.percent(50) ? std::vector{Shape()} : std::vector<Shape>());
    routine.isNested = true;
    const Routine &nested = define(std::move(routine));
    scope.nested.push_back(&nested);
    text += nested.text;
    use += useOfCall(nested, callOf(nested)) + "; ";
  }
  return fill("begin $text$use$statement(){|; $y := $y + $name} end",
              {{"text", text}, {"use", use}, {"name", name}});
}

std::string Writer::choice() {
  return oneOf({"if * then $statement() {|else $statement() }fi",
                "(($statement()) [] ($statement()){| [] ($statement())})",
                features.loops ? "while * do $x := $x + $atom() od" : "havoc $x",
                "if $condition() then havoc $x elif * then $statement() fi"});
}

} // namespace imp::difftest
