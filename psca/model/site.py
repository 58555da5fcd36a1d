"""What a real site adds to a set of points: sensor types, walls and no-go zones."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from psca.errors import InputError
from psca.model.arrays import BoolArray, FloatArray, Point
from psca.model.limits import MAX_JOULES, MAX_METRES, check_positive, check_range
from psca.model.sensing import Exponential, SensingModel
from psca.phrases import quoted


@dataclass(frozen=True)
class SensorType:
    """One kind of hardware. A sensor that senses pays both energies; a relay pays for radio alone."""

    name: str
    model: SensingModel = field(default_factory=Exponential)
    radio_range: float = 25.0
    sensing_energy: float = 1.0
    radio_energy: float = 2.0

    def __post_init__(self) -> None:
        check_positive("The radio range", self.radio_range)
        check_range("The sensing energy", self.sensing_energy, 0, MAX_JOULES)
        check_range("The radio energy", self.radio_energy, 0, MAX_JOULES)


def checked_points(what: str, points: tuple[Point, ...], fewest: int) -> tuple[Point, ...]:
    """The corners of a drawn shape, as plain floats. Raises `InputError` if they make no shape."""
    for point in points:
        if len(point) != 2:
            raise InputError(f"Each corner of {what} needs an x and a y.")
        for value in point:
            check_range(f"A coordinate of {what}", value, -MAX_METRES, MAX_METRES)
    plain = tuple((float(x), float(y)) for x, y in points)
    if len(set(plain)) < fewest:
        raise InputError(f"There must be {fewest} or more different corners in {what}.")
    return plain


def checked_outline(what: str, points: tuple[Point, ...]) -> tuple[Point, ...]:
    """The corners of an area. Raises `InputError`, naming the place, if the outline crosses itself."""
    import shapely

    plain = checked_points(what, points, 3)
    reason = shapely.is_valid_reason(shapely.Polygon(plain))
    if "[" in reason:
        x, y = (float(value) for value in reason.split("[")[1].rstrip("]").split())
        raise InputError(
            f"The outline of {what} crosses itself near ({x:.1f}, {y:.1f}). Give its corners in order around the area."
        )
    return plain


@dataclass(frozen=True)
class Wall:
    """A line through `points`; repeat the first point last for an outline.

    Each crossing multiplies detection probability by `detection` and radio range by `radio`.
    """

    points: tuple[Point, ...]
    detection: float = 0.0
    radio: float = 0.5

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", checked_points("a wall", self.points, 2))
        check_range("A wall's detection factor", self.detection, 0, 1)
        check_range("A wall's radio factor", self.radio, 0, 1)


@dataclass(frozen=True)
class Zone:
    """An area in which no sensor may be suggested."""

    points: tuple[Point, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", checked_outline("a no-go zone", self.points))


@dataclass(frozen=True)
class Site:
    """Everything about a field that is not one of its items."""

    sensor_types: tuple[SensorType, ...] = ()
    walls: tuple[Wall, ...] = ()
    zones: tuple[Zone, ...] = ()

    def __post_init__(self) -> None:
        for name in ("sensor_types", "walls", "zones"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        seen = set()
        for kind in self.sensor_types:
            if not isinstance(kind.name, str) or not kind.name or kind.name != kind.name.strip():
                raise InputError("A sensor type needs a name, with no space at either end.")
            if kind.name in seen:
                raise InputError(f"Two sensor types are both called {quoted(kind.name)}.")
            seen.add(kind.name)

    @property
    def shapes(self) -> tuple[Wall | Zone, ...]:
        return (*self.walls, *self.zones)

    @cached_property
    def segments(self) -> FloatArray:
        """One row for each straight piece of wall: x₁, y₁, x₂, y₂, detection factor, radio factor."""
        rows = [(*a, *b, w.detection, w.radio) for w in self.walls for a, b in pairwise(w.points) if a != b]
        return np.array(rows, dtype=float).reshape(-1, 6)

    @cached_property
    def wall_index(self) -> Any:
        """A shapely tree over `segments`."""
        import shapely

        return shapely.STRtree(shapely.linestrings(self.segments[:, :4].reshape(-1, 2, 2)))

    def barred(self, xy: FloatArray) -> BoolArray:
        """Which points lie in a no-go zone, or on its edge."""
        inside = np.zeros(len(xy), dtype=bool)
        for zone in self.zones:
            import shapely

            inside |= shapely.intersects_xy(shapely.Polygon(zone.points), xy[:, 0], xy[:, 1])
        return inside

    def joined(self, other: "Site") -> "Site":
        """Both sites' contents, once each. Where type names clash, `other` wins."""
        types = {kind.name: kind for kind in (*self.sensor_types, *other.sensor_types)}
        return Site(
            tuple(types.values()),
            self.walls + tuple(wall for wall in other.walls if wall not in self.walls),
            self.zones + tuple(zone for zone in other.zones if zone not in self.zones),
        )
