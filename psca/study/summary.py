"""A figure's curves: means and 95% intervals over the repeats."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from psca.model.arrays import FloatArray
from psca.study.figures import FIGURES, GAIN_FIGURE, GAIN_TITLE, gain_ratios
from psca.study.trial import Result

AXIS_LABELS = {
    "epsilon": "Required probability ε",
    "targets": "Targets",
    "sensing": "Sensing sensors",
    "relays": "Sensors",
    "energy_j": "Energy (J)",
    "seconds": "Time (s)",
}


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    method: str
    variant: int
    """Which of a method's curves this is, where it has several."""
    x: FloatArray
    mean: FloatArray
    margin: FloatArray


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    logarithmic: bool
    curves: list[Curve]


def chart(number: int, results: Iterable[Result]) -> Chart:
    """Runs that are not valid are left out."""
    if number == GAIN_FIGURE:
        table = np.array(gain_ratios())
        parts = [table[table[:, 1] == p] for p in np.unique(table[:, 1])]
        curves = [Curve(f"p = {t[0, 1]:g}", "", k, t[:, 0], 100 * t[:, 2], 0 * t[:, 0]) for k, t in enumerate(parts)]
        return Chart(f"Figure 5. {GAIN_TITLE}", AXIS_LABELS["epsilon"], "Gain φ / threshold Ψ (%)", False, curves)
    figure = FIGURES[number]
    by_targets = figure.across == "epsilon" and len(figure.targets) > 1
    samples: dict[tuple[int, int, str], dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        run = result.run
        for k, column in enumerate(figure.shows if result.valid else ()):
            label = run.method + (f", {run.targets} targets" if by_targets else f", {column}" * (len(figure.shows) > 1))
            key = (figure.methods.index(run.method), figure.targets.index(run.targets) if by_targets else k, label)
            samples[key][getattr(run, figure.across)].append(getattr(result, column))
    curves = []
    for (method, variant, label), points in sorted(samples.items()):
        means, margins = np.array([mean_and_margin(points[x]) for x in sorted(points)]).T
        curves.append(Curve(label, figure.methods[method], variant, np.array(sorted(points)), means, margins))
    labels = AXIS_LABELS[figure.across], AXIS_LABELS[figure.shows[-1]]
    return Chart(f"Figure {number}. {figure.title}", *labels, figure.shows == ("seconds",), curves)


def mean_and_margin(values: list[float]) -> tuple[float, float]:
    """The mean, and half the width of its 95% interval by Student's t."""
    from scipy.special import stdtrit

    n = len(values)
    margin = float(stdtrit(n - 1, 0.975) * np.std(values, ddof=1) / np.sqrt(n)) if n > 1 else 0.0
    return float(np.mean(values)), margin
