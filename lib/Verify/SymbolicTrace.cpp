// Each path is an execution of its own, which repeats the decisions of an earlier one up to the
// last, and takes that the other way.
#include "imp/Verify/SymbolicTrace.h"

#include "Runs/States.h"
#include "Subject.h"

#include "imp/AST/Printer.h"
#include "imp/Hoare/Simplify.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <deque>

namespace imp {
namespace {

using namespace verify;

/// An array of a known length is shown as a list while that is short.
constexpr int maxListedElements = 12;

std::string subscripted(StringRef name, size_t number) {
  static constexpr std::array digits = {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
  std::string text = name.str();
  for (char digit : std::to_string(number))
    text += digits[digit - '0'];
  return text;
}

/// IMP has no notation for an array that has been stored to, but has one for its elements.
Term elementOf(Term array, Term index) {
  if (array.is(Op::Ite))
    return ite(array[0], elementOf(array[1], index), elementOf(array[2], index));
  return array.is(Op::Store) ? ite(equal(index, array[1]), array[2], elementOf(array[0], index))
                             : select(array, index);
}

class PathWriter {
public:
  PathWriter(const Subject &subject, const InitialState &initial, const Execution &execution)
      : subject(subject), program(subject.source) {
    for (const auto &[name, symbols] : initial.entries) {
      bool isGhost = program[*program.find(name)].role == Role::Ghost;
      std::string text = isGhost ? name : subscripted(name, 0);
      names[symbols.value.key()] = {text};
      for (auto [dimension, length] : llvm::enumerate(symbols.lengths))
        names[length.key()] = {.text = text, .dimension = dimension};
      inputs.emplace_back(text, symbols);
      program[program.intern(text)].shape = symbols.shape;
    }
    std::array<size_t, 2> counts{};
    for (const Reading &reading : execution.readings) {
      std::string text =
          subscripted(reading.isChoice ? "choice" : "read", ++counts[reading.isChoice]);
      names[reading.symbol.key()] = {text};
      inputs.emplace_back(text, InitialState::Entry{reading.symbol});
    }
  }

  std::string text(Term term) {
    term = rewrite(term, [](Term, Term part) {
             return part.is(Op::Select) ? elementOf(part[0], part[1]) : part;
           }).front();
    std::optional<ExprId> expr =
        toExpr(term, [&](Term symbol) { return names.lookup(symbol.key()); }, program);
    return expr ? toString(program, simplify(program, *expr, subject.meaning.divMode)) : "…";
  }

  /// Of a value with its lengths.
  std::string text(ArrayRef<Term> parts, Shape shape) {
    Term array = parts.front();
    if (array->rank == 0)
      return text(shape.isTruth ? asFormula(array) : array);
    if (parts.size() > 1 && parts[1].is(Op::Numeral) && *parts[1]->value <= maxListedElements) {
      std::vector<std::string> elements;
      std::vector<Term> row = parts.drop_front();
      for (int i = 0; i < *parts[1]->value; ++i) {
        row[0] = elementOf(array, subject.terms.numeral(i));
        elements.push_back(text(row, shape));
      }
      return "[" + llvm::join(elements, ", ") + "]";
    }
    std::string updates;
    std::vector<Term> row = parts.drop_front();
    row.resize(std::max<size_t>(row.size(), 1));
    for (; array.is(Op::Store); array = array[0]) {
      row[0] = array[2];
      updates.insert(0, "[" + text(array[1]) + " ↦ " + text(row, shape) + "]");
    }
    if (array.is(Op::Select))
      return text(array[0]) + "[" + text(array[1]) + "]" + updates;
    if (!array.is(Op::Filled))
      return text(array) + updates;
    std::string zeros = shape.isTotal ? "{}" : shape.isTruth ? "new bool" : "new int";
    for (Term length : parts.drop_front())
      zeros += "[" + text(length) + "]";
    return updates.empty() || shape.isTotal ? zeros + updates : "(" + zeros + ")" + updates;
  }

  std::string text(const core::Stmt &stmt, ArrayRef<Term> values) {
    const auto *print = stmt.as<core::Print>();
    if (!print)
      return text(values, subject.lowered[stmt.as<core::BuiltinCall>()->arguments.front()].shape);
    std::vector<std::string> items;
    for (auto [place, piece] : llvm::enumerate(print->texts)) {
      if (StringRef shown =
              StringRef(piece).drop_back(&piece == &print->texts.back() && piece.ends_with('\n'));
          !shown.empty())
        items.push_back(quoteString(shown));
      if (place < values.size())
        items.push_back(text(values[place]));
    }
    return llvm::join(items, ", ");
  }

  /// The values of the inputs that the condition has.
  NamedState exampleIn(const Model &model, Term condition) const {
    std::vector<Term> symbols = freeSymbols(condition);
    auto matters = [&](Term symbol) { return llvm::is_contained(symbols, symbol); };
    NamedState example;
    for (const auto &[name, entry] : inputs)
      if (auto value = matters(entry.value) || llvm::any_of(entry.lengths, matters)
                           ? valueIn(model, entry, {})
                           : std::nullopt)
        example.emplace_back(name, *value);
    return example;
  }

private:
  const Subject &subject;
  Program program;
  TermMap<Name> names;
  std::vector<std::pair<std::string, InitialState::Entry>> inputs;
};

class PathExplorer {
public:
  PathExplorer(const Program &program, const SymbolicTraceOptions &options,
               const Deadline &deadline)
      : options(options), solver(deadline),
        subject(program, options.meaning, terms, solver, ArrayRef<std::string>()), initial(terms) {
    Configuration configuration{State(program.variableCount())};
    for (const auto &[name, value] : options.given)
      setIn(configuration, *program.find(name), value.value);
    Store store(program, configuration);
    for (uint32_t i = 0; i < program.variableCount(); ++i)
      if (const Variable &variable = program[VarId(i)];
          variable.role == Role::Code || variable.role == Role::Ghost)
        addInput(VarId(i), store);
  }

  SymbolicTrace run() {
    SymbolicTrace trace;
    std::vector<std::pair<size_t, SymbolicPath>> found;
    for (pending = {{}};
         !pending.empty() && found.size() < options.maxPaths && !solver.deadline.passed();
         pending.pop_front())
      if (std::optional<SymbolicPath> path = follow(pending.front()))
        found.emplace_back(conditions.size(), std::move(*path));
    trace.isComplete = pending.empty();
    std::ranges::sort(found, {}, [](const auto &entry) {
      const auto &[decisions, path] = entry;
      return std::tuple(path.ending == SymbolicPath::Ending::Bound, decisions,
                        StringRef(path.condition));
    });
    for (auto &[decisions, path] : found)
      trace.paths.push_back(std::move(path));
    return trace;
  }

private:
  struct Decision {
    bool holds;
    /// Otherwise the path so far implies it.
    bool isOpen;
  };

  void addInput(VarId variable, Store &store) {
    const Variable &info = subject.source[variable];
    initial.of(info.name, info.shape);
    InitialState::Entry &entry = initial.entries.find(info.name)->second;
    entry.isSet = terms.numeral(1);
    if (llvm::none_of(options.given, [&](const auto &given) { return given.first == info.name; }))
      return;
    for (auto [place, part] : llvm::enumerate(subject.lowered.partsOf(variable))) {
      Term &symbol = place == 0 ? entry.value : entry.lengths[place - 1];
      Model model;
      bind(model, symbol, subject.lowered, part, store);
      symbol = model.constantFor(symbol);
    }
  }

  Reply ask(Term formula) { return solver.check(formula, solver.deadline.stage() / 2); }

  /// It takes the decisions that come after these itself. Nothing if no state meets the
  /// precondition.
  std::optional<SymbolicPath> follow(std::vector<Decision> decisions) {
    size_t next = 0;
    conditions.clear();
    auto decide = [&](Term reach, Term guard) {
      if (next == decisions.size()) {
        bool mayHold = ask(reach && guard).outcome != Outcome::Unsat;
        bool isOpen = mayHold && ask(reach && negation(guard)).outcome != Outcome::Unsat;
        if (isOpen)
          pending.emplace_back(decisions).push_back({false, true});
        decisions.push_back({mayHold, isOpen});
      }
      auto [holds, isOpen] = decisions[next++];
      if (isOpen)
        conditions.push_back(holds ? guard : negation(guard));
      return holds;
    };
    Execution execution = execute(subject.lowered, initial,
                                  {.meaning = options.meaning,
                                   .verifying = false,
                                   .iterations = options.iterations,
                                   .decide = decide});
    Term condition =
        terms.all(
            ArrayRef(execution.assumptions).take_front(preconditionsOf(subject.lowered).size())) &&
        terms.all(conditions);
    Term known = condition && factsAbout(condition, {&execution});
    Reply answer = ask(known);
    if (answer.outcome == Outcome::Unsat)
      return std::nullopt;

    PathWriter writer(subject, initial, execution);
    SymbolicPath path{writer.text(condition)};
    if (answer.outcome == Outcome::Sat)
      path.example = writer.exampleIn(smallModel(known, answer.model), condition);
    const std::optional<Execution::PathEnd> &end = execution.pathEnd;
    if (end) {
      path.ending = end->failure     ? SymbolicPath::Ending::Error
                    : end->isGivenUp ? SymbolicPath::Ending::Bound
                                     : SymbolicPath::Ending::Blocked;
      path.failure = end->failure.value_or(ObligationKind());
      path.place = end->range;
    }
    for (const auto &[name, symbols] : initial.entries) {
      VarId variable = *subject.source.find(name);
      std::vector<Term> parts;
      for (VarId part : subject.lowered.partsOf(variable))
        parts.push_back((end ? end->values : execution.values)[indexOf(part)]);
      if (subject.source[variable].role == Role::Code)
        path.state.emplace_back(name, writer.text(parts, symbols.shape));
    }
    for (const auto &[stmt, values] : execution.printed)
      if (std::string items = writer.text(*stmt, values); !items.empty())
        path.printed.push_back(std::move(items));
    return path;
  }

  /// The solver's own values are often large for no reason.
  Model smallModel(Term formula, const Model &any) {
    constexpr int small = 9;
    Term isSmall = formula;
    for (Term part : subterms(formula))
      if (part.isInteger() && part->isClosed() && (part.is(Op::Symbol) || part.is(Op::Select)))
        isSmall = isSmall && absolute(part) <= terms.numeral(small);
    Reply answer = Evaluator(isSmall).holdsIn(any) ? Reply() : ask(isSmall);
    return answer.outcome == Outcome::Sat ? answer.model : any;
  }

  const SymbolicTraceOptions &options;
  Terms terms;
  Solver solver;
  Subject subject;
  InitialState initial;
  std::deque<std::vector<Decision>> pending;
  /// Of the last path.
  std::vector<Term> conditions;
};

} // namespace

SymbolicTrace traceSymbolically(const Program &program, const SymbolicTraceOptions &options,
                                const Deadline &deadline) {
  return PathExplorer(program, options, deadline).run();
}

} // namespace imp
