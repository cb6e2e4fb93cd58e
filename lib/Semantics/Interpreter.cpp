#include "imp/Semantics/Interpreter.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/ErrorHandling.h"

namespace imp {
namespace {

uint64_t bitsOf(const Integer &n) { return mpz_sizeinbase(n.get_mpz_t(), 2); }

/// Each `evaluate` and `execute` gives false when no rule applies, and `stop` then says why.
class Interpreter {
public:
  Interpreter(const Program &program, Configuration &configuration, Console &console,
              const InterpreterOptions &options)
      : program(program), configuration(configuration), console(console), options(options),
        meaning(options.meaning) {
    configuration.state.resize(program.variableCount());
  }

  bool evaluate(ExprId id, Integer &result);
  bool evaluate(ExprId id, bool &result);
  bool execute(StmtId id);

  std::optional<Stop> stop;

private:
  bool stuck(const Stop &why) {
    stop = why;
    return false;
  }
  bool fit(Integer &value, SourceRange where);
  bool apply(const Link &link, Integer &left, const Integer &right);
  bool connect(const Expr &chain, bool &result);
  bool charge(const Stmt &stmt);
  void enter(const Stmt &stmt);

  bool execute(const Stmt &stmt, StmtId, const Skip &);
  bool execute(const Stmt &stmt, StmtId, const Abort &);
  bool execute(const Stmt &stmt, StmtId, const Assign &assign);
  bool execute(const Stmt &stmt, StmtId, const Test &test);
  bool execute(const Stmt &stmt, StmtId, const Sequence &sequence);
  bool execute(const Stmt &stmt, StmtId, const If &choice);
  bool execute(const Stmt &stmt, StmtId id, const While &loop);
  bool execute(const Stmt &stmt, StmtId, const Repeat &repeat);
  bool execute(const Stmt &stmt, StmtId, const Print &print);
  bool execute(const Stmt &, StmtId, const Call &) {
    llvm::report_fatal_error("the reference interpreter was given a closed form");
  }

  const Program &program;
  Configuration &configuration;
  Console &console;
  const InterpreterOptions &options;
  /// That of the statement being run.
  Meaning meaning;
  uint64_t work = 0;
};

/// Holds an operator's result to the chosen integers.
bool Interpreter::fit(Integer &value, SourceRange where) {
  switch (meaning.intMode) {
  case IntMode::Exact:
    return bitsOf(value) <= meaning.maxBits || stuck({StopKind::TooLarge, where});
  case IntMode::Checked:
    return value.fits_slong_p() || stuck({StopKind::Overflow, where});
  case IntMode::Wrap:
    if (!value.fits_slong_p()) {
      mpz_fdiv_r_2exp(value.get_mpz_t(), value.get_mpz_t(), 64);
      if (!value.fits_slong_p())
        value -= Integer(1) << 64;
    }
    return true;
  }
  llvm_unreachable("unknown integer mode");
}

bool Interpreter::apply(const Link &link, Integer &left, const Integer &right) {
  switch (link.op) {
  case Operator::Add:
    left += right;
    break;
  case Operator::Sub:
    left -= right;
    break;
  case Operator::Mul:
    // A product has at least this many bits, so it is refused before memory is taken.
    if (left != 0 && right != 0 && bitsOf(left) + bitsOf(right) - 1 > meaning.maxBits)
      return stuck({StopKind::TooLarge, link.opRange});
    left *= right;
    break;
  default: {
    if (right == 0)
      return stuck({StopKind::DivisionByZero, link.opRange});
    // A Euclidean remainder is never negative: the quotient rounds down over a positive
    // divisor, and up over a negative one.
    auto *divide = meaning.divMode == DivMode::Trunc                ? mpz_tdiv_qr
                   : meaning.divMode == DivMode::Floor || right > 0 ? mpz_fdiv_qr
                                                                    : mpz_cdiv_qr;
    Integer quotient;
    Integer remainder;
    divide(quotient.get_mpz_t(), remainder.get_mpz_t(), left.get_mpz_t(), right.get_mpz_t());
    left = std::move(link.op == Operator::Div ? quotient : remainder);
  }
  }
  return fit(left, link.opRange);
}

bool Interpreter::evaluate(ExprId id, Integer &result) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  // Const:  <n,σ> ⇓ n
  case ExprKind::Numeral:
    result = program.valueOf(expr);
    return fit(result, expr.range);

  // Lookup:  <x,σ> ⇓ σ(x)
  case ExprKind::Variable: {
    const std::optional<Integer> &value = configuration.state[indexOf(expr.variable)];
    if (!value && meaning.strict)
      return stuck({StopKind::UnsetVariable, expr.range, expr.variable});
    if (value)
      result = *value;
    else
      result = 0;
    return true;
  }

