"""Fails on an include that runs the wrong way between the folders of core/, and on any circle of
files. A source file and its header count as one."""
import graphlib
import re
import sys
from pathlib import Path

# A folder includes only those before it.
LAYERS = ["base", "text", "graph", "chain", "spread", "history", "formats", "evidence", "methods",
          "model", "detect", "claim", "evaluate"]


def includes(core: Path) -> dict[Path, set[Path]]:
    """For each file, the others in `core` that it includes; all without their endings."""
    found: dict[Path, set[Path]] = {}
    for path in sorted(core.rglob("*.[ch]")):
        own = path.relative_to(core).with_suffix("")
        names = re.findall(r'^\s*#\s*include "(.*?)"', path.read_text(), re.M)
        targets = [base / name for name in names for base in (core, path.parent)]
        inside = {target.resolve().relative_to(core).with_suffix("")
                  for target in targets if target.exists()}
        found.setdefault(own, set()).update(inside - {own})
    return found


def faults(graph: dict[Path, set[Path]]) -> list[str]:
    strays = sorted({file.parts[0] for file in graph} - set(LAYERS))
    if strays:
        return [f"core/{name} has no place in the order of folders" for name in strays]
    found = [f"core/{file} includes {other}.h, from a folder that comes after its own"
             for file, others in graph.items() for other in sorted(others)
             if LAYERS.index(other.parts[0]) > LAYERS.index(file.parts[0])]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append("a circle of includes: " + " <- ".join(map(str, error.args[1])))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(includes(Path(sys.argv[1]).resolve()))) or None)
