"""The curves of `study`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np

from certify.studies.design import WITHOUT_WITNESSES
from wca.pictures.figures import BLUE, COLOURS, MARKERS, VERMILION, figure, plain_log_ticks

Rows = list[dict[str, Any]]
Panel = Callable[[Any, Rows], None]
_APART = 0.08  # Families with the same depth are drawn this far apart.


def draw_study(experiment: str, rows: Rows, path: str) -> None:
    panels: dict[str, list[Panel]] = {
        "table": [_table],
        "random": [_depths],
        "share": [_shares],
        "sufficient": [_least_by_order, _least_by_lines, _random_shares],
        "models": [_engines],
        "failures": [_failures],
        "solvers": [partial(_conflicts, encoding=name) for name in ("arcs", "whole")],
    }
    own = panels.get(experiment, [_times])
    with figure(path, 3.5 + 4 * len(own), 5) as drawn:
        for k, draw in enumerate(own, 1):
            draw(drawn.add_subplot(1, len(own), k), rows)


def _series(rows: Rows, name: str) -> list[tuple[str, Rows, dict[str, str]]]:
    """The rows by a name made of their values, each group with a colour and a marker."""
    groups: defaultdict[str, Rows] = defaultdict(list)
    for row in rows:
        groups[name.format(**row)].append(row)
    looks = zip(groups.items(), cycle((BLUE, VERMILION, *COLOURS)), cycle(MARKERS))
    return [(label, own, {"color": c, "marker": m}) for (label, own), c, m in looks]


def _failures(axes: Any, rows: Rows) -> None:
    """The greatest depth that any graph of an order needs, from its worst anchor."""
    deepest = max(row.get("deepest", 0) for row in rows)
    ended = [row for row in rows if row["worst_depth"] != "stopped"]
    for k, (family, own, look) in enumerate(_series(ended, "{family}")):
        needs: defaultdict[int, int] = defaultdict(int)
        for row in own:
            depth = deepest + 1 if row["worst_depth"] == "undecided" else row["worst_depth"]
            needs[row["order"]] = max(needs[row["order"]], depth)
        heights = [depth + _APART * (k - 1) for depth in needs.values()]
        axes.plot(list(needs), heights, linestyle="", label=family, **look)
    axes.set_yticks(range(deepest + 2), [*map(str, range(deepest + 1)), "undecided"])
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="vertices", ylabel="the most depth that a graph needs, from its worst anchor")
    axes.legend()


def _without_witnesses(row: dict[str, Any]) -> dict[str, Any]:
    """A row's run without witnesses, as a row of its own."""
    run = {key: row.get(key + WITHOUT_WITNESSES) for key in ("outcome", "seconds", "exponent")}
    return {**run, "order": row["order"], "family": f"{row['family']} without witnesses"}


def _times(axes: Any, rows: Rows) -> None:
    runs = [
        *rows,
        *(_without_witnesses(row) for row in rows if f"seconds{WITHOUT_WITNESSES}" in row),
    ]
    ended = [row for row in runs if row["outcome"] != "stopped" and row["seconds"]]
    for family, own, look in _series(ended, "{family}"):
        orders, seconds = np.array([(row["order"], row["seconds"]) for row in own]).T
        if exponent := own[0].get("exponent"):
            scale = np.exp(np.mean(np.log(seconds / orders**exponent)))
            axes.plot(orders, scale * orders**exponent, color=look["color"], linewidth=1)
            family += f", fitted as order^{exponent}"
        axes.plot(orders, seconds, linestyle="", label=family, **look)
    axes.set(xscale="log", yscale="log", xlabel="vertices", ylabel="seconds to the fixed point")
    plain_log_ticks(axes.yaxis)
    orders = sorted({row["order"] for row in ended})
    axes.set_xticks(orders, list(map(str, orders)))
    axes.set_xticks([], minor=True)
    axes.legend()


def _depths(axes: Any, rows: Rows) -> None:
    closed = "non-hamiltonian"
    tally = Counter(f"depth {r['depth']}" if r["outcome"] == closed else "open" for r in rows)
    axes.bar_label(axes.bar(*zip(*sorted(tally.items()), strict=True), color=BLUE))
    axes.set(xlabel="the least depth that closes", ylabel="graphs")


