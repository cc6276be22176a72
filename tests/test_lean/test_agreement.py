"""The checker in Lean accepts just what the one in Python does."""

import gzip
import io
import json
import random
from collections import Counter

import pytest
from frozen import CERTIFICATES, graph_of
from random_certificates import MAKERS, mutated
from support import SAMPLES

from certify.check.basics import Rejected
from certify.check.certificate import check

pytestmark = pytest.mark.lean
CERTIFICATES_A_KIND, MUTANTS_A_CERTIFICATE = 100, 10


def text_of(sample):
    data = (SAMPLES / sample).read_bytes()
    return (gzip.decompress(data) if sample.endswith(".gz") else data).decode()


def python_answer(graph, text):
    try:
        return "yes" if check(graph, io.BytesIO(text.encode())).cycle else "no"
    except Rejected:
        return "rejected"


@pytest.mark.parametrize("sample", CERTIFICATES)
def test_each_frozen_sample_but_the_counts_is_accepted(sample, lean_answers):
    text = text_of(sample)
    parts = [json.loads(line) for line in text.splitlines() if '"format"' in line]
    expected = ["yes" if part["kind"] in ("cycle", "path") else "no" for part in parts]
    if any("count" in part for part in parts):
        expected = ["rejected"]
    assert lean_answers([(graph_of(sample), text)]) == [" ".join(expected)]


@pytest.mark.parametrize("make", MAKERS)
def test_random_and_mutated_certificates(make, lean_answers):
    rng, cases = random.Random(make.__name__), []
    for _ in range(CERTIFICATES_A_KIND):
        case = make(rng)
        cases += [case, *(mutated(case, rng) for _ in range(MUTANTS_A_CERTIFICATE))]
    offered = [(case.graph, case.text) for case in cases]
    expected = [python_answer(*each) for each in offered]
    found = zip(offered, expected, lean_answers(offered), strict=True)
    assert [(g.edges.tolist(), text, ours) for (g, text), ours, lean in found if ours != lean] == []
    assert 100 < Counter(expected)["rejected"] < len(cases) - 100
