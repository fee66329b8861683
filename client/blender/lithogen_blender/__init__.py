"""Lithogen in Blender. It drives the program `lithogen`, and needs nothing but bpy."""

import contextlib

import bpy

from . import job_operator, operators, panels, preferences, program, settings

bl_info = {
    "name": "Lithogen",
    "description": "Grow basalt columns, hoodoos, caves, fans and cracks",
    "author": "The Lithogen authors",
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Lithogen",
    "category": "Add Mesh",
}
_CLASSES = (preferences.Preferences, *operators.CLASSES, *panels.CLASSES)


def register() -> None:
    settings.register()
    for each in _CLASSES:
        bpy.utils.register_class(each)
    if bpy.app.background:  # In a window, the catalog is read when the panel is first shown.
        with contextlib.suppress(program.UserError):
            settings.read_catalog()


def unregister() -> None:
    job_operator.cancel()
    if bpy.app.timers.is_registered(panels.read_catalog):
        bpy.app.timers.unregister(panels.read_catalog)
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
    settings.unregister()
