"""Plots as files. Figures are made without pyplot, so no display is needed."""

import io
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

from matplotlib.figure import Figure

from lifetest._cli.answer import printable
from lifetest._errors import LifetestError, LifetestWarning
from lifetest._files import write_atomically

# Draws on the axes that it is given as ``ax``.
Panel = Callable[..., object]

_SIZE = (5.6, 3.9)


def draw(panels: Mapping[str, Panel], time_label: str = "time") -> Figure:
    """The panels, two abreast. One that these data do not allow is left out, with a warning."""
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    figure = Figure((columns * _SIZE[0], rows * _SIZE[1]), layout="constrained")
    for place, (name, panel) in enumerate(panels.items(), 1):
        ax = figure.add_subplot(rows, columns, place)
        try:
            panel(ax=ax)
        except LifetestError as error:
            if len(panels) == 1:
                raise
            warnings.warn(f"no {name} plot: {error}", LifetestWarning, stacklevel=2)
            ax.remove()
        if ax.get_xlabel() == "Time" and time_label != "time":
            ax.set_xlabel(printable(" ".join(time_label[:60].split())), parse_math=False)
    return figure


def as_bytes(figure: Figure, suffix: str) -> bytes:
    figure.savefig(file := io.BytesIO(), format=suffix.lower().lstrip("."), dpi=150)
    return file.getvalue()


def save(path: str, panels: Mapping[str, Panel], time_label: str = "time") -> None:
    write_atomically(path, as_bytes(draw(panels, time_label), Path(path).suffix))