def _shares(axes: Any, rows: Rows) -> None:
    for k, (label, own, look) in enumerate(_series(rows, "degree {degree}, {verdict}")):
        decided, graphs = Counter[int](), Counter[int]()
        for row in own:
            decided[row["order"]] += row["decided"]
            graphs[row["order"]] += row["graphs"]
        orders = sorted(graphs)
        # Open markers of falling size stay visible where the curves coincide.
        style = {"markersize": 17 - 2.2 * k, "markerfacecolor": "none", "linewidth": 1, **look}
        axes.plot(orders, [decided[n] / graphs[n] for n in orders], label=label, **style)
    axes.set(xlabel="vertices", ylabel="share that the WCA decides", ylim=(-0.05, 1.1))
    axes.legend(labelspacing=1.2)


def _table(axes: Any, rows: Rows) -> None:
    columns = {"paper_q": "after Algorithm 1, as printed", "q": "after Algorithm 1, here"}
    columns |= {
        "paper_cover": "cover with the tour, as printed",
        "cover": "cover with the tour, here",
    }
    colours = (BLUE, VERMILION, COLOURS[2], "black")
    for (key, label), colour, marker in zip(columns.items(), colours, "o+sx", strict=True):
        points = [(int(row["vertices"]), int(row[key])) for row in rows if row.get(key)]
        style = {"color": colour, "markerfacecolor": "none", "markersize": 9}
        if points:
            axes.plot(*zip(*points, strict=True), marker, label=label, **style)
    axes.set(yscale="log", xlabel="vertices", ylabel="live pairs")
    plain_log_ticks(axes.yaxis)
    axes.legend()


def _scatter(axes: Any, rows: Rows, name: str, x: str, y: str) -> None:
    for label, own, look in _series([row for row in rows if y in row], name):
        axes.plot([row[x] for row in own], [row[y] for row in own], label=label, ls="", **look)
    if axes.lines:
        axes.legend()
    if x == "order":
        axes.set_xticks(sorted({row[x] for row in rows}))


def _least(axes: Any, rows: Rows, x: str, label: str) -> None:
    rows = [{**row, "note": "" if row.get("minimal") else ", cut short"} for row in rows]
    _scatter(axes, rows, "{kind}{note}", x, "least")
    axes.set(xlabel=label, ylabel="lines in a minimal set that closes")


def _least_by_order(axes: Any, rows: Rows) -> None:
    _least(axes, rows, "order", "vertices")


def _least_by_lines(axes: Any, rows: Rows) -> None:
    _least(axes, rows, "lines", "lines in E")


def _random_shares(axes: Any, rows: Rows) -> None:
    _scatter(axes, rows, "{kind}", "order", "random_median")
    axes.set(xlabel="vertices", ylabel="median share of E at which a random part closes")


def _engines(axes: Any, rows: Rows) -> None:
    closed = [row for row in rows if row["outcome"] == "non-hamiltonian" and row["seconds"]]
    closed.sort(key=lambda row: (row["engine"], row["depth"]))
    _scatter(axes, closed, "{engine}, depth {depth}", "order", "seconds")
    axes.set(yscale="log", xlabel="vertices", ylabel="seconds to close")
    plain_log_ticks(axes.yaxis)


def _conflicts(axes: Any, rows: Rows, encoding: str) -> None:
    """A line for each graph and solver. It has no point where the WCA closed or time ran out."""
    inputs = list(dict.fromkeys(row["input"] for row in rows))
    answered = [row for row in rows if row["encoding"] == encoding and "conflicts" in row]
    for solver, own, look in _series(answered, "{solver}"):
        for k, (_, runs, _) in enumerate(_series(own, "{graph}")):
            places = [inputs.index(run["input"]) for run in runs]
            style = {"linewidth": 1, "alpha": 0.7, "label": None if k else solver, **look}
            axes.plot(places, [run["conflicts"] for run in runs], **style)
    axes.set_yscale("symlog", linthresh=1)
    axes.set(title=f"the encoding '{encoding}'", ylabel="conflicts", xlabel="what the solver gets")
    plain_log_ticks(axes.yaxis)
    axes.set_ylim(bottom=-0.2)
    axes.set_xticks(range(len(inputs)), inputs)
    if answered:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 0.05))
