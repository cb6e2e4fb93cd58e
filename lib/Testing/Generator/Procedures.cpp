// Procedures and their calls. A call never gives a variable two names: it passes by reference only
// what the callee's text does not reach.
#include "Writer.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

namespace imp::difftest {

using Mode = Parameter::Mode;

/// Of a procedure that there is already, or of a new one.
std::optional<std::string> Writer::call(ArrayRef<Shape> results) {
  std::vector<const Routine *> fitting = scope.nested;
  for (const Routine &routine : routines)
    if (!routine.isNested)
      fitting.push_back(&routine);
  // One that is still being written has no text, so recursion is never by accident.
  llvm::erase_if(fitting, [&](const Routine *it) {
    return it->text.empty() || ArrayRef(it->results) != results ||
           (scope.isPure && !it->isDefinition) ||
           it->depth.value_or(1) * repetitions() > 10L * options.maxIterations;
  });
  if (!fitting.empty() && (routinesLeft <= 0 || random.percent(50)))
    return callOf(*fitting[random.below(fitting.size())]);
  if (routinesLeft <= 0)
    return std::nullopt;
  --routinesLeft;
  return callOf(define(signature(results)));
}

/// A variable or an element for a parameter that is no value.
std::string Writer::reference(const Named &parameter,
                              llvm::function_ref<bool(const std::string &)> isFree) {
  const Shape shape = parameter.shape;
  if (!shape.isArray() && random.percent(scope.isInTry ? 80 : 35))
    if (auto array = pick([&](const Named &it) {
          return it.shape.isArray() && it.shape.isTruth == shape.isTruth && isFree(it.name);
        }))
      return element(*array);
  if (shape == Shape()) {
    for (size_t tries = 0, next = random.below(data.size()); tries < data.size(); ++tries)
      if (const std::string &name = data[next++ % data.size()]; isFree(name))
        return name;
  } else if (auto other =
                 pick([&](const Named &it) { return it.shape == shape && isFree(it.name); })) {
    return other->name;
  }
  if (shape.isArray() && !shape.isTotal && parameter.mode == Mode::Reference && random.percent(50))
    return creation(shape);
  return freshVariable(shape);
}

/// `first` is the first argument of a call within a recursion.
std::string Writer::callOf(const Routine &callee, const std::string &first) {
  llvm::SaveAndRestore deeper(scope.operandDepth, scope.operandDepth + 1);
  Names taken = first.empty() ? namesReachedFrom(callee.name) : Names();
  auto isFree = [&](const std::string &name) {
    return !taken.contains(name) && (first.empty() || scope.own.contains(name));
  };
  std::vector<std::string> arguments;
  for (const Named &parameter : callee.parameters) {
    if (callee.depth && arguments.empty()) {
      arguments.push_back(first.empty() ? constant(*callee.depth) : first);
    } else if (callee.isDefinition && parameter.shape.isArray()) {
      auto isAlike = [&](const Named &it) { return it.shape == parameter.shape; };
      arguments.push_back(pick(parameter.shape).value_or(*llvm::find_if(globals, isAlike)).name);
    } else if (parameter.mode == Mode::Value) {
      arguments.push_back(valueOf(parameter.shape));
    } else {
      arguments.push_back(reference(parameter, isFree));
      taken.insert(StringRef(arguments.back()).take_while(llvm::isAlnum).str());
    }
  }
  deepest = std::max(deepest, scope.callDepth + callee.depth.value_or(0));
  return callee.name + "(" + llvm::join(arguments, ", ") + ")";
}

/// A statement. The operands round a call are those that it may assign.
std::string Writer::useOfCall(const Routine &callee, const std::string &call) {
  Slots slots{{"call", call}};
  if (callee.results.empty() || (!callee.isDefinition && random.percent(8)))
    return "call " + call;
  if (callee.results.size() > 1)
    return fill("$x, $y := $call", slots);
  if (const Shape shape = callee.results[0]; shape.isArray()) {
    std::optional<Named> target = pick(shape);
    return (target ? target->name : freshVariable(shape)) + " := " + call;
  }
  if (callee.results[0].isTruth)
    return fill("if {$call|$condition() {and|or} $call|$x < $y then $x := $y elif $call} then "
                "$x := $x + $atom() {|else $y := $y - 1 }fi",
                slots);
  if (auto array = pick([](const Named &it) { return it.shape.isArray() && !it.shape.isTruth; });
      array && random.percent(30))
    return fill("{$t := $call|$x := $t + $call - $t}", {{"call", call}, {"t", element(*array)}});
  return oneOf({"$x := $call", "$x := $x + $call", "$x := $y {+|-|*} $call + $z",
                "$x := ($x + $y + $z) * 3 + $call", "$x := $x / ($y * $y + 1) + $call - $y",
                "if $x {<|>} $call then $y := $y + $x fi",
                features.sugar ? "$x, $y := $y + $z, $call" : "$x := $call",
                features.io ? "print($x, \" \", $call, \" \", $y)" : "$x := $call"},
               slots);
}

std::string Writer::callStatement() {
  if (features.jumps && !scope.isInTry && routinesLeft > 0 && random.percent(50))
    return guarded([this] { return callStatement(); });
  const Routine *callee = nullptr;
  if (routinesLeft > 0) {
    --routinesLeft;
    std::vector<Shape> results(random.weighted({30, 60, 10}));
    if (std::optional<Named> like = pick([](const Named &) { return true; });
        like && results.size() == 1 && random.percent(25))
      results[0] = like->shape;
    callee = &define(signature(results));
  } else if (const Routine &any = routines[random.below(routines.size())];
             !any.text.empty() && (!any.isNested || llvm::is_contained(scope.nested, &any))) {
    callee = &any;
  }
  if (!callee)
    return update();
  std::string text = useOfCall(*callee, callOf(*callee));
  return random.percent(25) ? text + "; " + useOfCall(*callee, callOf(*callee)) : text;
}

Writer::Routine Writer::signature(ArrayRef<Shape> results) {
  Routine routine{.name = freshName("f"), .results = results};
  routine.isDefinition =
      scope.isPure || (results.size() == 1 && !results[0].isArray() && random.percent(15));
  routine.namesResults =
      !routine.isDefinition && (results.size() > 1 || (!results.empty() && random.percent(20)));
  if (random.percent(45)) {
    long depth = random.pick<long>({{50, random.between(0, 9)},
                                    {42, random.between(10, 130)},
                                    {8, random.between(1000, 9000)}});
    routine.depth = std::min(depth, 3L * options.maxIterations / repetitions());
    routine.parameters.push_back({freshName("n")});
  }
  // What goes by reference must come back from a tail call, and past a `throw`.
  if (!routine.isDefinition && (routine.depth || scope.isInTry) && random.percent(50))
    routine.parameters.push_back({freshName("g"), Shape(), Mode::Reference});
  for (long count = random.between(routine.isDefinition, 3); count > 0; --count) {
    Named parameter{freshName("g")};
    if (!globals.empty() && random.percent(35))
      parameter.shape = globals[random.below(globals.size())].shape;
    if (parameter.shape.isArray())
      parameter.mode = !routine.isDefinition && parameter.shape.isTotal && random.percent(15)
                           ? Mode::Result
                           : Mode::Reference;
    else if (!routine.isDefinition)
      parameter.mode = Mode(random.weighted({scope.isInTry ? 20U : 55U, 32, 10}));
    routine.parameters.push_back(parameter);
  }
  return routine;
}

const Writer::Routine &Writer::define(Routine routine) {
  Routine &own = routines.emplace_back(std::move(routine));
  if (!own.depth || own.isNested || random.percent(80)) {
    writeRoutine(own, own);
    return own;
  }
  // Neither has a text until both have, lest the second call the first from the top.
  Routine &partner = routines.emplace_back(own);
  partner.name = freshName("f");
  writeRoutine(own, partner);
  std::string text = std::exchange(own.text, "");
  writeRoutine(partner, own);
  own.text = text;
  return own;
}

/// `callee` is what it calls if it recurses.
void Writer::writeRoutine(Routine &routine, const Routine &callee) {
  std::map<std::string, std::string> locals;
  const long times = repetitions() * std::max(1L, routine.depth.value_or(1));
  llvm::SaveAndRestore outerData(data);
  llvm::SaveAndRestore outerCounters(counters, {counters.front()});
  llvm::SaveAndRestore outerStatements(statementsLeft,
                                       times > 500 ? 0 : static_cast<int>(random.between(0, 3)));
  llvm::SaveAndRestore outerLoops(loopsLeft,
                                  features.loops && times < 50 && random.percent(35) ? 1 : 0);
  llvm::SaveAndRestore outerScope(scope);
  if (!routine.isNested) {
    // Some keep to their own variables.
    const bool shares = random.percent(55);
    data = shares ? globalData : std::vector<std::string>();
    scope.others = shares ? globals : std::vector<Named>();
    scope.nested.clear();
  }
  scope.routine = &routine;
  scope.locals = &locals;
  scope.own.clear();
  scope.isPure = routine.isDefinition;
  scope.hasLocals = true;
  scope.operandDepth = 0;
  ++scope.callDepth;

  std::vector<std::string> parameters;
  for (const Named &parameter : routine.parameters) {
    const bool isReference = parameter.mode == Mode::Reference && !parameter.shape.isArray();
    parameters.push_back((parameter.mode == Mode::Result ? "res "
                          : isReference                  ? "var "
                                                         : "") +
                         parameter.name + ": " + typeOf(parameter.shape));
    if (routine.depth && parameters.size() == 1)
      continue;
    scope.own.insert(parameter.name);
    parameter.shape == Shape() ? data.push_back(parameter.name) : scope.others.push_back(parameter);
  }
  counters.front() = {routine.depth  ? routine.parameters[0].name
                      : data.empty() ? globalData[0]
                                     : data.back(),
                      0, 1, times};
  // A contract or a definition has no locals to name.
  const std::vector<std::string> visible = data;
  if (data.empty())
    data.push_back(innermost().name);
  std::vector<std::string> results;
  std::vector<std::string> typed;
  for (Shape shape : routine.results) {
    results.push_back(freshName("o"));
    typed.push_back(results.back() + ": " + typeOf(shape));
  }
  std::string head =
      (routine.results.empty() || routine.namesResults ? "procedure " : "function ") +
      routine.name + "(" + llvm::join(parameters, ", ") + ")";
  if (!routine.results.empty())
    head += routine.namesResults ? " returns (" + llvm::join(typed, ", ") + ")"
                                 : ": " + typeOf(routine.results[0]);
  if (routine.isDefinition) {
    routine.text = head + " = " + routineBody(routine, callee) + ";\n";
    return;
  }
  head += routineContract(routine, results);
  data = visible;
  for (auto [name, shape] : llvm::zip(results, routine.results))
    if (routine.namesResults && !shape.isArray())
      shape.isTruth ? scope.others.push_back({name, shape}) : data.push_back(name);
  while (data.size() < 3)
    scope.own.insert(data.emplace_back(variable("l", value())));

  const std::string body = routineBody(routine, callee);
  const Names used = namesReachedFrom(body);
  head += " begin ";
  for (const auto &[name, declaration] : locals)
    if (used.contains(name))
      head += declaration + "; ";
  routine.text = head + body + " end;\n";
}

std::string Writer::returning() {
  const Routine &routine = *scope.routine;
  llvm::SaveAndRestore deeper(scope.operandDepth, scope.operandDepth + 1);
  std::vector<std::string> values;
  if (!routine.namesResults || random.percent(50) || routine.results[0].isArray())
    for (Shape shape : routine.results)
      values.push_back(valueOf(shape));
  return "return " + llvm::join(values, ", ");
}

std::string Writer::routineBody(const Routine &routine, const Routine &callee) {
  if (routine.isDefinition && !routine.depth)
    return valueOf(routine.results[0]);
  if (routine.isDefinition)
    return fill(
        routine.results[0].isTruth
            ? "if $i <= 0 then $base else ({|not |$base and }$again)"
            : "if $i <= 0 then $base else {$again|$again + $atom()|$again * $positive() + $i}",
        {{"base", valueOf(routine.results[0])},
         {"again", callOf(callee, innermost().name + " - 1")}});
  std::string text;
  for (const Named &parameter : routine.parameters)
    if (parameter.mode != Mode::Value && parameter.shape == Shape() && random.percent(70))
      text += fill("$g := {$g + $atom()|$expr()|$g * $positive() + 1}; ", {{"g", parameter.name}});
  // The caller may have read it in the expression that the call is part of.
  for (const std::string &name : globalData)
    if (llvm::is_contained(data, name) && random.percent(25))
      text += fill("$g := $g + {1|$atom()}; ", {{"g", name}});
  if (features.jumps && scope.isInTry && random.percent(75))
    text += fill("{$exit|if $i != 0 then throw $x fi|if $i != 1 then throw $x fi}; ",
                 {{"exit", jump()}});
  if (!routine.depth || random.percent(50))
    text += (loopsLeft > 0 ? loop() : statement()) + "; ";
  if (routine.depth)
    return text + recursion(routine, callee);
  // Too long to be inlined at two calls.
  if (random.percent(12)) {
    std::string sum = fill("$x := $x");
    for (int count = 0; count < 42; ++count)
      sum += fill(" + $x - $y");
    text += sum + "; ";
  }
  if (routine.results.empty())
    return text + update();
  return text + (random.percent(10) ? fill("if $condition() then $exit fi", {{"exit", returning()}})
                                    : returning());
}

/// Values grow on the way down or on the way up, and so leave a word at some depth.
std::string Writer::recursion(const Routine &routine, const Routine &callee) {
  Slots slots{{"base", returning()}, {"again", callOf(callee, innermost().name + " - 1")}};
  if (routine.results == std::vector{Shape()} && random.percent(80)) {
    slots["twice"] = *routine.depth < 10 ? callOf(callee, innermost().name + " - 2") : "1";
    slots["near"] = constant(limit() - random.between(0, *routine.depth));
    return fill("if $i <= 0 then {$base|$base|return $near} fi; return "
                "{$again|$again|$again|$again + {1|$atom()}|"
                "$x {+|-} $again|$again * $positive() + $i|$again + $twice|$i * $again}",
                slots);
  }
  if (routine.results.size() == 1 && random.percent(50))
    return fill("if $i <= 0 then $base fi; return $again", slots);
  slots["use"] = useOfCall(callee, slots["again"]);
  if (features.jumps && random.percent(20))
    slots["use"] = guarded([&] { return slots["use"]; });
  slots["rest"] = routine.results.empty() ? fill("{skip|skip|$statement()}") : returning();
  return fill("{if $i <= 0 then $base fi; $use|if $i > 0 then $use fi}; $rest", slots);
}

} // namespace imp::difftest
