"""Our results beside the paper's, as tables and plots.

`results` maps each kind of graph to evaluations of equal size. `theirs` maps a method to the
paper's hits on those kinds."""
import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from support import report
from support.data import ROOT

PAGE = "paper.md"
CHAINS = {"no-loops": "#0072b2", "self-loops": "#d55e00"}
STEPS = [10, 100, 1000, 10000]


def mean(results, label, figure):
    return np.mean([np.mean([run["methods"][label][figure]["mean"] for run in runs])
                    for runs in results.values()])


def hits(results, label):
    return 1000 * mean(results, label, "top1")


def is_walk(label):
    return " " in label and label.split()[0] in CHAINS


def ranked(results):
    """The methods but the random walks, best first."""
    labels = next(iter(results.values()))[0]["methods"]
    return sorted((label for label in labels if not is_walk(label)),
                  key=lambda label: -hits(results, label))


def title(label):
    method, _, steps = label.partition(" ")
    return f"`{method}`, {int(steps):,} steps" if steps else f"`{method}`"


def beside(ours, theirs):
    return f"{ours:,.0f}" if theirs is None else f"{ours:,.0f} ({theirs:,.0f})"


def summary(results, theirs):
    trials = sum(run["trials"] for runs in results.values() for run in runs)
    figures = {"top3": ".1%", "top10": ".1%", "reciprocal_rank": ".3f", "hops": ".2f",
               "coverage": ".1%", "elapsed_ms": ".2f"}
    rows = []
    for label in ranked(results):
        share = mean(results, label, "top1")
        rows.append([title(label),
                     f"{1000 * share:.0f} ± {1960 * np.sqrt(share * (1 - share) / trials):.0f}",
                     f"{np.mean(theirs[label]):.0f}" if label in theirs else "",
                     *(format(mean(results, label, name), form) for name, form in figures.items())])
    report.table(PAGE, "summary", ["method", "hits", "paper", "top 3", "top 10", "reciprocal rank",
                                   "hops", "90% set holds", "ms"], rows)


def by_graph(name, results, theirs, discards):
    rows = [[title(label), *(beside(hits({kind: runs}, label),
                                    theirs[label][place] if label in theirs else None)
                             for place, (kind, runs) in enumerate(results.items()))]
            for label in ranked(results)]
    for reason, words in ("too_small", "under 20 sharers"), ("certain", "one candidate"):
        rows.append([f"discarded: {words}",
                     *(beside(sum(run["discarded"][reason] for run in runs), count)
                       for runs, count in zip(results.values(), discards[reason]))])
    report.table(PAGE, name, ["ours (paper)", *results], rows)


def walks(name, results, theirs):
    labels = {chain: [f"{chain} {steps}" for steps in STEPS] + [chain] for chain in CHAINS}
    columns = [f"{steps:,}" for steps in STEPS] + ["direct"]
    report.table(PAGE, f"walks-{name}", ["steps: ours (paper)", *columns],
                 [[f"`{chain}`", *(beside(hits(results, label), np.mean(theirs[label]))
                                   for label in row)] for chain, row in labels.items()])
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": name, "axes.spines.top": False,
                     "axes.spines.right": False}):
        figure = Figure(figsize=(5.4, 3.2), layout="constrained")
        axes = figure.add_subplot(xlabel="steps of the random walk", ylabel="hits in 1,000",
                                  title=f"Mean over the {name} graphs")
        for chain, colour in CHAINS.items():
            axes.plot(columns, [hits(results, label) for label in labels[chain]], "o-",
                      color=colour, label=chain)
            axes.plot(columns, [np.mean(theirs[label]) for label in labels[chain]], "x--",
                      color=colour, label=f"{chain}, paper")
        axes.set_ylim(bottom=0)
        axes.legend(frameon=False, loc="lower right")
        figure.savefig(ROOT / "docs" / f"walks-{name}.svg",
                       metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))


def claims(results, theirs):
    """Whether all of the paper's conclusions on the random graphs hold."""
    ours, paper = hits(results, "no-loops"), np.mean(theirs["no-loops"])
    rival = next(label for label in ranked(results) if label in theirs and label not in CHAINS)
    rows = [("`no-loops` is within 12 hits of the paper's mean", ours, paper,
             abs(ours - paper) <= 12),
            (f"it is ahead of the best of the paper's baselines, {title(rival)}", ours,
             hits(results, rival), ours > hits(results, rival))]
    for steps in STEPS[:2]:
        plain, looped = (hits(results, f"{chain} {steps}") for chain in CHAINS)
        rows.append((f"it is ahead of `self-loops` at {steps} steps", plain, looped,
                     plain > looped))
    report.table(PAGE, "claims", ["claim", "hits", "against", "holds"],
                 [[claim, f"{one:.1f}", f"{other:.1f}", "yes" if holds else "**no**"]
                  for claim, one, other, holds in rows])
    return all(holds for *_, holds in rows)
