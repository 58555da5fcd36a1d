"""A verified plan: each item's role, the routes, and the energy account."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from psca.model.arrays import BoolArray, FloatArray, IntArray
from psca.model.field import Field
from psca.model.settings import Settings
from psca.phrases import joules


class Role(IntEnum):
    SINK = 0
    SENSING = 1
    RELAY = 2
    ASLEEP = 3
    UNREACHABLE = 4
    COVERED = 5
    UNCOVERED = 6

    @property
    def word(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The arrays have one entry for each row of `field`."""

    field: Field
    settings: Settings
    roles: IntArray
    next_hop: IntArray
    """The row of an awake sensor's next node, or -1."""
    hops: IntArray
    energy: FloatArray
    probability: FloatArray
    """A target's joint detection probability; NaN for other items."""
    sensing_energy_j: float
    all_awake_j: float
    """The energy if every sensor sensed."""
    notices: tuple[str, ...] = ()
    seconds: float = 0.0
    lower_bound_j: float | None = None
    psca_energy_j: float | None = None
    history: tuple[tuple[float, float, float], ...] = ()
    """(seconds, energy, lower bound) at each step of the search."""

    def __repr__(self) -> str:
        return f"<Plan: {self.headline}>"

    @property
    def method(self) -> str:
        return self.settings.method

    @cached_property
    def energy_j(self) -> float:
        return float(f"{math.fsum(self.energy.tolist()):.14g}")

    @property
    def radio_energy_j(self) -> float:
        return float(f"{self.energy_j - self.sensing_energy_j:.12g}")

    @property
    def proven(self) -> bool:
        """Whether no plan can use less energy."""
        return self.lower_bound_j is not None and self.lower_bound_j >= self.energy_j

    @property
    def saving(self) -> float:
        """The fraction of energy saved against keeping every sensor awake and sensing."""
        return 1 - self.energy_j / self.all_awake_j if self.all_awake_j else 0.0

    @property
    def awake(self) -> BoolArray:
        return (self.roles == Role.SENSING) | (self.roles == Role.RELAY)

    def rows(self, role: Role) -> IntArray:
        return np.flatnonzero(self.roles == role)

    @property
    def sensing(self) -> list[str]:
        """The ids of the sensing sensors. `relays`, `unreachable` and `uncovered` are alike."""
        return self.field.ids[self.rows(Role.SENSING)].tolist()

    @property
    def relays(self) -> list[str]:
        return self.field.ids[self.rows(Role.RELAY)].tolist()

    @property
    def unreachable(self) -> list[str]:
        return self.field.ids[self.rows(Role.UNREACHABLE)].tolist()

    @property
    def uncovered(self) -> list[str]:
        return self.field.ids[self.rows(Role.UNCOVERED)].tolist()

    def without_unused(self) -> Field:
        """The layout to install: the field less every sensor that is not awake."""
        return self.field.without(self.field.sensors[~self.awake[self.field.sensors]])

    @property
    def quality(self) -> str:
        """How far from the least energy the plan can be, or "" if nothing is known."""
        if self.proven:
            return "proven least"
        if self.lower_bound_j is None:
            return ""
        if self.energy_j > 1.5 * self.lower_bound_j:
            return "not proven least"
        return f"at most {math.ceil(1000 * (self.energy_j / self.lower_bound_j - 1) - 1e-9) / 10:g}% above the least"

    @property
    def headline(self) -> str:
        """Such as "69 J, proven least; PSCA needs 89 J"."""
        text = ", ".join(filter(None, [joules(self.energy_j), self.quality]))
        if self.psca_energy_j is not None and self.psca_energy_j > self.energy_j:
            text += f"; PSCA needs {joules(self.psca_energy_j)}"
        return text

    def summary(self) -> dict[str, Any]:
        """What `psca plan --json` prints."""
        return {
            "method": self.method,
            "energy_j": plain_number(self.energy_j),
            "lower_bound_j": None if self.lower_bound_j is None else plain_number(self.lower_bound_j),
            "proven": self.proven,
            "sensing": self.sensing,
            "relays": self.relays,
            "uncovered": self.uncovered,
            "unreachable": self.unreachable,
            "sensing_energy_j": plain_number(self.sensing_energy_j),
            "radio_energy_j": plain_number(self.radio_energy_j),
            "seconds": round(self.seconds, 4),
            "notices": list(self.notices),
        }


def plain_number(value: float) -> float | int:
    """69 rather than 69.0, for files that people read."""
    return int(value) if float(value).is_integer() else value
