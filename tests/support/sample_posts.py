"""Writes server/console/sample-posts.csv: an invented town's posts, for the demo and the README.

    python3 -m support.sample_posts        (from tests/)

Six pages start stories. Each has its own regular readers, who pass them on to friends. The largest
story is the last, and its first post has been deleted.
"""
import csv
import io
import random
from datetime import datetime, timedelta

from .data import ROOT

PATH = ROOT / "server" / "console" / "sample-posts.csv"
PAGES = {
    "river_watch": ["The river will crest two metres above the wall", "Sandbags have run out",
                    "The dam is being opened", "Dead fish are washing up"],
    "town_crier": ["The market is moving", "The library will close", "Parking fees will double",
                   "The mayor is about to resign"],
    "school_gate": ["Lessons are cancelled", "School meals failed a test", "The head is leaving",
                    "Exams are postponed"],
    "rail_alerts": ["All trains are stopped", "The footbridge is unsafe", "Fares are going up",
                    "The night bus is ending"],
    "health_whispers": ["Tap water is unsafe", "The clinic is turning people away",
                        "Pharmacies have no masks", "A new fever is going round"],
    "harbour_news": ["The ferry has been sold", "Oil is leaking", "The pier is closing",
                     "A whale is stranded"],
}
PLACES = ["in the north end", "in the old town", "at Mill Lane"]
TREES = ["alder", "birch", "cedar", "elm", "fir", "hazel", "ivy", "larch", "maple", "oak", "pine",
         "rowan"]
HABITS = ["reads", "notes", "walks", "daily", "talks", "sews"]
DELETED_BY, DELETED_TEXT = "river_watch", "Photo shows the town hall under water"


def export() -> str:
    rng = random.Random(7)
    people = [f"{tree}_{habit}" for tree in TREES for habit in HABITS]
    rng.shuffle(people)
    audience = {page: people[12 * i:12 * i + 9] + rng.sample(people, 2)
                for i, page in enumerate(PAGES)}
    friends = {person: rng.sample(people, 3) for person in people}
    stories = [(page, f"{claim} {place}") for page, claims in PAGES.items() for claim in claims
               for place in PLACES]
    rng.shuffle(stories)
    rows: list[list] = []

    def spread(page: str, text: str, start: datetime, reach: float) -> list[list]:
        """Rows of [time, account, the row that it reshares, text], first post first."""
        shared: dict[str, list] = {}
        waiting = [[start, page, None, text]]
        while waiting:
            waiting.sort(key=lambda row: row[0])
            row = waiting.pop(0)
            if shared.setdefault(row[1], row) is not row:
                continue
            first = row[1] == page
            for reader in audience[page] if first else friends[row[1]]:
                if rng.random() < (0.6 if first else 0.12) * reach:
                    delay = timedelta(seconds=round(60 + rng.expovariate(1 / 1500)))
                    waiting.append([row[0] + delay, reader, row, ""])
        return list(shared.values())

    start = datetime(2024, 2, 1, 7)
    for page, text in stories[:60]:
        start += timedelta(seconds=rng.randrange(8 * 3600, 24 * 3600))
        rows += spread(page, text, start, 1)
    last = spread(DELETED_BY, DELETED_TEXT, start + timedelta(days=1), 2.2)
    for row in last:
        row[3] = DELETED_TEXT
    rows = sorted(rows + last, key=lambda row: row[0])
    ids = {id(row): 1001 + number for number, row in enumerate(rows)}
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["post_id", "time", "account", "parent_id", "text"])
    for row in rows:
        if row is not last[0]:
            writer.writerow([ids[id(row)], f"{row[0].isoformat()}Z", row[1],
                             ids[id(row[2])] if row[2] else "", row[3]])
    return out.getvalue()


if __name__ == "__main__":
    PATH.write_text(export())
