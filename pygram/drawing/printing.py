"""Has Matplotlib draw trees as PDF or PNG, in fonts that have every character of theirs."""

from __future__ import annotations

import io
import logging
import math
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pygram.drawing.shapes import Line, Text
from pygram.drawing.trees import Picture, lay_out
from pygram.errors import InputError
from pygram.forest.tree import Tree
from pygram.threads import fork_safe_lock

_DEFAULT_FONT = "DejaVu Sans"  # It comes with Matplotlib.
_PIXELS_AN_INCH, _POINTS_A_PIXEL, _PNG_DPI = 96, 0.75, 300
_MOST_PIXELS, _LONGEST_SIDE = 50_000_000, 65_000
_PLAIN_FAMILIES = ("noto sans", "nanumgothic", "malgun", "apple sd gothic", "sans", "gothic")
_DRAWING = fork_safe_lock()  # Matplotlib's settings and fonts are shared by all threads.


def is_installed() -> bool:
    return find_spec("matplotlib") is not None


def require(form: str) -> None:
    """Raise InputError unless a picture can be drawn as `form`."""
    if not is_installed():
        hint = "pip install matplotlib, which is the `pictures` extra, or draw an .svg"
        raise InputError(f"a {form.upper()} picture needs Matplotlib", hint=hint)


def _lacking_font(characters: set[str]) -> InputError:
    listed = ", ".join(f"{each} (U+{ord(each):04X})" for each in sorted(characters)[:5])
    if any(unicodedata.name(each, "").startswith("HANGUL") for each in characters):
        cause = f"no installed font has Hangul, as in {listed}"
        font = "NanumGothic or Noto Sans CJK, as with `apt install fonts-nanum`"
    else:
        cause = f"no installed font has {listed}"
        font = "a font that has them, such as one of the Noto family (not a colour font)"
    return InputError(cause, hint=f"install {font}, or draw an .svg")


def _fonts_for(text: str) -> dict[str, str]:
    """The families that have all the characters of `text` between them, each with its file."""
    from matplotlib import font_manager
    from matplotlib.ft2font import FT2Font

    def lacking_in(file: str, characters: set[str]) -> set[str]:
        font = FT2Font(file)
        return {each for each in characters if not font.get_char_index(ord(each))}

    def preference(font: Any) -> tuple[object, ...]:
        unlike_plain = [family not in font.name.lower() for family in _PLAIN_FAMILIES]
        return font.style != "normal", font.weight != 400, unlike_plain, font.name

    fonts = {_DEFAULT_FONT: str(font_manager.findfont(_DEFAULT_FONT))}
    if not (lacking := lacking_in(fonts[_DEFAULT_FONT], set(text))):
        return fonts
    # Matplotlib's own list is cached for good, and would miss a font installed on our advice.
    installed = []
    for file in font_manager.findSystemFonts():
        with suppress(OSError, RuntimeError, ValueError):  # It is damaged, or holds only bitmaps.
            installed.append(font_manager.ttfFontProperty(FT2Font(file)))
    for font in sorted(installed, key=preference):
        if font.name not in fonts and (rest := lacking_in(font.fname, lacking)) != lacking:
            font_manager.fontManager.addfont(font.fname)
            fonts[font.name], lacking = font.fname, rest
        if not lacking:
            return fonts
    raise _lacking_font(lacking)


def _figure(picture: Picture, families: list[str]) -> Any:
    """A Matplotlib figure of `picture`, in the first of `families` that has each character."""
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    figure = Figure(figsize=(picture.width / _PIXELS_AN_INCH, picture.height / _PIXELS_AN_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, picture.width), ylim=(picture.height, 0))
    axes.set_axis_off()
    lines = [shape for shape in picture.shapes() if isinstance(shape, Line)]
    points, colours = [line.points for line in lines], [line.colour for line in lines]
    axes.add_collection(LineCollection(points, colors=colours, linewidths=0.6), autolim=False)
    for shape in picture.shapes():
        if isinstance(shape, Text):
            axes.text(
                shape.x,
                shape.y,
                shape.text,
                color=shape.colour,
                family=families,
                size=shape.size * _POINTS_A_PIXEL,
                # The slanted face of the default font lacks scripts that the upright one has.
                style="italic" if shape.is_italic and _is_european(shape.text) else "normal",
                horizontalalignment="left" if shape.starts_at_x else "center",
                parse_math=False,
                usetex=False,
            )
    return figure


def _is_european(text: str) -> bool:
    return max(text, default="") < "\u0500"  # Latin, Greek and Cyrillic come before this.


def _png_dpi(picture: Picture) -> float:
    """The resolution of a PNG. A large picture is drawn less finely, to fit in memory."""
    scale = min(
        math.sqrt(_MOST_PIXELS / (picture.width * picture.height)),
        _LONGEST_SIDE / max(picture.width, picture.height),
    )
    if scale < 1:
        hint = "draw a .pdf or an .svg, or fewer trees"
        raise InputError("this picture is too large for a PNG", hint=hint)
    return min(_PNG_DPI, scale * _PIXELS_AN_INCH)


def render(trees: Sequence[Tree], form: str, arguments: bool = False) -> bytes:
    """A `pdf` with a page for each tree, or a `png` with the trees below one another.

    It raises InputError if Matplotlib or a font is lacking.
    """
    require(form)
    with _DRAWING:
        return _render(trees, form, arguments)


def _render(trees: Sequence[Tree], form: str, arguments: bool) -> bytes:
    # These would report each weight that a font lacks, and each of its tables that is left out.
    for chatty in ("matplotlib.font_manager", "fontTools.subset"):
        logging.getLogger(chatty).setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.backends.backend_pdf import PdfPages

    pages = [[tree] for tree in trees] if form == "pdf" else [list(trees)]
    pictures = [lay_out(page, arguments) for page in pages]
    texts = (s.text for picture in pictures for s in picture.shapes() if isinstance(s, Text))
    fonts, file = _fonts_for("".join(texts)), io.BytesIO()
    if form == "png":
        _figure(pictures[0], list(fonts)).savefig(file, format="png", dpi=_png_dpi(pictures[0]))
        return file.getvalue()
    # Publishers ask for embedded TrueType (42), but other outlines can go in only as Type 3.
    are_truetype = all(Path(name).suffix.lower() == ".ttf" for name in fonts.values())
    with matplotlib.rc_context({"pdf.fonttype": 42 if are_truetype else 3}), PdfPages(file) as pdf:
        for picture in pictures:
            pdf.savefig(_figure(picture, list(fonts)))
    return file.getvalue()
