"""A picture must show the graph that it is of."""

import itertools
import shutil
import subprocess
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.textpath import TextPath
from support import DATA, named

import certify
import wca
from wca.pictures.drawing import arrange
from wca.pictures.figures import GREY
from wca.pictures.layout import lay_out
from wca.pictures.markup import dot_source, svg, tikz
from wca.pictures.scene import Scene

ROOK = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
GRAPHS = [named("petersen"), named("meredith"), named("kleetope-14"), ROOK, nx.complete_graph(30)]
GRAPHS += [nx.complete_bipartite_graph(3, 20), nx.star_graph(40), nx.path_graph(3)]
GRAPHS += [nx.gnp_random_graph(n, 3 / n, n, directed=n == 12) for n in (7, 12, 40, 200)]


def distance(point, a, b):
    """From a segment, by the triangle's angles and area."""
    if ((point - a) / (b - a)).real <= 0 or ((point - b) / (a - b)).real <= 0:
        return min(abs(point - a), abs(point - b))
    return abs(((point - a) / (b - a)).imag) * abs(b - a)


@pytest.mark.parametrize("graph", GRAPHS)
def test_no_edge_passes_through_a_vertex_and_no_vertices_overlap(graph):
    graph = wca.as_graph(graph)
    for layout in ("auto", "circle"):
        drawing = arrange(Scene(graph=graph, headline="", reason=""), layout)
        points = [dot.point for dot in drawing.dots]
        assert drawing.radius > 0.001
        assert min(abs(a - b) for a, b in itertools.combinations(points, 2)) > 2 * drawing.radius
        assert len(drawing.lines) == graph.size
        for line in drawing.lines:
            others = [p for v, p in enumerate(points) if v not in (line.tail, line.head)]
            for a, b in itertools.pairwise(line.points.tolist()):
                assert min(distance(point, a, b) for point in others) > drawing.radius


@pytest.mark.parametrize("graph", [named("tutte"), named("herschel"), nx.wheel_graph(9)])
def test_a_planar_graph_is_drawn_without_crossings(graph):
    graph = wca.as_graph(graph)
    points = lay_out(graph, ())

    def apart(a, b, c, d):
        sides = [((points[x] - points[a]) / (points[b] - points[a])).imag for x in (c, d)]
        return sides[0] * sides[1] < 0

    for one, other in itertools.combinations(graph.edges.tolist(), 2):
        assert set(one) & set(other) or not (apart(*one, *other) and apart(*other, *one))


@pytest.mark.parametrize("sides", [(8, 8), (12, 25)])
def test_a_grid_follows_the_axes(sides):
    graph = wca.as_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(*sides)))
    points = lay_out(graph, ())
    angles = np.angle(points[graph.edges[:, 0]] - points[graph.edges[:, 1]])
    assert np.abs(np.sin(2 * angles)).mean() < 0.15


@pytest.mark.parametrize("kind", ["graphml", "gml", "gexf", "viz.gexf", "dot", "net"])
def test_positions_come_from_the_file(tmp_path, kind):
    places = {3: (0.5, 2.0), 1: (4.0, -1.0), 2: (7.0, 3.0)}
    g, path = nx.cycle_graph(places), tmp_path / f"g.{kind}"
    for v, (x, y) in places.items():
        spellings = {
            "dot": {"pos": f"{x},{y}!"},
            "viz.gexf": {"viz": {"position": {"x": x, "y": y, "z": 0}}},
        }
        g.nodes[v].update(spellings.get(kind, {"x": x, "y": y}))
    writers = {"graphml": nx.write_graphml, "gml": nx.write_gml, "net": nx.write_pajek}
    (writers | {"dot": nx.nx_pydot.write_dot}).get(kind, nx.write_gexf)(g, path)
    (graph,) = wca.read(path)
    assert dict(zip(graph.labels, map(tuple, graph._positions.tolist()), strict=True)) == places


def test_plot_draws_on_the_given_axes_at_the_given_places():
    result, axes = certify.decide(nx.cycle_graph(4), use_wca=False), Figure().add_subplot()
    assert result.plot(axes, pos={0: (0, 0), 1: (2, 0), 2: (2, 1), 3: (0, 1)}) is axes
    assert [text.get_position() for text in axes.texts][::2] == [(-0.5, -0.25), (0.5, 0.25)]
    with pytest.raises(wca.InputError, match="vertex '1'"):
        result.plot(axes, pos={0: (0, 0)})
    with pytest.raises(wca.InputError, match="savefig"):
        result.plot("a.png")
    matrix = wca.close(named("dodecahedron"), depth=0).plot(Figure().add_subplot())
    assert matrix.images[0].get_array().count() == 269


