"""Names and probabilities beside items, thinned out so that none hides another."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from psca import Kind, Role
from psca.model.arrays import FloatArray, IntArray
from psca.phrases import rounded_down
from psca_gui.canvas.scene import Scene
from psca_gui.canvas.viewport import Viewport
from psca_gui.theme import Colours, faded

_CELL = 4
_PIXELS_EACH = (
    ((Role.SINK,), 2_000),
    ((Role.UNCOVERED,), 3_000),
    ((Role.COVERED,), 3_000),
    ((Role.SENSING, Role.RELAY), 4_000),
    ((Role.ASLEEP, Role.UNREACHABLE), 9_000),
)
"""In order of importance: roles, and the room that each label needs before those roles get any."""


def small_font(painter: QPainter, pixels: int = 11) -> QFontMetricsF:
    font = QFont(painter.font())
    font.setPixelSize(pixels)
    painter.setFont(font)
    return QFontMetricsF(font, painter.device())


def draw_tag(painter: QPainter, box: QRectF, text: str, colour: str, c: Colours, opacity: float = 0.72) -> None:
    painter.fillRect(box, faded(c.surface, opacity))
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine, text)


def draw_labels(
    painter: QPainter,
    view: Viewport,
    scene: Scene,
    rows: IntArray,
    screen: FloatArray,
    layers: frozenset[str],
    c: Colours,
) -> None:
    """`rows` are the items in view, and `screen` their places."""
    metrics, roles = small_font(painter), scene.roles[rows]
    taken = np.zeros((int(view.height) // _CELL + 2, int(view.width) // _CELL + 2), dtype=bool)
    solid = (screen[(roles != Role.ASLEEP) & (roles != Role.UNREACHABLE)] // _CELL).astype(int)
    taken[np.clip(solid[:, 1], 0, len(taken) - 1), np.clip(solid[:, 0], 0, taken.shape[1] - 1)] = True
    wanted, height = 0, metrics.height()
    for group, room in _PIXELS_EACH:
        members = np.flatnonzero(np.isin(roles, group))
        if (wanted + len(members)) * room > view.width * view.height:
            continue
        wanted += len(members)
        for row, (x, y) in zip(rows[members].tolist(), screen[members].tolist(), strict=True):
            if not (text := _text(scene, row, layers)):
                continue
            width = metrics.horizontalAdvance(text) + 4
            beside = ((x + 9, y - height / 2), (x - 9 - width, y - height / 2))
            for left, top in (*beside, (x - width / 2, y - 8 - height), (x - width / 2, y + 8)):
                if left < 0 or top < 0 or left + width > view.width or top + height > view.height:
                    continue
                cells = taken[
                    int(top) // _CELL : int(top + height) // _CELL + 1,
                    int(left) // _CELL : int(left + width) // _CELL + 1,
                ]
                if not cells.any():
                    cells[:] = True
                    colour = {Role.UNCOVERED: c.bad, Role.COVERED: c.text, Role.SINK: c.sink}.get(group[0], c.muted)
                    strong = group[0] in (Role.UNCOVERED, Role.COVERED, Role.SINK)
                    draw_tag(painter, QRectF(left, top, width, height), text, colour, c, 0.72 if strong else 0.35)
                    break


def _text(scene: Scene, row: int, layers: frozenset[str]) -> str:
    name = scene.field.ids[row] if "names" in layers else ""
    parts = [name if len(name) <= 20 else name[:9] + "…" + name[-9:]]
    if "probability" in layers and scene.field.kinds[row] == Kind.TARGET and not np.isnan(scene.probability[row]):
        parts.append(rounded_down(scene.probability[row], 2))
    return " ".join(parts).strip()
