"""Holds `imp derive` and `imp trace` against the rules, written here in the textbook's way:
binary trees, recursion and substitution. Usage: rules.py COUNT."""

import json
import operator
import random
import subprocess
import sys


class Stuck(Exception):
    pass


def divide(a, b):
    if b == 0:
        raise Stuck
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# The rule, its symbol, its precedence and its value.
BINARY = {
    "Iff": ("<->", 0, operator.eq), "Implies": ("->", 1, operator.le),
    "Or": ("or", 2, operator.or_), "And": ("and", 3, operator.and_),
    "Less": ("<", 5, operator.lt), "Leq": ("<=", 5, operator.le), "Eq": ("=", 5, operator.eq),
    "Neq": ("!=", 5, operator.ne), "Geq": (">=", 5, operator.ge), "Greater": (">", 5, operator.gt),
    "Add": ("+", 6, operator.add), "Sub": ("-", 6, operator.sub), "Mul": ("*", 7, operator.mul),
    "Div": ("/", 7, divide), "Mod": ("%", 7, lambda a, b: a - divide(a, b) * b),
}
UNARY = {"Neg": operator.neg, "Not": operator.not_}
DECIDED = {("And", False): False, ("Or", True): True, ("Implies", False): True}


def is_value(e):
    return isinstance(e, int)


def show(e, loosest=0):
    if is_value(e):
        text, level = str(e).lower(), 8
    elif isinstance(e, str):
        text, level = e, 9
    elif e[0] == "Neg":
        text, level = "-" + show(e[1], 9), 8
    elif e[0] == "Not":
        text, level = "not " + show(e[1], 4), 4
    else:
        symbol, level, _ = BINARY[e[0]]
        right = e[0] == "Implies"
        text = f"{show(e[1], level + right)} {symbol} {show(e[2], level + (not right))}"
    return f"({text})" if level < loosest else text


def show_statement(s, single=False):
    match s:
        case ("Assign", x, a):
            return f"{x} := {show(a)}"
        case ("Test", b):
            return f"?{show(b)}"
        case ("Seq", first, second):
            text = f"{show_statement(first, True)}; {show_statement(second)}"
            return f"({text})" if single else text
        case ("If", b, yes, no):
            return f"if {show(b)} then {show_statement(yes, True)} else {show_statement(no, True)}"
        case ("While", b, body):
            return f"while {show(b)} do {show_statement(body, True)}"
    return "skip"


def show_state(state):
    return "{" + ", ".join(f"{x} ↦ {n}" for x, n in sorted(state.items())) + "}"


def derive_expression(e, state, strict):
    """Gives the value and the tree."""
    if is_value(e):
        rule, value, premises = f"B{e}" if isinstance(e, bool) else "Const", e, []
    elif isinstance(e, str):
        rule, value, premises = "Lookup", state[e], []
    else:
        rule = e[0]
        left, tree = derive_expression(e[1], state, strict)
        premises = [tree]
        if rule in UNARY:
            value = UNARY[rule](left)
        else:
            try:
                right, tree = derive_expression(e[2], state, strict)
                premises.append(tree)
                value = BINARY[rule][2](left, right)
            except Stuck:
                if strict or (rule, left) not in DECIDED:
                    raise
                value = DECIDED[rule, left]
    return value, (rule, f"⟨{show(e)}, {show_state(state)}⟩ ⇓ {show(value)}", premises)


def derive(s, state, strict):
    """Gives the final state, the gas, the depth and the tree."""
    rule, after, premises, parts = s[0], state, [], []
    if rule not in ("Skip", "Seq"):
        value, tree = derive_expression(s[2] if rule == "Assign" else s[1], state, strict)
        premises.append(tree)
    if rule == "Assign":
        after = {**state, s[1]: value}
    elif rule == "Test" and not value:
        raise Stuck
    elif rule == "Seq":
        parts = s[1:]
    elif rule == "If":
        rule, parts = f"If-{value}", [s[2] if value else s[3]]
    elif rule == "While":
        rule, parts = f"While-{value}", [s[2], s] if value else []
    gas, depth = 0 if parts else 1, 1
    for part in parts:
        after, more, below, tree = derive(part, after, strict)
        gas, depth = gas + more, max(depth, below + 1)
        premises.append(tree)
    judgement = f"⟨{show_statement(s)}, {show_state(state)}⟩ ⇓ {show_state(after)}"
    return after, gas, depth, (rule, judgement, premises)


def reduce(e, state, strict):
    if isinstance(e, str):
        return state[e]
    if not is_value(e[1]):
        return (e[0], reduce(e[1], state, strict), *e[2:])
    if e[0] in UNARY:
        return UNARY[e[0]](e[1])
    if not strict and e[:2] in DECIDED:
        return DECIDED[e[:2]]
    if not is_value(e[2]):
        return (*e[:2], reduce(e[2], state, strict))
    return BINARY[e[0]][2](e[1], e[2])


