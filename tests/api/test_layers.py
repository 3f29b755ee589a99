"""The lint step's check of includes finds what it is there to find."""
import subprocess
import sys

import pytest

from support.data import ROOT


@pytest.mark.parametrize("includes, fault", [
    ({"graph/a.c": "base/b.h", "base/b.h": None}, ""),
    ({"base/a.c": "graph/b.h", "graph/b.h": None}, "comes after"),
    ({"base/a.c": "../graph/b.h", "graph/b.h": None}, "comes after"),
    ({"base/a.c": "base/b.h", "base/a.h": None, "base/b.h": "base/a.h"}, "circle"),
    ({"misc/a.c": None}, "no place"),
])
def test_layers(tmp_path, includes, fault):
    for name, included in includes.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f'#include "{included}"\n' if included else "")
    done = subprocess.run([sys.executable, ROOT / ".ci/layers.py", tmp_path], capture_output=True,
                          text=True)
    assert done.returncode == bool(fault) and fault in done.stderr
