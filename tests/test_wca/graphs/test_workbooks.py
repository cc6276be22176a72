"""Workbooks with formulas, errors and far cells."""

import io
import zipfile

import networkx as nx
import openpyxl
import pytest
import xlsxwriter
from graph_files import ring, shape
from support import SAMPLES

import wca

FOLDER = SAMPLES / "misreads"
PATH = [("from", "to"), ("a", "b"), ("b", "c"), ("c", "d")]


def by_openpyxl(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def by_xlsxwriter(rows, values=None):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        for cell, value in (values or {}).items():
            sheet.write_formula(cell, "=A2", None, value)
    return data.getvalue()


def edited(workbook, old, new):
    with zipfile.ZipFile(io.BytesIO(workbook)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(data := io.BytesIO(), "w") as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formulas.xlsx", "line 6: cell A6 holds a formula with no stored value"),
        ("not-available.xlsx", "line 5: cell B5 holds '#N/A'"),
        ("far-row.xlsx", "a row has the number 90,000,000"),
    ],
)
def test_refusals_name_the_cause(cli, name, cause):
    ran = cli(FOLDER / name)
    assert (ran.code, ran.out) == (2, "")
    assert cause in ran.err


@pytest.mark.parametrize("write", [by_openpyxl, by_xlsxwriter])
def test_a_formula_that_was_never_computed(file, write):
    with pytest.raises(wca.InputError, match="cell B5 holds a formula with no stored value"):
        list(wca.read(file(write([*PATH, ("d", "=A2")]))))
    weighted = [("from", "to", "cost"), *((u, v, "=1+1") for u, v in ("ab", "bc", "ca"))]
    assert shape(next(wca.read(file(write(weighted))))) == ring("abc")


def test_a_stored_value_is_read(file):
    workbook = by_xlsxwriter(PATH, {"A5": "d", "B5": "a"})
    assert shape(next(wca.read(file(workbook)))) == ring("abcd")
    zero = by_xlsxwriter([(0, 1), (1, 2), (2, 3)], {"A4": 3, "B4": 0})
    as_excel_saves_it = edited(zero, b' fullCalcOnLoad="1"', b"")
    assert shape(next(wca.read(file(as_excel_saves_it)))) == ring(range(4))


def test_rows_out_of_order_are_not_lost(file):
    workbook = edited(by_openpyxl([*PATH, ("d", "a")]), b'<row r="3"', b'<row r="9"')
    assert shape(next(wca.read(file(workbook)))) == ring("abcd")


def test_far_cells_cost_nothing_if_they_are_empty(file):
    (graph,) = wca.read(FOLDER / "styled.xlsx")
    assert nx.is_isomorphic(nx.Graph(graph.edges.tolist()), nx.petersen_graph())
    far = by_openpyxl([{"A": k, "B": k + 1, "XFD": 1} for k in range(400)])
    with pytest.raises(wca.InputError, match="limit of 5,000,000 empty cells"):
        list(wca.read(file(far)))
