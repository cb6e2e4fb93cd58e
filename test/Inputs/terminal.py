"""terminal.py [AWAITED TYPED]... -- COMMAND...: runs a command on a terminal, and prints the screen.

Each text is typed once the one before it has appeared; ^C stands for Ctrl-C. An empty AWAITED waits
until the command has computed for half a second.
"""

import contextlib
import os
import pty
import signal
import sys
import time
from pathlib import Path

split = sys.argv.index("--")
script, command = sys.argv[1:split], sys.argv[split + 1:]
child, terminal = pty.fork()
if child == 0:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.execvpe(command[0], command, {**os.environ, "NO_COLOR": "1"})


def ticks():
    return int(Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()[11])


signal.alarm(300)
screen = b""
for awaited, typed in zip(script[::2], script[1::2]):
    start = len(screen)
    while awaited.encode() not in screen[start:]:
        screen += os.read(terminal, 4096)
    while not awaited and ticks() < os.sysconf("SC_CLK_TCK") // 2:
        time.sleep(0.01)
    os.write(terminal, b"\x03" if typed == "^C" else typed.encode() + b"\n")
with contextlib.suppress(OSError):
    while more := os.read(terminal, 4096):
        screen += more
print(screen.decode().replace("\r", "") + f"exit: {os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])}")
