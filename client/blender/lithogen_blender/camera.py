"""Converts the scene's camera to the options that mesh the rock for it."""

import math
from typing import Any

from mathutils import Vector

from .program import UserError

_SCREEN_ERROR_PIXELS = 3
_MIN_PIXELS, _MAX_PIXELS = 16, 4096


def options(scene: Any, to_result: Any) -> dict[str, Any]:
    """`to_result` is the matrix from the world to the result's own frame."""
    camera, render = scene.camera, scene.render
    if not camera or camera.type != "CAMERA" or camera.data.type != "PERSP":
        raise UserError("For Camera needs a perspective camera in the scene")
    unit = scene.unit_settings.scale_length

    def place(point: Vector) -> list[float]:
        x, y, z = to_result @ camera.matrix_world @ point * unit
        return [x, z, -y]

    corner = camera.data.view_frame(scene=scene)[0]
    shrink = min(_MAX_PIXELS / max(render.resolution_x, render.resolution_y), 1)
    return {
        "camera_position": place(Vector()),
        "camera_target": place(Vector((0, 0, -1 / unit))),
        "field_of_view": math.degrees(2 * math.atan(abs(corner.y / corner.z))),
        "preview_width": max(int(render.resolution_x * shrink), _MIN_PIXELS),
        "preview_height": max(int(render.resolution_y * shrink), _MIN_PIXELS),
        "screen_error": _SCREEN_ERROR_PIXELS,
    }
