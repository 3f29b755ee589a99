"""The lint step's check of dependencies finds what it is there to find."""
import subprocess
import sys

import pytest

from support.data import ROOT


def check(root, files, *more):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
        if more and name.endswith(".c"):
            made = root / "build/CMakeFiles/all.dir" / f"{name}.o"
            made.parent.mkdir(parents=True, exist_ok=True)
            subprocess.run(["gcc", "-c", root / name, "-o", made], check=True)
    return subprocess.run([sys.executable, ROOT / ".ci/layers.py", root, *more],
                          capture_output=True, text=True)


@pytest.mark.parametrize("includes, fault", [
    ({"core/graph/a.c": "base/b.h", "core/base/b.h": None}, ""),
    ({"core/base/a.c": "graph/b.h", "core/graph/b.h": None}, "comes after"),
    ({"core/base/a.c": "../graph/b.h", "core/graph/b.h": None}, "comes after"),
    ({"core/base/a.c": "base/b.h", "core/base/a.h": None, "core/base/b.h": "base/a.h"}, "circle"),
    ({"server/a.c": "api/b.h", "server/a.h": None, "server/api/b.h": "a.h"}, "circle"),
    ({"core/misc/a.c": None}, "no place"),
])
def test_includes(tmp_path, includes, fault):
    done = check(tmp_path, {name: f'#include "{included}"\n' if included else ""
                            for name, included in includes.items()})
    assert done.returncode == bool(fault) and fault in done.stderr


@pytest.mark.parametrize("calls, fault", [
    ({"core/graph/a.c": "b()", "core/base/b.c": "0"}, ""),
    ({"core/base/a.c": "b()", "core/graph/b.c": "0"}, "comes after"),
    ({"server/a.c": "b()", "server/b.c": "c()", "server/c.c": "a()"}, "circle"),
])
def test_calls_that_no_include_shows(tmp_path, calls, fault):
    files = {name: f"int a(void), b(void), c(void); int {name[-3]}(void) {{ return {call}; }}\n"
             for name, call in calls.items()}
    done = check(tmp_path, files, tmp_path / "build")
    assert done.returncode == bool(fault) and fault in done.stderr
