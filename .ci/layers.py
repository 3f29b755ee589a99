"""Fails on a dependency that runs the wrong way between the folders of core/, and on any circle of
files in core/ or server/. Usage: layers.py ROOT [BUILD]

A source file and its header count as one. A file depends on those that it includes. One header may
declare the functions of several files, so it also depends on those whose functions or data it
uses, which the object files in the folder BUILD show."""
import graphlib
import re
import subprocess
import sys
from pathlib import Path

# A folder of core/ depends only on those before it.
LAYERS = ["base", "text", "graph", "chain", "spread", "history", "formats", "evidence", "methods",
          "model", "detect", "claim", "evaluate"]
TREES = ["core", "server"]

# For each file, those that it depends on; all from the root and without their endings.
Graph = dict[Path, set[Path]]


def sources(root: Path, pattern: str) -> list[Path]:
    return sorted(path.relative_to(root) for tree in TREES for path in (root / tree).rglob(pattern))


def includes(root: Path) -> Graph:
    found: Graph = {}
    for path in sources(root, "*.[ch]"):
        own = path.with_suffix("")
        names = re.findall(r'^\s*#\s*include "(.*?)"', (root / path).read_text(), re.M)
        bases = [root / path.parts[0], root / path.parent]
        targets = [base / name for name in names for base in bases]
        inside = {target.resolve().relative_to(root).with_suffix("")
                  for target in targets if target.exists()}
        found.setdefault(own, set()).update(inside - {own})
    return found


def uses(root: Path, build: Path) -> Graph:
    """Fails if a source file has no object file, since it could hide a circle."""
    homes: dict[str, Path] = {}
    wanted: dict[Path, list[str]] = {}
    for path in sources(root, "*.c"):
        own = path.with_suffix("")
        objects = list(build.glob(f"CMakeFiles/*.dir/{path}.o"))
        if not objects:
            sys.exit(f"{path} has not been compiled in {build}")
        listing = subprocess.check_output(["nm", "--extern-only", "-P", objects[0]], text=True)
        symbols = [line.split()[:2] for line in listing.splitlines()]
        homes.update((name, own) for name, kind in symbols if kind != "U")
        wanted[own] = [name for name, kind in symbols if kind == "U"]
    return {own: {homes[name] for name in names if name in homes} for own, names in wanted.items()}


def wrong_ways(graph: Graph) -> list[str]:
    folders = {file: file.parts[1] for file in graph if file.parts[0] == "core"}
    if strays := sorted(set(folders.values()) - set(LAYERS)):
        return [f"core/{name} has no place in the order of folders" for name in strays]
    return [f"{file} depends on {other}, from a folder that comes after its own"
            for file in folders for other in sorted(graph[file] & folders.keys())
            if LAYERS.index(folders[other]) > LAYERS.index(folders[file])]


def circles(graph: Graph) -> list[str]:
    """Reports a circle, takes one of its edges away, and looks again."""
    graph = {file: set(others) for file, others in graph.items()}
    found: list[str] = []
    while True:
        try:
            graphlib.TopologicalSorter({file: sorted(graph[file]) for file in graph}).prepare()
            return found
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            found.append("a circle: " + " -> ".join(map(str, circle)))
            graph[circle[0]].remove(circle[1])


def faults(root: Path, build: Path | None) -> list[str]:
    graphs = [includes(root)] + ([uses(root, build)] if build else [])
    found = [fault for graph in graphs for fault in wrong_ways(graph) + circles(graph)]
    return list(dict.fromkeys(found))


if __name__ == "__main__":
    built = Path(sys.argv[2]) if len(sys.argv) > 2 else None
    sys.exit("\n".join(faults(Path(sys.argv[1]).resolve(), built)) or None)
