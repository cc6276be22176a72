"""`generate`: families of graphs, one a line."""

from enum import StrEnum
from typing import Annotated

import typer

from wca.base.errors import InputError

from .. import options
from ..options import INPUT, option
from ..output.terminal import write

# Above this order, a graph with few edges is written in sparse6.
_DENSE_ORDER = 1000


class Family(StrEnum):
    FLOWER = "flower"
    GOLDBERG = "goldberg"
    PETERSEN = "petersen"
    CHVATAL = "chvatal"
    REGULAR = "regular"
    NON_HAMILTONIAN = "non-hamiltonian"


def generate(
    family: Annotated[Family, typer.Argument(metavar="FAMILY", help="One of those above.")],
    numbers: Annotated[
        list[int], typer.Argument(metavar="NUMBER", help="The family's parameters.")
    ],
    count: Annotated[int, option("--count", INPUT, "How many graphs to write.", "N", min=0)] = 1,
    seed: options.Seed = 0,
    shuffle: Annotated[bool, option("--shuffle", INPUT, "Number the vertices at random.")] = False,
) -> None:
    """Make snarks, random graphs and other families.

    They are written in graph6, or large ones in sparse6.

    flower K, goldberg K: the snarks on 4K and 8K vertices, for odd K.

    petersen N K: the generalised Petersen graph GP(N, K).

    chvatal M N: the family of the paper's C7-21, which is 'chvatal 7 21'.

    regular D N: a random D-regular graph on N vertices.

    non-hamiltonian N: random, 2-connected, with a 2-factor, and certified.
    """
    from wca.graphs import families
    from wca.graphs.formats.common.limits import check_edges, check_vertices
    from wca.graphs.formats.declared import graph6

    usage = {"petersen": "N K", "chvatal": "M N", "regular": "D N", "non-hamiltonian": "N"}
    wanted = usage.get(family, "K")
    if len(numbers) != len(wanted.split()):
        raise InputError(f"expected 'generate {family} {wanted}'")
    first, last = numbers[0], numbers[-1]
    check_vertices(max(numbers) * {"flower": 4, "goldberg": 8, "petersen": 2}.get(family, 1))
    check_edges({"chvatal": last * last // 2, "regular": first * last // 2}.get(family, 0))
    for each in range(seed, seed + count):
        if family is Family.NON_HAMILTONIAN:
            from certify.studies.sampling import non_hamiltonian

            graph = non_hamiltonian(first, each)
        elif family is Family.REGULAR:
            graph = families.regular(first, last, each)
        else:
            graph = getattr(families, family)(*numbers)
        graph = families.shuffled(graph, each) if shuffle else graph
        sparse = graph.order > _DENSE_ORDER and 40 * graph.size < graph.order**2
        write((graph6.encode_sparse if sparse else graph6.encode)(graph) + "\n")
