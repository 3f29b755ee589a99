"""The labelled claims of pheme and checkthat, and the fit of core/claim/fit.c on them."""
import csv
import gzip
import re
import subprocess
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from .data import DATA, ROOT

TOOL = ROOT / "build" / "tests" / "bench" / "match_claims"
SIGNALS = re.findall(r"HW_CLAIM_(\w+),", re.search(
    r"enum hw_claim_signal \{(.*?)\}", (ROOT / "core/claim/fit.h").read_text(), re.S)[1])
# Chosen by the likelihood of each pheme event under a fit on the others, and of checkthat's train.
PARTS = {
    "AMONG": ("ONE WEIGHT RAREST ALL_NUMBERS OTHER_NUMBERS MARGIN LIKE_BEST TIMED HOURS "
              "NEAREST").split(),
    "PRESENT": "ONE HELD MISSED NAMES_MISSED".split(),
    "ALONE": "ONE WORDS HELD OTHER_NUMBERS".split(),
    "PLAINLY": ["ONE"],
    "REPEATS": "ONE LOG_WORDS OTHER_NUMBERS HOURS".split(),
}
RIDGE = 0.1
# How much a case counts. checkthat has six times as many claims as pheme, and none has times. A
# pheme claim whose own posts are hidden counts little, since other posts often make it too.
WEIGHTS = {"whole": 0.4, "event alone": 0.4, "among others": 0.2, "pasted": 0.05,
           "own posts hidden": 0.1, "event hidden": 0.75, "other set": 0.3,
           "post": 0.3, "post among others": 0.7}
CHECKTHAT_WEIGHT = 0.1


@dataclass(frozen=True)
class Post:
    id: str
    account: str
    time: float
    text: str


@dataclass(frozen=True)
class Claim:
    group: str  # pheme's event, or checkthat's part
    text: str
    posts: tuple  # ids, earliest first


@dataclass
class Case:
    """A claim that is put to a collection, and what came of it."""
    kind: str
    claim: Claim
    collection: str
    hidden: frozenset = frozenset()
    time: float = np.nan  # if the claim's text is a post's
    ids: list = field(default_factory=list)
    match: np.ndarray = None
    first: np.ndarray = None
    signals: np.ndarray = None

    @property
    def truth(self):
        return np.array([one in self.claim.posts and self.kind != "other set" for one in self.ids])

    @property
    def weight(self):
        return WEIGHTS[self.kind] * (CHECKTHAT_WEIGHT if self.claim.group == "train" else 1)


def rows(path):
    path = DATA / "posts" / path
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", newline="") as file:
        return list(csv.DictReader(file))


FILES = {"pheme": ("pheme/posts.csv.gz", "pheme/claims.csv"),
         "checkthat": ("checkthat/tweets.csv.gz", "checkthat/claims.csv.gz")}


@cache
def posts(name):
    """The posts that have a text, by id. Each event of pheme has its days to itself, where a real
    collection has many stories at once. So `mixed` strews checkthat's tweets among pheme's."""
    if name == "mixed":
        random = np.random.default_rng(1)
        times = [post.time for post in posts("pheme").values()]
        return posts("pheme") | {
            one: replace(post, time=random.choice(times) + round(random.normal(0, 600)))
            for one, post in posts("checkthat").items()}
    return {row["post_id"]: Post(row["post_id"], row["account"], float(row.get("time", "nan")),
                                 row["text"]) for row in rows(FILES[name][0]) if row["text"]}


@cache
def claims(name):
    return [Claim(row.get("event") or row["part"], row["claim"], tuple(row["posts"].split()))
            for row in rows(FILES[name][1])]


def events():
    return sorted({claim.group for claim in claims("pheme")})


