"""Fails if Rust files import each other, directly or through others, or if the reference imports derived numbers.

An import leads to the file that defines the item, however many `pub use` lie between. Tests do not count.
"""

import re
import sys
from collections.abc import Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

CRATES = ["src/lib.rs", "src/bin/perlin/main.rs", "web/wasm/src/lib.rs", "bindings/c/src/lib.rs", "bindings/python/src/lib.rs"]
REFERENCE_MAY_IMPORT = ("src/reference/", "src/recipe/model/", "src/error", "src/threads.rs")

Steps = list[str]


@cache
def code_of(file: Path) -> str:
    return re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])


def paths_in(tree: str) -> Iterator[Steps]:
    """`a::{b, c::d}` has the paths `a::b` and `a::c::d`."""
    if group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = ",".join(group[1] + member.strip() for member in group[2].split(",") if member.strip())
        yield from paths_in(tree[: group.start()] + members + tree[group.end() :])
    else:
        yield from ([step for step in path.split(" as ")[0].strip().split("::") if step != "self"] for path in tree.split(","))


@cache
def used_by(file: Path) -> list[Steps]:
    return [path for tree in re.findall(r"(?m)^ *(?:pub\S* )?use ([\w\s:{},*]*);", code_of(file)) for path in paths_in(tree) if path]


def child(file: Path, name: str) -> Path | None:
    if not re.search(rf"\bmod {name};", code_of(file)):
        return None
    return next((path for path in [file.with_name(f"{name}.rs"), file.parent / name / "mod.rs"] if path.exists()), None)


def parent(file: Path, root: Path) -> Path:
    folder = file.parent.parent if file.name == "mod.rs" else file.parent
    return root if folder == root.parent else folder / "mod.rs"


def definer(file: Path, path: Steps, root: Path) -> Path | None:
    """The file that defines what `path` leads to from `file`, if the crate does."""
    if not path:
        return None if file.name == "mod.rs" else file
    step, *rest = path
    if module := {"crate": root, "super": parent(file, root)}.get(step) or child(file, step):
        return definer(module, rest, root)
    if re.search(rf"\b(struct|enum|trait|type|fn|const|static|macro_rules!) {step}\b|^    {step}, \"", code_of(file), re.MULTILINE):
        return file
    named = [used + rest for used in used_by(file) if used[-1] == step and used[0] != step]
    globbed = [used[:-1] + path for used in used_by(file) if used[-1] == "*" and child(file, used[0])]
    return next(filter(None, (definer(file, other, root) for other in named or globbed)), None)


def imports(file: Path, root: Path) -> set[Path]:
    inline = [path.split("::") for path in re.findall(r"(?<![\w:$])(?:crate|super)(?:::\w+)+(?![\w:])", code_of(file))]
    modules = [used + [item] for used in used_by(file) for item in re.findall(rf"(?<![\w:]){re.escape(used[-1])}::(\w+)", code_of(file))]
    children = [path.split("::") for path in re.findall(r"(?<![\w:])[a-z_]+::\w+", code_of(file)) if child(file, path.split("::")[0])]
    found = (definer(file, path, root) for path in used_by(file) + inline + modules + children)
    return {other for other in found if other and other != file}


def files_of(file: Path) -> Iterator[Path]:
    yield file
    for name in re.findall(r"\bmod (\w+);", code_of(file)):
        if (inner := child(file, name)) and not name.endswith("tests"):
            yield from files_of(inner)


def faults() -> Iterator[str]:
    graph = {file: imports(file, root) for root in map(Path, CRATES) for file in files_of(root)}
    for file, others in graph.items():
        if file.match("src/reference/*"):
            yield from (f"{file} imports {other}" for other in others if not str(other).startswith(REFERENCE_MAY_IMPORT))
    while True:
        try:
            return TopologicalSorter(graph).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            graph[cycle[0]].remove(cycle[1])
            yield "a cycle of imports: " + " -> ".join(map(str, cycle))


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
