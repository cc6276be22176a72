"""A label as TeX that pdflatex can set on a plain installation."""

from __future__ import annotations

import unicodedata

# \glyph{4E2D}{中} is the character where TeX reads Unicode, and otherwise its number.
GLYPH_MACRO = (
    r"\ifdefined\Umathcode\providecommand{\glyph}[2]{#2}"
    r"\else\providecommand{\glyph}[2]{\textlangle U+#1\textrangle}\fi"
)
# Accented letters need this under pdflatex, and must do without it elsewhere.
FONT_ENCODING = (
    r"\ifdefined\Umathcode\else\usepackage[T1]{fontenc}"
    r"\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi"
)

# For these letters TeX uses the last word of the Unicode name.
_GREEK = {c: unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυχψω"}
_GREEK |= {c: unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΥΦΨΩ"}
_GREEK |= {"λ": "lambda", "Λ": "Lambda", "ς": "varsigma"}
_GREEK |= {"ε": "varepsilon", "ϵ": "epsilon", "φ": "varphi", "ϕ": "phi"}
_SYMBOLS = {"∞": "infty", "∅": "emptyset", "→": "to", "∗": "ast"}
_SPELLINGS = {
    **{c: "\\" + c for c in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "…": r"\dots{}",
    "′": "$'$",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    **{c: f"$\\{name}$" for c, name in (_GREEK | _SYMBOLS).items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),  # TeX has no names for these.
}
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
# LaTeX sets the Latin letters from À to ž as they are, but for these.
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧ"


def escaped(label: str) -> str:
    return "".join(map(_character, unicodedata.normalize("NFC", label)))


def _character(c: str) -> str:
    if c in _SPELLINGS:
        return _SPELLINGS[c]
    if c.isascii() or ("À" <= c <= "ž" and c not in _NOT_IN_T1):
        return c
    if script := _SCRIPTS.get(unicodedata.decomposition(c).partition(" ")[0]):
        return f"{script}{{{escaped(unicodedata.normalize('NFKC', c))}}}"
    return rf"\glyph{{{ord(c):04X}}}{{{c}}}"