def cases():
    """Each claim as it is, against collections that lack it, and by way of each of its posts."""
    made, tweets = [], posts("pheme")
    for claim in claims("pheme"):
        event = frozenset(one for other in claims("pheme") if other.group == claim.group
                          for one in other.posts)
        made += [Case("whole", claim, "pheme"),
                 Case("event alone", claim, "pheme", frozenset(tweets) - event),
                 Case("among others", claim, "mixed"),
                 Case("own posts hidden", claim, "pheme", frozenset(claim.posts)),
                 Case("event hidden", claim, "pheme", event)]
        for one in map(tweets.get, claim.posts):
            made.append(Case("pasted", Claim(claim.group, one.text, claim.posts), "pheme",
                             frozenset([one.id])))
            for kind, name in (("post", "pheme"), ("post among others", "mixed")):
                later = frozenset(key for key, other in posts(name).items()
                                  if other.time >= one.time)
                made.append(Case(kind, Claim(claim.group, one.text, claim.posts), name, later,
                                 one.time))
    made += [Case("other set", claim, "pheme") for claim in claims("checkthat")]
    made += [Case("other set", claim, "checkthat") for claim in claims("pheme")]
    for claim in claims("checkthat"):
        made += [Case("whole", claim, "checkthat"),
                 Case("own posts hidden", claim, "checkthat", frozenset(claim.posts))]
    return made


def run(asked, coefficients=None):
    """Fills in the cases, by the core's own matching."""
    for name in {case.collection for case in asked}:
        ids = list(posts(name))
        number = {one: place + 1 for place, one in enumerate(ids)}
        own = [case for case in asked if case.collection == name]
        lines = [f"post\t{post.time}\t{' '.join(post.text.split())}"
                 for post in posts(name).values()]
        if coefficients is not None:
            lines.append("fit\t" + " ".join(map(str, coefficients.ravel())))
        lines += [f"claim\t{case.time}\t{' '.join(str(number[one]) for one in case.hidden)}\t"
                  + " ".join(case.claim.text.split()) for case in own]
        printed = iter(subprocess.run([TOOL], input="\n".join(lines) + "\n", text=True, check=True,
                                      stdout=subprocess.PIPE).stdout.splitlines())
        for case in own:
            found = np.array([line.split() for line in iter(printed.__next__, "")], dtype=float)
            found = found.reshape(-1, 3 + len(SIGNALS))
            case.ids = [ids[int(place) - 1] for place in found[:, 0]]
            case.match, case.first, case.signals = found[:, 1], found[:, 2], found[:, 3:]
    return asked


def regress(part, examples):
    """Ridge logistic regression by Newton's method, on (signals, truths, weight) for each case."""
    columns = [SIGNALS.index(name) for name in PARTS[part]]
    x = np.vstack([signals for signals, _, _ in examples])[:, columns]
    y = np.concatenate([truths for _, truths, _ in examples])
    w = np.concatenate([np.full(len(truths), weight) for _, truths, weight in examples])
    penalty = np.diag([0 if name == "ONE" else RIDGE for name in PARTS[part]])
    b = np.zeros(len(columns))
    for _ in range(12):
        p = 1 / (1 + np.exp(-x @ b))
        b -= np.linalg.solve((x.T * (w * p * (1 - p))) @ x + penalty,
                             x.T @ (w * (p - y)) + penalty @ b)
    coefficients = np.zeros(len(SIGNALS))
    coefficients[columns] = b
    return coefficients


def fit(measured, without=None):
    """The coefficients from cases that have been run, less one event and checkthat's dev."""
    kept = [case for case in measured if case.ids and case.claim.group not in ("dev", without)]
    summaries = [case for case in kept if np.isnan(case.time)]

    def every_post(some):
        return [(case.signals, case.truth, case.weight) for case in some]

    among = regress("AMONG", every_post(case for case in summaries if case.truth.any()))
    return np.array([
        among,
        regress("PRESENT", [(case.signals[[np.argmax(case.signals @ among)]], [case.truth.any()],
                             case.weight) for case in summaries]),
        regress("ALONE", every_post(summaries)),
        regress("PLAINLY", [(case.signals[plain], case.truth[plain], case.weight)
                            for case in summaries if case.kind != "pasted"
                            for plain in [case.signals[:, SIGNALS.index("EVERY_WORD")] > 0]]),
        regress("REPEATS", every_post(case for case in kept if not np.isnan(case.time)))])


def held_out():
    """Every case, under a fit that saw neither its event nor checkthat's dev."""
    measured = run(cases())
    fits = {group: fit(measured, group) for group in [*events(), "dev"]}
    return [case for group, coefficients in fits.items()
            for case in run([case for case in measured if case.claim.group == group], coefficients)]
