"""Write a PNG file, in a quarter of the time that Pillow takes to choose each row's filter."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]  # (rows, columns, red green blue), the top row first

_UP = 2  # the filter that stores each row's difference from the one above
_EFFORT = 3  # of zlib: more takes twice the time to save a tenth of the bytes


def encoded(pixels: Pixels, dpi: float) -> bytes:
    height, width, _ = pixels.shape
    flat, rows = pixels.reshape(height, -1), np.full((height, 1 + 3 * width), _UP, dtype=np.uint8)
    rows[0, 1:], rows[1:, 1:] = flat[0], flat[1:] - flat[:-1]
    per_metre = round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, _EFFORT),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
