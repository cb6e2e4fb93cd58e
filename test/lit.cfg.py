"""The lit suite. docs/testing.md explains the substitutions and the features."""

import os
import platform
import shlex
import shutil
import sys

import lit.formats

config = globals()["config"]
lit_config = globals()["lit_config"]

config.name = "imp"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".imp", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.join(config.imp_source, "test")
config.test_exec_root = os.path.join(config.imp_build, "test")
config.environment["PATH"] = os.pathsep.join(
    [os.path.join(config.imp_build, "bin"), config.llvm_tools, os.environ["PATH"]]
)
config.environment["PYTHONDONTWRITEBYTECODE"] = "1"

python = shlex.quote(sys.executable)
helpers = shlex.quote(os.path.join(config.test_source_root, "Inputs"))
config.substitutions += [
    ("%python", python),
    ("%exits", f"{helpers}/exits"),
    ("%engines", f"{python} {helpers}/engines.py"),
    ("%root", shlex.quote(config.imp_source)),
    ("%build", shlex.quote(config.imp_build)),
]

config.available_features.add(platform.machine())
if os.path.exists("/proc/cpuinfo"):
    with open("/proc/cpuinfo") as processors:
        config.available_features |= {"avx2", "avx512dq"} & set(processors.read().split())
for tool in ["chromium", "clang-22", "cvc5", "dafny", "gdb", "nvim", "pdflatex", "pkg-config", "zsh"]:
    if shutil.which(tool):
        config.available_features.add(tool)
    elif lit_config.params.get("all-tools"):
        lit_config.fatal(f"{tool} is not installed")
