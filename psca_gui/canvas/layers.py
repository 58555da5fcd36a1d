"""The map's slow layers, each kept as a pixmap until something in it changes."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QImageReader, QPainter, QPixmap

from psca import InputError
from psca.model.picture import Picture
from psca_gui.canvas.viewport import Viewport

_LARGEST_SIDE = 6_000


class CachedLayer:
    """Redrawn only when its key changes. Parts of a key that have no equality are compared by identity."""

    def __init__(self) -> None:
        self._key: tuple[object, ...] = ()
        self.pixmap = QPixmap()

    def refresh(
        self, key: tuple[object, ...], view: Viewport, ratio: float, draw: Callable[[QPainter], None]
    ) -> QPixmap:
        key = (view, ratio, *key)
        if key != self._key:
            if key[:2] != self._key[:2]:
                self.pixmap = QPixmap(round(view.width * ratio), round(view.height * ratio))
                self.pixmap.setDevicePixelRatio(ratio)
            self._key = key
            self.pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(self.pixmap) as painter:
                draw(painter)
        return self.pixmap


def decode_picture(picture: Picture) -> QImage:
    """No larger than a screen or a page can use. Raises `InputError` if the file is damaged."""
    QImageReader.setAllocationLimit(512)
    image = QImage.fromData(picture.data)
    if image.isNull():
        raise InputError("The picture is damaged, and cannot be read.")
    if max(image.width(), image.height()) > _LARGEST_SIDE:
        keep, smooth = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        image = image.scaled(_LARGEST_SIDE, _LARGEST_SIDE, keep, smooth)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
