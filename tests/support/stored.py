"""What the tests of storage put in a store, and how they read it back."""
from .daemon import wait_for

ASYNC = {"Prefer": "respond-async"}
RING = "a b 0.5\nb c 0.5\nc a 0.5\n"
CASCADES = {"cascades": [{"id": "one", "active": ["a", "b"]}, {"id": "two", "active": ["b", "c"]}]}


def bulky(mark, count=3000):
    """Edges as the CSV export writes them. Long ids make it 300 bytes each in the store."""
    return frozenset(f"hub{i % 7},{mark}-{i:0300},0.5" for i in range(count))


def csv_of(rows):
    return "source,target,weight\n" + "\n".join(rows)


def served(daemon, name):
    """A graph's version and the rows of its export, or None if there is no such graph."""
    reply = daemon.get(f"/v1/graphs/{name}/edges")
    if reply.status == 404:
        return None
    assert reply.status == 200, reply.body
    return int(reply.headers["ETag"].strip('"')), frozenset(reply.text.splitlines()[1:])


def patch(daemon, name, *edges):
    return daemon.request("PATCH", f"/v1/graphs/{name}/edges", {"upsert": edges})


def save_case(daemon, name, **fields):
    return daemon.post(f"/v1/graphs/{name}/cases", {"request": {"active": list("abc")}, **fields})


def export_of(story, accounts="abc"):
    """An export with one message, which the first of `accounts` posts and the others reshare."""
    rows = [f"{story}-{place},{account},{1_700_000_000 + 60 * place},"
            + (f"{story}-0" if place else "") + f",Story {story}"
            for place, account in enumerate(accounts)]
    return "post_id,username,created_at,retweeted_id,text\n" + "\n".join(rows)


def pages(daemon, path, member, **query):
    """Each page of a list, by following `next`."""
    while True:
        page = daemon.get(path, **query).ok()
        yield page[member]
        if page["next"] is None:
            return
        query["after"] = page["next"]


def ended(daemon, accepted):
    """The job of a 202, once it has ended."""
    assert accepted.status == 202, accepted.body

    def job_if_ended():
        job = daemon.get(accepted.headers["Location"]).ok()
        return job["state"] not in ("queued", "running") and job

    return wait_for(job_if_ended)


def start_long_job(daemon, name):
    """The path of a job that will run until it is stopped."""
    reply = daemon.post(f"/v1/graphs/{name}/evaluate",
                        {"trials": 10_000_000, "min_size": 2,
                         "methods": [{"method": "no-loops", "steps": 100_000}]})
    assert reply.status == 202, reply.body
    return reply.headers["Location"]
