"""Checks that the libraries depend one way, keep to their jobs, and never define the same class.

usage: layers.py ROOT

A library is a folder below lib/ whose CMakeLists.txt calls imp_add_library, or runtime/. Its
files may include only its own headers and the public ones of the libraries that its DEPENDS reach.
Two classes of one name in one namespace link without a word and then share their inline members.
"""

import graphlib
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# Headers that are slow to compile or that tie code to a dependency, and who may include them.
CONFINED = {
    r"llvm/(IR|Passes|ExecutionEngine|Transforms)/": {"CodeGen", "Backend"},
    r"z3": {"Verify"},
    r"sys/|linux/|(unistd|fcntl|signal|poll|spawn|dlfcn|dirent|pthread|termios)\.h|(csignal|filesystem|fstream)$"
    r"|llvm/Support/(FileSystem|Process|Program|Signals)\.h": {"Platform", "Host", "Runtime", "tools"},
}
# These read Core, so that a new form of the surface language does not touch them.
BELOW_THE_TREE = {"Analysis", "CodeGen", "Core", "Summary", "Transforms"}
STANDARD_STREAM = re.compile(r"\b(?:(?:outs|errs|dbgs)\(\)|std::(?:cout|cerr|clog)\b)")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.M)
NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.[^'\n]*|[^'\\\n])'""", re.S
)
SCOPE = re.compile(
    r"\bnamespace\s*(?P<space>[\w:]*)\s*\{"
    r"|\b(?:class|struct|union|enum)\s+(?P<type>\w+)\s*(?:final\s*)?(?::(?!:)[^{};()]*)?\{"
    r"|(?P<linkage>\bextern\s*\{)|[{}]"
)


@dataclass
class Library:
    folder: Path
    depends: list[str]


class Tree:
    def __init__(self) -> None:
        self.libraries = {"Runtime": Library(Path("runtime"), []), "tools": Library(Path("tools"), [])}
        for path in sorted(Path("lib").rglob("CMakeLists.txt")):
            for call in re.findall(r"imp_add_library\(([^)]*)\)", path.read_text()):
                name, _, depends = re.split(r"\b(?:LLVM|LINK)\b", call)[0].partition("DEPENDS")
                self.libraries[name.strip()] = Library(path.parent, depends.split())
        self.libraries["tools"].depends = [name for name in self.libraries if name != "tools"]
        self.files = sorted(
            path
            for top in ["include", "lib", "runtime", "tools"]
            for path in Path(top).rglob("*")
            if path.suffix in {".c", ".cpp", ".h"}
        )

    def owners(self, path: Path) -> list[str]:
        """The public headers of lib/X are shared by all the libraries below that folder."""
        if path.parts[0] == "include":
            home = Path("lib", path.parts[2])
            return [name for name, it in self.libraries.items() if it.folder.is_relative_to(home)]
        return [name for name, it in self.libraries.items() if path.is_relative_to(it.folder)]

    def reach(self, name: str) -> set[str]:
        return {name}.union(*(self.reach(other) for other in self.libraries[name].depends))

    def resolve(self, path: Path, header: str) -> Path | None:
        for folder in [*path.parents[:-2], Path("include"), Path("runtime"), Path("runtime/include")]:
            if (folder / header).is_file():
                return Path(os.path.normpath(folder / header))
        return None


def check_depends(tree: Tree) -> Iterator[str]:
    for name, library in tree.libraries.items():
        for other in library.depends:
            if other not in tree.libraries:
                yield f"{library.folder}/CMakeLists.txt: {name} depends on {other}, which is no library"
    try:
        graphlib.TopologicalSorter({name: it.depends for name, it in tree.libraries.items()}).prepare()
    except graphlib.CycleError as cycle:
        yield "lib: the libraries depend in a circle: " + " -> ".join(reversed(cycle.args[1]))


def check_includes(tree: Tree, path: Path) -> Iterator[str]:
    owners = set(tree.owners(path))
    name = " or ".join(sorted(owners))
    if not owners:
        yield f"{path}: belongs to no library"
        return
    reach = set().union(*(tree.reach(owner) for owner in owners))
    for header in INCLUDE.findall(path.read_text()):
        target = tree.resolve(path, header)
        if header.startswith("imp/AST/") and owners & BELOW_THE_TREE:
            yield f"{path}: includes {header}, but {name} reads Core and not the surface tree"
        elif target is None:
            for pattern, allowed in CONFINED.items():
                if re.match(pattern, header) and not owners & allowed:
                    yield f"{path}: includes {header}, which is for {' and '.join(sorted(allowed))} only"
        elif not reach.intersection(tree.owners(target)):
            yield f"{path}: includes {header}, but the DEPENDS of {name} do not reach its library"
        elif target.parts[0] == "lib" and set(tree.owners(target)) != owners:
            yield f"{path}: includes {header}, a private header of another library"


def check_streams(path: Path) -> Iterator[str]:
    if path.parts[0] != "tools":
        for stream in sorted(set(STANDARD_STREAM.findall(NOT_CODE.sub(" ", path.read_text())))):
            yield f"{path}: names {stream}, which is for tools only; take a stream"


def classes(text: str) -> Iterator[str]:
    """The qualified names of the types defined directly in named namespaces."""
    scopes: list[str | None] = []
    for match in SCOPE.finditer(NOT_CODE.sub(" ", text)):
        if match[0] == "}":
            del scopes[-1:]
            continue
        if match["type"] and None not in scopes:
            yield "::".join([*filter(None, scopes), match["type"]])
        scopes.append("" if match["linkage"] else match["space"] or None)


def check_classes(tree: Tree) -> Iterator[str]:
    first: dict[str, Path] = {}
    for path in tree.files:
        # C's types have no linkage.
        for name in classes(path.read_text()) if path.suffix != ".c" else []:
            if first.setdefault(name, path) != path:
                yield f"{path}: defines {name}, and so does {first[name]}"


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    os.chdir(sys.argv[1])
    tree = Tree()
    faults = list(check_depends(tree))
    if not faults:
        faults += [fault for path in tree.files for fault in check_includes(tree, path)]
    faults += [fault for path in tree.files for fault in check_streams(path)]
    faults += check_classes(tree)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
