"""Qt for callers that have no window, such as the command line."""

import sys

from PySide6.QtWidgets import QApplication

_application: list[QApplication] = []


def ensure_application() -> None:
    if QApplication.instance() is None:
        # Elsewhere the native platform needs no display, and the offscreen one finds no fonts.
        _application.append(QApplication(["psca", "-platform", "offscreen"] if sys.platform == "linux" else ["psca"]))
