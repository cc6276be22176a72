"""Compare a graph that was read with the one that its file means."""

import io

import wca


def shape(graph):
    pairs = ((graph.labels[u], graph.labels[v]) for u, v in graph.edges.tolist())
    return (
        graph.directed,
        set(graph.labels),
        set(pairs if graph.directed else map(frozenset, pairs)),
    )


def graph_of(edges, vertices=(), directed=False):
    return shape(wca.Graph.from_edges(edges, vertices=vertices, directed=directed))


def ring(labels, **more):
    return graph_of(zip(labels, [*labels[1:], labels[0]], strict=True), **more)


def saved(write, *arguments):
    stream = io.BytesIO()
    write(stream, *arguments)
    return stream.getvalue()