def test_a_layout_that_cannot_be_had_is_refused(cli, tmp_path):
    for layout, cause in (("planar", "not planar"), ("given", "position")):
        ran = cli(
            DATA / "petersen.g6", "--no-wca", "--plot", tmp_path / "a.dot", "--layout", layout
        )
        assert (ran.code, cause in ran.err) == (2, True)


def test_tikz_and_dot_mark_the_answer_and_escape_labels(cli, file, tmp_path):
    g = nx.cycle_graph(["a_$", "\\x", "c%}", 'b"&'])
    g.add_edge("a_$", "c%}")
    path = file("\n".join(nx.generate_graphml(g)))
    for name in ("a.tex", "a.dot"):
        assert cli(path, "--no-wca", "--plot", tmp_path / name).code == 0
    tex = (tmp_path / "a.tex").read_text()
    assert (tex.count("[used]"), tex.count("[unused]")) == (4, 1)
    assert all(label in tex for label in (r"a\_\$", r"\textbackslash{}x", r"c\%\}"))
    assert (tmp_path / "a.dot").read_text().count("class=used") == 4
    assert next(wca.read(tmp_path / "a.dot")).digest == next(wca.read(path)).digest
    if shutil.which("neato"):
        drawn = subprocess.check_output(["neato", "-n", "-Tsvg", tmp_path / "a.dot"])
        assert {"a_$", "\\x", "c%}", 'b"&'} <= set(ElementTree.fromstring(drawn).itertext())


def scene_of(g):
    return certify.decide(g, use_wca=False)._scene()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX, which CI installs")
def test_tikz_compiles_for_any_label(tmp_path):
    points = [*range(0x21, 0x250), *range(0x370, 0x460), *range(0x2010, 0x20A0), 0x4E2D, 0x1F600]
    characters = "".join(filter(str.isprintable, map(chr, points)))
    labels = ["α", "v₁", "Wałęsa", *(characters[k : k + 16] for k in range(0, len(characters), 16))]
    source = tikz(arrange(scene_of(nx.cycle_graph(labels, nx.DiGraph)), "circle"))
    assert all(each in source for each in (r"{$\alpha$}", r"{v\textsubscript{1}}", "{Wałęsa}"))
    (tmp_path / "a.tex").write_bytes(source.encode())
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert ran.returncode == 0, ran.stdout[-2000:]


LONG_LABELS = nx.cycle_graph(["Constantinople", "WOLVERHAMPTON", "Aleksandrovskoye", "b"])


def test_long_labels_lie_within_the_svg():
    picture = ElementTree.fromstring(svg(arrange(scene_of(LONG_LABELS), "auto")))
    left, _, width, _ = map(float, picture.get("viewBox").split())
    texts = picture.findall("{*}text")
    for text in texts:
        ink = TextPath((0, 0), text.text, size=float(picture.get("font-size"))).get_extents().width
        assert left < float(text.get("x")) - ink / 2 < float(text.get("x")) + ink / 2 < left + width
    assert len(texts) == 4


@pytest.mark.skipif(not shutil.which("neato"), reason="needs Graphviz, which CI installs")
@pytest.mark.parametrize("g", [LONG_LABELS, ROOK.to_directed(), nx.circular_ladder_graph(600)])
def test_graphviz_draws_the_dot_without_complaint(g):
    source = dot_source(arrange(scene_of(g), "auto"))
    assert ("splines=true" in source) == (g is LONG_LABELS)  # It stalls on any but a few edges.
    for flag in ("-n", "-n2"):
        ran = subprocess.run(["neato", flag, "-Tsvg"], input=source.encode(), capture_output=True)
        assert (ran.returncode, ran.stderr) == (0, b"")
        assert set(map(str, g)) <= set(ElementTree.fromstring(ran.stdout).itertext())


def test_exceptions_are_marked():
    def drawn(**question):
        return arrange(certify.decide(house, use_wca=False, **question)._scene(), "auto")

    def ends(drawing, role):
        return [(line.tail, line.head) for line in drawing.lines if line.role == role]

    house = nx.house_graph()
    edges, pairs = drawn(each="with-edge"), drawn(each="pair")
    assert ends(edges, "exception") == [(2, 3)] and not ends(edges, "used")
    assert ends(pairs, "pair") == [(0, 3), (1, 2), (2, 3)] and len(ends(pairs, "unused")) == 6
    assert "draw[exception] (v2)" in tikz(edges) and dot_source(pairs).count("class=pair") == 3
    assert svg(pairs).count("dasharray") == 3
    dots = drawn(each="without-vertex", without=4).dots
    assert [dot.shape for dot in dots] == ["square"] * 4 + ["circle"]
    assert dots[4].colour == GREY
