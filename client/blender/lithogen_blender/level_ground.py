"""Builds a level's ground from its heightmap, with a material that blends its layers."""

from pathlib import Path
from typing import Any

import bpy


class _Nodes:
    """Adds shader nodes to a material. Each method returns an output socket."""

    def __init__(self, material: Any, folder: Path) -> None:
        self.tree, self.folder = material.node_tree, folder
        self.coordinates = self.tree.nodes.new("ShaderNodeTexCoord").outputs

    def node(self, kind: str, inputs: dict[Any, Any], **settings: Any) -> Any:
        node = self.tree.nodes.new(kind)
        for name, value in settings.items():
            setattr(node, name, value)
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value
        return node.outputs[0]

    def multiply_add(self, a: Any, b: Any, addend: Any = (0, 0, 0)) -> Any:
        inputs = {0: a, 1: b, 2: addend}
        return self.node("ShaderNodeVectorMath", inputs, operation="MULTIPLY_ADD")

    def image(self, name: str, repeat: float = 0, is_color: bool = False) -> Any:
        """An image that repeats every so many metres, or else lies once over the ground."""
        image = bpy.data.images.load(str(self.folder / name), check_existing=True)
        if not is_color:
            image.colorspace_settings.name = "Non-Color"
        place = self.coordinates["UV"]
        if repeat:
            place = self.multiply_add(self.coordinates["Object"], (1 / repeat,) * 3)
        extension = "REPEAT" if repeat else "EXTEND"
        return self.node("ShaderNodeTexImage", {0: place}, image=image, extension=extension)


def _make_material(folder: Path, terrain: dict[str, Any]) -> Any:
    material = bpy.data.materials.new("ground")
    material.use_nodes = True
    nodes = _Nodes(material, folder)
    sums: dict[str, Any] = dict.fromkeys(("color", "normal", "roughness"), (0, 0, 0))
    for layer in terrain["layers"]:
        weight = nodes.image(layer["weights"])
        for kind, total in sums.items():
            value = nodes.image(layer[kind], layer["repeat"], is_color=kind == "color")
            if kind == "color":
                value = nodes.multiply_add(value, layer["gain"])
            sums[kind] = nodes.multiply_add(value, weight, total)
    shader = next(node for node in nodes.tree.nodes if node.type == "BSDF_PRINCIPLED")
    tint = nodes.image(terrain["color"], is_color=True)
    for name, value in {
        "Base Color": nodes.multiply_add(sums["color"], tint),
        "Roughness": sums["roughness"],
        "Normal": nodes.node("ShaderNodeNormalMap", {"Color": sums["normal"]}),
    }.items():
        nodes.tree.links.new(value, shader.inputs[name])
    return material


def make_mesh(folder: Path, terrain: dict[str, Any]) -> Any:
    """The mesh's origin is under its north-west corner."""
    import numpy as np  # The rest of the add-on works without it.

    columns, rows, cell = terrain["columns"], terrain["rows"], terrain["cell_size"]
    levels = np.fromfile(folder / terrain["r16"], "<u2") / 65535
    low, high = terrain["min_height"], terrain["max_height"]
    row, column = np.divmod(np.arange(columns * rows), columns)
    first = np.flatnonzero((row < rows - 1) & (column < columns - 1))
    corners = (first[:, None] + [0, columns, columns + 1, 1]).ravel()
    mesh = bpy.data.meshes.new("ground")
    points = np.column_stack([column * cell, -row * cell, low + levels * (high - low)])
    mesh.from_pydata(points.tolist(), [], corners.reshape(-1, 4).tolist())
    mesh.polygons.foreach_set("use_smooth", np.ones(len(first), bool))
    # Each pixel of the weights has its middle on a vertex.
    uvs = np.column_stack([(column + 0.5) / columns, 1 - (row + 0.5) / rows])
    mesh.uv_layers.new().data.foreach_set("uv", uvs[corners].ravel())
    mesh.materials.append(_make_material(folder, terrain))
    return mesh
