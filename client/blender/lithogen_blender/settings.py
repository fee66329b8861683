"""Blender's properties, made from the catalog. Each is a view of the scene's recipe."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import bpy

from . import preferences, program
from .program import Info
from .recipe import Recipe

_VECTORS = {"rgb": "COLOR_GAMMA", "xyz": "XYZ"}
# The other options are for the command line.
_OPTIONS = (
    "draft", "max_triangles", "texture_size", "wetness", "moss", "dust", "kit_count",
    "material_size",
)
_INT_MAX = 2**31 - 1
_COMMON: list[Info] = [
    {
        "name": "seed",
        "description": "Another seed gives another rock of the same kind.",
        "type": "integer",
        "range": {"min": 0, "max": _INT_MAX, "unit": ""},
        "default": 1,
    },
    {
        "name": "output_options.purpose",
        "description": "Film: full detail and repeating maps. Game: few triangles and one atlas.",
        "type": "choice",
        "choices": ["film", "game"],
        "default": "film",
    },
]


@dataclass(frozen=True)
class Control:
    """One value of a request, such as parameters.alluvium.thickness."""

    path: str
    info: Info

    @property
    def name(self) -> str:
        return self.path.split(".", 1)[-1].replace(".", "_")


catalog: dict[str, Info] = {}
controls: dict[str, dict[str, Control]] = {}  # By phenomenon, then by name.
_groups: dict[str, type] = {}
# Blender does not copy the strings of a menu that a function gives, so they are kept here.
_menus: dict[str, list[tuple[str, str, str]]] = {}


def title(name: str) -> str:
    return name.replace("_", " ").title()


def recipe_of(scene: Any) -> Recipe:
    return Recipe.parse(scene.lithogen.recipe)


def preset_of(recipe: Recipe) -> Info:
    presets: list[Info] = catalog[recipe.phenomenon]["presets"]
    return next((each for each in presets if each["name"] == recipe.preset), presets[0])


def change(scene: Any, edit: Callable[[Recipe], object]) -> None:
    recipe = recipe_of(scene)
    edit(recipe)
    scene.lithogen.recipe = recipe.text()


def _axes(info: Info) -> str:
    return "".join(each["name"] for each in info.get("fields", []))


def _flatten(infos: list[Info], prefix: str) -> Iterator[Control]:
    """Yields a control for each leaf field. Lists, such as a hoodoo's beds, get none."""
    for info in infos:
        if info.get("repeated"):
            continue
        if info["type"] == "object" and _axes(info) not in _VECTORS:
            yield from _flatten(info["fields"], f"{prefix}{info['name']}.")
        else:
            yield Control(prefix + info["name"], info)


def _value(recipe: Recipe, control: Control) -> Any:
    if control.path in recipe.stated:
        return recipe.stated[control.path]
    value: Any = {"parameters": {**preset_of(recipe)["parameters"], **recipe.resolved}}
    for step in control.path.split("."):
        value = (value or {}).get(step)
    return control.info.get("default") if value is None else value


def _rounded(number: float) -> float:
    """Recovers the number that was typed, before Blender rounded it to float32."""
    return float(f"{number:.7g}")


def _property(control: Control) -> Any:
    info, axes, choices = control.info, _axes(control.info), control.info.get("choices", [])
    limits = (info["fields"][0] if axes else info).get("range")
    unit = f" ({limits['unit']})" if limits and limits["unit"] else ""

    def make(
        kind: Any, to_blender: Callable[[Any], Any], to_json: Callable[[Any], Any], **own: Any
    ) -> Any:
        return kind(
            name=title(control.name) + unit,
            description=info["description"].replace("`", "").rstrip("."),
            options=set(),  # Not animated.
            get=lambda self: to_blender(_value(recipe_of(self.id_data), control)),
            set=lambda self, value: change(
                self.id_data, lambda recipe: recipe.stated.update({control.path: to_json(value)})
            ),
            **own,
        )

    def index_of(value: str | None) -> int:
        """Returns the choice's index. A preset names it in full, such as LANDFORM_SHORE."""
        ending = f"_{value}".lower()
        return next((i for i, name in enumerate(choices) if ending.endswith(f"_{name}")), 0)

    def bounds(kind: type) -> dict[str, Any]:
        return {end: kind(min(limits[end], _INT_MAX)) for end in ("min", "max")} if limits else {}

    props = bpy.props
    if choices:
        items = [(name, title(name), "") for name in choices]
        return make(props.EnumProperty, index_of, choices.__getitem__, items=items)
    if axes:
        return make(
            props.FloatVectorProperty,
            lambda value: [(value or {}).get(axis, 0) for axis in axes],
            lambda vector: dict(zip(axes, map(_rounded, vector))),
            subtype=_VECTORS[axes], **bounds(float),
        )
    if info["type"] == "boolean":
        return make(props.BoolProperty, bool, bool)
    if info["type"] == "integer":
        return make(props.IntProperty, lambda value: int(value or 0), int, **bounds(int))
    if info["type"] == "number":
        subtype = "FACTOR" if bounds(float) == {"min": 0, "max": 1} else "NONE"
        return make(
            props.FloatProperty, lambda value: value or 0.0, _rounded,
            precision=3, subtype=subtype, **bounds(float),
        )
    return make(props.StringProperty, lambda value: value or "", str)


