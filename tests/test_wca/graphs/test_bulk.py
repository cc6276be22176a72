"""Large files are read a block at a time. That must change nothing."""

import random

import pytest

import wca
from wca.graphs.formats.common.bulk import BLOCK_LINES

ROWS = 4 * BLOCK_LINES + 7
MARKET = "%%MatrixMarket matrix coordinate {} symmetric\n900 900 " + f"{ROWS}\n"
LAYOUTS = [
    ("", "{} {}", ""),
    ("", "{}\t{}\t0.5", ""),
    ("source,target\n", "{},{}", ""),
    ("weight;from;to\n", "7;{};{}", ""),
    (f"p edge 900 {ROWS}\n", "e {} {}", ""),
    (f"p edge 900 {ROWS}\n", "e {} {} -2.5", ""),
    ("TYPE: HCP\nDIMENSION: 900\nEDGE_DATA_SECTION\n", " {}  {}", "-1\nEOF\n"),
    (MARKET.format("pattern"), "{} {}", ""),
    (MARKET.format("real"), "{} {} 0.25", ""),
]


def some_edges():
    rng = random.Random(1)
    return [tuple(sorted(rng.sample(range(1, 901), 2))) for _ in range(ROWS)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("head", "row", "tail"), LAYOUTS)
def test_blocks_give_the_edges_that_were_written(file, head, row, tail, end):
    edges = some_edges()
    text = head + "".join(row.format(*edge) + "\n" for edge in edges) + tail
    (graph,) = wca.read(file(text.replace("\n", end)))
    assert {tuple(graph.names(edge)) for edge in graph.edges.tolist()} == set(edges)


@pytest.mark.parametrize(("head", "row", "tail"), LAYOUTS[4:])
def test_an_error_inside_a_block_names_its_line(file, head, row, tail):
    edges = some_edges()
    edges[5000] = (3, 901)
    with pytest.raises(wca.InputError, match="901") as caught:
        list(wca.read(file(head + "".join(row.format(*edge) + "\n" for edge in edges) + tail)))
    assert caught.value.line == head.count("\n") + 5001


def test_a_zero_entry_inside_a_block_is_no_edge(file):
    rows = ["1 2 1"] * ROWS
    rows[5000] = "3 4 0.0"
    (graph,) = wca.read(file(MARKET.format("real") + "\n".join(rows)))
    assert graph.edges.tolist() == [[0, 1]]


def test_labels_in_blocks_are_told_apart_by_their_text(file):
    rows = ["1 2"] * ROWS
    rows[3000], rows[5000], rows[7000] = "7 2", "007 2", "7 123456789"
    (graph,) = wca.read(file("\n".join(rows)))
    assert (set(graph.labels), graph.size) == ({"1", "2", "7", "007", "123456789"}, 4)
