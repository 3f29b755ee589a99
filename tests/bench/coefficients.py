"""Fits the ranker's `public-data` coefficients on the public sets' train.txt, and writes them to
core/model/ranker/public_coefficients.c."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from support import data, public, scenarios

TOOL = data.ROOT / "build" / "tests" / "bench" / "fit_public"
TABLE = data.ROOT / "core" / "model" / "ranker" / "public_coefficients.c"
PARTS = ["HW_AMONG_LISTED", "HW_AMONG_UNLISTED", "HW_WHETHER_STRANGER", "HW_WHETHER_LISTED",
         "HW_WHETHER_BY_UNLISTED"]


def run_tool(mode: str, scored: str = "train") -> list[list[str]]:
    """The words of each line that fit_public prints."""
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for name in public.WITH_GRAPH:
            for text in (public.edge_list(name), public.as_csv(public.cascades(name, "train")),
                         public.as_csv(public.cascades(name, scored))):
                paths.append(Path(folder) / str(len(paths)))
                paths[-1].write_text(text)
        printed = subprocess.run([TOOL, mode, *paths], check=True, stdout=subprocess.PIPE,
                                 text=True)
    return [line.split() for line in printed.stdout.splitlines()]


def held_out_marks(scored: str) -> dict[str, dict[str, float]]:
    """For each set, how that part of it fares under coefficients fitted on the other sets."""
    rows = np.array(run_tool("score", scored), dtype=float)
    rows = np.column_stack([rows, (1 - rows[:, 1]) * (rows[:, 2] >= scenarios.CONFIDENT)])
    return {name: dict(zip(["hit", "claim", "held", "set_claim", "confident_error"],
                           rows[rows[:, 0] == number, 1:].mean(axis=0)))
            for number, name in enumerate(public.WITH_GRAPH)}


def write_table() -> None:
    (cascades,), *rows = run_tool("fit")
    lines = [f'    {{"{name}", {PARTS[int(part)]}, '
             f'{{{", ".join(f"{float(value):.3f}F" for value in values)}}}}},\n'
             for name, part, *values in rows]
    TABLE.write_text(
        "/* Written by `tests/bench/run.sh coefficients` from the training cascades of\n"
        f" * {', '.join(public.WITH_GRAPH)}. docs/data.md credits those sets. */\n"
        '#include "model/ranker/public_fits.h"\n\n'
        f"const uint32_t hw_public_cascades = {cascades};\n\n/* clang-format off */\n"
        f"const hw_public_coefficient hw_public_coefficients[] = {{\n"
        f"{''.join(lines)}    {{0}},\n}};\n"
        "/* clang-format on */\n")


if __name__ == "__main__":
    write_table()
