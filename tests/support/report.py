"""What benchmarks share: choosing sections, and writing tables into the docs."""
import argparse
import re

from .data import ROOT


def table(page, name, header, rows):
    """Prints a table, and puts it between that name's markers in docs/`page`."""
    lines = [header, ["---"] * len(header), *rows]
    text = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(f"\n{name}\n{text}", flush=True)
    path = ROOT / "docs" / page
    written, count = re.subn(rf"(<!-- table:{re.escape(name)} -->\n).*?(<!-- /table -->)",
                             lambda match: match[1] + text + match[2], path.read_text(), flags=re.S)
    assert count == 1, f"{path} needs one pair of markers for {name}"
    path.write_text(written)


def run(description, *sections):
    """Calls the functions named on the command line, or all of them."""
    known = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("section", nargs="*", help=f"any of {', '.join(known)}")
    names = parser.parse_args().section or known
    for name in set(names) - set(known):
        parser.error(f"no section {name}")
    for name in names:
        known[name]()
