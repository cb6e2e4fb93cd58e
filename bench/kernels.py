"""Run time: each kernel's time over that of the fastest C."""

import os
import statistics
import subprocess
import sys
from pathlib import Path

from measure import Table, peak_megabytes, race
from peers import PEERS, Kernel, to_c

BASELINES = [["gcc"], ["gcc", "-march=native"], ["clang-22"], ["clang-22", "-march=native"]]
NATIVE = "--cpu=native"
PLAIN = "--no-closed-forms"
ONE = "one core: "
OPENMP = "C with OpenMP"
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
    subprocess.run([imp, "build", *flags, str(kernel.path), "-o", output], check=True)
    return [output, *kernel.inputs]


def with_openmp(kernel: Kernel, scratch: Path) -> list[str]:
    source, output = kernel.path.parent / "openmp" / f"{kernel.path.stem}.c", str(scratch / "openmp")
    subprocess.run(["gcc", "-O3", "-march=native", "-fopenmp", str(source), "-o", output], check=True)
    return [output, *kernel.inputs]


def contestants(imp: str, name: str, kernel: Kernel, scratch: Path) -> dict[str, list[str]]:
    """By column. The names of those that are held to one core begin with ONE."""
    native, run = built(imp, kernel, scratch, NATIVE), [imp, "run", str(kernel.path), *kernel.inputs]
    commands = {"imp build": native, "imp run": run}
    pinned = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    if name in ("word", "varied", "array"):
        commands[ONE + "imp build"] = pinned + native
    if name == "word":
        commands["portable"] = built(imp, kernel, scratch)
        commands[OPENMP] = with_openmp(kernel, scratch)
        commands[ONE + "AVX2 alone"] = pinned + built(imp, kernel, scratch, "--cpu=x86-64-v3")
        commands[ONE + "imp run"] = pinned + run
        commands[ONE + OPENMP] = pinned + commands[OPENMP]
    if name == "big":
        commands[f"imp build {PLAIN}"] = built(imp, kernel, scratch, NATIVE, PLAIN)
        commands[f"imp run {PLAIN}"] = [*run, PLAIN]
    for peer, (runner, translate) in PEERS.items() if name in ("word", "big") else ():
        (scratch / peer).write_text(translate(kernel))
        commands[peer] = [*runner, str(scratch / peer), *kernel.inputs]
    return commands


def tabulate(title: str, ratios: Ratios, baselines: dict[str, float], keys: list[str], prefix: str = "") -> Table:
    rows = [[name, f"{baselines[name]:.3f} s", *(f"{row[key]:.2f}" for key in keys)] for name, row in ratios.items()]
    means = [statistics.geometric_mean(row[key] for row in ratios.values()) for key in keys]
    rows.append(["**geometric mean**", "", *(f"**{mean:.2f}**" for mean in means)])
    return Table(title, ["kernel", "fastest C", *(key.removeprefix(prefix) for key in keys)], rows)


def compare(imp: str, name: str, scratch: Path, runs: int) -> tuple[list[Table], Ratios]:
    ratios: Ratios = {}
    seconds = {}
    memory = []
    for kernel in read_set(imp, name):
        c, ours = baselines(kernel, scratch), contestants(imp, name, kernel, scratch)
        times = race(c | ours, runs, brief=(OPENMP, ONE + OPENMP))
        best = min(c, key=lambda key: times[key])
        seconds[kernel.path.stem] = times[best]
        row = ratios[kernel.path.stem] = {key: times[key] / times[best] for key in ours}
        if name == "big":
            used = peak_megabytes(ours["imp build"]), peak_megabytes(ours[f"imp build {PLAIN}"])
            memory.append(", ".join(f"{each / peak_megabytes(c[best]):.2f}" for each in used))
        print(kernel.path.stem, *(f"{ratio:.2f}" for ratio in row.values()), file=sys.stderr)

    keys = list(row)
    if name == "word":
        alone = [key for key in keys if key.startswith(ONE) or key in PEERS]
        shared = [key for key in keys if key not in alone]
        return [tabulate("one-core", ratios, seconds, alone, ONE), tabulate(name, ratios, seconds, shared)], ratios
    table = tabulate(name, ratios, seconds, keys)
    if memory:
        table.columns.append("peak memory with, without closed forms")
        for line, cell in zip(table.rows, [*memory, ""]):
            line.append(cell)
    return [table], ratios


def short_loops(imp: str, scratch: Path, runs: int) -> Table:
    rows = []
    for kernel in read_set(imp, "short"):
        on, off = built(imp, kernel, scratch, NATIVE), built(imp, kernel, scratch, NATIVE, PLAIN)
        times = race({"on": [*on, "--threads=1"], "off": [*off, "--threads=1"]}, 2 * runs)
        rows.append([kernel.path.stem, f"{times['on'] / times['off']:.2f}"])
    return Table("short", ["kernel", "time with closed forms over time without"], rows)
