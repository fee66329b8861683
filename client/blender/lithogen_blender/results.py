"""Puts a result into the scene, replacing the previous one."""

import re
from pathlib import Path
from typing import Any

import bpy

from .program import UserError


def root_of(item: Any) -> Any:
    """Returns the result that an object is or belongs to, or None."""
    if item and item.lithogen.part:
        item = item.parent
    return item if item and item.lithogen.recipe else None


def current(scene: Any) -> Any:
    """Returns the result that the panel edits, or None if it has been deleted."""
    result = scene.lithogen.result
    return result if result and result.name in scene.objects else None


def sources_of(result: Any, scene: Any) -> list[Any]:
    """Returns the objects that the result grew on and that are still in the scene."""
    objects = [source.object for source in result.lithogen.sources]
    return [each for each in objects if each and each.name in scene.objects]


def grown_on(sources: list[Any], scene: Any) -> Any:
    """Returns the result that grew on exactly these objects, or None."""
    results = filter(root_of, [current(scene), *scene.objects])
    return next((each for each in results if set(sources_of(each, scene)) == set(sources)), None)


def discard(mesh: Any) -> None:
    """Removes an unused mesh, and the materials and images that were imported with it."""
    if mesh is None or mesh.users:
        return
    materials = {each for each in mesh.materials if each and "lithogen" in each}
    nodes = [node for each in materials if each.node_tree for node in each.node_tree.nodes]
    images = {node.image for node in nodes if getattr(node, "image", None)}
    bpy.data.meshes.remove(mesh)
    bpy.data.batch_remove([each for each in materials if not each.users])
    bpy.data.batch_remove([each for each in images if "lithogen" in each and not each.users])


def load(blend: Path) -> list[Any]:
    """Appends a file's meshes."""
    with bpy.data.libraries.load(str(blend)) as (theirs, ours):
        ours.meshes = theirs.meshes
    for library in [each for each in bpy.data.libraries if each.filepath == str(blend)]:
        bpy.data.libraries.remove(library)
    for mesh in ours.meshes:
        mesh.use_fake_user = False
    return list(ours.meshes)


def _replace_mesh(item: Any, mesh: Any) -> None:
    old, item.data = item.data, mesh
    discard(old)
    for material in mesh.materials:
        plain = re.sub(r"\.\d+$", "", material.name)
        if plain not in bpy.data.materials:
            material.name = plain


def import_result(blend: Path, result: Any, name: str, collection: Any) -> Any:
    """Replaces the meshes of `result`, or creates an object `name`. Other parts become children."""
    meshes = {mesh["lithogen_part"]: mesh for mesh in load(blend)}
    if not meshes:
        raise UserError("The result has no rock; try other values")
    rock = meshes.pop("rock" if "rock" in meshes else next(iter(meshes)))
    if result:
        _replace_mesh(result, rock)
    else:
        result = bpy.data.objects.new(name, rock)
        collection.objects.link(result)
    for child in [each for each in result.children if each.lithogen.part]:
        if child.lithogen.part in meshes:
            _replace_mesh(child, meshes.pop(child.lithogen.part))
        else:
            old = child.data
            bpy.data.objects.remove(child)
            discard(old)
    for part, mesh in meshes.items():
        child = bpy.data.objects.new(f"{result.name} {part}", mesh)
        child.parent, child.lithogen.part = result, part
        result.users_collection[0].objects.link(child)
    return result


def remember_surface(result: Any, sources: list[Any], surface: Any) -> None:
    """Records the sources, and shows them as wireframes so that they do not hide the rock."""
    old, result.lithogen.surface = result.lithogen.surface, surface
    discard(old)
    result.lithogen.sources.clear()
    for source in sources:
        result.lithogen.sources.add().object = source
        source.display_type, source.hide_render = "WIRE", True


def show(context: Any, result: Any, select: bool) -> None:
    """Selects the result if asked, and extends the far clip plane: a fan is kilometres wide."""
    context.view_layer.update()
    if select and context.mode == "OBJECT" and result.name in context.view_layer.objects:
        for each in context.view_layer.objects:
            each.select_set(each == result or each.parent == result)
        context.view_layer.objects.active = result
    for area in context.screen.areas if context.screen else ():
        if area.type == "VIEW_3D":
            view = area.spaces.active
            view.clip_end = max(view.clip_end, 4 * result.dimensions.length)
