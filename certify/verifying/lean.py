"""Write a Lean project, in which `lake build` proves what the certificates do."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from certify.answers.certificates import restated, unpacked
from certify.check.graph import each_edge
from certify.check.question import derive, read_question
from certify.check.statement import statement
from certify.verifying.exhibit import Exhibit, header_in, provenance
from certify.verifying.export import find_lrat_proof
from certify.verifying.staging import copy_file, staged, with_imports
from certify.verifying.theorem import NamedList, Statement, written
from wca.base.errors import InputError
from wca.base.files import PathLike

SOURCES = Path(__file__).parent.parent / "lean"
_RECORD = ".wca-certify-lean"
_WALKS = {"cycle", "path"}  # Every project can check these.
_UNPROVED = "subsets"  # Lean has no checker of this kind, so it gets an LRAT proof in its place.
_IMPORT = re.compile(r"^import (Hamilton\S*)", re.MULTILINE)
_ITEMS_A_LIST = 200  # Lean runs out of stack on a much longer one.
_WIDTH = 100
_OPENING = """\
import Hamilton

open Hamilton

set_option synthInstance.maxSize 1000 -- The test of a long statement has many parts.
"""


def write_lean(folder: PathLike, exhibits: Sequence[Exhibit]) -> None:
    for exhibit in exhibits:
        if any("count" in header for header in exhibit.headers()):
            cause = "the certificate holds, but Lean's checker proves no count; --bundle checks one"
            raise InputError(cause, exhibit.name)
    with staged(folder, _RECORD) as draft:
        (draft / "certificates").mkdir()
        sections, kinds = [], set[str]()
        for number, exhibit in enumerate(exhibits):
            name = f"certificates/{number}.txt"
            kinds |= (own := _write_certificate(draft / name, exhibit))
            section = _section(exhibit, name, own)
            if len(exhibits) > 1:
                section = f"namespace Claim{number}\n\n{section}\nend Claim{number}\n"
            sections.append(section)
        modules = ["Hamilton.Statement", *(f"Hamilton.Kinds.{k.title()}" for k in sorted(kinds))]
        imports = "".join(f"import {module}\n" for module in modules)
        (draft / "Hamilton.lean").write_bytes(imports.encode())
        (draft / "Theorem.lean").write_bytes("\n".join([_OPENING, *sections]).encode())
        for path in map(_path_of, with_imports([*modules, "Hamilton.Examples"], _imports_of)):
            copy_file(SOURCES / path, draft / path)
        for path in ("lakefile.toml", "lean-toolchain", "README.md"):
            copy_file(SOURCES / "project" / path, draft / path)


def _write_certificate(path: Path, exhibit: Exhibit) -> set[str]:
    """Return the kinds of refutation that it has."""
    graph, kinds = exhibit.graph, set()
    with open(path, "wb") as file:
        for line in exhibit.lines():
            header = header_in(line)
            if header is None:
                file.write(line)
            elif header["kind"] == _UNPROVED:
                question = read_question(graph, header["question"], header["version"])
                proof = find_lrat_proof(derive(graph, question))
                file.writelines(unpacked(restated(proof, graph, question, is_part=True)))
                kinds.add("lrat")
            else:
                # Lean reads only plain JSON: no escapes, fractions or byte order mark.
                header |= {"graph": graph.identity()} if "graph" in header else {}
                file.write(json.dumps(header).encode() + b"\n")
                kinds.add(header["kind"])
    return kinds - _WALKS


def _section(exhibit: Exhibit, certificate: str, kinds: set[str]) -> str:
    """The graph, the theorem and its proof."""
    graph, claim = exhibit.graph, Statement(exhibit)
    lists = [NamedList("edges", "(Nat × Nat)", list(each_edge(graph))), *claim.lists]
    conjunction = textwrap.indent(_conjunction(claim.parts), "    ")
    inner = [f"{kind.title()}.kind" for kind in sorted(kinds - {"contraction"})]
    outer = [f"Contraction.kind [{', '.join(inner)}]"] if "contraction" in kinds else []
    return f"""\
{"".join(chain.from_iterable(map(_definitions, lists)))}\
{_comments(provenance(graph))}def graph : Graph where
  directed := {str(graph.directed).lower()}
  order := {graph.order}
  edges := edges

def certificate : String := include_str "{certificate}"

-- What `wca-certify check` says: {statement(graph.unlabelled(), exhibit.proved)}.
{_comments(claim.remarks)}\
theorem verdict :
{conjunction} :=
  of_certificate [{", ".join(inner + outer)}] graph certificate (by native_decide)

#print axioms verdict
"""


def _comments(lines: list[str]) -> str:
    return "".join(f"-- {line}\n" for line in lines)


def _conjunction(parts: list[str]) -> str:
    if len(parts) > 1:
        parts = [f"({part})" if part.startswith("∀") else part for part in parts]
    return " ∧\n".join(parts)


def _definitions(listed: NamedList) -> Iterator[str]:
    """Define the list. A long one is put together from short ones, level by level."""
    terms, level = list(map(written, listed.values)), 0
    while len(terms) > _ITEMS_A_LIST:
        pieces = [terms[k : k + _ITEMS_A_LIST] for k in range(0, len(terms), _ITEMS_A_LIST)]
        terms = [f"{listed.name}_{level}_{k}" for k in range(len(pieces))]
        for name, piece in zip(terms, pieces, strict=True):
            yield _definition(name, listed.item_type, piece, are_lists=level > 0)
        level += 1
    yield _definition(listed.name, listed.item_type, terms, are_lists=level > 0)


def _definition(name: str, item_type: str, terms: list[str], *, are_lists: bool) -> str:
    # No line is to break within an item, so its spaces are hidden for the while.
    text = f"[{', '.join(term.replace(' ', '~') for term in terms)}]"
    lines = textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="   ")
    flatten = " List.flatten" if are_lists else ""
    return f"def {name} : List {item_type} :={flatten}\n{lines.replace('~', ' ')}\n\n"


def _path_of(module: str) -> str:
    return module.replace(".", "/") + ".lean"


def _imports_of(module: str) -> list[str]:
    """Those that are ours."""
    return _IMPORT.findall((SOURCES / _path_of(module)).read_text(encoding="utf-8"))
