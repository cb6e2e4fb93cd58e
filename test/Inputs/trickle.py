"""trickle.py PIECE... -- COMMAND...: feeds a non-blocking pipe, each piece once the command waits."""

import os
import subprocess
import sys
import time
from pathlib import Path

split = sys.argv.index("--")
reader, writer = os.pipe()
os.set_blocking(reader, False)
process = subprocess.Popen(sys.argv[split + 1:], stdin=reader)
for piece in sys.argv[1:split]:
    time.sleep(0.05)
    while process.poll() is None and ") S " not in Path(f"/proc/{process.pid}/stat").read_text():
        time.sleep(0.01)
    os.write(writer, piece.encode())
os.close(writer)
sys.exit(process.wait())
