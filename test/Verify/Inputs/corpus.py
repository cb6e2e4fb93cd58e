"""Runs a file of claims through the prover: corpus.py FILE [WORD...] [--times]

A case begins `== NAME VERDICT [FLAG...]`. Two programs with `--` between them go to `imp equiv`,
a verdict of true or false goes to `imp eval`, and the rest to `imp verify`. Beyond the verdict,
each refutation's command must show it, and the clauses found for a proof must prove it again
when pasted into the program.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time

EXITS = {"proved": 0, "refuted": 1, "unknown": 3}
ERRORS = {
    "ensures": "error: .*postcondition",
    "assert": "error: .*assert",
    "assertion": "error: .*assert",
    "invariant-entry": "error: .*invariant",
    "invariant-preserved": "error: .*invariant",
    "divisor": "error: division by zero",
    "entailment": "error: division by zero",
    "overflow": "error: .*overflow",
    "abort": "error: .*abort",
    "measure-bounded": "error: .*measure",
    "measure-decreases": "error: .*measure",
}


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def decide(folder, texts, flags):
    names = ["a.imp", "b.imp"][: len(texts)]
    for name, text in zip(names, texts):
        with open(os.path.join(folder, name), "w", encoding="utf-8") as file:
            file.write(text)
    done = run("imp", "equiv" if texts[1:] else "verify", *names, *flags, "--json", cwd=folder)
    report = json.loads(done.stdout or "{}")
    if done.returncode != EXITS.get(report.get("status")):
        return {"status": f"exit {done.returncode}: {done.stderr}"}
    return report


def pasted(text, loops):
    """The program with the found clauses before the `do` of each loop, if they can be written."""
    lines = text.split("\n")
    for loop in sorted(loops, key=lambda loop: (-loop["line"], -loop["column"])):
        line = lines[loop["line"] - 1]
        place = line.find(" do ", loop["column"] - 1)
        if loop["auxiliary"] or loop["measures"][1:] or not line[loop["column"] - 1:].startswith("while"):
            return None
        clauses = [f" invariant {each}" for each in loop["invariants"]]
        clauses += [f" decreases {each}" for each in loop["measures"]]
        place = len(line) if place < 0 else place
        lines[loop["line"] - 1] = line[:place] + "".join(clauses) + line[place:]
    return "\n".join(lines)


def fault_in_difference(report, runs):
    """Each command must print what the report says, and the two must behave differently."""
    refuted = {each["kind"] for each in report["obligations"] if each["status"] == "refuted"}
    for done, output in zip(runs, report.get("outputs", ["", ""])):
        if done.returncode not in ((0, 2) if refuted == {"same-input"} else (0, 1, 3)):
            return done.stderr
        if not done.stdout.startswith(output):
            return f"printed {done.stdout!r}, not {output!r}"
    first, second = ((done.returncode == 0, done.stdout) for done in runs)
    return "both commands do the same" if first == second else None


def fault_in_failure(report, done):
    """The command must stop with the claim's own error, or find the claim false."""
    broken = next(each for each in report["obligations"] if each["status"] == "refuted")
    kind, command = broken["kind"], report["command"]
    stops = done.returncode == 1 and re.search(ERRORS.get(kind, "^$"), done.stderr)
    if kind == "termination":
        shown = done.returncode == 3 and "--gas" in command
    elif command.startswith("imp eval"):
        shown = stops or done.stdout == "false\n"
    else:
        # A text without its quantifiers has other columns.
        column = r"\d+" if " -e " in command else broken["column"]
        shown = stops and re.search(f":{broken['line']}:{column}: error", done.stderr)
    return None if shown else f"{command}\n{done.stdout}{done.stderr}"


def fault_in_commands(folder, report):
    commands = report.get("commands") or [report["command"]]
    runs = [run("sh", "-c", each, cwd=folder, stdin=subprocess.DEVNULL) for each in commands]
    return fault_in_difference(report, runs) if runs[1:] else fault_in_failure(report, runs[0])


def fault(folder, verdict, flags, body):
    if verdict in ("true", "false"):
        done = run("imp", "eval", body.strip(), *flags)
        return None if done.stdout == verdict + "\n" else done.stdout + done.stderr
    texts = body.split("\n--\n")
    report = decide(folder, texts, flags)
    if report["status"] != verdict:
        return report["status"]
    if verdict == "refuted":
        return fault_in_commands(folder, report)
    again = report.get("loops") and pasted(texts[0], report["loops"])
    if again and decide(folder, [again], [f for f in flags if f != "--infer"])["status"] != "proved":
        return "the pasted clauses do not prove it:\n" + again
    return None


def main():
    words = [word for word in sys.argv[2:] if word != "--times"]
    with open(sys.argv[1], encoding="utf-8") as file:
        cases = re.findall(r"^== ([^\n]*)\n(.*?)(?=^== |\Z)", file.read(), re.M | re.S)
    failures = 0
    for head, body in cases:
        name, verdict, *flags = head.split()
        if words and not any(word in name for word in words):
            continue
        # Tests share the machine, so they allow more time than a user gets, unless they are timed.
        if "--times" not in sys.argv:
            flags.append("--timeout=4" if verdict == "unknown" else "--timeout=60")
        start, before = time.monotonic(), sum(os.times()[2:4])
        with tempfile.TemporaryDirectory() as folder:
            wrong = fault(folder, verdict, flags, body)
        print(f"{time.monotonic() - start:5.2f} s, {sum(os.times()[2:4]) - before:5.2f} s CPU {name}")
        if wrong is not None:
            print(f"FAIL {name}: expected {verdict}, got {wrong}", flush=True)
            failures += 1
    return 1 if failures or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
