"""Reads the output of nm -A -P, and prints the objects so that each follows those that it needs."""

import graphlib
import re
import sys

symbols = [re.search(r"\[(.*)\]: (\S+) (\S)", line).groups() for line in sys.stdin if line.strip()]
homes = {name: file for file, name, kind in symbols if kind in "TDBR"}
order = graphlib.TopologicalSorter()
for file, name, kind in symbols:
    if kind == "U" and name in homes:
        order.add(file, homes[name])
print(*order.static_order(), sep="\n")
