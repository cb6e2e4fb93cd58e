// The statements that store a value or make a call.
#include "Grammar.h"

#include "imp/Support/Plural.h"

namespace imp::syntax {

StmtId addAssign(ParseContext &in, ArrayRef<Binding> bindings, uint32_t begin) {
  return in.program.add(Stmt{Assign{in.program.keep(bindings)}, in.from(begin)});
}

static void checkSign(ParseContext &in, const Token &sign, size_t targets) {
  if ((isCompoundSign(sign.kind) || sign.kind == Tok::Step) && targets > 1)
    in.error("assignment-arity", sign.range, in.tokens.quoted(sign) + " takes one variable");
  if (sign.kind != Tok::Eq)
    return;
  std::string wanted =
      in.notation.assignmentSign ? in.tokens.quoted(*in.notation.assignmentSign) : "'='";
  if (in.at(Tok::Colon)) {
    in.fail("wrong-sign", {sign.range.begin, in.peek().range.end}, "expected ':='",
            "the colon comes first");
  } else if (in.notation.assignmentSign || in.tokens.spelling(sign) != "=") {
    in.error("wrong-sign", sign.range,
             in.tokens.quoted(sign) + " compares, and this file assigns with " + wanted,
             "write " + (wanted == "'='" || wanted == "':='" ? wanted : wanted + " or ':='") +
                 " to assign");
  }
}

static void reportValueCount(ParseContext &in, SourceRange range, size_t targets, size_t values) {
  in.error("assignment-arity", range,
           "this assignment has " + counted(targets, "variable") + " but " +
               counted(values, "value"),
           targets == 1 ? "a numeral is an integer, with no ',' in it" : "");
}

// target ::= NAME indices
static std::optional<Binding> parseTarget(ParseContext &in) {
  if (!in.at(Tok::Name)) {
    expected(in, "a variable");
    return std::nullopt;
  }
  Binding target{.nameRange = in.takeName()};
  llvm::SmallVector<ExprId, 2> indices;
  parseIndices(in, indices);
  if (!indices.empty())
    target.element = in.program.add(Expr{.kind = ExprKind::Element,
                                         .range = in.from(target.nameRange.begin),
                                         .nameRange = target.nameRange,
                                         .operands = in.program.keep<ExprId>(indices)});
  if (OpenProcedure *owner = in.procedure) {
    StringRef name = in.spelling(target.nameRange);
    owner->assignsOwnName |= name == owner->name;
    if (name.equals_insensitive("result") && !owner->resultTarget)
      owner->resultTarget = target.nameRange;
  }
  return target;
}

/// Makes `x += a` of `x := a`.
static void compound(ParseContext &in, Binding &binding, Link link, uint32_t begin) {
  ExprId old = binding.element ? in.program.add(Expr(in.program[*binding.element]))
                               : addVariable(in, binding.nameRange);
  if (binding.element && mayHaveEffects(in, old))
    in.error("repeated-call", in.program[old].range,
             "this index is evaluated twice, so it cannot call a procedure, read or choose",
             "assign it to a variable first");
  binding.value = addBinary(in, old, link, in.from(begin));
}

/// In C, `x = y = 0` assigns twice.
static void checkChainedSigns(ParseContext &in, const Token &sign, ExprId value) {
  const Expr &expr = in.program[value];
  if (sign.kind == Tok::Eq && expr.kind == ExprKind::Compare &&
      expr.range.end == in.previous().range.end && in.spelling(expr.links[0].opRange) == "=")
    in.error("ambiguous-operator", expr.links[0].opRange,
             "this '=' reads two ways: as a second assignment, or as a comparison",
             "write two assignments, or '==' to compare");
}

/// `u, v := m(a)`
static StmtId addInvoke(ParseContext &in, llvm::MutableArrayRef<Binding> targets, uint32_t begin) {
  ExprId call = targets.front().value;
  for (Binding &target : targets) {
    target.value = call;
    if (target.element)
      in.error("assignment-arity", in.program[*target.element].range,
               "the results of a call go to whole variables",
               "assign them to variables, and then store those");
  }
  return in.program.add(Stmt{Invoke{call, in.program.keep<Binding>(targets)}, in.from(begin)});
}

// step ::= target (`++` | `--`) | (`++` | `--`) target
static StmtId addStep(ParseContext &in, Binding binding, const Token &sign, uint32_t begin) {
  ArithmeticOp op = in.tokens.spelling(sign) == "++" ? ArithmeticOp::Add : ArithmeticOp::Sub;
  compound(in, binding, {op, in.program.addNumeral(1, sign.range), sign.range}, begin);
  return addAssign(in, binding, begin);
}

// assignment ::= target (`,` target)* `:=` expr (`,` expr)* | target (`+=` | `-=` | ...) expr |
// step
StmtId parseAssignment(ParseContext &in) {
  uint32_t begin = in.peek().range.begin;
  const Token *prefix = in.at(Tok::Step) ? &in.take() : nullptr;
  llvm::SmallVector<Binding, 2> bindings;
  do {
    std::optional<Binding> target = parseTarget(in);
    if (!target || in.lost)
      return addInvalidStatement(in, begin);
    bindings.push_back(*target);
  } while (!prefix && in.accept(Tok::Comma));

  const Token &sign = prefix ? *prefix : in.take();
  checkSign(in, sign, bindings.size());
  if (sign.kind == Tok::Step)
    return addStep(in, bindings.front(), sign, begin);

  size_t count = 0;
  auto hasMoreValues = [&] {
    bool isDue = in.isExtended() && count < bindings.size() && sign.kind != Tok::Eq;
    return in.at(Tok::Comma) && (isDue || !in.startsAssignment(in.pos + 1));
  };
  do {
    ExprId value = isCompoundSign(sign.kind) ? parseNumber(in) : parseValue(in);
    checkChainedSigns(in, sign, value);
    if (count < bindings.size())
      bindings[count].value = value;
    ++count;
  } while (!in.lost && hasMoreValues() && in.accept(Tok::Comma));
  if (count == 1 && bindings.size() > 1 &&
      in.program[bindings.front().value].kind == ExprKind::Call)
    return addInvoke(in, bindings, begin);
  for (size_t i = count; i < bindings.size(); ++i)
    bindings[i].value = in.addInvalid(in.from(in.previous().range.end));
  if (count != bindings.size() && !in.lost)
    reportValueCount(in, in.from(begin), bindings.size(), count);

  if (isCompoundSign(sign.kind))
    compound(in, bindings.front(), {operatorOf(sign.kind), bindings.front().value, sign.range},
             begin);
  return addAssign(in, bindings, begin);
}

// read ::= (`read` | `havoc`) (targets | `(` targets `)`)
// targets ::= target (`,` target)*
StmtId parseTargets(ParseContext &in) {
  ExprKind source = in.at(Tok::Havoc) ? ExprKind::Choice : ExprKind::Read;
  uint32_t begin = in.take().range.begin;
  size_t open = in.pos;
  bool bracketed = in.accept(Tok::LParen);
  Items reads;
  do {
    std::optional<Binding> target = parseTarget(in);
    if (!target) {
      reads.items.push_back(addInvalidStatement(in, begin));
      break;
    }
    target->value = in.program.add(Expr{.kind = source, .range = in.from(begin)});
    reads.items.push_back(addAssign(in, *target, begin));
    begin = in.peek(1).range.begin;
  } while (in.accept(Tok::Comma));
  if (bracketed && (in.lost || !in.accept(Tok::RParen)))
    expectBracket(in, open);
  return finish(in, reads);
}

// call-statement ::= [`call`] call | `call` assignment
StmtId parseCallStatement(ParseContext &in) {
  uint32_t begin = in.peek().range.begin;
  if (in.accept(Tok::Call) && in.startsAssignment(in.pos))
    return parseAssignment(in);
  if (!in.tokens.procedures.contains(in.tokens.spelling(in.peek())) && isForeignWord(in) &&
      refuseWord(in))
    return addInvalidStatement(in, begin);
  if (!in.at(Tok::Name)) {
    expected(in, "the name of a procedure");
    return addInvalidStatement(in, begin);
  }
  ExprId call = parseCall(in);
  if (!in.lost && !in.peek().startsLine && (in.at(Tok::Assign) || in.at(Tok::Eq)))
    in.fail("ambiguous-operator", in.from(begin),
            "this reads two ways: as an element of an array, or as the head of a definition",
            "write 'a[i]' for an element, or put 'function' before a definition");
  if (in.lost)
    return addInvalidStatement(in, begin);
  return in.program.add(Stmt{Invoke{call}, in.from(begin)});
}

} // namespace imp::syntax
