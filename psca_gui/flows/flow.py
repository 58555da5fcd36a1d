"""What the flows share."""

from PySide6.QtWidgets import QMainWindow

from psca import Cancelled, InputError, Plan
from psca_gui.canvas.view import Canvas
from psca_gui.dialogs.waiting import Waiting


class Flow:
    """A command may raise `Cancelled` to end quietly, or `InputError` to end with a message."""

    def __init__(self, window: QMainWindow, canvas: Canvas) -> None:
        self.window, self.canvas, self.document, self.live = window, canvas, canvas.document, canvas.live

    def tell(self, text: str) -> None:
        self.window.statusBar().showMessage(text, 8000)

    def current_plan(self) -> Plan:
        """The plan for the field as it is now, waiting for it if need be. Never a stale one."""
        live = self.live
        if live.current is None and live.phase:
            dialog = Waiting(self.window, "Waiting for the plan")

            def check() -> None:
                if live.current or not live.phase:
                    dialog.accept()

            live.status_changed.connect(check)
            arrived = dialog.wait()
            live.status_changed.disconnect(check)
            if not arrived:
                raise Cancelled
        if live.current is None:
            raise InputError(f"There is no plan for the field as it is now. {live.failure}")
        return live.current
