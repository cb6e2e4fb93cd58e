"""courses.py FILE...: runs each program of the files, and compares what it prints.

A program starts at a line `=== name [arguments]`, and ends at `--> output`, with `; ` for a line
break. It must earn no error, and must print the same once it is formatted.
"""

import re
import subprocess
import sys
from pathlib import Path


def imp(arguments, program):
    return subprocess.run(["imp", *arguments], input=program, encoding="utf-8", timeout=60,
                          capture_output=True)


def fault(arguments, program, wanted):
    formatted = imp(["fmt", "-"], program)
    for text in [program, formatted.stdout]:
        done = imp(["run", "-", "--engine=interp", *arguments], text)
        if done.returncode != 0 or "; ".join(done.stdout.splitlines()) != wanted:
            return f"{text}\nprinted\n{done.stdout}{done.stderr}and not\n{wanted}"
    return None


def main():
    faults = []
    for path in sys.argv[1:]:
        page = Path(path).read_text(encoding="utf-8")
        cases = re.findall(r"^=== (\S+)([^\n]*)\n(.*?)^--> ([^\n]*)", page, re.M | re.S)
        if not cases or len(cases) != page.count("\n=== ") + 1:
            sys.exit(f"{path}: a program has no output")
        for name, arguments, program, wanted in cases:
            if problem := fault(arguments.split(), program, wanted):
                faults.append(f"=== {name}\n{problem}")
    if faults:
        sys.exit("\n".join(faults))


main()
