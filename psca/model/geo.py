"""The link between a field's plane and the globe."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from psca.model.arrays import FloatArray, Point
from psca.model.limits import MAX_METRES, check_range

OFFSET_STEP = 20_000.0
"""The centre's x and y are multiples of this, so that a CSV's two coordinate pairs reveal them."""


@cache
def _ellipsoid() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


@dataclass(frozen=True)
class Georeference:
    """An azimuthal equidistant projection of WGS 84, whose centre lies at (x, y) on the plane.

    Distances are true to 0.001% within 50 km of the centre, and to 0.1% within 490 km. Arrays of
    degrees are in the order longitude, latitude.
    """

    longitude: float
    latitude: float
    x: float = 0.0
    y: float = 0.0

    def __post_init__(self) -> None:
        check_range("The longitude", self.longitude, -180, 180)
        check_range("The latitude", self.latitude, -90, 90)
        for value in (self.x, self.y):
            check_range("The projection's centre", value, -MAX_METRES, MAX_METRES)

    @classmethod
    def around(cls, degrees: FloatArray) -> "Georeference":
        """Centred on the points. Averaging unit vectors keeps that right across the date line."""
        lon, lat = np.radians(degrees).T
        x, y, z = np.mean([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return cls(round(float(centre[0]), 5), round(float(centre[1]), 5))

    @classmethod
    def through(cls, xy: Point, degrees: Point, offset: Point | None = None) -> "Georeference":
        """The projection that puts the place `degrees` at `xy`, with y pointing north at its centre."""
        check_range("The longitude", degrees[0], -180, 180)
        check_range("The latitude", degrees[1], -90, 90)
        x, y = offset or (round(xy[0] / OFFSET_STEP) * OFFSET_STEP, round(xy[1] / OFFSET_STEP) * OFFSET_STEP)
        distance = float(np.hypot(xy[0] - x, xy[1] - y))
        outward = float(np.degrees(np.arctan2(xy[0] - x, xy[1] - y)))
        back, (lon, lat) = outward + 180, degrees
        for _ in range(100):
            lon, lat, bearing = _ellipsoid().fwd(*degrees, back, distance)
            error = (outward - bearing + 180) % 360 - 180
            if abs(error) < 1e-13:
                break
            back += error
        return cls(lon, lat, x, y)

    def to_plane(self, degrees: FloatArray) -> FloatArray:
        bearing, _, distance = _ellipsoid().inv(*self._centres(len(degrees)), *degrees.T.tolist())
        angle = np.radians(bearing)
        return np.column_stack([self.x + distance * np.sin(angle), self.y + distance * np.cos(angle)])

    def to_degrees(self, xy: FloatArray) -> FloatArray:
        east, north = xy[:, 0] - self.x, xy[:, 1] - self.y
        bearing, distance = np.degrees(np.arctan2(east, north)), np.hypot(east, north)
        lon, lat, _ = _ellipsoid().fwd(*self._centres(len(xy)), bearing.tolist(), distance.tolist())
        return np.column_stack([lon, lat])

    def _centres(self, points: int) -> tuple[list[float], list[float]]:
        # Lists, because pyproj mistakes an array of one element for a scalar.
        return [self.longitude] * points, [self.latitude] * points
