"""manual.py PAGE: runs each `imp` block of a page by the `console` block after it.

Each `imp run` is also repeated on the formatted program, and must print the same.
"""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path


def output(command, stdin, folder):
    done = subprocess.run(command, input=stdin, cwd=folder, encoding="utf-8", timeout=120,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.stdout


def try_command(program, line, wanted, folder):
    feed, _, line = line.rpartition(" | ")
    command, stdin = shlex.split(line), feed.removeprefix("echo ")
    file = next(word for word in command if word.endswith(".imp"))
    texts = [program]
    if command[1] == "run":
        bodies = [word for word in command if word.startswith("--bodies")]
        texts.append(output(["imp", "fmt", "-", *bodies], program, folder))
    for text in texts:
        Path(folder, file).write_text(text, encoding="utf-8")
        if (got := output(command, stdin, folder)) != wanted:
            sys.exit(f"{line} on\n{text}printed\n{got}and not\n{wanted}")


def main():
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    examples = re.findall(r"```imp\n([^`]*)```\n```console\n([^`]*)```", page)
    if not examples or len(examples) != page.count("```imp"):
        sys.exit("an example has no console block")
    with tempfile.TemporaryDirectory() as folder:
        for program, console in examples:
            for line, wanted in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", console, re.M):
                try_command(program, line, wanted, folder)


main()
