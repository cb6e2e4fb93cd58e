"""Checks that conditions grow linearly, and that the prover ends and leaves no process behind."""

import os
import signal
import subprocess
import time

# No solver settles this (it is Fermat's theorem for cubes), and Z3 would go on for ever.
HARD = "requires x > 0 and y > 0 and z > 0\nassert x * x * x + y * y * y != z * z * z"


def verify(text, *flags):
    command = ["imp", "verify", "-", "--timeout=120", *flags]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False)


def branches(n):
    return f"requires x = 0\nensures x >= {n}\n" + "if y > x then x := x + 1 else x := x + 2;\n" * n


def arms(n):
    chain = " else ".join(f"if x = {i} then v{i} := 1" for i in range(n))
    return "ensures " + " + ".join(f"v{i}" for i in range(n)) + " = 0\n" + chain


def repeats(n):
    return "ensures x > 0\n" + "repeat " * n + "x := x + 1" + " until x > 0 invariant true " * n


def assertions(n):
    return "x := x * x + y; assert x != y;\n" * n


def group_is_empty(group):
    """Orphans that have died may wait to be reaped, so only living members count."""
    for name in filter(str.isdigit, os.listdir("/proc")):
        try:
            with open(f"/proc/{name}/stat", encoding="utf-8", errors="replace") as file:
                state, _, member_of = file.read().rpartition(")")[2].split()[:3]
        except (OSError, ValueError):
            continue
        if int(member_of) == group and state != "Z":
            return False
    return True


def ends_alone(timeout, interruption=None):
    command = ["imp", "verify", "-e", HARD, f"--timeout={timeout}"]
    with subprocess.Popen(command, start_new_session=True, stdout=subprocess.DEVNULL) as process:
        if interruption:
            time.sleep(1)
            process.send_signal(interruption)
        code = process.wait(timeout=120)
    for _ in range(600):
        if group_is_empty(process.pid):
            return code
        time.sleep(0.1)
    raise AssertionError("a process outlived the command")


for shape in (branches, arms, repeats, assertions):
    small, large = (len(verify(shape(n), "--emit=smt2").stdout) for n in (40, 160))
    assert 0 < small < large < 5 * small, (shape.__name__, small, large)

assert verify(branches(1000)).returncode == 0
assert verify("ensures x = old(x) + 50000\n" + "x := x + 1;\n" * 50000).returncode == 0
assert verify("ensures y = 20000 * x\ny := x" + " + x" * 19999).returncode == 0
assert verify("ensures x > 0\n" + "if x > 0 then (" * 450 + "skip" + ")" * 450).returncode == 1

signal.signal(signal.SIGINT, signal.SIG_DFL)
assert ends_alone(0.5) == 3
assert ends_alone(1000, signal.SIGINT) == -signal.SIGINT
assert ends_alone(1000, signal.SIGKILL) == -signal.SIGKILL
