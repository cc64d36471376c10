"""Text and numbers in plain LaTeX, which needs no package and no font beyond its own."""

import re
import unicodedata

_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"${character}$" for character in "<>|"},
    # After the end of a row, these two would be read as its options. Two hyphens would make a dash.
    **{character: f"{{{character}}}" for character in "[*"},
    "-": "-{}",
    "\\": r"$\backslash$",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "’": "'",
    "·": r"$\cdot$",
    "±": r"$\pm$",
    "°": r"$^\circ$",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßøØłŁæÆ", ("ss", "o", "O", "l", "L", "ae", "AE"), strict=True)
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# Those that have a command. The others look like Latin letters.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
# A number under 0.001 with more decimals than this is written with a power of ten.
MOST_DECIMALS = 6


def tex(text: str) -> str:
    r"""A letter that these fonts lack is given by its number.

    >>> print(tex("δ Sct_1 & Benkő 星"))
    $\delta$ Sct\_1 \& Benk\H{o} {[}U+661F]
    """
    written = "".join(map(_letter, unicodedata.normalize("NFKC", " ".join(text.split()))))
    return re.sub(r"-\{\}(?!-)", "-", written)


def tex_label(label: str) -> str:
    """
    >>> tex_label("2 f0 − fm")
    '2 $f_\\\\mathrm{0}$ $-$ $f_\\\\mathrm{m}$'
    """
    parts = re.split(r"\bf((?:0\.6\d|\d|[mFN])\w?)\b", label)
    parts[::2] = ["".join(map(_letter, part)) for part in parts[::2]]
    parts[1::2] = [f"$f_\\mathrm{{{part}}}$" for part in parts[1::2]]
    return "".join(parts)


def tex_number(value: float, error: float | None, decimals: int | None = None) -> str:
    r"""The error to two digits, and the value to the same place. Without one: `decimals`, or 3 digits.

    >>> print(tex_number(27.7312, 0.0456), tex_number(1234.5, 271), tex_number(-3.14e-10, 2.2e-11))
    $27.731 \pm 0.046$ $1230 \pm 270$ $(-3.14 \pm 0.22) \times 10^{-10}$
    """
    if error:
        decimals = 1 - _exponent(error, digits=2)
    elif decimals is None:
        decimals = max(2 - _exponent(value, digits=3), 0) if value else 0
    numbers = [value, error] if error else [value]
    largest = max(map(abs, numbers))
    power = _exponent(largest, digits=15) if 0 < largest < 1e-3 and decimals > MOST_DECIMALS else 0
    places = decimals + power
    text = r" \pm ".join(f"{round(number / 10.0**power, places):z.{max(places, 0)}f}" for number in numbers)
    if power:
        text = f"{f'({text})' if error else text} \\times 10^{{{power}}}"
    return f"${text}$"


def _exponent(number: float, digits: int) -> int:
    """After rounding, by which 0.0996 becomes 0.10."""
    return int(f"{number:.{digits - 1}e}".partition("e")[2])


def _letter(letter: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in _SPECIAL or (letter.isascii() and letter.isprintable()):
        return _SPECIAL.get(letter, letter)
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if letter.islower() else name.capitalize()}$"
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(letter):04X}]"
