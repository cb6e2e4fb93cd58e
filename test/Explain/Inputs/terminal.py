"""Compares what terminals of several widths are sent with what a pipe is."""

import contextlib
import fcntl
import os
import pty
import struct
import subprocess
import termios

PROGRAM = "while counter < 2 do (total := total + counter * counter; counter := counter + 1)"


def on_terminal(command, columns):
    reader, writer = pty.openpty()
    fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    with subprocess.Popen(command, stdout=writer) as process:
        os.close(writer)
        data = b""
        # Linux reports the end of a terminal's output as an error.
        with contextlib.suppress(OSError):
            while chunk := os.read(reader, 1 << 16):
                data += chunk
    assert process.returncode == 0
    return data.decode()


def words(text):
    return [word for word in text.split() if word != "│"]


for name in ["derive", "trace"]:
    command = ["imp", name, "-e", PROGRAM]
    whole = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    assert max(map(len, whole.splitlines())) > 60
    for columns in [30, 45, 60]:
        shown = on_terminal(command, columns)
        assert max(map(len, shown.splitlines())) <= columns, shown
        assert words(shown) == words(whole), shown
