"""The closure takes the rows in an order that the graph decides, and the labels do not."""

import networkx as nx
import numpy as np
import pytest
from support import as_flags, to_networkx

import wca
from wca.closure import order
from wca.graphs import families
from wca.model.exclusion import Anchored, initial_cover


def vertices_in_order(graph, anchor):
    anchored = Anchored(graph, anchor)
    return [anchored.vertex(row) for row in order.row_order(initial_cover(anchored)).tolist()]


@pytest.mark.parametrize("seed", range(3))
def test_the_order_is_breadth_first_and_follows_a_renumbering(seed):
    graph = families.regular(3, 50, seed)
    names = np.random.default_rng(seed).permutation(50)
    renamed = wca.Graph.from_edges(names[graph.edges].tolist(), vertices=range(50))
    vertices = vertices_in_order(graph, 0)
    assert sorted(vertices) == list(range(1, 50))
    distance = nx.single_source_shortest_path_length(to_networkx(graph), 0)
    assert vertices == sorted(vertices, key=distance.get)
    assert vertices_in_order(renamed, int(names[0])) == names[vertices].tolist()


def test_the_order_does_not_change_the_fixed_point(monkeypatch):
    graph = families.shuffled(families.petersen(19, 2), 1)
    breadth_first = wca.close(graph, depth=1)
    monkeypatch.setattr(order, "_SMALL_SIDE", graph.order)
    by_label = wca.close(graph, depth=1)
    assert 0 < by_label.final.q < by_label.initial.q
    assert (as_flags(by_label.exclusions._cover) == as_flags(breadth_first.exclusions._cover)).all()
