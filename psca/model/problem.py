"""The problem that a field poses, in the only terms that a method sees: shares, links and costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from psca.model.arrays import BoolArray, FloatArray, IntArray, Sparse, row_of_each_entry
from psca.model.field import Field, Lock
from psca.model.hardware import Hardware
from psca.model.limits import SLACK
from psca.model.pairs import detections, nearest_sinks, sensor_links
from psca.model.sensing import gain
from psca.model.settings import Settings
from psca.progress import Progress

QUANTUM = 2.0**-44
"""Shares are multiples of this, so their sums are exact in any order and every method agrees on them."""


@dataclass(frozen=True, eq=False)
class Choice:
    """A method's answer: for each node of a problem, whether it senses and whether it is awake."""

    sensing: BoolArray
    awake: BoolArray

    def distance(self, other: "Choice") -> int:
        """How many switches would turn one into the other."""
        return int((self.sensing != other.sensing).sum() + (self.awake != other.awake).sum())


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose sensing and awake nodes of least cost that meet every need and form one network.

    The nodes are the sensors, then the `root`, which stands for all sinks. A target is covered when
    the shares of its sensing nodes add up to its `need`. Targets that cannot be covered and sensors
    that cannot be used have no entries, so a problem always has a solution.
    """

    shares: Sparse
    """Targets × nodes: the gain φ as a fraction of the target's threshold Ψ, at most 1."""
    need: FloatArray
    links: Sparse
    """Nodes × nodes, symmetric."""
    sensing_cost: FloatArray
    radio_cost: FloatArray
    fixed: BoolArray
    """Nodes that must be awake: the root, and sensors locked on."""

    @property
    def size(self) -> int:
        return len(self.fixed)

    @property
    def root(self) -> int:
        return self.size - 1

    @cached_property
    def by_node(self) -> Sparse:
        """`shares`, transposed."""
        return self.shares.T.tocsr()

    def mask(self, nodes: "IntArray | list[int]") -> BoolArray:
        chosen = np.zeros(self.size, dtype=bool)
        chosen[nodes] = True
        return chosen

    def energy(self, choice: Choice) -> float:
        return float(self.sensing_cost[choice.sensing].sum() + self.radio_cost[choice.awake].sum())

    def shortfall(self, sensing: BoolArray) -> FloatArray:
        """What each target still needs. It is covered at zero and below."""
        return self.need - self.shares @ sensing.astype(float)

    def components(self, awake: BoolArray) -> tuple[int, IntArray]:
        """The number of separate networks among the awake nodes, and each node's, or -1."""
        nodes = np.flatnonzero(awake)
        number, labels = connected_components(self.links[nodes][:, nodes], connection="strong")
        label = np.full(self.size, -1)
        label[nodes] = labels
        return number, label

    def allows(self, choice: Choice) -> bool:
        return bool(
            choice.awake[choice.sensing | self.fixed].all()
            and (self.shortfall(choice.sensing) <= 0).all()
            and self.components(choice.awake)[0] == 1
        )


@dataclass(frozen=True, eq=False)
class Survey:
    """A problem, with what ties it back to its field."""

    field: Field
    settings: Settings
    hardware: Hardware
    problem: Problem
    detection: Sparse
    """Targets × sensors: p, for every sensor, usable or not."""
    sink_of: IntArray
    """For each sensor, the row of the nearest sink in range, or -1."""
    usable: BoolArray
    """Sensors that have a route and are not locked off."""

    @property
    def coverable(self) -> BoolArray:
        return self.problem.need > 0


def symmetric(first: IntArray, second: IntArray, size: int) -> Sparse:
    """The adjacency matrix of undirected links."""
    ends = (np.concatenate([first, second], dtype=np.int32), np.concatenate([second, first], dtype=np.int32))
    return csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(size, size))


def threshold(epsilon: FloatArray) -> FloatArray:
    """Ψ, lowered by just under the slack, so that what a method accepts also passes verification."""
    return gain(epsilon - 0.99 * SLACK)


def survey(field: Field, settings: Settings, progress: Progress | None = None) -> Survey:
    """Build gains and links, once for any method. Near linear in the number of pairs in range."""
    progress = progress or Progress()
    hardware = Hardware.of(field, settings)
    sensors = field.sensors
    progress.report("Finding radio links", 0.0)
    sink_of = nearest_sinks(field, hardware, sensors)
    links, usable = _radio_graph(field, hardware, sink_of)
    progress.report("Finding detections", 0.2)
    detection = detections(field, hardware, settings.p_min, sensors, field.xy[field.targets])
    shares = _shares(detection, field.required(settings.epsilon), usable)
    problem = Problem(
        shares=shares,
        need=(np.diff(shares.indptr) > 0).astype(float),
        links=links,
        sensing_cost=np.append(hardware.sensing_energy[sensors], 0.0),
        radio_cost=np.append(hardware.radio_energy[sensors], 0.0),
        fixed=np.append(usable & (field.locks[sensors] == Lock.ON), True),
    )
    return Survey(field, settings, hardware, problem, detection, sink_of, usable)


def _radio_graph(field: Field, hardware: Hardware, sink_of: IntArray) -> tuple[Sparse, BoolArray]:
    """The links among sensors that have a route, and which sensors those are."""
    root = len(field.sensors)
    allowed = np.flatnonzero(field.locks[field.sensors] != Lock.OFF)
    # With no sink there is nothing to route to, which is the same as every sensor reaching it directly.
    direct = sink_of[allowed] >= 0 if len(field.sinks) else np.ones(len(allowed), dtype=bool)
    first, second = allowed[direct], np.full(int(direct.sum()), root)
    if direct.any():
        a, b = sensor_links(field, hardware, field.sensors[allowed], direct)
        first, second = np.concatenate([first, allowed[a]]), np.concatenate([second, allowed[b]])
    links = symmetric(first, second, root + 1)
    reached = np.zeros(root + 1, dtype=bool)
    reached[breadth_first_order(links, root, return_predecessors=False)] = True
    if not reached[first].all():
        links.data &= reached[links.indices]
        links.eliminate_zeros()
    return links, reached[:root]


def _shares(detection: Sparse, epsilon: FloatArray, usable: BoolArray) -> Sparse:
    target = row_of_each_entry(detection)
    share = np.minimum(gain(detection.data) / threshold(epsilon)[target], 1.0)
    share = np.floor(share / QUANTUM) * QUANTUM * usable[detection.indices]
    coverable = np.bincount(target, share, minlength=len(epsilon)) >= 1
    keep = coverable[target] & (share > 0)
    entries = (share[keep], (target[keep], detection.indices[keep].astype(np.int32)))
    return csr_array(entries, shape=(len(epsilon), len(usable) + 1))
