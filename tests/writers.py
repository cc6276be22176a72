"""The real writers of networkx, igraph, pandas, NumPy and SciPy, in their common modes.

Each takes a networkx graph whose edges have weights, and the path to write.
"""

import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


def bare(g):
    copy = type(g)()
    copy.add_nodes_from(g)
    copy.add_edges_from(g.edges)
    return copy


def as_text(make):
    return lambda g, path: path.write_text(make(g))


def as_bytes(write):
    """For writers that would add an extension to a path."""

    def call(g, path):
        with path.open("wb") as file:
            write(g, file)

    return call


def numbered(g):
    return nx.convert_node_labels_to_integers(g)


NETWORKX = {
    "edgelist": lambda g, p: nx.write_edgelist(g, p),
    "edgelist bare": lambda g, p: nx.write_edgelist(g, p, data=False),
    "edgelist commas": lambda g, p: nx.write_edgelist(g, p, delimiter=",", data=["weight"]),
    "weighted_edgelist": lambda g, p: nx.write_weighted_edgelist(g, p),
    "adjlist": lambda g, p: nx.write_adjlist(g, p),
    "adjlist commas": lambda g, p: nx.write_adjlist(g, p, delimiter=","),
    "generate_adjlist": as_text(lambda g: "\n".join(nx.generate_adjlist(g))),
    "multiline_adjlist": lambda g, p: nx.write_multiline_adjlist(g, p),
    "generate_multiline": as_text(lambda g: "\n".join(nx.generate_multiline_adjlist(bare(g)))),
    "gml": lambda g, p: nx.write_gml(g, p, stringizer=str),
    "graphml": lambda g, p: nx.write_graphml(g, p),
    "gexf": lambda g, p: nx.write_gexf(g, p),
    "pajek": lambda g, p: nx.write_pajek(g, p),
    "dot": lambda g, p: nx.nx_pydot.write_dot(g, p),
    "graph6": lambda g, p: nx.write_graph6(g, p),
    "sparse6": lambda g, p: nx.write_sparse6(numbered(g), p),
    "network_text": lambda g, p: nx.write_network_text(g, p),
    "latex": lambda g, p: nx.write_latex(g, p),
    "node_link": as_text(lambda g: json.dumps(nx.node_link_data(g, edges="edges"))),
    "adjacency_data": as_text(lambda g: json.dumps(nx.adjacency_data(g))),
    "cytoscape": as_text(lambda g: json.dumps(nx.cytoscape_data(g))),
    "dict_of_lists": as_text(lambda g: str(nx.to_dict_of_lists(g))),
    "dict_of_dicts": as_text(lambda g: json.dumps(nx.to_dict_of_dicts(g))),
    "dict of ones": as_text(lambda g: json.dumps(nx.to_dict_of_dicts(g, edge_data=1))),
    "edges": as_text(lambda g: str(g.edges)),
    "edges with weights": as_text(lambda g: str(list(g.edges(data="weight")))),
    "edge a line": as_text(lambda g: "".join(f"{edge}\n" for edge in g.edges)),
    "tuples": as_text(lambda g: str(tuple(g.edges))),
}


def to_igraph(g, attributes):
    """igraph keeps names and weights only as attributes."""
    made = igraph.Graph(len(g), list(numbered(g).edges), directed=g.is_directed())
    if attributes:
        made.vs["name"] = list(map(str, g))
        made.es["weight"] = [weight for *_, weight in g.edges(data="weight")]
    return made


def by_igraph(format, attributes):
    return lambda g, path: to_igraph(g, attributes).write(str(path), format=format)


IGRAPH = {
    f"{format}{' with attributes' * attributes}": by_igraph(format, attributes)
    for format in [
        "adjacency",
        "dot",
        "edgelist",
        "gml",
        "graphml",
        "graphmlz",
        "leda",
        "lgl",
        "ncol",
        "pajek",
    ]
    for attributes in (False, True)
}

