"""Small files that stand for graphs past the limits are refused before the work is done."""

import gzip
import lzma
import resource
import struct
import zlib

import pytest

import wca

SIDE = " ".join(map(str, range(4000)))
BOMBS = {
    "products": lambda: "edge(1..4000,1..4000).\nedge(4001..8000,1..4000).\n",
    "intervals": lambda: "vtx(1..4000000).\nvtx(4000001..8000000).\n",
    "subgraphs": lambda: "graph {" + f"{{{SIDE}}} -- {{{SIDE}}};" * 2 + "}",
    "json": lambda: gzip.compress(b"[\n") + gzip.compress(b"[1,2]," * 10**6 + b"\n") * 26,
    "multi_code": lambda: gzip.compress(b">>multi_code<<") + gzip.compress(b"\2" * 10**6) * 109,
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_is_refused_in_little_memory_and_processor_time(spawn, file, name):
    def confine():
        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    process = spawn("convert", file(BOMBS[name]()), preexec_fn=confine)
    assert "exceed" in process.stderr.read()
    assert process.wait() == 2


def test_intervals_that_overlap_count_once(file, monkeypatch):
    monkeypatch.setattr("wca.graphs.formats.common.limits.MAX_VERTICES", 10)
    (graph,) = wca.read(file("vtx(1..8). vtx(3..10). vtx(4..5). edge(1,2)."))
    assert graph.order == 10


def test_many_lists_together_may_pass_the_limit_of_one(file, monkeypatch):
    for module in ("limits", "literals"):
        monkeypatch.setattr(f"wca.graphs.formats.common.{module}.MAX_EDGES", 20)
    monkeypatch.setattr("wca.graphs.formats.common.literals._PIECE", 7)

    def ring(n):
        return str([(f"v{k}", f"v{(k + 1) % n}") for k in range(n)]) + "\n"

    assert [graph.size for graph in wca.read(file(ring(20) * 3))] == [20] * 3
    with pytest.raises(wca.InputError, match="limit of 20 edges"):
        next(wca.read(file(ring(20) + ring(30))))


def test_the_dictionary_of_xz_has_a_limit(file):
    packed = lzma.compress(b"Cl\n")
    assert len(list(wca.read(file(packed + b"\0" * 8 + packed)))) == 2
    # The block's header names the size of the dictionary, and ends with its checksum.
    header = bytearray(packed[12:20])
    header[4] = 38
    greedy = packed[:12] + header + struct.pack("<I", zlib.crc32(header)) + packed[24:]
    with pytest.raises(wca.InputError, match="dictionary exceeds the limit of 512 MiB"):
        list(wca.read(file(greedy)))
