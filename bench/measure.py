"""Times whole processes, in turns, so that a slow moment hurts every contestant alike."""

import subprocess
import sys
import time
from collections.abc import Container
from dataclasses import dataclass


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[str]]

    def markdown(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def race(commands: dict[str, list[str]], runs: int, slow: float = 1.0, brief: Container[str] = ()) -> dict[str, float]:
    """The best time of each. All must print what the first does, or some of its lines if they are `brief`.

    One slower than `slow` seconds runs once.
    """
    times = dict.fromkeys(commands, 0.0)
    expected = None
    for _ in range(runs):
        for name, command in commands.items():
            if times[name] > slow:
                continue
            start = time.perf_counter()
            output = subprocess.run(command, capture_output=True, check=True).stdout
            seconds = time.perf_counter() - start
            times[name] = min(times[name] or seconds, seconds)
            lines = output.splitlines()
            expected = expected or lines
            if not (lines and set(lines) <= set(expected) if name in brief else lines == expected):
                sys.exit(f"{command} printed another result than the others")
    return times


def peak_megabytes(command: list[str]) -> float:
    # A child of Python would count Python's own pages.
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1024