FRAMES = {
    "edges": lambda g: nx.to_pandas_edgelist(bare(g)),
    "weighted edges": nx.to_pandas_edgelist,
    "unnamed edges": lambda g: pd.DataFrame(list(g.edges)),
    "unnamed weighted edges": lambda g: pd.DataFrame(list(g.edges(data="weight"))),
    "u v edges": lambda g: pd.DataFrame(list(g.edges), columns=["u", "v"]),
    "matrix": lambda g: nx.to_pandas_adjacency(g, weight=None),
    "integer matrix": lambda g: nx.to_pandas_adjacency(g, weight=None, dtype=int),
    "boolean matrix": lambda g: nx.to_pandas_adjacency(g, weight=None, dtype=bool),
    "weighted matrix": lambda g: nx.to_pandas_adjacency(g, dtype=int),
}
FRAME_MODES = {
    "csv": lambda f, p: f.to_csv(p),
    "csv no index": lambda f, p: f.to_csv(p, index=False),
    "csv no header": lambda f, p: f.to_csv(p, header=False),
    "csv bare": lambda f, p: f.to_csv(p, index=False, header=False),
    "tsv": lambda f, p: f.to_csv(p, sep="\t"),
    "csv spaces": lambda f, p: f.to_csv(p, sep=" "),
    "json": lambda f, p: f.to_json(p),
    "json no index": lambda f, p: f.to_json(p, index=False),
    "json records": lambda f, p: f.to_json(p, orient="records"),
    "json lines": lambda f, p: f.to_json(p, orient="records", lines=True),
    "json index": lambda f, p: f.to_json(p, orient="index"),
    "json split": lambda f, p: f.to_json(p, orient="split"),
    "json table": lambda f, p: f.to_json(p, orient="table"),
    "json values": lambda f, p: f.to_json(p, orient="values"),
    "dict": lambda f, p: p.write_text(str(f.to_dict())),
    "dict of lists": lambda f, p: p.write_text(str(f.to_dict("list"))),
    "string": lambda f, p: f.to_string(p),
    "html": lambda f, p: f.to_html(p),
    "excel": as_bytes(lambda f, file: f.to_excel(file, engine="openpyxl")),
    "excel no index": as_bytes(lambda f, file: f.to_excel(file, index=False, engine="openpyxl")),
}


def composed(make, write):
    return lambda g, path: write(make(g), path)


PANDAS = {
    f"{frame}, {mode}": composed(make, write)
    for frame, make in FRAMES.items()
    for mode, write in FRAME_MODES.items()
}

ARRAYS = {
    "matrix": lambda g: nx.to_numpy_array(g, weight=None, dtype=int),
    "weighted matrix": nx.to_numpy_array,
    "edges": lambda g: np.array(numbered(g).edges),
    "edges in columns": lambda g: np.array(numbered(g).edges).T,
    "weighted edges": lambda g: np.array(list(numbered(g).edges(data="weight"))),
}
ARRAY_MODES = {
    "savetxt": lambda a, p: np.savetxt(p, a),
    "savetxt integers": lambda a, p: np.savetxt(p, a, "%d"),
    "savetxt commas": lambda a, p: np.savetxt(p, a, "%g", delimiter=","),
    "save": as_bytes(lambda a, file: np.save(file, a)),
    "savez": as_bytes(lambda a, file: np.savez_compressed(file, graph=a, size=len(a))),
    "str": as_text(str),
    "repr": as_text(repr),
    "tolist": as_text(lambda a: json.dumps(a.tolist())),
    "tofile": lambda a, p: a.tofile(p, sep=","),
    "savemat": as_bytes(lambda a, file: scipy.io.savemat(file, {"A": a, "n": len(a)})),
    "mmwrite": as_bytes(lambda a, file: scipy.io.mmwrite(file, a)),
}
NUMPY = {
    f"{array}, {mode}": composed(make, write)
    for array, make in ARRAYS.items()
    for mode, write in ARRAY_MODES.items()
}

SPARSE_MODES = {
    "mmwrite": as_bytes(lambda a, file: scipy.io.mmwrite(file, a)),
    "mmwrite pattern": as_bytes(lambda a, file: scipy.io.mmwrite(file, a, field="pattern")),
    "save_npz": as_bytes(lambda a, file: scipy.sparse.save_npz(file, a)),
    "save_npz coo": as_bytes(lambda a, file: scipy.sparse.save_npz(file, a.tocoo())),
    "savemat": as_bytes(lambda a, file: scipy.io.savemat(file, {"Problem": {"A": a}})),
    "hb_write": lambda a, p: scipy.io.hb_write(p, a.astype(float).tocsc()),
    "str": as_text(str),
}
SCIPY = {mode: composed(nx.to_scipy_sparse_array, write) for mode, write in SPARSE_MODES.items()}

LIBRARIES = {
    "networkx": NETWORKX,
    "igraph": IGRAPH,
    "pandas": PANDAS,
    "numpy": NUMPY,
    "scipy": SCIPY,
}
ALL = {
    f"{library}: {name}": write
    for library, writers in LIBRARIES.items()
    for name, write in writers.items()
}
