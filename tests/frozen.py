"""The frozen certificates, each with its graph."""

import networkx as nx
from support import SAMPLES, named

import wca

CERTIFICATES = sorted(path.name for path in SAMPLES.glob("*.certificate*"))
_IN_DATA = {
    "erin-21": "search/erin-21.col.gz",
    "xor-30": "search/xor-30-no.col.gz",
    "petersen-plus-edge": "petersen-plus-edge",
    "c7-21": "c7-21",
    "kleetope-14": "kleetope-14",
}
_BESIDE_THEM = {
    "bowtie": "bowtie.d6",
    "contraction": "contraction.gr",
    "counting": "counting.gr",
    "sign": "sign.gr",
    "thomassen": "thomassen-34.g6",
}


def graph_of(certificate):
    first_word = certificate.split("-")[0]
    if first_word == "prism":
        return wca.as_graph(nx.circular_ladder_graph(3))
    if first_word in _BESIDE_THEM:
        return next(wca.read(SAMPLES / _BESIDE_THEM[first_word]))
    return named(next((_IN_DATA[k] for k in _IN_DATA if certificate.startswith(k)), first_word))
