"""The sidebar's tab."""

import textwrap
from collections.abc import Iterable
from typing import Any

import bpy

from . import operators, preferences, results, settings, terrain
from .job_operator import Status

# A label does not wrap, so text is wrapped by this estimate of a character's width.
_CHARACTER_PIXELS = 6
_MARGIN_PIXELS = 55
_TOP_CONTROLS = ("seed", "purpose", "draft")
_REPLACED_BY_SURFACE = ("width", "height", "depth", "landform", "relief", "shape")


def read_catalog() -> None:
    bpy.ops.lithogen.read_catalog()


def _draw_messages(layout: Any, context: Any) -> None:
    if not Status.messages:
        return
    pixels = context.region.width / context.preferences.system.ui_scale - _MARGIN_PIXELS
    column = layout.box().column(align=True)
    column.alert = Status.failed
    for message in Status.messages:
        for line in textwrap.wrap(message, max(12, int(pixels / _CHARACTER_PIXELS))):
            column.label(text=line)


def _draw_controls(layout: Any, scene: Any, names: Iterable[str]) -> None:
    recipe = settings.recipe_of(scene)
    group = getattr(scene, f"lithogen_{recipe.phenomenon}")
    controls = settings.controls[recipe.phenomenon]
    result = operators.result_to_replace(scene)
    idle = _REPLACED_BY_SURFACE if result and result.lithogen.surface else ()
    column = layout.column()
    for name in filter(controls.__contains__, names):
        row, control = column.row(align=True), controls[name]
        row.active = name not in idle
        is_vector = group.bl_rna.properties[name].subtype == "XYZ"
        (row.column(align=True) if is_vector else row).prop(group, name, expand=name == "purpose")
        if control.path in recipe.stated and name not in _TOP_CONTROLS:
            row.operator("lithogen.reset", text="", icon="LOOP_BACK").path = control.path


def _draw_place(layout: Any, scene: Any) -> None:
    chosen, phenomenon = scene.lithogen, settings.recipe_of(scene).phenomenon
    if phenomenon in terrain.TAKES_TERRAIN:
        layout.prop(chosen, "terrain")
    if chosen.terrain and phenomenon in terrain.TAKES_SITE:
        layout.prop_search(chosen, "mask", chosen.terrain, "vertex_groups")
    layout.prop(chosen, "for_camera")


class _Panel:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Lithogen"


class LITHOGEN_PT_main(_Panel, bpy.types.Panel):
    bl_label = "Lithogen"

    def draw(self, context: Any) -> None:
        layout, scene = self.layout, context.scene
        if not settings.catalog:
            if Status.failed:
                layout.prop(preferences.current(), "program", text="")
                layout.operator("lithogen.read_catalog")
            elif not bpy.app.timers.is_registered(read_catalog):
                bpy.app.timers.register(read_catalog)  # No class may be registered while drawing.
            _draw_messages(layout, context)
            return
        layout.prop(scene.lithogen, "phenomenon", text="")
        if settings.recipe_of(scene).phenomenon not in settings.catalog:
            return
        layout.prop(scene.lithogen, "preset")
        _draw_controls(layout, scene, _TOP_CONTROLS)
        _draw_place(layout, scene)
        buttons = layout.column(align=True)
        buttons.scale_y = 1.4
        if job := Status.job:
            text = f"{job.fraction:.0%} {job.stage}"
            if hasattr(buttons, "progress"):  # From Blender 4.0.
                buttons.progress(factor=job.fraction, text=text)
            else:
                buttons.label(text=text, icon="TIME")
            buttons.operator("lithogen.cancel", icon="CANCEL")
        else:
            again = operators.result_to_replace(scene)
            buttons.operator("lithogen.generate", text="Generate Again" if again else "Generate")
            buttons.operator("lithogen.grow_on_selection")
        if result := results.current(scene):
            row = layout.split(factor=0.7)
            row.enabled = not job
            row.label(text=result.name, icon="OUTLINER_OB_MESH")
            row.operator("lithogen.keep")
            layout.operator("lithogen.export", text="Export Files...", icon="EXPORT")
        if not job and operators.Resume.poll(context):
            layout.operator("lithogen.resume")
        layout.operator("lithogen.import_level", text="Import Level...", icon="IMPORT")
        _draw_messages(layout, context)


class _Controls(_Panel):
    bl_parent_id = "LITHOGEN_PT_main"
    layout: Any

    @classmethod
    def poll(cls, context: Any) -> bool:
        return settings.recipe_of(context.scene).phenomenon in settings.catalog

    def draw(self, context: Any) -> None:
        recipe = settings.recipe_of(context.scene)
        names = self.names(
            settings.preset_of(recipe)["prominent_parameters"],
            settings.controls[recipe.phenomenon].values(),
        )
        _draw_controls(self.layout, context.scene, names)

    def names(self, prominent: list[str], controls: Iterable[settings.Control]) -> list[str]:
        raise NotImplementedError


class LITHOGEN_PT_shape(_Controls, bpy.types.Panel):
    bl_label = "Main Parameters"

    def names(self, prominent: list[str], controls: Iterable[settings.Control]) -> list[str]:
        return prominent


class LITHOGEN_PT_more(_Controls, bpy.types.Panel):
    bl_label = "More Parameters"
    bl_options = {"DEFAULT_CLOSED"}

    def names(self, prominent: list[str], controls: Iterable[settings.Control]) -> list[str]:
        return [each.name for each in controls if each.name not in (*prominent, *_TOP_CONTROLS)]


CLASSES = (LITHOGEN_PT_main, LITHOGEN_PT_shape, LITHOGEN_PT_more)
