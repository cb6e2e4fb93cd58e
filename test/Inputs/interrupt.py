"""interrupt.py SCENE COMMAND...: interrupts a command, and checks how it ends.

Each scene waits for a state of the process, never for a time; the deadline only ends a failing test.
"""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

scene, *command = sys.argv[1:]
deadline = time.monotonic() + 120


def wait_until(condition):
    while not condition():
        assert time.monotonic() < deadline, "no end to the wait"
        time.sleep(0.01)


def stat(process):
    return Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()


def has_child(process):
    for path in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{process.pid}\n".encode() in (path / "status").read_bytes():
                return True
    return False


def wait_for_work(process):
    """Until it has computed for a third of a second more."""
    enough = int(stat(process)[11]) + os.sysconf("SC_CLK_TCK") // 3
    wait_until(lambda: process.poll() is not None or int(stat(process)[11]) >= enough)


def flush(process, number):
    """The program asks for a number, prints it and spins."""
    assert process.stdout.readline() == b"ready\n"
    process.stdin.write(b"42\n")
    wait_for_work(process)
    process.send_signal(number)
    process.send_signal(number)
    assert process.stdout.read() == b"42\n"


def reading(process, number):
    assert process.stdout.readline() == b"ready\n"
    process.send_signal(number)


def flood(process, number):
    """The program counts aloud. No number may be lost, cut or repeated."""
    text = b""
    while len(text) < 200000:
        text += process.stdout.read(5000) or sys.exit("the output ended")
    process.send_signal(number)
    numbers = (text + process.stdout.read()).split()
    assert numbers == [b"%d" % i for i in range(len(numbers))]


def stalled(process, number):
    """Nobody reads, so the program sleeps in a write."""
    process.stdout.read(1)
    wait_until(lambda: stat(process)[0] == "S")
    process.send_signal(number)


def busy(process, number):
    wait_for_work(process)
    os.killpg(process.pid, number)


def forked(process, number):
    """The work is done by children."""
    wait_until(lambda: process.poll() is not None or has_child(process))
    os.killpg(process.pid, number)


def working(process, number):
    """A child, such as the linker, has said that it is at work."""
    wait_until(lambda: process.poll() is not None or Path("started").exists())
    Path("started").unlink()
    os.killpg(process.pid, number)


name, _, names = scene.partition(":")
for number in [signal.Signals["SIG" + each] for each in (names or "INT").split(",")]:
    before = sorted(os.listdir())
    with tempfile.TemporaryDirectory() as scratch, subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "TMPDIR": scratch},
        start_new_session=True,
        # A test may have been started with the signal ignored.
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        signal.signal(signal.SIGALRM, lambda *_: sys.exit("the command did not end"))
        signal.alarm(300)
        try:
            globals()[name](process, number)
            assert process.wait() == -number, process.returncode
            wait_until(lambda: not os.listdir(scratch))
            assert sorted(os.listdir()) == before
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