def _add_group(phenomenon: Info) -> None:
    """Registers a phenomenon's property group, such as scene.lithogen_columns."""
    name = phenomenon["name"]
    options = [info for info in phenomenon["output_options"] if info["name"] in _OPTIONS]
    found = [
        *_flatten(_COMMON, ""),
        *_flatten(options, "output_options."),
        *_flatten(phenomenon["parameters"], "parameters."),
    ]
    controls[name] = {control.name: control for control in found}
    properties = {control.name: _property(control) for control in found}
    group = type(f"Lithogen{title(name)}", (bpy.types.PropertyGroup,), {
        "__annotations__": properties
    })
    bpy.utils.register_class(group)
    setattr(bpy.types.Scene, f"lithogen_{name}", bpy.props.PointerProperty(type=group))
    _groups[name] = group


def _forget_catalog() -> None:
    for name, group in _groups.items():
        delattr(bpy.types.Scene, f"lithogen_{name}")
        bpy.utils.unregister_class(group)
    _groups.clear()
    _menus.clear()
    controls.clear()
    catalog.clear()


def _menu(infos: list[Info]) -> list[tuple[str, str, str]]:
    return [(info["name"], title(info["name"]), info["summary"]) for info in infos]


def read_catalog() -> None:
    _forget_catalog()
    catalog.update(program.catalog(preferences.current().find_program()))
    _menus[""] = _menu(list(catalog.values()))
    for name, phenomenon in catalog.items():
        _menus[name] = _menu(phenomenon["presets"])
        _add_group(phenomenon)


def _choice(field: str, menu: Callable[[Recipe], str], choose: Callable[[Recipe, str], Any]) -> Any:
    def items(self: Any, context: Any = None) -> list[tuple[str, str, str]]:
        return _menus.get(menu(recipe_of(self.id_data)), [])

    def get(self: Any) -> int:
        chosen = getattr(recipe_of(self.id_data), field)
        return next((i for i, item in enumerate(items(self)) if item[0] == chosen), 0)

    def put(self: Any, index: int) -> None:
        if index != get(self) or recipe_of(self.id_data).phenomenon not in catalog:
            change(self.id_data, lambda recipe: choose(recipe, items(self)[index][0]))

    return bpy.props.EnumProperty(name=title(field), items=items, get=get, set=put, options=set())


class SceneSettings(bpy.types.PropertyGroup):
    __annotations__ = {
        "recipe": bpy.props.StringProperty(),
        "phenomenon": _choice("phenomenon", lambda _: "", lambda r, name: r.choose(name, "")),
        "preset": _choice(
            "preset", lambda r: r.phenomenon, lambda r, name: r.choose(r.phenomenon, name)
        ),
        "result": bpy.props.PointerProperty(type=bpy.types.Object),  # The next job replaces it.
        "terrain": bpy.props.PointerProperty(
            name="Terrain", description="The rock grows on this object, around the 3D cursor",
            type=bpy.types.Object, poll=lambda _, item: item.type == "MESH",
        ),
        "mask": bpy.props.StringProperty(
            name="Mask", description="A vertex group of the terrain, painted where rock grows"
        ),
        "for_camera": bpy.props.BoolProperty(
            name="For Camera", description="Mesh finely near the camera, and coarsely far from it"
        ),
    }


class Source(bpy.types.PropertyGroup):
    __annotations__ = {"object": bpy.props.PointerProperty(type=bpy.types.Object)}


class ResultSettings(bpy.types.PropertyGroup):
    """How an object was made. Other objects have no recipe."""

    __annotations__ = {
        "recipe": bpy.props.StringProperty(),
        "part": bpy.props.StringProperty(),  # For a result's child, such as its water.
        "sources": bpy.props.CollectionProperty(type=Source),  # The objects it grew on.
        "surface": bpy.props.PointerProperty(type=bpy.types.Mesh),  # A copy of their mesh.
        "terrain": bpy.props.PointerProperty(type=bpy.types.Object),
        "mask": bpy.props.StringProperty(),
        "site": bpy.props.FloatVectorProperty(subtype="TRANSLATION"),  # On that terrain.
    }


_CLASSES = (SceneSettings, Source, ResultSettings)


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.lithogen = bpy.props.PointerProperty(type=SceneSettings)
    bpy.types.Object.lithogen = bpy.props.PointerProperty(type=ResultSettings)


def unregister() -> None:
    _forget_catalog()
    del bpy.types.Scene.lithogen, bpy.types.Object.lithogen
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
