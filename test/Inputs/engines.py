"""engines.py FILE [ARGUMENT...]: runs a program on every engine, and demands one answer.

Prints that answer for FileCheck: standard output, standard error, then `exit: CODE`.
Standard input is given to each engine. With --hangs, no engine may end within a second.
With --compiled, the interpreter is left out.
"""

import subprocess
import sys
import tempfile

ENGINES = [["--engine=interp"], ["--engine=jit", "-O0"], ["--engine=jit", "-O2"], []]
LATE = ["--json", "--state", "--choices", "--seed"]


def answer(command, stdin, hangs):
    try:
        done = subprocess.run(command, input=stdin, capture_output=True, timeout=1 if hangs else 300)
    except subprocess.TimeoutExpired:
        return b"", b"", "none"
    return done.stdout, done.stderr, done.returncode


def built_answer(file, arguments, stdin, hangs):
    late = [a for a in arguments if not a.startswith("-") or a.split("=")[0] in LATE]
    with tempfile.TemporaryDirectory() as scratch:
        build = ["imp", "build", file, "-o", f"{scratch}/a", *(a for a in arguments if a not in late)]
        built = answer(build, b"", False)
        if built[2]:
            return built
        out, err, code = answer([f"{scratch}/a", *late], stdin, hangs)
        return out, err if hangs else built[1] + err, code


def main():
    file, *arguments = [a for a in sys.argv[1:] if a not in ("--hangs", "--compiled")]
    hangs = "--hangs" in sys.argv
    stdin = b"" if sys.stdin.isatty() else sys.stdin.buffer.read()
    engines = ENGINES[2:] if "--compiled" in sys.argv else ENGINES
    answers = {" ".join(e) or "auto": answer(["imp", "run", file, *arguments, *e], stdin, hangs) for e in engines}
    answers["executable"] = built_answer(file, arguments, stdin, hangs)
    if len(set(answers.values())) > 1:
        sys.exit("engines disagree:\n" + "\n".join(f"{e}: {str(a)[:600]}" for e, a in answers.items()))
    out, err, code = answers["executable"]
    sys.stdout.buffer.write(out + err + f"exit: {code}\n".encode())
    if hangs != (code == "none"):
        sys.exit("the run ended" if hangs else "the run did not end")


main()
