"""Converts greyscale images to the masks of a request."""

from typing import Any

import numpy as np

from lithogen.errors import InvalidRequest
from lithogen.geometry import Terrain


def to_terrain(name: str, picture: Any) -> Terrain:
    """White is True, 255 in uint8, 65535 in uint16, and else 1 or the highest value over it.

    Integers of only 0 and 1 are a binary mask.
    """
    if isinstance(picture, Terrain):
        return picture
    field = f"masks[{name!r}]"
    if isinstance(picture, np.ma.MaskedArray) and picture.mask.any():
        raise InvalidRequest(f"{field} has masked values; fill them first", field="masks")
    try:
        levels = np.asarray(picture)
    except ValueError as error:
        raise InvalidRequest(f"{field}: {error}", field="masks") from None
    if levels.dtype.kind not in "biuf":
        kind = type(picture).__name__
        raise InvalidRequest(f"{field} is a {kind}; give an array of numbers", field="masks")
    if levels.ndim != 2 or min(levels.shape) < 2:
        wanted = "(rows, columns), each at least 2"
        raise InvalidRequest(f"{field} has the shape {levels.shape}; give {wanted}", field="masks")
    if not np.isfinite(levels).all():
        raise InvalidRequest(f"{field} has NaN or infinite values; fill them first", field="masks")
    white = 256**levels.itemsize - 1 if levels.dtype.kind == "u" and levels.itemsize <= 2 else 1
    if white > 1 and levels.max() == 1:
        white = 1
    return Terrain(levels.astype(np.float32) / np.float32(white), cell_size=1)
