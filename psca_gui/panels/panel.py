"""The base of panels that are costly to fill."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from psca_gui.canvas.view import Canvas


class Panel(QWidget):
    """`refresh` runs only while the panel is on show, and only a few times a second during a drag."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.document, self.live = canvas, canvas.document, canvas.live
        self.owner = f"panel {id(self)}"
        """The name under which it puts marks on the map. They go when it is hidden."""
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.refresh)

    def refresh(self) -> None:
        raise NotImplementedError

    def schedule(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start(120 if self.document.previewing else 0)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
        self.canvas.set_marks(self.owner, [])
