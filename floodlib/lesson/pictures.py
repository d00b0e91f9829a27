"""Figures as notebook outputs."""

import io
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from PIL import Image

_LARGE = 150_000  # bytes


def png(figure: Figure) -> bytes:
    """Render and close the figure. The same figure always gives the same bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    plt.close(figure)
    if buffer.tell() > _LARGE:  # 256 colours look the same, at a third of the size
        picture, buffer = Image.open(buffer).convert("RGB"), io.BytesIO()
        picture.quantize(dither=Image.Dither.NONE).save(buffer, "png", optimize=True)
    return buffer.getvalue()


def alt_text(description: str) -> dict[str, Any]:
    """An output's metadata, where IPython puts a picture's description."""
    return {"image/png": {"alt": " ".join(description.split())}} if description else {}


def fingerprint(figure: Figure) -> str:
    """A checksum of the plotted numbers. nbval compares this text, and never the picture."""
    parts: list[Any] = [np.empty(0)]
    for ax in figure.axes:
        parts += [line.get_xydata() for line in ax.lines]
        parts += [
            np.ma.filled(np.ma.asarray(image.get_array(), float), np.nan) for image in ax.images
        ]
        parts += [bar.get_bbox().get_points() for bar in ax.patches if isinstance(bar, Rectangle)]
    numbers = np.concatenate([np.ravel(part) for part in parts])
    numbers = numbers[np.isfinite(numbers)]
    return f"<figure of {numbers.size} numbers, checksum {np.arcsinh(numbers).sum():.2f}>"
