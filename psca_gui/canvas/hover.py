"""What is said and drawn about the item under the mouse."""

import numpy as np

from psca import Field, Kind, Lock, Role, Settings
from psca.model.arrays import FloatArray
from psca.phrases import amount, probability, rounded_down
from psca_gui.canvas.marks import Mark, Range
from psca_gui.canvas.scene import Scene


def range_rings(field: Field, settings: Settings, kind: Kind, sensor_type: str, xy: FloatArray) -> list[Mark]:
    hardware = next((each for each in field.site.sensor_types if each.name == sensor_type), settings.default_type)
    reach, radio = hardware.model.reach(settings.p_min), hardware.radio_range
    rings: list[Mark] = []
    if kind != Kind.SINK:
        rings.append(Range(xy, reach, f"sensing {amount(round(reach, 1))} m", "sensing"))
    if kind != Kind.TARGET:
        rings.append(Range(xy, radio, f"radio {amount(radio)} m", "relay", dashed=True))
    return rings


def describe(scene: Scene, settings: Settings, row: int) -> str:
    """An item's state in a few words."""
    field, role = scene.field, Role(scene.roles[row])
    if field.kinds[row] == Kind.TARGET:
        if np.isnan(scene.probability[row]):
            return "Not planned yet"
        needed = float(field.required(settings.epsilon, row))
        reached = rounded_down(scene.probability[row], 3)
        return f"{role.word.capitalize()}: detection {reached}, needs {probability(needed)}"
    words = {Role.SINK: "Routes end here", Role.UNREACHABLE: "Unreachable: it has no route to a sink"}.get(
        role, role.word.capitalize()
    )
    if scene.next_hop[row] >= 0:
        words += f", sends to {field.ids[scene.next_hop[row]]}"
    return words + {Lock.ON: " (locked awake)", Lock.OFF: " (locked asleep)"}.get(Lock(field.locks[row]), "")
