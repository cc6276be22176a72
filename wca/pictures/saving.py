"""A scene as a file, of the kind that its name says."""

from __future__ import annotations

from pathlib import Path

from wca.base.files import atomic_write
from wca.pictures.canvas import draw_on, figure_size
from wca.pictures.drawing import arrange
from wca.pictures.figures import figure
from wca.pictures.markup import dot_source, tikz
from wca.pictures.scene import Scene

_WRITERS = {".tex": tikz, ".dot": dot_source, ".gv": dot_source}


def save_picture(scene: Scene, layout: str, path: str) -> None:
    drawing = arrange(scene, layout)
    if writer := _WRITERS.get(Path(path).suffix.lower()):
        with atomic_write(path) as stream:
            stream.write(writer(drawing).encode())
        return
    with figure(path, *figure_size(drawing)) as drawn:
        draw_on(drawn.add_subplot(), drawing)
