// Rewriting a program into the few constructors of the Dafny encoding. Only expressions change,
// so the gas stays as it was. Chains stay lists, except for `<->`, whose size is bounded.
#include "imp/AST/Walk.h"
#include "imp/Explain/Dafny.h"

#include "llvm/ADT/StringSet.h"

namespace imp {
namespace {

/// `<->` needs each operand twice, so a chain or a nest of them doubles at every level.
constexpr unsigned maxDoublings = 10;

class Encoder {
public:
  Encoder(const Program &original, Program &encoded, Diagnostics &diagnostics)
      : original(original), encoded(encoded), diagnostics(diagnostics) {}

  /// Changes the copy's statements in place.
  void encodeStatement(StmtId id) {
    Stmt &stmt = encoded[id];
    auto encodeExprs = [&] {
      stmt = mapOwnExprs(stmt, encoded, [&](ExprId expr) { return encode(expr); });
    };
    std::visit(Overloaded{
                   [&](const OneOf<Skip, Sequence, If, While, Repeat> auto &) { encodeExprs(); },
                   [&](const Assign &assign) {
                     if (assign.bindings.size() > 1)
                       return refuse(stmt.range, "simultaneous assignment",
                                     "assign one variable at a time");
                     encodeExprs();
                   },
                   [&](const Test &test) {
                     refuse(stmt.range, test.claim == Claim::Assume ? "a test ('?', 'assume')"
                                                                    : "a test ('assert')");
                   },
                   [&](const Abort &) { refuse(stmt.range, "'abort', a test that always fails,"); },
                   [&](const Print &) { refuse(stmt.range, "output ('print')"); },
                   [](const OneOf<For, Block, Invoke, Return, Jump, Throw, Try, Invalid> auto &) {
                     llvm_unreachable("it is code of the core");
                   },
               },
               original[id].node);
  }

  ExprId encode(ExprId id, unsigned doublings = 0) {
    const Expr &expr = original[id];
    switch (expr.kind) {
    case ExprKind::Read:
      refuse(expr.range, "input ('read')");
      return id;
    case ExprKind::Negate:
      return negate(encode(expr.first));
    case ExprKind::Not:
      return add(ExprKind::Not, encode(expr.first, doublings));
    case ExprKind::Arithmetic:
      return encodeArithmetic(expr);
    case ExprKind::Compare: {
      ExprId left = encode(expr.first);
      return encodeComparison(expr.links[0].op.comparison(), left, encode(expr.links[0].operand));
    }
    case ExprKind::Logic:
      switch (expr.links[0].op.connective()) {
      case Connective::And:
      case Connective::Or:
      case Connective::Implies:
        return encodeConnective(expr, doublings);
      case Connective::Iff:
        return encodeIff(expr, doublings);
      }
      break;
    case ExprKind::Numeral:
    case ExprKind::Variable:
    case ExprKind::True:
    case ExprKind::False:
      return id;
    case ExprKind::Old:
    case ExprKind::Forall:
    case ExprKind::Exists:
    case ExprKind::Abs:
    case ExprKind::Factorial:
    case ExprKind::Conditional:
    case ExprKind::Element:
    case ExprKind::Length:
    case ExprKind::NewArray:
    case ExprKind::List:
    case ExprKind::Call:
    case ExprKind::Choice:
    case ExprKind::Invalid:
      break;
    }
    llvm_unreachable("it is code of the core");
  }

  void refuse(SourceRange range, const llvm::Twine &what,
              StringRef hint = "it has +, -, *, comparisons, connectives, skip, :=, if and while") {
    // One of a kind is enough to tell what to change.
    if (refused.insert(what.str()).second)
      diagnostics.error(range, what + " cannot be expressed in the Dafny encoding", hint);
  }

private:
  ExprId add(ExprKind kind, ExprId first, ArrayRef<Link> links = {}) {
    return encoded.add(Expr{.kind = kind, .first = first, .links = encoded.keep(links)});
  }
  ExprId negate(ExprId a) {
    return add(ExprKind::Arithmetic, encoded.addNumeral(-1), Link{ArithmeticOp::Mul, a});
  }
  ExprId less(ExprId a, ExprId b) { return add(ExprKind::Compare, a, Link{Comparison::Less, b}); }
  ExprId both(ExprId a, ExprId b) { return add(ExprKind::Logic, a, Link{Connective::And, b}); }
  ExprId opposite(ExprId b) { return add(ExprKind::Not, b); }

