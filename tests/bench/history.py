"""How learned probabilities approach the true ones. Writes a table of docs/model.md."""
from itertools import islice

import numpy as np
from scipy.stats import norm

from support import graphs, history, report
from support.daemon import Daemon

LISTED = {"source_listed": True}


def wilson(values, scale):
    """A rate and its 95% interval."""
    count, rate, z = len(values), np.mean(values), norm.ppf(0.975)
    middle = (rate + z * z / (2 * count)) / (1 + z * z / count)
    half = z * np.sqrt(rate * (1 - rate) / count + z * z / (4 * count**2)) / (1 + z * z / count)
    return f"{scale * rate:.0f} ({scale * (middle - half):.0f}–{scale * (middle + half):.0f})"


def convergence():
    nodes, rng = 100, np.random.default_rng(0)
    matrix = history.neighbourhood(nodes, rng)
    pairs = np.argwhere(~np.eye(nodes, dtype=bool))
    truth = matrix.toarray()[tuple(pairs.T)]
    uploaded = (truth > 0) & (rng.random(len(pairs)) < 0.8)
    past = [history.timed_cascade(matrix, int(source), rng)
            for source in rng.integers(nodes, size=10_000)]
    queued = [graphs.cascade(matrix, int(next(iter(shared))), rng) for shared in past]
    cases = [list(map(str, active))
             for active in islice(graphs.cascades(matrix, rng, least=3), 2000)]
    withheld, rows = (truth > 0) & ~uploaded, []

    def note(kind, count, probabilities):
        error, answers = abs(probabilities - truth), history.ask_blind(daemon, "g", cases, **LISTED)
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
            for count in (100, 1000, 10_000):
                daemon.delete("/v1/graphs/g/cascades").ok()
                history.teach(daemon, "g", map(spell, cascades[:count])).ok()
                note(kind, count, history.learned_probabilities(daemon, "g", pairs))
    report.table("model.md", "convergence",
                 ["given", "cascades", "error on uploaded edges", "on withheld edges",
                  "false edges above 0.05", "hits per 1,000"], rows)


if __name__ == "__main__":
    report.run(__doc__, convergence)
