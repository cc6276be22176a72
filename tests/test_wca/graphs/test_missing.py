"""A missing value is no vertex, however it is spelled."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_files import ring, shape

import wca

SPELLINGS = ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "Err:502", "None", "NaN", "nan", "<NA>"]
SPELLINGS += ["NaT", "NA", "NULL", "\\N"]
VALUES = [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT, np.datetime64("NaT"), "#N/A"]


@pytest.mark.parametrize("word", SPELLINGS)
@pytest.mark.parametrize(
    ("text", "options", "place"),
    [
        ("from,to\na,b\nb,c\nc,{0}\n{0},a\n", {}, "line 4: column 2"),
        ("a;b\nb;c\n{0};a\nc;{0}\n", {}, "line 3: column 1"),
        ("{0} 1\n1 2\n2 3\n3 1\n", {}, "line 1: column 1"),
        ("1\t2\t5\n2\t3\t5\n3\t{0}\t5\n7\t1\t5\n", {}, "line 3: column 2"),
        ("w,u,v\n{0},a,b\n1,b,c\n1,c,{0}\n", {"columns": ("u", "v")}, "line 4: column 3"),
        ("a: b c\nb: a {0}\nc: a\n", {}, "line 2: the list"),
    ],
)
def test_in_text(file, word, text, options, place):
    with pytest.raises(wca.InputError) as refusal:
        list(wca.read(file(text.format(word)), **options))
    assert f"{place} holds {word!r}" in str(refusal.value)
    assert "--" not in refusal.value.cause


@pytest.mark.parametrize(
    ("text", "options", "labels", "is_noted"),
    [
        ('a,b\nb,"None"\n"None",a\n', {}, ["a", "b", "None"], False),
        ("ZA,NA\nNA,BW\nBW,ZA\n", {}, ["ZA", "NA", "BW"], True),
        ("a b\nb None\nNone a\n", {"format": "edgelist"}, ["a", "b", "None"], True),
        ("Nat Nan\nNan Na\nNa Nat\n", {}, ["Nat", "Nan", "Na"], False),
        ("from,to,weight\na,b,#N/A\nb,c,1\nc,a,NA\n", {}, "abc", False),
        ("a,b,#N/A\nb,c,1\nc,a,NA\n", {}, "abc", False),
    ],
)
def test_names_and_weights_that_only_look_so(file, text, options, labels, is_noted):
    (graph,) = wca.read(file(text), **options)
    assert shape(graph) == ring(labels)
    assert any("missing value" in note for note in graph.notes) == is_noted


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_in_memory(value):
    rows = [("a", "b"), ("b", "c"), ("c", value), (value, "a")]
    names = (None, ["source", "target"], ["left", "right"])
    frames = [pd.DataFrame(rows, columns=columns, dtype=object) for columns in names]
    for given in (rows, np.array(rows, object), *frames):
        with pytest.raises(wca.InputError, match="row 3 lacks"):
            wca.as_graph(given)


@pytest.mark.parametrize("text", ["1,2\n2,3\n3,\n,1\n", "a,b\nb,c\nc,\n,a\n"])
def test_a_blank_cell_that_went_through_pandas(text):
    frame = pd.read_csv(io.StringIO(text), header=None)
    for given in (frame, frame.convert_dtypes(), frame.astype(str), frame.to_numpy()):
        with pytest.raises(wca.InputError, match="row 3 lacks"):
            wca.as_graph(given)
    with pytest.raises(wca.InputError, match="missing value"):
        wca.as_graph(nx.from_pandas_edgelist(frame.convert_dtypes(), 0, 1))


def test_in_matrices_and_weights():
    matrix = nx.to_pandas_adjacency(nx.cycle_graph(4)).convert_dtypes()
    matrix.iloc[0, 2] = matrix.iloc[2, 0] = pd.NA
    with pytest.raises(wca.InputError, match="nonedge=nan"):
        wca.as_graph(matrix)
    with pytest.raises(wca.InputError, match="masked"):
        wca.as_graph(np.ma.masked_equal([[1, 2], [2, 3], [3, 9], [9, 1]], 9))
    weighted = pd.DataFrame({"u": list("abcd"), "v": list("bcda"), "w": [1, pd.NA, 2, 3]})
    assert shape(wca.as_graph(weighted)) == ring("abcd")


@pytest.mark.parametrize("value", [None, float("nan")])
def test_in_json(file, value):
    pairs = [[1, 2], [2, 3], [3, value], [value, 1]]
    lists = {"a": ["b", value], "b": ["a", value]}
    for data in (pairs, lists, {"nodes": [1, 2, 3, value], "links": pairs}):
        with pytest.raises(wca.InputError, match=r"lacks|missing value|unlike|expected"):
            list(wca.read(file(json.dumps(data))))
