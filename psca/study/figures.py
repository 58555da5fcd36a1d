"""What each of the paper's figures varies, and the runs that it takes."""

import math
from dataclasses import dataclass
from itertools import product

EPSILONS = (0.5, 0.6, 0.7, 0.8, 0.9)
GAIN_FIGURE = 5
GAIN_TITLE = "One sensor's gain as a share of the threshold"


@dataclass(frozen=True)
class Run:
    method: str
    sensors: int
    targets: int
    epsilon: float
    repeat: int


@dataclass(frozen=True)
class Figure:
    title: str
    sensors: int
    side: float
    targets: tuple[int, ...]
    epsilons: tuple[float, ...]
    methods: tuple[str, ...]
    shows: tuple[str, ...]
    """The result columns that it plots."""

    @property
    def across(self) -> str:
        return "epsilon" if len(self.epsilons) > 1 else "targets"

    def runs(self, repeats: int) -> list[Run]:
        """Repeat by repeat, so that a study stopped early has a little of everything."""
        return [
            Run(method, self.sensors, targets, epsilon, repeat)
            for repeat, targets, epsilon, method in product(range(repeats), self.targets, self.epsilons, self.methods)
        ]


_PLAIN, _GA, _LOCQAL = ("psca", "optimal"), ("psca", "ga", "optimal"), ("psca", "locqal", "optimal")
_TARGETS = (10, 15, 20, 25, 30)
FIGURES = {
    9: Figure("Sensing sensors, 120 sensors on 100 m", 120, 100, (10, 20, 30), EPSILONS, _PLAIN, ("sensing",)),
    10: Figure("Sensing sensors, 400 sensors on 200 m", 400, 200, (10, 20, 30), EPSILONS, _PLAIN, ("sensing",)),
    11: Figure("Sensing sensors: PSCA and the GA", 40, 50, (10,), EPSILONS, _GA, ("sensing",)),
    12: Figure("Time: PSCA and the GA", 40, 50, (10,), EPSILONS, ("psca-literal", *_GA), ("seconds",)),
    13: Figure("Awake sensors: PSCA and LoCQAL", 150, 150, _TARGETS, (0.7,), _LOCQAL, ("sensing", "relays")),
    14: Figure("Energy: PSCA and LoCQAL", 150, 150, _TARGETS, (0.7,), _LOCQAL, ("energy_j",)),
}
NUMBERS = (GAIN_FIGURE, *FIGURES)


def gain_ratios() -> list[tuple[float, float, float]]:
    """Figure 5: (ε, p, φ / Ψ)."""
    epsilons, probabilities = [k / 100 for k in range(50, 100, 5)], (0.05, 0.1, 0.2, 0.3, 0.4)
    return [(e, p, math.log1p(-p) / math.log1p(-e)) for p in probabilities for e in epsilons]
