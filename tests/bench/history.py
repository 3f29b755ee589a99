"""Learning from past cascades: accuracy on real ones, convergence on simulated ones, and cost."""
import os
import sys
import tempfile
import time
from collections import Counter, defaultdict
from itertools import islice
from pathlib import Path

import numpy as np
from scipy.stats import norm

from support import graphs, history, report, timing
from support.daemon import Daemon
from support.data import DATA

PAGE = "history.md"
FOLDS = 10
MB = 1e6
OURS = "`auto`, with history"


def wilson(values, scale):
    """A rate and its 95% interval."""
    count, rate, z = len(values), np.mean(values), norm.ppf(0.975)
    middle = (rate + z * z / (2 * count)) / (1 + z * z / count)
    half = z * np.sqrt(rate * (1 - rate) / count + z * z / (4 * count**2)) / (1 + z * z / count)
    return f"{scale * rate:.0f} ({scale * (middle - half):.0f}–{scale * (middle + half):.0f})"


def lead(ours, theirs):
    """The paired difference in hits per 1,000, and its 95% interval."""
    gaps = 1000 * (np.array(ours) - theirs)
    return f"{gaps.mean():+.0f} ± {norm.ppf(0.975) * gaps.std(ddof=1) / np.sqrt(len(gaps)):.0f}"


class Trials:
    """Every contender's credit on each scored cascade of one public set."""

    def __init__(self, daemon, name):
        self.daemon, self.name, self.folder = daemon, name, DATA / "cascades" / name
        if not self.folder.exists():
            sys.exit(f"There is no cascades/{name} under HEADWATER_TEST_DATA.")
        daemon.upload(name, (self.folder / "graph.txt").read_bytes(), **history.PUBLIC[name]).ok()
        edges = daemon.get(f"/v1/graphs/{name}/edges").text.splitlines()[1:]
        self.followers = Counter(edge.split(",")[0] for edge in edges)
        self.hits, self.answers = defaultdict(list), []

    def read(self, file):
        return history.read_public(self.folder / file)

    def ask_after(self, past, cases):
        self.daemon.delete(f"/v1/graphs/{self.name}/cascades").ok()
        if past:
            history.teach(self.daemon, self.name, past).ok()
        return history.ask_blind(self.daemon, self.name, cases)

    def score(self, past, held_out):
        cases, orders = history.in_order(held_out), history.in_order(past)
        prior = history.counted_prior(orders)
        for active, before, untimed, answer in zip(
                cases, *(self.ask_after(taught, cases) for taught in ([], orders, past))):
            self.answers.append((answer, active[0]))
            for contender, scores in {
                    OURS: history.column(answer),
                    "its `pattern` alone": history.column(answer, "pattern"),
                    "its `past` alone": history.column(answer, "past"),
                    "`auto`, history without times": history.column(untimed),
                    "counted prior alone": prior(active),
                    "most followers": {node: self.followers[node] for node in active},
                    "`auto`, no history": history.column(before),
                    "random": dict.fromkeys(active, 1)}.items():
                self.hits[contender].append(history.credit(scores, active[0]))

    def calibration(self):
        tops = [max(history.column(answer).values(), default=0) for answer, _ in self.answers]
        sizes = [answer["credible_set"]["size"] for answer, _ in self.answers
                 if "credible_set" in answer]
        return [self.name, len(self.answers),
                wilson([history.is_covered(*pair) for pair in self.answers], 100),
                f"{np.mean(sizes):.1f}",
                wilson([history.credit(history.column(answer), source, 3)
                        for answer, source in self.answers], 100),
                f"{100 * np.mean(tops):.0f}"]


def tabulate(name, sets):
    report.table(PAGE, name,
                 ["hits per 1,000", *(cell for one in sets for cell in (one.name, "our lead"))],
                 [[contender, *(cell for one in sets for cell in (
                     wilson(one.hits[contender], 1000),
                     "" if contender == OURS else lead(one.hits[OURS], one.hits[contender])))]
                  for contender in sets[0].hits])
    report.table(PAGE, f"{name}-sets",
                 ["set", "cascades scored", "90% set holds the source, %", "its mean size",
                  "source in the top 3, %", "mean top score, %"],
                 [one.calibration() for one in sets])


def accuracy():
    with Daemon() as daemon:
        sets = [Trials(daemon, name) for name in history.PUBLIC]
        for one in sets:
            one.score(one.read("train.txt"), one.read("test.txt"))
    tabulate("accuracy", sets)


def folds():
    """The training files alone. Settings are to be chosen on this, never on `accuracy`."""
    with Daemon() as daemon:
        sets = [Trials(daemon, name) for name in history.PUBLIC]
        for one in sets:
            cascades = one.read("train.txt")
            dealt = np.random.default_rng(0).permutation(len(cascades)) % FOLDS
            for fold in range(FOLDS):
                one.score([active for active, own in zip(cascades, dealt) if own != fold],
                          [active for active, own in zip(cascades, dealt) if own == fold])
    tabulate("folds", sets)


