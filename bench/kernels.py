"""Run time: each kernel's time over that of the fastest C."""

import statistics
import subprocess
import sys
from pathlib import Path

from measure import Table, peak_megabytes, race
from peers import PEERS, Kernel, to_c

BASELINES = [["gcc"], ["gcc", "-march=native"], ["clang-22"], ["clang-22", "-march=native"]]
PLAIN = "--no-closed-forms"
Ratios = dict[str, dict[str, float]]


def read_set(imp: str, name: str) -> list[Kernel]:
    return [Kernel.read(imp, path) for path in sorted((Path(__file__).parent / name).glob("*.imp"))]


def baselines(kernel: Kernel, scratch: Path) -> dict[str, list[str]]:
    source = kernel.path.with_suffix(".c")
    if not source.exists():
        source = scratch / "kernel.c"
        source.write_text(to_c(kernel))
    commands = {}
    for i, compiler in enumerate(BASELINES):
        output = str(scratch / f"c{i}")
        subprocess.run([*compiler, "-O2", "-w", str(source), "-o", output, "-lgmp"], check=True)
        commands[f"C{i}"] = [output, *kernel.inputs]
    return commands


def built(imp: str, kernel: Kernel, scratch: Path, *flags: str) -> list[str]:
    output = str(scratch / "".join(["built", *flags]))
    subprocess.run([imp, "build", "--cpu=native", *flags, str(kernel.path), "-o", output], check=True)
    return [output, *kernel.inputs]


def compare(imp: str, name: str, scratch: Path, runs: int) -> tuple[Table, Ratios]:
    ratios: Ratios = {}
    rows = []
    for kernel in read_set(imp, name):
        c = baselines(kernel, scratch)
        ours = {"imp build": built(imp, kernel, scratch)}
        ours["imp run"] = [imp, "run", str(kernel.path), *kernel.inputs]
        if name == "big":
            ours[f"imp build {PLAIN}"] = built(imp, kernel, scratch, PLAIN)
            ours[f"imp run {PLAIN}"] = [*ours["imp run"], PLAIN]
        for peer, (runner, translate) in PEERS.items() if name in ("word", "big") else ():
            (scratch / peer).write_text(translate(kernel))
            ours[peer] = [*runner, str(scratch / peer), *kernel.inputs]
        times = race(c | ours, runs)
        best = min(c, key=lambda key: times[key])
        row = ratios[kernel.path.stem] = {key: times[key] / times[best] for key in ours}
        rows.append([kernel.path.stem, f"{times[best]:.3f} s", *(f"{ratio:.2f}" for ratio in row.values())])
        if name == "big":
            memory = peak_megabytes(ours["imp build"]), peak_megabytes(ours[f"imp build {PLAIN}"])
            rows[-1].append(", ".join(f"{used / peak_megabytes(c[best]):.2f}" for used in memory))
        print(*rows[-1], file=sys.stderr)

    keys = list(next(iter(ratios.values())))
    means = [statistics.geometric_mean(row[key] for row in ratios.values()) for key in keys]
    memory_column = ["peak memory with, without closed forms"] * (name == "big")
    rows.append(["**geometric mean**", "", *(f"**{mean:.2f}**" for mean in means), *[""] * len(memory_column)])
    return Table(name, ["kernel", "fastest C", *keys, *memory_column], rows), ratios


def short_loops(imp: str, scratch: Path, runs: int) -> Table:
    rows = []
    for kernel in read_set(imp, "short"):
        times = race({"on": built(imp, kernel, scratch), "off": built(imp, kernel, scratch, PLAIN)}, 2 * runs)
        rows.append([kernel.path.stem, f"{times['on'] / times['off']:.2f}"])
    return Table("short", ["kernel", "time with closed forms over time without"], rows)
