"""A floor plan or aerial photo that lies under the field."""

import struct
from dataclasses import dataclass

from psca.errors import InputError
from psca.model.arrays import Point
from psca.model.limits import MAX_METRES, MAX_PICTURE_BYTES, MAX_PICTURE_PIXELS, check_positive, check_range


@dataclass(frozen=True, repr=False)
class Picture:
    """The bytes of a PNG or JPEG file, with its lower left corner at (x, y)."""

    data: bytes
    x: float = 0.0
    y: float = 0.0
    metres_per_pixel: float = 0.1
    opacity: float = 0.7

    def __post_init__(self) -> None:
        if len(self.data) > MAX_PICTURE_BYTES:
            raise InputError(f"The picture is larger than {MAX_PICTURE_BYTES // 10**6} MB, which is the limit.")
        width, height = pixel_size(self.data)
        if not 0 < width * height <= MAX_PICTURE_PIXELS:
            limit = MAX_PICTURE_PIXELS // 10**6
            raise InputError(f"The picture is {width:,} × {height:,} pixels. The limit is {limit} million.")
        for value in (self.x, self.y):
            check_range("The picture's position", value, -MAX_METRES, MAX_METRES)
        check_positive("The picture's scale", self.metres_per_pixel)
        check_range("The picture's opacity", self.opacity, 0, 1)

    def scaled(self, about: Point, factor: float) -> "Picture":
        """Grown by a factor, with the point `about` staying where it is."""
        x, y = about[0] + (self.x - about[0]) * factor, about[1] + (self.y - about[1]) * factor
        return Picture(self.data, x, y, self.metres_per_pixel * factor, self.opacity)


def pixel_size(data: bytes) -> tuple[int, int]:
    """Width and height from the file's header, so that a huge picture is refused before it is unpacked."""
    if data.startswith(b"\x89PNG\r\n\x1a\n") and len(data) >= 24:
        return struct.unpack(">II", data[16:24])
    at = 2 if data.startswith(b"\xff\xd8") else len(data)
    while at + 9 <= len(data) and data[at] == 0xFF:
        marker = data[at + 1]
        if 0xC0 <= marker <= 0xCF and marker not in (0xC4, 0xC8, 0xCC):
            height, width = struct.unpack(">HH", data[at + 5 : at + 9])
            return width, height
        at += 1 if marker == 0xFF else 2 + int.from_bytes(data[at + 2 : at + 4])
    raise InputError("The picture is not a PNG or JPEG file, or it is damaged.")
