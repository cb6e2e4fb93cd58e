"""The `.cases` of outlines. A case begins `== NAME VERDICT [FLAG...]`, where VERDICT is one of these.

proved        It passes --outline, and so does its annotated program; its tree is a proof.
refuted:KIND  The first wrong step is of that kind, and the command shows it. Its tree is no proof.
completed     It fails --outline, but --emit=outline prints an outline that passes.
"""

import tempfile

import lit.Test
import prover_cases
from prover_cases import decide


def fault_in_emitted(folder, flags):
    tree = folder.run("imp", "verify", "a.imp", "--emit=proof", *flags)
    outline = folder.run("imp", "verify", "a.imp", "--emit=outline", *flags)
    for done in (tree, outline):
        if done.returncode != 0:
            return done.stdout + done.stderr
    # The text carries its own flags.
    report = decide(folder, [outline.stdout], ["--outline", "--timeout=60"])
    if report["status"] != "proved" or ("--total" in flags and not report["total"]):
        return f"{report['status']} for\n{outline.stdout}"
    return None


def fault(folder, verdict, flags, body):
    report = decide(folder, [body], ["--outline", *flags])
    if report["status"] != ("proved" if verdict == "proved" else "refuted"):
        return report["status"]
    if not verdict.startswith("refuted:"):
        return fault_in_emitted(folder, flags)
    wrong = next(each for each in report["obligations"] if each["status"] == "refuted")
    if "refuted:" + wrong["kind"] != verdict:
        return "refuted:" + wrong["kind"]
    done = folder.run("sh", "-c", report["command"])
    if done.stdout != "false\n" and done.returncode != 1:
        return f"{report['command']}\n{done.stdout}{done.stderr}"
    tree = folder.run("imp", "verify", "a.imp", "--outline", "--emit=proof", *flags)
    return None if tree.returncode == 1 and "← refuted" in tree.stdout else tree.stdout + tree.stderr


class Format(prover_cases.Format):
    def execute(self, test, lit_config):
        if not isinstance(test, prover_cases.Case):
            return super().execute(test, lit_config)
        with tempfile.TemporaryDirectory() as path:
            folder = prover_cases.Folder(path, test.config.environment)
            wrong = fault(folder, test.verdict, test.flags + ["--timeout=60"], test.body)
        if wrong is None:
            return lit.Test.Result(lit.Test.PASS)
        return lit.Test.Result(lit.Test.FAIL, f"{test.body}\nexpected {test.verdict}, got {wrong}")
