"""Writes programs that are cut into regions or tables, one for each way of being long."""

from pathlib import Path

N = 3000
programs = {
    "sequence": "while i < 2 do\n" + "x := x + y;\n" * N + "i := i + 1 od",
    "chain": "x := " + "y * 3 - -y % 7 + " * N + "y / z",
    "numerals": "x := " + "100000000000000000000 - y + " * N + "read()",
    "arms": "".join(f"if y = {i} then x := {i * i} else " for i in range(N)) + "x := -1",
    "conjuncts": "if " + "y < 5000 and " * N + "y = 2999 then x := 1",
    "bindings": ", ".join(f"v{i}" for i in range(N)) + " := " + ", ".join(f"v{i + 1} + y" for i in range(N)),
    "nest": "".join(f"while i{i} < 1 do " for i in range(120))
    + "x := x + y"
    + "".join(f"; i{i} := 1 od" for i in reversed(range(120))),
}
for name, text in programs.items():
    Path(f"{name}.imp").write_text(text)
