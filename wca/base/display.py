"""How a result shows itself: at the prompt, in `print`, and in a notebook."""

from __future__ import annotations

from html import escape

from wca.base.truth import NotAnAnswer
from wca.base.words import INDENT, plain, short

_LONGEST_REPR = 100


class Reported(NotAnAnswer):
    """A result whose `str` is the command's report. Its dataclass must have `repr=False`."""

    def _report(self) -> list[str]:
        """A headline, and then rows as `words.row` makes them."""
        raise NotImplementedError

    def _summary(self) -> str:
        """The answer in one line."""
        return self._report()[0]

    def _picture(self) -> str:
        """An HTML image, or nothing."""
        return ""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {short(self._summary(), _LONGEST_REPR)}>"

    def __str__(self) -> str:
        return "\n".join(map(plain, self._report()))

    def _repr_html_(self) -> str:
        headline, *rows = map(plain, self._report())
        left = 'style="text-align:left"'
        table = "".join(
            f"<tr><th {left}>{escape(row[:INDENT].strip())}</th>"
            f"<td {left}>{escape(row[INDENT:])}</td></tr>"
            for row in rows
        )
        # These classes keep a notebook from reading a label's dollar signs as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(headline)}</strong>'
            f"<table>{table}</table>{self._picture()}</div>"
        )
