"""Write the text of a proof from within a kernel."""

from __future__ import annotations

from wca.jit.bits import Pointer, Row, has, integers
from wca.jit.kernel import routine

# The buffer starts with two 64-bit numbers: where the text ends, and the size of the buffer.
END, SIZE = 0, 1
HEADER_BYTES = 16
_SPACE, _LINE_FEED, _DIGIT_0, _LETTER_A = b" \n0a"

# A word of up to seven letters is a number, since a kernel cannot hold a string.
ASSUME, ENDED, HALL, LINES, MIRROR, NOT, REFUTED = (
    int.from_bytes(word, "little")
    for word in (b"assume", b"end", b"hall", b"lines", b"mirror", b"not", b"refuted")
)


@routine
def _put(text: Pointer, byte: int) -> None:
    """Text that does not fit is counted, so that the caller can tell."""
    header = integers(text)
    if header[END] < header[SIZE]:
        text[header[END]] = byte
    header[END] += 1


@routine
def put_word(text: Pointer, word: int) -> None:
    while word:
        _put(text, word & 0xFF)
        word >>= 8


@routine
def put_number(text: Pointer, number: int) -> None:
    """A space, and then the number."""
    _put(text, _SPACE)
    power = 1
    while 10 * power <= number:
        power *= 10
    while power:
        _put(text, _DIGIT_0 + number // power % 10)
        power //= 10


@routine
def put_set(text: Pointer, members: Row, n: int) -> None:
    """A space, and then a set of numbers below n as the bits of a hexadecimal number."""
    _put(text, _SPACE)
    digit, begun = 0, False
    for member in range(n - 1, -1, -1):
        digit = 2 * digit + has(members, member)
        if member % 4 == 0:
            begun = begun or digit > 0 or member == 0
            if begun:
                _put(text, _DIGIT_0 + digit if digit < 10 else _LETTER_A + digit - 10)
            digit = 0


@routine
def end_line(text: Pointer) -> None:
    _put(text, _LINE_FEED)


@routine
def put_step(text: Pointer, word: int, number: int) -> None:
    """A whole line: a word, and a number unless that is negative."""
    put_word(text, word)
    if number >= 0:
        put_number(text, number)
    end_line(text)
