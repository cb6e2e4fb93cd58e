"""Checks that limits and inherited signals cost the prover an answer at most, and never falsify one."""

import os
import resource
import signal
import subprocess
import time

TRUE = "assert 2 * x != 2 * y + 1"
NESTED = "ensures x = x\n" + "if x > 0 then (" * 900 + TRUE + ")" * 900
# No solver settles this (it is Fermat's theorem for cubes).
HARD = "requires x > 0 and y > 0 and z > 0\nassert x * x * x + y * y * y != z * z * z"
# Each of these has exit 0, given the memory.
QUESTIONS = [
    ["verify", "-e", TRUE],
    ["verify", "-e", NESTED],
    ["equiv", "-e", "x := x + x", "-e", "x := 2 * x"],
    ["eval", "exists k. 2 * k = 10"],
]


def imp(words, prepare, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(["imp", *words], preexec_fn=prepare, text=True, check=False, **options)


def within(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


def check_memory():
    codes = set()
    for megabytes in [*range(20, 160, 3), 1000]:
        if imp(["eval", "1"], within(megabytes)).returncode != 0:
            continue
        for words in QUESTIONS:
            done = imp([*words, "--timeout=60"], within(megabytes))
            assert done.returncode in (0, 3), (megabytes, words[0], done.returncode, done.stderr)
            codes.add(done.returncode)
    assert codes == {0, 3}, codes


def check_threads():
    with subprocess.Popen(["imp", "verify", "-e", HARD, "--timeout=1"], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            assert len(os.listdir(f"/proc/{process.pid}/task")) == 1
            time.sleep(0.02)
    assert process.returncode == 3


def leave_signals_awry():
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM, signal.SIGPROF])


def check_signals():
    for words in QUESTIONS:
        assert imp([*words, "--timeout=60"], leave_signals_awry).returncode == 0, words[0]
    assert imp(["verify", "-e", HARD, "--timeout=1"], leave_signals_awry, timeout=60).returncode == 3


def check_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    for words in QUESTIONS[:3]:
        assert imp([*words, "--timeout=60"], None, stdout=writer).stderr == "", words[0]


check_memory()
check_threads()
check_signals()
check_closed_pipe()