def convergence():
    nodes, rng = 100, np.random.default_rng(0)
    matrix = history.neighbourhood(nodes, rng)
    pairs = np.argwhere(~np.eye(nodes, dtype=bool))
    truth = matrix.toarray()[tuple(pairs.T)]
    uploaded = (truth > 0) & (rng.random(len(pairs)) < 0.8)
    past = [history.timed_cascade(matrix, int(source), rng)
            for source in rng.integers(nodes, size=100_000)]
    queued = [graphs.cascade(matrix, int(next(iter(shared))), rng) for shared in past]
    cases = [list(map(str, active))
             for active in islice(graphs.cascades(matrix, rng, least=3), 4000)]
    withheld, rows = (truth > 0) & ~uploaded, []

    def note(kind, count, probabilities):
        error, answers = abs(probabilities - truth), history.ask_blind(daemon, "g", cases)
        rows.append([kind, f"{count:,}", f"{error[uploaded].mean():.3f}",
                     f"{error[withheld].mean():.3f}", np.sum(error[truth == 0] > 0.05),
                     wilson([history.credit(history.column(answer), active[0])
                             for answer, active in zip(answers, cases)], 1000)])

    with Daemon() as daemon:
        daemon.upload("g", graphs.edge_list(matrix)).ok()
        note("the true graph", 0, truth)
        daemon.upload("g", "".join(f"{u} {v} 0.3\n" for u, v in pairs[uploaded])).ok()
        note("the flat graph", 0, 0.3 * uploaded)
        for kind, spell, cascades in (("with times", history.with_times, past),
                                      ("in order", list, past), ("breadth first", list, queued)):
            for count in (100, 1000, 10_000, 100_000):
                daemon.delete("/v1/graphs/g/cascades").ok()
                history.teach(daemon, "g", map(spell, cascades[:count])).ok()
                note(kind, count, history.learned_probabilities(daemon, "g", pairs))
    report.table(PAGE, "convergence",
                 ["given", "cascades", "error on uploaded edges", "on withheld edges",
                  "false edges above 0.05", "hits per 1,000"], rows)


def grow(followers, count, size, rng):
    """Rows of distinct sharers, each a follower of an earlier one in its row."""
    active = np.full((count, size), -1)
    active[:, 0] = rng.integers(len(followers), size=count)
    for place in range(1, size):
        rows = np.arange(count)
        while len(rows):
            senders = active[rows, rng.integers(place, size=len(rows))]
            active[rows, place] = followers[senders, rng.integers(followers.shape[1],
                                                                  size=len(rows))]
            rows = rows[(active[rows, :place] == active[rows, place, None]).any(axis=1)]
    return active


def scatter(followers, count, size, rng):
    """Rows of distinct sharers with no regard to the graph, so that nearly every pair is new."""
    return np.array([rng.choice(len(followers), size, replace=False) for _ in range(count)])


def processor_seconds(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def cost(make, accounts, count, size):
    rng = np.random.default_rng(0)
    followers = rng.integers(accounts, size=(accounts, 10))
    active = make(followers, count, size, rng)
    seconds = np.cumsum(rng.integers(1, 4, size=active.shape), axis=1)
    # An edge list's columns serve for shares too, once its weights are respelled as times.
    shares = timing.rows(np.repeat(np.arange(count), size), active.ravel(), seconds.ravel())
    shares = b"cascade node time\n" + shares.replace(b" 0.", b" 17")
    edges = timing.rows(np.repeat(np.arange(accounts), 10), followers.ravel(),
                        np.full(followers.size, 100_000))
    with tempfile.TemporaryDirectory() as folder, Daemon("--store", f"{folder}/db") as daemon:
        bare = daemon.upload("g", edges).ok()["bytes"]
        Path(f"/proc/{daemon.process.pid}/clear_refs").write_text("5")  # resets the peak
        resident, spent, started = daemon.memory(), processor_seconds(daemon), time.perf_counter()
        taught = daemon.post("/v1/graphs/g/cascades", shares).ok()
        elapsed, spent = time.perf_counter() - started, processor_seconds(daemon) - spent
        peak = daemon.memory("VmHWM") - resident
        assert taught["cascades"] == count
        print(f"{count:,} of {size:,} took {elapsed:.1f} s by the clock", flush=True)
        answers = [daemon.detect("g", map(str, timing.node_id(row[:50]))).ok()
                   for row in active[:100]]
    return [f"{count:,} of {size:,}", f"{accounts:,}",
            "along edges" if make is grow else "at random",
            f"{spent:.0f}", f"{peak / MB:.0f}", f"{peak / active.size:.0f}",
            f"{(taught['bytes'] - bare) / MB:.0f}",
            f"{np.median([answer['elapsed_ms'] for answer in answers]):.1f}"]


SHAPES = [(grow, 100_000, 25_000, 50), (grow, 100_000, 100_000, 50), (grow, 2000, 100_000, 50),
          (scatter, 100_000, 100_000, 50), (scatter, 100_000, 100, 50_000)]


def scale():
    report.table(PAGE, "scale",
                 ["cascades", "accounts", "spread", "processor seconds", "peak MB",
                  "peak bytes a share", "MB kept", "detecting 50, ms"],
                 [cost(*shape) for shape in SHAPES])


if __name__ == "__main__":
    report.run(__doc__, accuracy, folds, convergence, scale)
