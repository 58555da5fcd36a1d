"""What the map shows: the field as it is now, in the roles of the latest plan."""

from dataclasses import dataclass

import numpy as np

from psca import Field, Kind, Plan, Role
from psca.model.arrays import FloatArray, IntArray

LAYERS = ("heat", "contour", "probability", "names", "routes", *(role.word for role in Role))
_UNPLANNED = np.array([Role.SINK, Role.ASLEEP, Role.COVERED])[[Kind.SINK, Kind.SENSOR, Kind.TARGET]]


@dataclass(frozen=True, eq=False)
class Scene:
    field: Field
    roles: IntArray
    next_hop: IntArray
    probability: FloatArray

    @classmethod
    def of(cls, field: Field, plan: Plan | None) -> "Scene":
        """The plan may be for an earlier version of the field."""
        if plan and plan.field.ids is field.ids:
            return cls(field, plan.roles, plan.next_hop, plan.probability)
        roles, next_hop, probability = (_UNPLANNED[field.kinds], np.full(len(field), -1), np.full(len(field), np.nan))
        if plan:
            then = field.rows_in(plan.field)
            now = np.flatnonzero(then >= 0)
            row_now = np.full(len(plan.field) + 1, -1)
            row_now[then[now]] = now
            roles[now], probability[now] = plan.roles[then[now]], plan.probability[then[now]]
            next_hop[now] = row_now[plan.next_hop[then[now]]]
        return cls(field, roles, next_hop, probability)

    def shown(self, layers: frozenset[str]) -> IntArray:
        """The rows whose role is switched on."""
        return np.flatnonzero(np.array([role.word in layers for role in Role])[self.roles])