  case ExprKind::Read: {
    std::variant<Integer, StopKind> next = console.read();
    if (const auto *failure = std::get_if<StopKind>(&next))
      return stuck({*failure, expr.range});
    result = std::get<Integer>(std::move(next));
    if (meaning.intMode != IntMode::Exact && !result.fits_slong_p())
      return stuck({StopKind::BadInput, expr.range});
    return fit(result, expr.range);
  }

  // Neg:  <a,σ> ⇓ n  ⟹  <-a,σ> ⇓ -n
  case ExprKind::Negate:
    if (!evaluate(expr.first, result))
      return false;
    result = -result;
    return fit(result, expr.range);

  // Add, Sub, Mul, Div, Mod:  <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
  case ExprKind::Arithmetic: {
    if (!evaluate(expr.first, result))
      return false;
    Integer right;
    for (const Link &link : expr.links)
      if (!evaluate(link.operand, right) || !apply(link, result, right))
        return false;
    return true;
  }

  default:
    llvm::report_fatal_error("the interpreter was given no integer expression");
  }
}

bool compare(Operator op, const Integer &left, const Integer &right) {
  switch (op) {
  case Operator::Less:
    return left < right;
  case Operator::Leq:
    return left <= right;
  case Operator::Eq:
    return left == right;
  case Operator::Neq:
    return left != right;
  case Operator::Geq:
    return left >= right;
  case Operator::Greater:
    return left > right;
  default:
    llvm_unreachable("no comparison");
  }
}

// And, Or, Implies, Iff:  <b1,σ> ⇓ t1,  <b2,σ> ⇓ t2  ⟹  <b1 op b2,σ> ⇓ t1 op t2
// Where t1 decides, b2 is left out, except under --strict.
bool Interpreter::connect(const Expr &chain, bool &result) {
  if (!evaluate(chain.first, result))
    return false;
  // `->` groups to the right, so one false premise decides the whole rest of the chain.
  bool vacuous = false;
  for (const Link &link : chain.links) {
    vacuous |= link.op == Operator::Implies && !result;
    bool decided =
        vacuous || (link.op == Operator::And && !result) || (link.op == Operator::Or && result);
    if (decided && !meaning.strict)
      break;
    bool right = false;
    if (!evaluate(link.operand, right))
      return false;
    if (!decided)
      result = link.op == Operator::Iff ? result == right : right;
  }
  result |= vacuous;
  return true;
}

bool Interpreter::evaluate(ExprId id, bool &result) {
  const Expr &expr = program[id];
  switch (expr.kind) {
  // BTrue, BFalse:  <t,σ> ⇓ t
  case ExprKind::True:
  case ExprKind::False:
    result = expr.kind == ExprKind::True;
    return true;

  // Less, Leq, Eq, Neq, Geq, Greater:  <a1,σ> ⇓ n1,  <a2,σ> ⇓ n2  ⟹  <a1 op a2,σ> ⇓ n1 op n2
  case ExprKind::Compare: {
    Integer left;
    Integer right;
    if (!evaluate(expr.first, left) || !evaluate(expr.links[0].operand, right))
      return false;
    result = compare(expr.links[0].op, left, right);
    return true;
  }

  // Not:  <b,σ> ⇓ t  ⟹  <not b,σ> ⇓ ¬t
  case ExprKind::Not:
    if (!evaluate(expr.first, result))
      return false;
    result = !result;
    return true;

  case ExprKind::Logic:
    return connect(expr, result);

  default:
    llvm::report_fatal_error("the interpreter was given no quantifier-free formula");
  }
}

bool Interpreter::charge(const Stmt &stmt) {
  if (stmt.synthetic)
    return true;
  if (options.gas && configuration.gasUsed >= *options.gas)
    return stuck({StopKind::OutOfGas, stmt.range});
  ++configuration.gasUsed;
  return true;
}

/// Takes up the meaning of the statement's own expressions.
void Interpreter::enter(const Stmt &stmt) {
  meaning.intMode = stmt.synthetic ? IntMode::Exact : options.meaning.intMode;
  meaning.strict = !stmt.synthetic && options.meaning.strict;
}

// Skip:  <skip,σ> ⇓ σ
bool Interpreter::execute(const Stmt &stmt, StmtId, const Skip &) { return charge(stmt); }

// No rule concludes `abort`.
bool Interpreter::execute(const Stmt &stmt, StmtId, const Abort &) {
  return charge(stmt) && stuck({StopKind::Abort, stmt.range});
}

