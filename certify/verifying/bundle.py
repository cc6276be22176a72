"""Write a bundle: graphs, certificates, their claims, and just enough of the checker."""

from __future__ import annotations

import ast
import gzip
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain
from pathlib import Path

from certify.check import standalone
from certify.check.graph import each_edge
from certify.check.plain_graph import JOINTS, OPENINGS
from certify.verifying.exhibit import Exhibit, provenance
from certify.verifying.staging import copy_file, staged, with_imports
from wca.base.files import PathLike, check_writable
from wca.graphs.graph import Graph

RECORD = ".wca-certify-bundle"
_PACKAGE = "certify.check"
_SOURCES = Path(standalone.__file__).parent
# The files that certificate.py imports for a kind, where that is not just the one of its name.
_FILES_OF_KINDS = {"path": ["cycle"], "lrat": ["formula", "lrat"]}
_LARGEST_PLAIN = 1 << 20  # A certificate of more bytes is compressed.
_PREFACE = """\
# Each line below names a graph of graph.txt, counted from 0, then a certificate, and then what that
# certificate proves about the graph. Vertices have the numbers that they have in graph.txt.
#
# To check all of it, run `python3 -S -E check.py` in this folder. It needs Python 3.11 or later,
# and no package. The exit code is 0 only if each line is proved. The checker is in certify/check/.
"""


def write_bundle(folder: PathLike, exhibits: Sequence[Exhibit]) -> None:
    """Exhibits about one graph must be next to each other."""
    if os.path.isdir(folder) and (origin := exhibits[0].graph.origin):
        check_writable(Path(folder, standalone.GRAPHS), [origin.source])
    graphs: list[Graph] = []
    claims, needed = [], {"standalone"}
    with staged(folder, RECORD) as draft:
        for number, exhibit in enumerate(exhibits):
            if not graphs or exhibit.graph is not graphs[-1]:
                graphs.append(exhibit.graph)
            stem = "certificate" if len(exhibits) == 1 else f"certificates/{number}"
            name = _write_certificate(draft, stem, exhibit)
            words = standalone.claim_words(exhibit.graph.unlabelled(), exhibit.proved)
            claims.append(f"graph {len(graphs) - 1}, by {name}: {words}\n")
            needed.update(_imported_for(exhibit))
        _write_text(draft / standalone.CLAIMS, [_PREFACE, *claims])
        _write_text(draft / standalone.GRAPHS, chain.from_iterable(map(_edge_list, graphs)))
        copy_file(_SOURCES / "launcher.py", draft / "check.py")
        copy_file(_SOURCES / "__init__.py", draft / "certify" / "__init__.py")
        for module in {"__init__", *with_imports(needed, _imports_of)}:
            copy_file(_SOURCES / f"{module}.py", draft / "certify" / "check" / f"{module}.py")


def _imports_of(module: str) -> Iterator[str]:
    """The files of the checker that this one needs in order to be imported."""
    for node in ast.parse((_SOURCES / f"{module}.py").read_bytes()).body:
        if isinstance(node, ast.ImportFrom) and node.module == _PACKAGE:
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and str(node.module).startswith(_PACKAGE):
            yield str(node.module).rpartition(".")[2]


def _imported_for(exhibit: Exhibit) -> Iterator[str]:
    """The files that the checker imports only once it meets this certificate."""
    if exhibit.proved.question.is_claim():
        yield "claims"
    for header in exhibit.headers():
        yield from _FILES_OF_KINDS.get(header["kind"], [header["kind"]])


def _write_certificate(draft: Path, stem: str, exhibit: Exhibit) -> str:
    """Return the name of its file."""
    is_large = any(size > _LARGEST_PLAIN for size in accumulate(map(len, exhibit.lines())))
    name = f"{stem}.txt.gz" if is_large else f"{stem}.txt"
    (draft / name).parent.mkdir(exist_ok=True)
    opener = partial(gzip.GzipFile, compresslevel=6, mtime=0) if is_large else open
    with opener(draft / name, "wb") as file:
        file.writelines(exhibit.lines())
    return name


def _edge_list(graph: Graph) -> Iterator[str]:
    yield OPENINGS[graph.directed] + "\n"
    yield from (f"# {line}\n" for line in provenance(graph))
    yield from (f"{u}{JOINTS[graph.directed]}{v}\n" for u, v in each_edge(graph))
    alone = set(range(graph.order)).difference(chain.from_iterable(each_edge(graph)))
    yield from (f"{v}\n" for v in sorted(alone))


def _write_text(path: Path, pieces: Iterable[str]) -> None:
    with open(path, "w", encoding="ascii", newline="\n") as file:
        file.writelines(pieces)
