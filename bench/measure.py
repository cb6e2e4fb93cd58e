"""Times whole processes, in turns, so that a slow moment hurts every contestant alike."""

import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[str]]

    def markdown(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def race(commands: dict[str, list[str]], runs: int, slow: float = 1.0) -> dict[str, float]:
    """The best time of each. All must print the same; one slower than `slow` seconds runs once."""
    times = dict.fromkeys(commands, 0.0)
    outputs = set()
    for _ in range(runs):
        for name, command in commands.items():
            if times[name] > slow:
                continue
            start = time.perf_counter()
            outputs.add(subprocess.run(command, capture_output=True, check=True).stdout)
            seconds = time.perf_counter() - start
            times[name] = min(times[name] or seconds, seconds)
            if len(outputs) > 1:
                sys.exit(f"{command} printed another result than the others")
    return times


def peak_megabytes(command: list[str]) -> float:
    # A child of Python would count Python's own pages.
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1024
