"""wrong.py FAULT FILE [x=5 ...]: an implementation of IMP with one deliberate fault."""

import os
import re
import signal
import subprocess
import sys

fault, path, *inputs = sys.argv[1:]
with open(path, encoding="utf-8") as file:
    text = file.read()
flags = ["--engine=interp", "--state", "--gas=100000"]

if fault == "floor":
    flags.append("--div=floor")
elif fault == "off-by-one":
    text = text.replace(" <= ", " < ")
elif fault == "no-tests":
    text = text.replace("abort", "skip")
elif fault == "no-loops":
    text = re.sub(r"while .* do", "while false do", text)
elif fault == "crash" and "*" in text:
    os.kill(os.getpid(), signal.SIGSEGV)
elif fault == "hang" and "*" in text:
    signal.pause()
elif fault == "greedy":
    hoard = bytearray(1 << 30)

sys.exit(subprocess.run(["imp", "run", "-e", text, *flags, *inputs]).returncode)
