"""Start-up, compile time and parse time, each as a ratio within one run."""

import random
from pathlib import Path

from measure import Table, peak_megabytes, race
from peers import Kernel, to_c, to_python

PYTHON = "/usr/bin/python3"


def generate(path: Path, statements: int) -> Path:
    """Assignments and branches over 50 variables, with a loop about every 20 statements."""
    rng = random.Random(1)
    names = [f"v{i}" for i in range(50)]

    def assign() -> str:
        a, b, c = rng.choices(names, k=3)
        return f"{a} := ({b} * {rng.randint(2, 99)} + {c} + n) % 10007"

    parts = []
    for i in range(statements // 5):
        branch = f"if {rng.choice(names)} < {rng.choice(names)} then {assign()} else {assign()} fi"
        loop = f"i := 0; while i < n do {assign()}; i := i + 1 od"
        parts += [assign(), branch if i % 4 else loop, assign()]
    path.write_text("// input: n=10\n" + ";\n".join(parts))
    return path


def against_python(imp: str, scratch: Path, statements: int, runs: int) -> list[str]:
    source, peer = generate(scratch / "p.imp", statements), scratch / "p.py"
    peer.write_text(to_python(Kernel.read(imp, source)))
    ours = [imp, "run", str(source), "n=10"]
    times = race({"imp": ours, "python": [PYTHON, str(peer), "n=10"]}, runs)
    measured = f"{times['imp'] * 1000:.1f} ms, {peak_megabytes(ours):.0f} MB"
    return [f"`imp run`, {statements:,} statements", measured, f"{times['imp'] / times['python']:.2f} of CPython"]


def builds(imp: str, scratch: Path, runs: int) -> list[list[str]]:
    small, large = generate(scratch / "small.imp", 2000), generate(scratch / "large.imp", 20000)
    (scratch / "p.c").write_text(to_c(Kernel.read(imp, small)))
    commands = {
        "small": [imp, "build", str(small), "-o", str(scratch / "small")],
        "large": [imp, "build", str(large), "-o", str(scratch / "large")],
        "gcc": ["gcc", "-O2", str(scratch / "p.c"), "-o", str(scratch / "gcc")],
    }
    times = race(commands, runs, slow=30)
    race({name: [str(scratch / name), "n=10"] for name in ("small", "gcc")}, 1)
    short, long, gcc = times.values()
    return [
        ["`imp build`, 2,000 statements", f"{short:.2f} s", f"{short / gcc:.2f} of gcc -O2"],
        ["`imp build`, 20,000 statements", f"{long:.2f} s", f"{long / short:.1f} times the row above"],
    ]


def parses(imp: str, scratch: Path, runs: int) -> list[str]:
    checks = {n: [imp, "check", str(generate(scratch / f"{n}.imp", int(n)))] for n in ("100000", "1000000")}
    small, large = race(checks, runs, slow=30).values()
    less, more = map(peak_megabytes, checks.values())
    growth = f"{large / small:.1f} times the time and {more / less:.1f} times the memory of 100,000"
    return ["`imp check`, 1,000,000 statements", f"{large:.2f} s, {more:.0f} MB", growth]


def latencies(imp: str, scratch: Path, runs: int) -> Table:
    rows = [against_python(imp, scratch, 20, 10 * runs), against_python(imp, scratch, 100000, runs)]
    rows += [*builds(imp, scratch, runs), parses(imp, scratch, runs)]
    return Table("latency", ["task", "measured", "ratio"], rows)
