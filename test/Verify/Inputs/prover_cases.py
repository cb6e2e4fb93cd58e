"""The lit format of `.cases` files. Each case is a test, named FILE/NAME.

A case begins `== NAME VERDICT [FLAG...]`. Two programs with `--` between them go to `imp equiv`,
a verdict of true or false goes to `imp eval`, and the rest to `imp verify`. Beyond the verdict,
each refutation's command must show it, and the clauses found for a proof must prove it again
when pasted into the program.
"""

import json
import os
import re
import subprocess
import tempfile

import lit.formats
import lit.Test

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
    "index": "error: .*index",
    "size": "error: .*size",
    "exponent": "error: .*negative",
    "factorial": "error: .*negative",
    "requires": "error: .*precondition",
    "result": "error: .*returned none",
    "uncaught": "error: nothing catches",
}


class Folder:
    """Where a case's files are written and its commands run."""

    def __init__(self, path, environment):
        self.path = path
        self.environment = environment

    def run(self, *command):
        return subprocess.run(command, cwd=self.path, env=self.environment, check=False,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)


def decide(folder, texts, flags):
    names = ["a.imp", "b.imp"][: len(texts)]
    for name, text in zip(names, texts):
        with open(os.path.join(folder.path, name), "w", encoding="utf-8") as file:
            file.write(text)
    done = folder.run("imp", "equiv" if texts[1:] else "verify", *names, *flags, "--json")
    report = json.loads(done.stdout or "{}")
    # A crash leaves no report, or another exit code, so it never passes for `unknown`.
    if done.returncode != EXITS.get(report.get("status")):
        return {"status": f"exit {done.returncode}: {done.stderr}"}
    return report


def pasted(text, loops):
    """The program with the found clauses before the `do` of each loop, if they can be written."""
    lines = text.split("\n")
    for loop in sorted(loops, key=lambda loop: (-loop["line"], -loop["column"])):
        line = lines[loop["line"] - 1]
        place = line.find(" do ", loop["column"] - 1)
        is_comment = loop["auxiliary"] or "span" in loop or (loop["measures"] and "decreases" not in loop)
        if is_comment or not line[loop["column"] - 1:].startswith("while"):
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
    if kind in ("termination", "recursion"):
        shown = done.returncode == 3 and "--gas" in command
    elif "imp eval" in command:
        shown = stops or done.stdout == "false\n"
    else:
        # A text without its quantifiers has other columns.
        column = r"\d+" if " -e " in command else broken["column"]
        # A call that breaks a precondition stops at that clause.
        shown = stops and (kind == "requires" or re.search(f":{broken['line']}:{column}: error", done.stderr))
    return None if shown else f"{command}\n{done.stdout}{done.stderr}"


def fault_in_commands(folder, report):
    commands = report.get("commands") or [report["command"]]
    runs = [folder.run("sh", "-c", each) for each in commands]
    return fault_in_difference(report, runs) if runs[1:] else fault_in_failure(report, runs[0])


def fault(folder, verdict, flags, body):
    if verdict in ("true", "false"):
        done = folder.run("imp", "eval", body.strip(), *flags)
        return None if (done.returncode, done.stdout) == (0, verdict + "\n") else done.stdout + done.stderr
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


class Case(lit.Test.Test):
    def __init__(self, suite, path, config, head, body):
        name, self.verdict, *self.flags = head.split()
        super().__init__(suite, path + (name,), config)
        self.body = body


class Format(lit.formats.ShTest):
    """Any other file is an ordinary shell test."""

    def getTestsForPath(self, suite, path, lit_config, config):
        if not path[-1].endswith(".cases"):
            return super().getTestsForPath(suite, path, lit_config, config)
        with open(suite.getSourcePath(path), encoding="utf-8") as file:
            cases = re.findall(r"^== ([^\n]*)\n(.*?)(?=^== |\Z)", file.read(), re.M | re.S)
        assert cases, f"{path[-1]} has no case"
        return [Case(suite, path, config, head, body) for head, body in cases]

    def execute(self, test, lit_config):
        if not isinstance(test, Case):
            return super().execute(test, lit_config)
        # Tests share the machine, so they allow more time than a user gets.
        flags = test.flags + ["--timeout=4" if test.verdict == "unknown" else "--timeout=60"]
        with tempfile.TemporaryDirectory() as path:
            wrong = fault(Folder(path, test.config.environment), test.verdict, flags, test.body)
        if wrong is None:
            return lit.Test.Result(lit.Test.PASS)
        return lit.Test.Result(lit.Test.FAIL, f"{test.body}\nexpected {test.verdict}, got {wrong}")