  ExprId encodeArithmetic(const Expr &expr) {
    ExprId first = encode(expr.first);
    std::vector<Link> links = expr.links;
    for (Link &link : links) {
      switch (link.op.arithmetic()) {
      case ArithmeticOp::Div:
        refuse(link.opRange, "division ('/')");
        break;
      case ArithmeticOp::Mod:
        refuse(link.opRange, "the remainder of a division ('%')");
        break;
      case ArithmeticOp::Add:
      case ArithmeticOp::Sub:
      case ArithmeticOp::Mul:
        break;
      case ArithmeticOp::Pow:
      case ArithmeticOp::Min:
      case ArithmeticOp::Max:
      case ArithmeticOp::Gcd:
        llvm_unreachable("it is code of the core");
      }
      link.operand = encode(link.operand);
      if (const Expr &right = encoded[link.operand]; link.op == ArithmeticOp::Sub)
        link = {ArithmeticOp::Add, right.kind == ExprKind::Numeral
                                       ? encoded.addNumeral(-encoded.valueOf(right))
                                       : negate(link.operand)};
    }
    return add(ExprKind::Arithmetic, first, links);
  }

  ExprId encodeComparison(Comparison op, ExprId a, ExprId b) {
    switch (op) {
    case Comparison::Less:
      return less(a, b);
    case Comparison::Greater:
      return less(b, a);
    case Comparison::Eq: {
      ExprId atLeast = opposite(less(a, b));
      return both(atLeast, opposite(less(b, a)));
    }
    case Comparison::Leq:
    case Comparison::Neq:
    case Comparison::Geq:
      return opposite(encodeComparison(negated(op), a, b));
    }
    llvm_unreachable("unknown comparison");
  }

  /// `a or b` is `not (not a and not b)`, and `a -> b -> c` is `not (a and b and not c)`.
  ExprId encodeConnective(const Expr &expr, unsigned doublings) {
    BinaryOp op = expr.links[0].op;
    ExprId first = encode(expr.first, doublings);
    std::vector<Link> links;
    for (const Link &link : expr.links) {
      ExprId operand = encode(link.operand, doublings);
      bool flips =
          op == Connective::Or || (op == Connective::Implies && &link == &expr.links.back());
      links.push_back({Connective::And, flips ? opposite(operand) : operand});
    }
    ExprId all = add(ExprKind::Logic, op == Connective::Or ? opposite(first) : first, links);
    return op == Connective::And ? all : opposite(all);
  }

  ExprId encodeIff(const Expr &expr, unsigned doublings) {
    doublings += expr.links.size();
    if (doublings > maxDoublings) {
      refuse(expr.range, "a formula with more than " + llvm::Twine(maxDoublings) + " nested '<->'",
             "each one doubles the size of the term");
      return expr.first;
    }
    ExprId left = encode(expr.first, doublings);
    for (const Link &link : expr.links) {
      ExprId right = encode(link.operand, doublings);
      ExprId forwards = opposite(both(left, opposite(right)));
      left = both(forwards, opposite(both(right, opposite(left))));
    }
    return left;
  }

  const Program &original;
  Program &encoded;
  Diagnostics &diagnostics;
  llvm::StringSet<> refused;
};

} // namespace

std::optional<DafnyProgram> encodeForDafny(const Program &program, std::optional<ExprId> expr,
                                           Diagnostics &diagnostics) {
  DafnyProgram encoded{program};
  Encoder encoder(program, encoded.program, diagnostics);
  if (std::optional<Extension> extension =
          expr ? findExtension(program, *expr) : findExtension(program))
    encoder.refuse(extension->range, extension->name);
  else if (expr)
    encoded.expr = encoder.encode(*expr);
  else
    walk(program, program.body, [&](StmtId id) { encoder.encodeStatement(id); });
  if (diagnostics.hasErrors())
    return std::nullopt;
  return encoded;
}

} // namespace imp
