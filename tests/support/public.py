"""The public sets of real cascades, under `cascades/` in HEADWATER_TEST_DATA."""
import gzip

from . import data

SETS = ["twitter", "pheme", "twitter1516", "douban", "christianity", "ciao"]
WITH_GRAPH = [name for name in SETS if name != "twitter1516"]
EPOCH = 1e9  # some sets count from each source, and a time near 0 would be read as unknown


def edges(name: str) -> list[tuple[str, str]]:
    """Who can pass a message to whom."""
    if name not in WITH_GRAPH:
        return []
    lines = (data.DATA / "cascades" / name / "graph.txt").read_text().splitlines()
    rows = [line.split() for line in lines[name == "christianity":]]
    return [(v, u) if name == "twitter" else (u, v) for u, v in rows]


def edge_list(name: str) -> str:
    return "".join(f"{u} {v}\n" for u, v in edges(name))


def cascades(name: str, part: str) -> list[dict[str, float]]:
    """Each line `first u1 t1 u2 t2 …` of `train` or `test` as {id: seconds}, in order of sharing.
    The files give the first sharer no time, so it is put a second ahead of the next."""
    path = data.DATA / "cascades" / name / f"{part}.txt"
    text = path.read_text() if path.exists() else \
        gzip.decompress(path.with_suffix(".txt.gz").read_bytes()).decode()
    found = []
    for first, *rest in filter(None, map(str.split, text.splitlines())):
        shared = {first: float(rest[1]) - 1}
        for node, time in zip(rest[::2], rest[1::2]):
            shared.setdefault(node, float(time))
        found.append({node: time + EPOCH for node, time in shared.items()})
    return found


def as_csv(past: list[dict[str, float]]) -> str:
    """Cascades as a history to upload."""
    return "cascade,node,time\n" + "".join(
        f"c{number},{node},{time:.3f}\n" for number, shared in enumerate(past)
        for node, time in shared.items())
