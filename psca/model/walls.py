"""How much of a signal is left after the walls between two points."""

from typing import Literal

import numpy as np

from psca.model.arrays import BoolArray, FloatArray
from psca.model.limits import SLACK
from psca.model.site import Site

Signal = Literal["detection", "radio"]
FACTOR_COLUMN = {"detection": 4, "radio": 5}
_BATCH = 100_000


def crosses(ax: FloatArray, ay: FloatArray, bx: FloatArray, by: FloatArray, wall: FloatArray) -> BoolArray:
    """Whether the line from a to b crosses a wall segment. All arguments broadcast.

    An end that lies on the wall is not behind it. A line through a corner is taken to pass just to
    one side, the same side in both directions, so a corner neither leaks nor counts twice.
    """
    x1, y1, x2, y2 = (wall[..., k] for k in range(4))
    length = np.hypot(x2 - x1, y2 - y1)
    side_a = ((x2 - x1) * (ay - y1) - (y2 - y1) * (ax - x1)) / length
    side_b = ((x2 - x1) * (by - y1) - (y2 - y1) * (bx - x1)) / length
    apart = ((side_a > SLACK) & (side_b < -SLACK)) | ((side_a < -SLACK) & (side_b > SLACK))
    dx, dy = bx - ax, by - ay
    flip = np.where((dx < 0) | ((dx == 0) & (dy < 0)), -1.0, 1.0)
    left_1 = flip * (dx * (y1 - ay) - dy * (x1 - ax)) > SLACK
    left_2 = flip * (dx * (y2 - ay) - dy * (x2 - ax)) > SLACK
    return apart & (left_1 != left_2)


def wall_factors(site: Site, signal: Signal, a: FloatArray, b: FloatArray) -> FloatArray:
    """For each line a[k] to b[k], the product of the factors of the walls that it crosses."""
    factors = np.ones(len(a))
    segments = site.segments[site.segments[:, FACTOR_COLUMN[signal]] < 1]
    if not len(segments) or not len(a):
        return factors
    import shapely

    tree = shapely.STRtree(shapely.linestrings(segments[:, :4].reshape(-1, 2, 2)))
    for start in range(0, len(a), _BATCH):
        p, q = a[start : start + _BATCH], b[start : start + _BATCH]
        line, near = tree.query(shapely.linestrings(np.stack([p, q], axis=1)))
        hit = crosses(p[line, 0], p[line, 1], q[line, 0], q[line, 1], segments[near])
        np.multiply.at(factors, start + line[hit], segments[near[hit], FACTOR_COLUMN[signal]])
    return factors