// Assign:  <a,σ> ⇓ n  ⟹  <x := a,σ> ⇓ σ[x↦n]
bool Interpreter::execute(const Stmt &stmt, StmtId, const Assign &assign) {
  if (!charge(stmt))
    return false;
  llvm::SmallVector<Integer, 1> values(assign.bindings.size());
  for (size_t i = 0; i < values.size(); ++i)
    if (!evaluate(assign.bindings[i].value, values[i]))
      return false;
  for (size_t i = 0; i < values.size(); ++i)
    configuration.state[indexOf(assign.bindings[i].variable)] = std::move(values[i]);
  return true;
}

// Test:  <b,σ> ⇓ true  ⟹  <?b,σ> ⇓ σ
bool Interpreter::execute(const Stmt &stmt, StmtId, const Test &test) {
  bool holds = false;
  return charge(stmt) && evaluate(test.condition, holds) &&
         (holds || stuck({.kind = StopKind::FailedTest, .range = stmt.range, .claim = test.claim}));
}

// Seq:  <S1,σ> ⇓ σ'',  <S2,σ''> ⇓ σ'  ⟹  <S1; S2,σ> ⇓ σ'
bool Interpreter::execute(const Stmt &, StmtId, const Sequence &sequence) {
  for (StmtId item : sequence.items)
    if (!execute(item))
      return false;
  return true;
}

// If-True:   <b,σ> ⇓ true,   <S1,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
// If-False:  <b,σ> ⇓ false,  <S2,σ> ⇓ σ'  ⟹  <if b then S1 else S2,σ> ⇓ σ'
bool Interpreter::execute(const Stmt &, StmtId, const If &choice) {
  for (const Arm &arm : choice.arms) {
    bool holds = false;
    if (!evaluate(arm.guard, holds))
      return false;
    if (holds)
      return execute(arm.body);
  }
  return execute(choice.otherwise);
}

// While-False:  <b,σ> ⇓ false  ⟹  <while b do S,σ> ⇓ σ
// While-True:   <b,σ> ⇓ true,  <S,σ> ⇓ σ'',  <while b do S,σ''> ⇓ σ'  ⟹  <while b do S,σ> ⇓ σ'
bool Interpreter::execute(const Stmt &stmt, StmtId id, const While &loop) {
  for (uint64_t start = work;;) {
    if (options.watcher) {
      LoopWatcher::Action action = options.watcher->atHead(id, work - start, configuration);
      if (action != LoopWatcher::Action::Continue)
        return action == LoopWatcher::Action::LoopDone || stuck({StopKind::Halted, stmt.range});
    }
    enter(stmt);
    bool holds = false;
    if (!evaluate(loop.guard, holds))
      return false;
    if (!holds)
      return charge(stmt);
    if (!execute(loop.body))
      return false;
  }
}

bool Interpreter::execute(const Stmt &, StmtId, const Repeat &repeat) {
  return execute(repeat.body) && execute(repeat.loop);
}

bool Interpreter::execute(const Stmt &stmt, StmtId, const Print &print) {
  if (!charge(stmt))
    return false;
  std::string line;
  for (const PrintItem &item : print.items) {
    Integer value;
    if (item.value && !evaluate(*item.value, value))
      return false;
    line += item.value ? value.get_str() : item.text.str();
  }
  if (!line.ends_with('\n'))
    line += '\n';
  console.write(line);
  return true;
}

bool Interpreter::execute(StmtId id) {
  const Stmt &stmt = program[id];
  ++work;
  enter(stmt);
  return std::visit([&](const auto &node) { return execute(stmt, id, node); }, stmt.node);
}

} // namespace

std::variant<Integer, StopKind> MemoryConsole::read() {
  if (consumed == input.size())
    return StopKind::NoInput;
  return input[consumed++];
}

std::optional<Stop> interpret(const Program &program, StmtId stmt, Configuration &configuration,
                              Console &console, const InterpreterOptions &options) {
  Interpreter interpreter(program, configuration, console, options);
  interpreter.execute(stmt);
  return interpreter.stop;
}

std::variant<Integer, bool, Stop> evaluate(const Program &program, ExprId expr, const State &state,
                                           Console &console, const Meaning &meaning) {
  Configuration configuration{.state = state};
  InterpreterOptions options{.meaning = meaning};
  Interpreter interpreter(program, configuration, console, options);
  if (bool truth = false; program[expr].isFormula()) {
    if (interpreter.evaluate(expr, truth))
      return truth;
  } else if (Integer value; interpreter.evaluate(expr, value)) {
    return value;
  }
  return *interpreter.stop;
}

} // namespace imp
