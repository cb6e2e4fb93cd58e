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


def fault_in_commands(folder, report):
    runs = [run("sh", "-c", each, cwd=folder) for each in report.get("commands") or [report["command"]]]
    if runs[1:]:
        return "both commands print the same" if runs[0].stdout == runs[1].stdout else None
    broken = next(each for each in report["obligations"] if each["status"] == "refuted")
    if "--check-specs" not in report["command"]:
        return None if runs[0].returncode in ((3,) if broken["kind"] == "termination" else (0, 3)) else runs[0].stderr
    place = f":{broken['line']}:{broken['column']}: error"
    return None if runs[0].returncode == 1 and place in runs[0].stderr else runs[0].stderr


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
