"""The families of questions and the properties, as tables. Everything else reads these."""

from __future__ import annotations

from typing import NamedTuple

# What the members of a family are. In a digraph, edges and pairs are ordered.
VERTICES, EDGES, MISSING_EDGES, PAIRS, OPPOSITE_PAIRS = range(5)
# What the question does with a member. With ENDS, a path must start there, or join the two.
DELETE, REQUIRE, FORBID, ADD, ENDS = range(5)


class Family(NamedTuple):
    members: int
    demand: int
    noun: str  # For one member.
    words: str  # They follow "there is a Hamilton cycle".


FAMILIES = {
    "without-vertex": Family(VERTICES, DELETE, "vertex", "without it"),
    "without-ends": Family(EDGES, DELETE, "edge", "without its ends"),
    "with-edge": Family(EDGES, REQUIRE, "edge", "through it"),
    "without-edge": Family(EDGES, FORBID, "edge", "that avoids it"),
    "new-edge": Family(MISSING_EDGES, ADD, "missing edge", "once it is added"),
    "from-vertex": Family(VERTICES, ENDS, "vertex", "from it"),
    "pair": Family(PAIRS, ENDS, "pair of vertices", "between them"),
    "opposite-pair": Family(OPPOSITE_PAIRS, ENDS, "pair on opposite sides", "between them"),
}


class Property(NamedTuple):
    """A graph has it if the family has just so many exceptions; or, with no family, one cycle."""

    words: str
    family: str | None
    must_lack: bool = False  # Whether the verdict on the graph itself must be no.
    path: bool = False  # Whether that verdict is about paths.
    members_path: bool = False  # Whether the family asks for paths.
    exceptions: int = 0
    version: int = 5  # Of the certificate that brought it.


PROPERTIES = {
    "hypohamiltonian": Property("hypohamiltonian", "without-vertex", must_lack=True, version=2),
    "almost-hypohamiltonian": Property(
        "almost hypohamiltonian", "without-vertex", must_lack=True, exceptions=1
    ),
    "k2-hypohamiltonian": Property("K2-hypohamiltonian", "without-ends", must_lack=True),
    "hypotraceable": Property(
        "hypotraceable", "without-vertex", must_lack=True, path=True, members_path=True, version=3
    ),
    "platypus": Property("a platypus", "without-vertex", must_lack=True, members_path=True),
    "maximally-non-hamiltonian": Property("maximally non-Hamiltonian", "new-edge", must_lack=True),
    "homogeneously-traceable": Property("homogeneously traceable", "from-vertex"),
    "hamilton-connected": Property("Hamilton-connected", "pair", version=3),
    "hamilton-laceable": Property("Hamilton-laceable", "opposite-pair"),
    "uniquely-hamiltonian": Property("uniquely Hamiltonian", None),
}
# A property from before version 5 also has a key of its own, in certificates, JSON and Python.
OWN_KEYS = {name.replace("-", "_"): name for name, row in PROPERTIES.items() if row.version < 5}


def is_about_pairs(row: Property) -> bool:
    """Such a property needs a cycle on three or more vertices, since it joins an edge's ends."""
    return row.family is not None and FAMILIES[row.family].members in (PAIRS, OPPOSITE_PAIRS)


def can_combine(names: list[object]) -> bool:
    """Whether these are one or two families, of which at most one chooses the ends of a path."""
    known = [FAMILIES[name] for name in names if type(name) is str and name in FAMILIES]
    ends = [family for family in known if family.demand == ENDS]
    return 0 < len(known) == len(names) <= 2 and len(ends) <= 1
