"""helps.py manual|bash|zsh FILE: holds the man page, or a real shell's completion, against the help."""

import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import tempfile

kind, path = sys.argv[1:]
signal.alarm(300)


def run(*command):
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    assert not done.stderr, done.stderr
    return done.stdout


def flags_of(command):
    entries = re.findall(r"^  (-\S+)", run("imp", command, "--help").partition("Examples:")[0], re.M)
    return {flag for entry in entries for flag in entry.split(",")}


commands = re.findall(r"^  (\w+)   ", run("imp", "--help"), re.M)
assert "run" in commands and "difftest" in commands


def check_manual():
    page = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=500n", path)
    for command in commands:
        section = re.search(rf"^   {command}\n(( {{7}}.*)?\n)+", page, re.M)[0]
        for line in re.sub(r"(?m)^(  -\w),", r"\1, ", run("imp", command, "--help")).splitlines():
            if line.isascii() and "--help" not in line and not line.endswith(":"):
                assert " ".join(line.removeprefix("Usage:").split()) in " ".join(section.split()), line


def check_shell(folder):
    os.chdir(folder)
    open("some file.imp", "w").close()
    shutil.copy(path, "_imp")
    child, terminal = pty.fork()
    if child == 0:
        os.environ.update(TERM="dumb", HOME=folder, INPUTRC="/dev/null", LC_ALL="C.UTF-8")
        os.execvp(kind, [kind, "--norc" if kind == "bash" else "-f"])

    def type_in(keys):
        """What the shell shows for these keys; Ctrl-U then drops the line."""
        os.write(terminal, keys.encode() + b"\x15echo fin''ished\n")
        shown = b""
        while not re.search(rb"finished\r\n.*ready>", shown, re.S):
            shown += os.read(terminal, 65536)
        return shown.decode()

    setup = {
        "bash": ". ./_imp; bind 'set show-all-if-ambiguous on'; bind 'set page-completions off'",
        "zsh": "fpath=($PWD $fpath); autoload compinit; compinit -u -D; LISTMAX=999 LINES=999 COLUMNS=250;"
        " unsetopt list_ambiguous",
    }
    type_in(setup[kind] + "; PS1=rea''dy\\>\n")
    assert set(commands) <= set(type_in("imp \t").split())
    for command in commands:
        shown = type_in(f"imp {command} -\t")
        assert flags_of(command) <= set(shown.split()), shown
    for keys, wanted in [
        ("imp ver\t", "verify"),
        ("imp run --eng\t", "--engine"),
        ("imp run --engine=in\t", "--engine=interp"),
        ("imp run --div=\t", "euclid"),
        ("imp build x.imp --emit he\t", "header"),
        ("imp run --strict so\t", r"some\ file.imp"),
        ("imp build -o so\t", r"some\ file.imp"),
    ]:
        shown = type_in(keys)
        assert wanted in shown, shown
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


if kind == "manual":
    check_manual()
else:
    with tempfile.TemporaryDirectory() as folder:
        check_shell(folder)
