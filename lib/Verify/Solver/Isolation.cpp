#include "Solver/Isolation.h"

#include "imp/Platform/Child.h"

namespace imp::verify {

// A reply travels as decimal numbers: the outcome, the model's scalars and arrays, and the places,
// each list after its length, and then the formulas in postfix order.

/// The operator, then a symbol's id, a numeral's value or else the arity.
static void encode(Term term, llvm::raw_ostream &out) {
  for (Term operand : term->operands())
    encode(operand, out);
  Integer detail = term.is(Op::Numeral)  ? *term->value
                   : term.is(Op::Symbol) ? term->id
                                         : term->arity;
  out << ' ' << static_cast<int>(term->op) << ' ' << detail.get_str();
}

static std::string encode(const Reply &reply) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out << static_cast<int>(reply.outcome) << ' ' << reply.model.size();
  for (const auto &[symbol, value] : reply.model)
    out << ' ' << symbol->id << ' ' << value.get_str();
  out << ' ' << reply.model.arrays.size();
  for (const auto &[symbol, entries] : reply.model.arrays) {
    out << ' ' << symbol->id << ' ' << entries.size();
    for (const auto &[place, value] : entries) {
      for (const Integer &index : place)
        out << ' ' << index.get_str();
      out << ' ' << value.get_str();
    }
  }
  out << ' ' << reply.places.size();
  for (size_t place : reply.places)
    out << ' ' << place;
  for (Term formula : reply.formulas)
    encode(formula, out);
  return text;
}

static Reply decode(Terms &terms, StringRef text) {
  auto next = [&] {
    StringRef word;
    std::tie(word, text) = text.split(' ');
    return Integer(word.str());
  };
  Reply reply{static_cast<Outcome>(next().get_ui())};
  for (size_t count = next().get_ui(); count > 0; --count) {
    Term symbol = terms.byId(next().get_ui());
    reply.model[symbol.key()] = next();
  }
  for (size_t count = next().get_ui(); count > 0; --count) {
    Term symbol = terms.byId(next().get_ui());
    for (size_t size = next().get_ui(); size > 0; --size) {
      std::vector<Integer> place(symbol->rank);
      std::ranges::generate(place, next);
      reply.model.arrays[symbol.key()][place] = next();
    }
  }
  for (size_t count = next().get_ui(); count > 0; --count)
    reply.places.push_back(next().get_ui());
  for (std::vector<Term> &stack = reply.formulas; !text.empty();) {
    auto op = static_cast<Op>(next().get_ui());
    Integer detail = next();
    Term term = op == Op::Numeral  ? terms.numeral(detail)
                : op == Op::Symbol ? terms.byId(detail.get_ui())
                                   : terms.make(op, ArrayRef(stack).take_back(detail.get_ui()));
    stack.resize(stack.size() - term->arity);
    stack.push_back(term);
  }
  return reply;
}

std::optional<Reply> runIsolated(Terms &terms, double seconds, const Deadline &deadline,
                                 llvm::function_ref<Reply()> work) {
  if (seconds <= 0 || deadline.passed())
    return std::nullopt;
  std::optional<Worker> worker = llvm::expectedToOptional(Worker::start([&](Worker::Send send) {
    Worker::confine(seconds);
    try {
      send(encode(work()));
    } catch (...) { // NOLINT(bugprone-empty-catch): the parent gets no answer.
    }
  }));
  std::optional<std::string> text = worker ? worker->receive(deadline.secondsLeft()) : std::nullopt;
  return text ? std::optional(decode(terms, *text)) : std::nullopt;
}

} // namespace imp::verify
