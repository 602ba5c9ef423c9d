import numpy as np
import pytest
from matplotlib.figure import Figure


class Drawing:
    """Axes of their own figure, and what was drawn on them by gid."""

    def __init__(self):
        self.ax = Figure().subplots()

    def artist(self, gid):
        [found] = [child for child in self.ax.get_children() if child.get_gid() == gid]
        return found

    def line(self, gid):
        return np.asarray(self.artist(gid).get_xydata()).T

    def band(self):
        """The abscissae with the lower and the upper edge at each."""
        x, y = np.vstack([path.vertices for path in self.artist("band").get_paths()]).T
        at = np.unique(x)
        return at, *(np.array([edge(y[x == value]) for value in at]) for edge in (min, max))

    def legend(self):
        return self.ax.get_legend_handles_labels()[1]

    def shows(self, x, y):
        (left, right), (bottom, top) = self.ax.get_xlim(), self.ax.get_ylim()
        return bool(np.all((left <= x) & (x <= right) & (bottom <= y) & (y <= top)))


@pytest.fixture
def drawing():
    return Drawing()
