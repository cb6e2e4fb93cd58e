"""sessions.py ROOT PAGE...: runs each block that begins with `$ `, and compares what it prints.

A page's blocks share one folder, in which `examples` is the project's, and each `imp` block is the
file that the line before it names. A line `...` in the expected text stands for any lines.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

root = Path(sys.argv[1])
for page in sys.argv[2:]:
    text = (root / page).read_text("utf-8")
    blocks = re.findall(r"^```(?:console)?\n(\$ .*?)^```", text, re.M | re.S)
    if not blocks:
        sys.exit(f"{page} shows no command")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").symlink_to(root / "examples")
        for name, program in re.findall(r"`(\S+\.imp)`.*\n\n```imp\n([^`]*)```", text):
            Path(folder, name).write_text(program, "utf-8")
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks), re.M):
            got = subprocess.run(["bash", "-c", command], cwd=folder, encoding="utf-8", timeout=120,
                                 stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
            if not re.fullmatch(".*".join(map(re.escape, re.split(r"^\.\.\.\n", shown, flags=re.M))), got, re.S):
                sys.exit(f"{page}: {command} printed\n{got}and not\n{shown}")
