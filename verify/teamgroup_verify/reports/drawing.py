"""The style of all figures, and the ways to save them."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_verify.text import printable

BLUE, RED, PALE_RED = "#2456a6", "#b3261e", "#fbe9e7"
_SCREEN_DPI, _PRINT_DPI = 130, 300
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE = {
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a $ in an id is just a $
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.hashsalt": "teamgroup",  # so that the same figure gives the same file
}


@contextmanager
def canvas(width: float, height: float) -> Iterator[Figure]:
    """Yield an empty figure of this size in inches. Save it before leaving, to keep the style."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure((width, height), layout="constrained")


def rendered(figure: Figure, form: str, dpi: int = _SCREEN_DPI) -> bytes:
    """Return the content of a figure's file, in a format such as ``png`` or ``svg``."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=form, dpi=dpi, metadata=_NO_DATE.get(form))
    return buffer.getvalue()


def save(figure: Figure, path: StrPath) -> None:
    """Write a figure in the format that the path's extension names."""
    write_atomically(path, rendered(figure, Path(path).suffix[1:].lower()))


def saved_png(figure: Figure, path: StrPath, *, for_print: bool = False) -> str:
    """Write a figure as PNG, and return it as the source of an HTML ``img``."""
    write_atomically(path, png := rendered(figure, "png", _PRINT_DPI if for_print else _SCREEN_DPI))
    return "data:image/png;base64," + base64.b64encode(png).decode()


def data_uri(svg: bytes) -> str:
    """Encode an SVG as the source of an HTML ``img``, inside which no script can run."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def label(text: str, most: int = 24) -> str:
    """Make a user's text fit for a figure: printable, and of at most ``most`` characters."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"
