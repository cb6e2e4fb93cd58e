
datatype AExp = Num(n: int) | Var(x: Id) | Plus(a1: AExp, a2: AExp) | Times(a1: AExp, a2: AExp)

datatype BExp = B(t: bool) | Less(a1: AExp, a2: AExp) | Not(b: BExp) | And(b1: BExp, b2: BExp)

datatype Stmt =
    Skip
  | Assign(x: Id, a: AExp)
  | Seq(first: Stmt, second: Stmt)
  | If(b: BExp, yes: Stmt, no: Stmt)
  | While(b: BExp, body: Stmt)

type State = map<Id, int>

function evalAExp(e: AExp, s: State): int
{
  match e
  case Num(n) => n
  case Var(x) => if x in s then s[x] else 0
  case Plus(a1, a2) => evalAExp(a1, s) + evalAExp(a2, s)
  case Times(a1, a2) => evalAExp(a1, s) * evalAExp(a2, s)
}

function evalBExp(e: BExp, s: State): bool
{
  match e
  case B(t) => t
  case Less(a1, a2) => evalAExp(a1, s) < evalAExp(a2, s)
  case Not(b) => !evalBExp(b, s)
  case And(b1, b2) => evalBExp(b1, s) && evalBExp(b2, s)
}

// stmt takes s to s1 with exactly g gas: one for each Skip, Assign and While-False.
ghost predicate evalStmt(stmt: Stmt, s: State, s1: State, g: int)
  decreases g, stmt
{
  match stmt
  case Skip => g == 1 && s1 == s
  case Assign(x, a) => g == 1 && s1 == s[x := evalAExp(a, s)]
  case Seq(first, second) =>
    exists s2: State, g1: int {:trigger evalStmt(first, s, s2, g1)} ::
      0 < g1 < g && evalStmt(first, s, s2, g1) && evalStmt(second, s2, s1, g - g1)
  case If(b, yes, no) =>
    if evalBExp(b, s) then evalStmt(yes, s, s1, g) else evalStmt(no, s, s1, g)
  case While(b, body) =>
    if evalBExp(b, s) then
      exists s2: State, g1: int {:trigger evalStmt(body, s, s2, g1)} ::
        0 < g1 < g && evalStmt(body, s, s2, g1) && evalStmt(stmt, s2, s1, g - g1)
    else g == 1 && s1 == s
}

// The inference rules, as consequences of that definition.

lemma RuleSkip(s: State)
  ensures evalStmt(Skip, s, s, 1)
{}

lemma RuleAssign(x: Id, a: AExp, s: State, s1: State)
  requires s1 == s[x := evalAExp(a, s)]
  ensures evalStmt(Assign(x, a), s, s1, 1)
{}

lemma RuleSeq(first: Stmt, second: Stmt, s: State, s2: State, s1: State, g1: int, g2: int)
  requires 0 < g1 && evalStmt(first, s, s2, g1)
  requires 0 < g2 && evalStmt(second, s2, s1, g2)
  ensures evalStmt(Seq(first, second), s, s1, g1 + g2)
{}

lemma RuleIfTrue(b: BExp, yes: Stmt, no: Stmt, s: State, s1: State, g: int)
  requires evalBExp(b, s) && evalStmt(yes, s, s1, g)
  ensures evalStmt(If(b, yes, no), s, s1, g)
{}

lemma RuleIfFalse(b: BExp, yes: Stmt, no: Stmt, s: State, s1: State, g: int)
  requires !evalBExp(b, s) && evalStmt(no, s, s1, g)
  ensures evalStmt(If(b, yes, no), s, s1, g)
{}

lemma RuleWhileFalse(b: BExp, body: Stmt, s: State)
  requires !evalBExp(b, s)
  ensures evalStmt(While(b, body), s, s, 1)
{}

lemma RuleWhileTrue(b: BExp, body: Stmt, s: State, s2: State, s1: State, g1: int, g2: int)
  requires evalBExp(b, s)
  requires 0 < g1 && evalStmt(body, s, s2, g1)
  requires 0 < g2 && evalStmt(While(b, body), s2, s1, g2)
  ensures evalStmt(While(b, body), s, s1, g1 + g2)
{}
