#!/usr/bin/env python3
"""Runs the benchmark and prints its tables. docs/performance.md gives the method."""

import argparse
import os
import re
import tempfile
from pathlib import Path

from chart import draw
from kernels import Ratios, compare, short_loops
from latency import latencies
from measure import Table

SETS = ["word", "varied", "big", "brink", "array", "closed", "short", "latency"]
DOCS = Path(__file__).resolve().parent.parent / "docs"


def replace(path: Path, contents: str) -> None:
    draft = path.with_name(path.name + ".new")
    draft.write_text(contents)
    os.replace(draft, path)


def update_docs(tables: list[Table], ratios: Ratios) -> None:
    page = (DOCS / "performance.md").read_text()
    for table in tables:
        begin, end = f"<!-- {table.title} -->\n", "<!-- end -->"
        page = re.sub(f"{begin}.*?{end}", lambda _: begin + table.markdown() + end, page, 1, re.DOTALL)
    replace(DOCS / "performance.md", page)
    if {"word", "big"} <= {table.title for table in tables}:
        replace(DOCS / "images" / "performance.svg", draw(ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help=f"some of {', '.join(SETS)} (default: all)")
    parser.add_argument("--imp", required=True, help="the imp program to measure")
    parser.add_argument("--runs", type=int, default=3, help="take the best of this many")
    parser.add_argument("--update-docs", action="store_true", help="rewrite the tables and the chart in docs/")
    args = parser.parse_args()
    if unknown := set(args.sets) - set(SETS):
        parser.error(f"no set is called {', '.join(unknown)}")

    tables = []
    ratios: Ratios = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in args.sets or SETS:
            if name in ("short", "latency"):
                made = [(short_loops if name == "short" else latencies)(args.imp, Path(folder), args.runs)]
            else:
                made, more = compare(args.imp, name, Path(folder), args.runs)
                ratios |= more if name in ("word", "big") else {}
            tables += made
            for table in made:
                print(f"{table.title}:\n{table.markdown()}", flush=True)
    if args.update_docs:
        update_docs(tables, ratios)


if __name__ == "__main__":
    main()
