"""What every figure shares."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

from teamgroup_verify.text import printable

_STYLE = {
    "text.parse_math": False,  # a $ in an id is just a $
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "teamgroup",
}


@contextmanager
def canvas(width: float, height: float) -> Iterator[Figure]:
    """Draw and render inside it."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure((width, height), layout="constrained")


def rendered(figure: Figure, form: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=form, dpi=130, metadata={"Date": None} if form == "svg" else None)
    return buffer.getvalue()


def data_uri(svg: bytes) -> str:
    """For an ``img``, in which nothing can run."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def label(text: str, most: int = 24) -> str:
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"
