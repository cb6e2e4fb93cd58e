"""Writes an IMP program again in each peer's language, from the tree that imp reads."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Node = dict[str, Any]
Forms = dict[str, str]


@dataclass
class Kernel:
    path: Path
    body: Node
    names: list[str]
    inputs: list[str]
    divides_negatives: bool

    @staticmethod
    def read(imp: str, path: Path) -> "Kernel":
        command = [imp, "build", "--emit=ast", str(path), "-o", "-"]
        tree = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        text = path.read_text()
        inputs = re.findall(r"// input: (.*)", text)[0].split()
        return Kernel(path, tree["body"], tree["variables"], inputs, "divides negative" in text)


def expression(node: Node, forms: Forms) -> str:
    if node["kind"] == "operation":
        text, *rest = (expression(operand, forms) for operand in node["operands"])
        for operator, right in zip(node["operators"], rest):
            text = forms.get(operator, forms["binary"]).format(text, right, op=operator)
        return text
    if "operand" in node:
        return forms[node["kind"]].format(expression(node["operand"], forms))
    return forms[node["kind"]].format(node.get("value") or node["name"])


def indented(text: str) -> str:
    return "  " + text.replace("\n", "\n  ")


def statement(node: Node, forms: Forms) -> str:
    kind = node["kind"]
    if kind == "sequence":
        return "\n".join(statement(item, forms) for item in node["items"])
    if kind == "assign":
        names, values = node["variables"], [expression(value, forms) for value in node["values"]]
        if len(names) == 1:
            return forms[kind].format(names[0], values[0])
        held = [forms["hold"].format(index, value) for index, value in enumerate(values)]
        stores = [forms[kind].format(name, forms["held"].format(index)) for index, name in enumerate(names)]
        return forms["together"].format(" ".join(held + stores))
    if kind == "while":
        return forms[kind].format(expression(node["guard"], forms), indented(statement(node["body"], forms)))
    if kind == "if":
        text = statement(node["else"], forms)
        for arm in reversed(node["arms"]):
            body = indented(statement(arm["body"], forms))
            text = forms[kind].format(expression(arm["guard"], forms), body, indented(text))
        return text
    return forms[kind]


BRACES = {
    "binary": "({0} {op} {1})", "=": "({0} == {1})", "and": "({0} && {1})", "or": "({0} || {1})",
    "not": "!{0}", "negate": "(-{0})", "variable": "v_{0}", "skip": ";", "assign": "v_{0} = {1};",
    "while": "while ({0}) {{\n{1}\n}}", "if": "if ({0}) {{\n{1}\n}} else {{\n{2}\n}}",
}
C_FORMS = {"numeral": "({0}L)", "hold": "long t{0} = {1};", "held": "t{0}", "together": "{{ {0} }}"}


def to_c(kernel: Kernel) -> str:
    """Unchecked 64-bit C: right only while every value fits a word."""
    return "\n".join([
        "#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) {",
        *(f"long v_{name} = 0;" for name in kernel.names),
        "v_n = atol(argv[1] + 2);",
        statement(kernel.body, BRACES | C_FORMS),
        *(f'printf("{name} = %ld\\n", v_{name});' for name in kernel.names),
        "}",
    ])


def to_javascript(kernel: Kernel) -> str:
    return "\n".join([
        "(function () {",
        *(f"let v_{name} = 0n;" for name in kernel.names),
        "v_n = BigInt(process.argv[2].slice(2));",
        statement(kernel.body, BRACES | {"numeral": "({0}n)"}),
        *(f"console.log(`{name} = ${{v_{name}}}`);" for name in kernel.names),
        "})();",
    ])


def to_python(kernel: Kernel) -> str:
    forms = {
        "binary": "({0} {op} {1})", "=": "({0} == {1})", "not": "(not {0})", "negate": "(-{0})",
        "/": "quot({0}, {1})" if kernel.divides_negatives else "({0} // {1})",
        "%": "rem({0}, {1})" if kernel.divides_negatives else "({0} % {1})",
        "numeral": "{0}", "variable": "v_{0}", "skip": "pass", "assign": "v_{0} = {1}",
        "while": "while {0}:\n{1}", "if": "if {0}:\n{1}\nelse:\n{2}",
    }
    body = "\n".join([
        *(f"v_{name} = 0" for name in kernel.names),
        "v_n = int(sys.argv[1][2:])",
        statement(kernel.body, forms),
        *(f"print('{name} =', v_{name})" for name in kernel.names),
    ])
    return (
        "import sys\ndef quot(a, b): return a // b if (a < 0) == (b < 0) else -(-a // b)\n"
        f"def rem(a, b): return a - quot(a, b) * b\ndef main():\n{indented(body)}\nmain()\n"
    )


def to_lisp(kernel: Kernel) -> str:
    forms = {
        "binary": "({op} {0} {1})", "!=": "(/= {0} {1})", "not": "(not {0})", "negate": "(- {0})",
        "/": "(values (truncate {0} {1}))", "%": "(rem {0} {1})", "numeral": "{0}",
        "variable": "v_{0}", "skip": "nil", "assign": "(setf v_{0} {1})",
        "while": "(loop while {0} do (progn\n{1}))", "if": "(if {0} (progn\n{1}) (progn\n{2}))",
    }
    return "\n".join([
        "(declaim (optimize (speed 3) (safety 0)) (sb-ext:muffle-conditions t))",
        f"(let ({' '.join(f'(v_{name} 0)' for name in kernel.names)})",
        f"(declare (integer {' '.join(f'v_{name}' for name in kernel.names)}))",
        "(setf v_n (parse-integer (second sb-ext:*posix-argv*) :start 2))",
        statement(kernel.body, forms),
        *(f'(format t "{name} = ~d~%" v_{name})' for name in kernel.names),
        ")",
    ])


PEERS = {
    "PyPy": (["pypy3"], to_python),
    "SBCL": (["sbcl", "--script"], to_lisp),
    "Node": (["node"], to_javascript),
}
