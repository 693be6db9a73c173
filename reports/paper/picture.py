"""A canvas as PNG or SVG, by matplotlib."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from rcpsp.reports import fonts
from rcpsp.reports.charts import style
from rcpsp.reports.paper.canvas import Canvas

DPI, MOST_PIXELS = 150, 2**15  # in height


def as_picture(canvas: Canvas, format: str) -> bytes:
    figure, shapes = Figure((canvas.width / 72, canvas.height / 72), facecolor="white"), canvas.shapes
    points = Affine2D().scale(1 / canvas.width, -1 / canvas.height).translate(0, 1) + figure.transFigure
    collection = PathCollection(
        [Path([*each.points, each.points[0]], closed=True) if each.fill else Path(each.points) for each in shapes],
        facecolors=[each.fill or "none" for each in shapes],
        edgecolors=[each.stroke or "none" for each in shapes],
        linewidths=[each.weight for each in shapes],
        linestyles=[(0, (each.dash / each.weight,) * 2) if each.dash else "solid" for each in shapes],
    )
    collection.set_transform(points)
    figure.add_artist(collection)
    for x, baseline, text, size, colour, bold in canvas.texts:
        shown = text if format == "svg" else fonts.printable(text)  # the reader of an SVG has fonts of their own
        look = style.literal(shown, bold)
        figure.text(x, baseline, shown, size=size, color=colour, transform=points, **look)
    picture = io.BytesIO()
    with rc_context(style.SAVING), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(picture, format=format, dpi=min(DPI, 72 * MOST_PIXELS / canvas.height))
    return picture.getvalue()
