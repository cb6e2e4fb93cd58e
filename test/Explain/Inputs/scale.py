"""Usage: scale.py COUNTDOWN SCRATCH."""

import os
import pathlib
import resource
import subprocess
import sys

countdown, scratch = sys.argv[1:]


def measure(*arguments, stack=None, code=0):
    """Gives the bytes of output and the peak memory in KiB."""
    def limit():
        if stack:
            resource.setrlimit(resource.RLIMIT_STACK, (stack, stack))

    # AddressSanitizer would otherwise keep freed memory.
    environment = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"}
    process = subprocess.Popen(["imp", *arguments], stdout=subprocess.PIPE, preexec_fn=limit,
                               env=environment)
    size = sum(map(len, iter(lambda: process.stdout.read(1 << 16), b"")))
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == code, arguments
    return size, usage.ru_maxrss


def turns(command, count, *flags):
    return measure(command, countdown, f"x={count}", f"--gas={count + 1}", *flags)


small, large = turns("derive", 10_000, "--json"), turns("derive", 100_000, "--json")
assert large[0] < 11 * small[0] and large[1] < 11 * small[1], (small, large)
small, large = turns("trace", 100), turns("trace", 30_000)
assert large[1] < small[1] + 4096, (small, large)

LISTS = {
    "sequence": lambda n: "x := x + 1;" * n,
    "sum": lambda n: "x := 1" + " + 1" * n,
    "implication": lambda n: "?false" + " -> false" * n,
    "premises": lambda n: "?true" + " -> true" * (n // 4),
    "arms": lambda n: "if false then skip else " * n + "skip",
}
for name, make in LISTS.items():
    sizes = []
    for count in [2000, 4000]:
        pathlib.Path(scratch).write_text(make(count))
        sizes.append([measure(command, scratch, f"--format={form}", stack=1 << 18)[0]
                      for command, form in [("derive", "text"), ("derive", "latex"),
                                            ("derive", "html"), ("derive", "json"),
                                            ("trace", "text")]])
    assert all(large < 2.2 * small for small, large in zip(*sizes)), (name, sizes)

for text in ["x := " + "1 - (" * 990 + "1" + ")" * 990, "if true then " * 990 + "skip",
             "repeat " * 990 + "skip" + " until true" * 990]:
    pathlib.Path(scratch).write_text(text)
    for form in ["latex", "json"]:
        measure("derive", scratch, f"--format={form}")
    measure("trace", scratch, "--steps=statement", "--gas=0", code=3)
