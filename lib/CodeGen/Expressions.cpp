// General code for expressions. Exact ones are calls of the runtime, and inside a loop they try
// words first, so that a counter stays cheap beside a large value.
#include "Region.h"

#include "imp/Analysis/Ranges.h"

namespace imp::native {

static const char *runtimeName(Operator op) {
  switch (op) {
  case Operator::Add:
    return "impAdd";
  case Operator::Sub:
    return "impSub";
  case Operator::Mul:
    return "impMul";
  case Operator::Div:
    return "impDiv";
  case Operator::Mod:
    return "impMod";
  default:
    llvm_unreachable("no arithmetic operator");
  }
}

static bool mayDivideByZero(const Terms &terms, const Term &term) {
  const Term &divisor = terms[term.right];
  return term.divides() && divisor.kind != Term::Kind::Large &&
         (divisor.kind != Term::Kind::Word || divisor.word == 0);
}

/// Whether partial results may build up in the slot of `target`: its old value is needed only
/// by the first operation, and no error can come later and show the state.
static bool mayAccumulate(const Terms &terms, VarId target) {
  // A numeral takes no slot, so in `3 * x + 1` nothing is written before the product.
  size_t first = terms.size() > 2 && terms[0].kind == Term::Kind::Word &&
                 terms[1].kind == Term::Kind::Variable && terms[2].kind == Term::Kind::Binary;
  return llvm::none_of(ArrayRef(terms).drop_front(first + 1), [&](const Term &term) {
    return (term.kind == Term::Kind::Variable && term.variable == target) ||
           term.kind == Term::Kind::Read || mayDivideByZero(terms, term);
  });
}

Value *Region::readLeaf(const Term &term, const Meaning &meaning, uint32_t slot) {
  if (term.kind == Term::Kind::Read) {
    Value *value =
        emit.callRuntime("impRead", emit.getInt64Ty(), {emit.getInt32(slot), site(term.place)});
    leaveIfStopped();
    return value;
  }
  if (meaning.strict)
    emit.leaveIf(emit.CreateIsNull(emit.CreateLoad(emit.getInt8Ty(), setFlag(term.variable))),
                 stopBlock(ImpUnsetVariable, term.place, indexOf(term.variable)));
  Value *value = emit.loadWord(address(term.variable));
  if (meaning.intMode == IntMode::Exact && !isExact(term.variable))
    return emit.callRuntime("impFromWord", emit.getInt64Ty(), {emit.getInt32(slot), value});
  return value;
}

Value *Region::evaluateFixed(Terms &terms, const Meaning &meaning, uint32_t depth) {
  if (needsTable(terms))
    return evaluateByTable(terms, meaning, depth);
  analyseAlone(terms, Interval::words(), meaning);
  auto leaf = [&](const Term &term) { return readLeaf(term, meaning, 0); };
  auto check = [&](Value *failed, ImpStopKind kind, const Term &term) {
    emit.leaveIf(failed, stopBlock(kind, term.place));
  };
  return emitWords(emit, terms, {.meaning = meaning, .leaf = leaf, .check = check});
}

/// The terms are in postfix order, and the value at each depth of the stack has its own slot.
Value *Region::evaluateExact(const Terms &terms, const Meaning &meaning, Destination destination) {
  if (needsTable(terms)) {
    Value *value = evaluateByTable(terms, meaning, destination.depth);
    return destination.variable
               ? emit.callRuntime("impCopy", emit.getInt64Ty(),
                                  {emit.getInt32(indexOf(*destination.variable)), value})
               : value;
  }
  bool accumulates =
      destination.variable && !meaning.strict && mayAccumulate(terms, *destination.variable);
  llvm::SmallVector<Value *, 8> stack;
  auto slotFor = [&](const Term &term) {
    bool isTarget =
        destination.variable && stack.empty() && (accumulates || &term == &terms.back());
    return isTarget ? indexOf(*destination.variable)
                    : lowering.temporary(destination.depth + stack.size());
  };
  auto operate = [&](StringRef name, const Term &term, size_t operandCount, const Term &place) {
    llvm::SmallVector<Value *, 5> arguments(stack.end() - operandCount, stack.end());
    stack.pop_back_n(operandCount);
    arguments.insert(arguments.begin(), emit.getInt32(slotFor(term)));
    arguments.push_back(site(place.place));
    stack.push_back(emit.callRuntime(name, emit.getInt64Ty(), arguments));
  };

  for (size_t i = 0; i < terms.size(); ++i) {
    const Term &term = terms[i];
    const Term *next = i + 1 < terms.size() ? &terms[i + 1] : nullptr;
    if (term.kind == Term::Kind::Word && term.word >= IMP_LEAST_WORD) {
      stack.push_back(emit.word(term.word));
    } else if (term.kind == Term::Kind::Word || term.kind == Term::Kind::Large) {
      std::string digits = (term.large ? *term.large : Integer(term.word)).get_str(16);
      stack.push_back(emit.callRuntime(
          "impNumeral", emit.getInt64Ty(),
          {emit.getInt32(lowering.slotOfNumeral(digits)), emit.text(digits), site(term.place)}));
    } else if (term.kind == Term::Kind::Variable) {
      bool converts = !isExact(term.variable);
      stack.push_back(readLeaf(term, meaning, converts ? slotFor(term) : 0));
    } else if (term.kind == Term::Kind::Read) {
      stack.push_back(readLeaf(term, meaning, slotFor(term)));
    } else if (term.kind == Term::Kind::Negate) {
      stack.insert(stack.end() - 1, emit.word(0));
      operate("impSub", term, 2, term);
    } else if (term.is(Operator::Mul) && next &&
               (next->is(Operator::Add) || next->is(Operator::Sub))) {
      operate(next->is(Operator::Add) ? "impAddMul" : "impSubMul", *next, 3, term);
      ++i;
    } else {
      if (mayDivideByZero(terms, term))
        emit.leaveIf(emit.CreateIsNull(stack.back()), stopBlock(ImpDivisionByZero, term.place));
      operate(runtimeName(term.op), term, 2, term);
    }
  }

  Value *result = stack.pop_back_val();
  bool isBorrowed =
      terms.size() == 1 && terms[0].kind != Term::Kind::Read && !llvm::isa<llvm::Constant>(result);
  if (isBorrowed && destination.holdsCopy)
    return emit.callRuntime("impCopy", emit.getInt64Ty(),
                            {emit.getInt32(slotFor(terms[0])), result});
  return result;
}

// A skeleton's statement may have any number of values. LLVM's time is quadratic in the length
// of a block and in the values alive at once, so there each goes to memory and ends a block.
void Region::hold(std::vector<Value *> &held, Value *value) {
  if (!isLeaf) {
    emit.CreateStore(value, emit.slotAddress(lowering.temporary(held.size())));
    emit.enter(emit.block("imp.held"));
  }
  held.push_back(value);
}

Value *Region::heldValue(ArrayRef<Value *> held, size_t index) {
  if (isLeaf)
    return held[index];
  emit.enter(emit.block("imp.next"));
  return emit.loadWord(emit.slotAddress(lowering.temporary(index)));
}

bool Region::triesWords(const Terms &terms, const Meaning &meaning) const {
  return loopSite != IMP_NO_SITE && isLeaf && programMeaning.intMode == IntMode::Exact &&
         !meaning.strict && suitsWords(terms);
}

Value *Region::tryWords(Terms &terms, const Meaning &meaning, BasicBlock *slow) {
  analyseAlone(terms, Interval::plainWords(), meaning);
  auto check = [&](Value *failed, ImpStopKind, const Term &) { emit.leaveIf(failed, slow); };
  auto leaf = [&](const Term &term) {
    Value *value = emit.loadWord(address(term.variable));
    emit.leaveIf(emit.isOutside(value, Interval::plainWords()), slow, "is.word");
    return value;
  };
  return emitWords(emit, terms,
                   {.meaning = meaning, .leaf = leaf, .check = check, .mayLeave = true});
}

Value *Region::fastOrSlow(llvm::function_ref<Value *(BasicBlock *)> fast,
                          llvm::function_ref<Value *()> slow) {
  BasicBlock *large = emit.block("large.begin");
  BasicBlock *merge = emit.block("large.end");
  Value *quick = fast(large);
  BasicBlock *quickEnd = emit.GetInsertBlock();
  emit.jump(merge);
  emit.enter(large);
  Value *sure = slow();
  BasicBlock *sureEnd = emit.GetInsertBlock();
  emit.enter(merge);
  return emit.either(quick, quickEnd, sure, sureEnd);
}

Value *Region::evaluate(Terms terms, const Meaning &meaning, Destination destination) {
  if (meaning.intMode != IntMode::Exact)
    return evaluateFixed(terms, meaning, destination.depth);
  auto exact = [&] { return evaluateExact(terms, meaning, destination); };
  if (!triesWords(terms, meaning) || terms.back().kind == Term::Kind::Word)
    return exact();
  return fastOrSlow(
      [&](BasicBlock *slow) {
        Value *value = tryWords(terms, meaning, slow);
        if (!terms.back().range.within(Interval::plainWords()))
          emit.leaveIf(emit.isOutside(value, Interval::plainWords()), slow, "is.word");
        return value;
      },
      exact);
}

void Region::branchOn(ExprId formula, const Stmt &stmt, BasicBlock *ifTrue, BasicBlock *ifFalse) {
  Meaning meaning = meaningOf(stmt, programMeaning);
  emit.branchOn(
      normalise(program, formula, meaning), ifTrue, ifFalse, [&](const Condition &comparison) {
        Terms left = comparison.left;
        Terms right = comparison.right;
        auto compareWith = [&](auto evaluateSide) {
          Value *first = evaluateSide(left);
          return emit.compareWords(comparison.op, first, evaluateSide(right));
        };
        if (meaning.intMode != IntMode::Exact)
          return compareWith([&](Terms &side) { return evaluateFixed(side, meaning, 0); });
        auto exact = [&] {
          Value *first = evaluateExact(left, meaning, {.depth = 0});
          Value *second = evaluateExact(right, meaning, {.depth = 1});
          return emit.compareWords(
              comparison.op, emit.callRuntime("impCompare", emit.getInt32Ty(), {first, second}),
              emit.getInt32(0));
        };
        if (!triesWords(left, meaning) || !triesWords(right, meaning))
          return exact();
        return fastOrSlow(
            [&](BasicBlock *slow) {
              return compareWith([&](Terms &side) { return tryWords(side, meaning, slow); });
            },
            exact);
      });
}

} // namespace imp::native
