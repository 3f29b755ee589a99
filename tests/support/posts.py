"""Importing posts into the graph `g`, and reading back what became of them."""
import csv
import io
from urllib.parse import quote

from .daemon import Client


def load(daemon: Client, body, **query) -> dict:
    """The reply's `import`."""
    return daemon.post("/v1/graphs/g/posts", body, **query).ok()["import"]


def cascades(daemon: Client) -> list[dict]:
    """Each in full, largest first."""
    listed = daemon.get("/v1/graphs/g/cascades", format="summary", limit=1000).ok()["cascades"]
    return [daemon.get("/v1/graphs/g/cascades/" + quote(one["id"], safe="")).ok() for one in listed]


def story(cascade: dict) -> str:
    """As in "ann bob<ann", where bob reshared ann. It starts "? " if the source is not shown."""
    return "? " * ("source" not in cascade) + " ".join(
        share["node"] + ("<" + share["via"] if "via" in share else "")
        for share in cascade["active"])


def table(rows, header: str = "post_id,account,time,text") -> str:
    written = io.StringIO()
    csv.writer(written, lineterminator="\n").writerows([header.split(","), *rows])
    return written.getvalue()


def every_post(daemon: Client, graph: str = "g", limit: int = 1000, **query):
    """The posts of a listing or a search, from all its pages."""
    after = ""
    while after is not None:
        page = daemon.get(f"/v1/graphs/{graph}/posts", limit=limit, after=after, **query).ok()
        yield from page["posts"]
        after = page["next"]
