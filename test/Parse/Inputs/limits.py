"""limits.py KIND: tries one kind of limit from both sides on every command, under a memory cap."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

MEMORY = 2 << 30
STACK = 8 << 20
MIB = 1 << 20

COMMANDS = {
    "check": ["check", "a.imp"],
    "fmt": ["fmt", "a.imp"],
    "interp": ["run", "a.imp", "--engine=interp"],
    "run": ["run", "a.imp"],
    "build": ["build", "a.imp", "-O0", "--emit=llvm", "-o", "a.ll"],
    "derive": ["derive", "a.imp", "--json", "--gas=100000"],
    "trace": ["trace", "a.imp", "--steps=statement", "--gas=100000"],
    "verify": ["verify", "a.imp"],
    "equiv": ["equiv", "a.imp", "a.imp"],
    "difftest": ["difftest", "a.imp"],
}

# Each is nested n deep, and ends with x = 1.
NESTS = {
    "brackets": lambda n: "x := " + "(" * n + "1" + ")" * n,
    "operands": lambda n: "x := " + "0 + (" * n + "1" + ")" * n,
    "blocks": lambda n: "{ " * n + "x := 1" + "; skip }" * n,
    "conditionals": lambda n: "if true then " * n + "x := 1",
    "bracketed bodies": lambda n: "if true then (" * n + "x := 1" + ")" * n,
    "loops": lambda n: "x := 1; " + "while false do " * n + "skip" + " od" * n,
    "negations": lambda n: "if " + "not " * n + "true then x := 1",
    "else branches": lambda n: "if false then skip else " * n + "x := 1" + " fi; skip" * n,
}

READERS = ["check", "fmt", "interp"]


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_STACK, (STACK, resource.getrlimit(resource.RLIMIT_STACK)[1]))


def expect(what, command, code, part, folder):
    done = subprocess.run(["imp", *command], cwd=folder, capture_output=True, preexec_fn=cap,
                          stdin=subprocess.DEVNULL, timeout=900)
    if done.returncode != code or part.encode() not in done.stdout + done.stderr:
        sys.exit(f"{what}: imp {command[0]} gave exit {done.returncode}: {done.stderr[:400]!r}")


def accepted(what, text, names, folder):
    Path(folder, "a.imp").write_text(text)
    for name in names:
        expect(what, COMMANDS[name], 0, "x = 1\n" if name in ("run", "interp") else "", folder)


def refused(what, text, names, part, folder):
    Path(folder, "a.imp").write_text(text)
    for name in names:
        expect(what, COMMANDS[name], 2, part, folder)


def nesting(folder):
    for what, nest in NESTS.items():
        accepted(what, nest(1000), COMMANDS, folder)
        refused(what, nest(1001), COMMANDS, "limit of 1000", folder)
        refused(what, nest(50000), ["check"], "limit of 1000", folder)
    accepted("repeats", "repeat " * 1000 + "x := 1" + " until true" * 1000, READERS, folder)
    for depth, code, part in (1000, 0, "1\n"), (1001, 2, "limit of 1000"):
        expect("expression", ["eval", "(" * depth + "1" + ")" * depth], code, part, folder)
        names = " ".join(f"k{i}" for i in range(depth))
        expect("names", ["check", "-e", f"requires forall {names}. true"], code, part[:code], folder)


def size(folder):
    largest = "x := 1 //".ljust(64 * MIB)
    accepted("64 MiB", largest, ["run"], folder)
    refused("64 MiB and a byte", largest + " ", COMMANDS, "64 MiB", folder)
    expect("an endless file", ["check", "/dev/zero"], 2, "64 MiB", folder)
    refused("nothing but brackets", "(" * (64 * MIB), ["check"], "limit of 1000", folder)


def length(folder):
    n = 20000
    for what, text in {
        "statements": "x := 0;\n" * n + "x := 1",
        "operands": "x := " + "0 + " * n + "1",
        "else-if arms": "if false then skip else " * n + "x := 1",
    }.items():
        accepted(what, text, COMMANDS, folder)
    n = 50000
    names = [f"v{i}" for i in range(n)]
    for what, text in {
        "conjuncts": "if " + "true and " * n + "true then x := 1",
        "implications": "if " + "true -> " * n + "true then x := 1",
        "comparisons": "if " + "0 <= " * n + "0 then x := 1",
        "arms with closers": "if false then skip else " * n + "x := 1" + " fi" * n,
        "conditionals": "if false then skip;\n" * n + "x := 1",
        "variables": f"{', '.join(names)} := {', '.join(names)}; x := 1",
        "digits": "x := " + "7" * (10 * n) + " % 2",
    }.items():
        accepted(what, text, READERS, folder)


with tempfile.TemporaryDirectory() as scratch:
    {"nesting": nesting, "size": size, "length": length}[sys.argv[1]](scratch)
