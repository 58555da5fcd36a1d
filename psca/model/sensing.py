"""Sensing models: how detection probability falls with distance."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from psca.errors import InputError
from psca.model.arrays import FloatArray
from psca.model.limits import MAX_METRES, SLACK, check_positive, check_range


class SensingModel(ABC):
    """Detection probability against distance, before walls and the p_min cut-off."""

    name: ClassVar[str]

    @abstractmethod
    def probability(self, distance: FloatArray) -> FloatArray:
        """p at each distance, in metres."""

    @abstractmethod
    def reach(self, p_min: float) -> float:
        """The distance beyond which p is always below `p_min` (the paper's d_max)."""

    def detection(self, distance: FloatArray, p_min: float, factor: FloatArray | float = 1.0) -> FloatArray:
        """p after walls have multiplied it by `factor`, counted as 0 below `p_min` (Section 4.4)."""
        p = self.probability(distance) * factor
        return p * ((p >= p_min - SLACK) & (distance <= self.reach(p_min) + SLACK))


@dataclass(frozen=True)
class Exponential(SensingModel):
    """p = exp(-β d), the paper's model (Equation 5)."""

    name = "exponential"
    beta: float = 0.0975

    def __post_init__(self) -> None:
        check_positive("The fall-off β", self.beta)

    def probability(self, distance: FloatArray) -> FloatArray:
        return np.exp(-self.beta * distance)

    def reach(self, p_min: float) -> float:
        return min(-math.log(p_min) / self.beta, MAX_METRES)


@dataclass(frozen=True)
class Elfes(SensingModel):
    """Certain up to r - rₑ, then exp(-λ (d - r + rₑ)^γ) up to r + rₑ, then 0."""

    name = "elfes"
    radius: float = 12.0
    uncertainty: float = 6.0
    decay: float = 0.15
    exponent: float = 1.0

    def __post_init__(self) -> None:
        check_positive("The radius r", self.radius)
        check_range("The uncertainty rₑ", self.uncertainty, 0, self.radius)
        check_positive("The decay λ", self.decay)
        check_range("The exponent γ", self.exponent, 0.05, 10)

    def probability(self, distance: FloatArray) -> FloatArray:
        beyond = np.maximum(distance - self.radius + self.uncertainty, 0)
        inside = distance <= self.radius + self.uncertainty + SLACK
        return np.exp(-self.decay * beyond**self.exponent) * inside

    def reach(self, p_min: float) -> float:
        log_fade = math.log(-math.log(p_min) / self.decay) / self.exponent
        fade = math.exp(min(log_fade, math.log(MAX_METRES)))
        return self.radius - self.uncertainty + min(fade, 2 * self.uncertainty)


@dataclass(frozen=True)
class LogNormal(SensingModel):
    """Shadowing: p = Q((threshold - P(d)) / σ), where P(d) = P₀ - 10 α log₁₀(d / d₀), in dB."""

    name = "log-normal"
    power_db: float = -40.0
    threshold_db: float = -70.0
    path_loss: float = 3.0
    sigma_db: float = 4.0
    reference_distance: float = 1.0

    def __post_init__(self) -> None:
        check_range("The power P₀", self.power_db, -500, 500)
        check_range("The threshold", self.threshold_db, -500, 500)
        check_range("The path loss exponent α", self.path_loss, 0.1, 20)
        check_range("The spread σ", self.sigma_db, 0, 100, inclusive=False)
        check_positive("The reference distance d₀", self.reference_distance)

    def probability(self, distance: FloatArray) -> FloatArray:
        from scipy.special import ndtr

        with np.errstate(divide="ignore"):
            power = self.power_db - 10 * self.path_loss * np.log10(distance / self.reference_distance)
        return ndtr((power - self.threshold_db) / self.sigma_db)

    def reach(self, p_min: float) -> float:
        from scipy.special import ndtri

        margin = self.power_db - self.threshold_db - self.sigma_db * float(ndtri(p_min))
        return min(self.reference_distance * 10 ** min(margin / (10 * self.path_loss), 30), MAX_METRES)


@dataclass(frozen=True)
class Disc(SensingModel):
    """The same probability everywhere within a radius, and none outside."""

    name = "disc"
    radius: float = 10.0
    inside: float = 1.0

    def __post_init__(self) -> None:
        check_positive("The radius", self.radius)
        check_range("The probability inside the disc", self.inside, 0, 1)

    def probability(self, distance: FloatArray) -> FloatArray:
        return np.where(distance <= self.radius + SLACK, float(self.inside), 0.0)

    def reach(self, p_min: float) -> float:
        return self.radius if self.inside >= p_min - SLACK else 0.0


@dataclass(frozen=True)
class Measured(SensingModel):
    """Straight lines through (distance, probability) points from a range test.

    Nearer than the first point, p is that point's. Beyond the last, it is 0.
    """

    name = "table"
    points: tuple[tuple[float, float], ...] = ((0.0, 1.0), (5.0, 0.8), (10.0, 0.5), (20.0, 0.1))

    def __post_init__(self) -> None:
        if len(self.points) < 2 or any(len(point) != 2 for point in self.points):
            raise InputError("A measured table needs two or more rows of distance and probability.")
        for row, (distance, p) in enumerate(self.points, 1):
            check_range(f"The distance in row {row}", distance, 0, MAX_METRES)
            check_range(f"The probability in row {row}", p, 0, 1)
        points = tuple(sorted((float(d), float(p)) for d, p in self.points))
        for (near, _), (far, _) in pairwise(points):
            if near == far:
                raise InputError(f"The measured table gives the distance {near:g} m twice.")
        object.__setattr__(self, "points", points)

    def probability(self, distance: FloatArray) -> FloatArray:
        at, p = np.array(self.points).T
        return np.interp(distance, at, p) * (distance <= at[-1] + SLACK)

    def reach(self, p_min: float) -> float:
        if self.points[-1][1] >= p_min - SLACK:
            return self.points[-1][0]
        for (near, high), (far, low) in reversed(list(pairwise(self.points))):
            if high >= p_min - SLACK:
                return near + (far - near) * max(high - p_min, 0) / (high - low)
        return 0.0


MODELS: dict[str, type[SensingModel]] = {model.name: model for model in (Exponential, Elfes, LogNormal, Disc, Measured)}


def gain(probability: FloatArray) -> FloatArray:
    """Detection gain φ = -ln(1 - p) (Section 4.1). Of ε, it is the threshold Ψ.

    A certain detection gets a large finite gain, so that sums and products stay numbers.
    """
    return -np.log(np.maximum(1 - probability, 1e-30))