def step(s, state, strict, whole):
    """Gives the next statement, or None, and the next state."""
    def settle(e):
        while whole and not is_value(e):
            e = reduce(e, state, strict)
        return e

    match s:
        case ("Assign", x, a):
            a = settle(a if is_value(a) else reduce(a, state, strict))
            return (None, {**state, x: a}) if is_value(a) else (("Assign", x, a), state)
        case ("Seq", first, second):
            first, state = step(first, state, strict, whole)
            return ("Seq", first, second) if first else second, state
        case ("While", b, body):
            return ("If", b, ("Seq", body, s), ("Skip",)), state
        case (kind, b, *branches):
            b = settle(b)
            if not is_value(b):
                return (kind, reduce(b, state, strict), *branches), state
            if kind == "If":
                return branches[not b], state
            if not b:
                raise Stuck
    return None, state


def number(rng, size):
    if size <= 0:
        return rng.choice(["x", "y", "x", "y", -3, 0, 1, 2, 5])
    rule = rng.choice(["Neg", "Add", "Add", "Sub", "Sub", "Mul", "Div", "Mod"])
    return (rule, *(number(rng, size - rng.randint(1, 2)) for _ in range(1 + (rule != "Neg"))))


def formula(rng, size):
    if size <= 0:
        rule = rng.choice([name for name, row in BINARY.items() if row[1] == 5])
        return rng.choice([True, False, ("Eq", ("Div", 1, 0), 1)]
                          + 5 * [(rule, number(rng, 1), number(rng, 0))])
    rule = rng.choice(["Not", "And", "Or", "Implies", "Implies", "Iff"])
    return (rule, *(formula(rng, size - rng.randint(1, 2)) for _ in range(1 + (rule != "Not"))))


def statement(rng, size, counters):
    kind = rng.choice(["Seq", "Seq", "If", "If", "While"] if size > 0
                      else ["Skip", "Test"] + 8 * ["Assign"])
    if kind == "Assign":
        return (kind, rng.choice("xy"), number(rng, rng.randint(0, 2)))
    if kind == "While" and counters:
        i = counters[0]
        body = ("Seq", ("Assign", i, ("Sub", i, 1)), statement(rng, size - 1, counters[1:]))
        return (kind, ("Less", 0, i), body)
    guard = [formula(rng, rng.randint(0, 3))] if kind in ("If", "Test") else []
    parts = [statement(rng, size - rng.randint(1, 2), counters) for _ in range(2 * (size > 0))]
    return ("Seq" if kind == "While" else kind, *guard, *parts)


def imp(command, program, state, flags):
    inputs = [f"{x}={n}" for x, n in state.items()]
    done = subprocess.run(["imp", command, "-e", show_statement(program), "--json", *inputs,
                           *flags], capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    answer = json.loads(done.stdout)
    assert answer["status"] == ["ok", "stuck"][done.returncode]
    return answer


def tree_of(nodes, index=0):
    node = nodes[index]
    return node["rule"], node["judgement"], [tree_of(nodes, i) for i in node["premises"]]


def check(seed):
    """Gives the rules that the run used."""
    rng = random.Random(seed)
    program = statement(rng, 3, "ij")
    state = {"i": 2, "j": 2, "x": rng.randint(-9, 9), "y": rng.randint(-9, 9)}
    strict, whole = seed % 4 == 0, seed % 3 == 0
    flags = ["--strict"] * strict
    where = f"seed {seed}: {show_statement(program)}"

    answer = imp("derive", program, state, flags)
    rules = [node["rule"] for node in answer["nodes"]]
    try:
        _, gas, depth, tree = derive(program, state, strict)
        assert (answer["gas"], answer["depth"]) == (gas, depth), where
        assert tree_of(answer["nodes"]) == tree, where
    except Stuck:
        assert answer["status"] == "stuck" and rules.count("Stuck") == 1, where

    trace = imp("trace", program, state, flags + ["--steps=statement"] * whole)
    assert (trace["status"], trace["gas"]) == (answer["status"], answer["gas"]), where
    expected = []
    try:
        while True:
            expected.append((program and show_statement(program),
                             {x: str(n) for x, n in state.items()}))
            if not program:
                break
            program, state = step(program, state, strict, whole)
    except Stuck:
        pass
    assert [(c["program"], c["state"]) for c in trace["configurations"]] == expected, where
    assert trace["steps"] == len(expected) - 1, where
    return rules


if __name__ == "__main__":
    used = {rule for seed in range(int(sys.argv[1])) for rule in check(seed)}
    print(len(used), "rules:", *sorted(used))
