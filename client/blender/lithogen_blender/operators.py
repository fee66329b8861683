"""The operators behind the panel's buttons."""

import json
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix, Vector

from . import camera, level, results, settings, surface, terrain
from .program import UserError
from .recipe import Recipe
from .job_operator import JobOperator, Status

_WITHOUT_SURFACE = ("fan",)  # The catalog does not say which inputs a phenomenon takes.


def result_to_replace(scene: Any) -> Any:
    """The result that Generate would replace, or None."""
    result = results.current(scene)
    lost = result and result.lithogen.surface and scene.lithogen.phenomenon in _WITHOUT_SURFACE
    return None if lost else result


def _terrain_arguments(context: Any, phenomenon: str, ground: Any, site: Any, folder: Path) -> Any:
    """Returns the arguments for growing at `site` on the terrain that `ground` names, the place
    of the terrain's origin, and a guess at that of the result.
    """
    has_site, unit = phenomenon in terrain.TAKES_SITE, context.scene.unit_settings.scale_length
    seen = terrain.Terrain(context, ground.terrain, ground.mask if has_site else "")
    east, north = (site - seen.middle).xy * unit
    if not has_site:
        return seen.write(folder, unit), seen.middle, seen.middle
    height = min(seen.points, key=lambda point: float((point - site).xy.length)).z
    arguments = [*seen.write(folder, unit), f"--site={east:.7g},{-north:.7g}"]
    return arguments, seen.middle, Vector((site.x, site.y, height))


class _GrowOperator(JobOperator):
    """The base of the operators that create or replace a result."""

    bl_options = {"UNDO"}

    def grow(self, context: Any, result: Any, sources: list[Any]) -> None:
        self.recipe = settings.recipe_of(context.scene)
        self.scene_name, self.result_name = context.scene.name, result.name if result else ""
        self.source_names = [each.name for each in sources]
        self.location = context.scene.cursor.location.copy()
        folder, unit = self.job.folder, context.scene.unit_settings.scale_length
        # A result keeps a copy of its source mesh, even if the source objects were deleted.
        mesh = result.lithogen.surface if result else None
        if sources:
            mesh = surface.merge(context, sources)
            self.location = sources[0].matrix_world.translation.copy()
            bpy.data.libraries.write(str(folder / "surface.blend"), {mesh})
        arguments = self.place(context, result, is_on_mesh=bool(mesh))
        arguments += ["--outputs=mesh.glb", f"--out={folder}"]
        convert = [
            bpy.app.binary_path, "--background", "--factory-startup", "--python-exit-code", "1",
            "--python", str(Path(__file__).with_name("convert.py")),
            "--", str(folder / "mesh.glb"), str(folder / "mesh.blend"), str(unit),
        ]
        try:
            self.start(context, arguments, mesh, convert)
        finally:
            results.discard(mesh)

    def place(self, context: Any, result: Any, is_on_mesh: bool) -> list[str]:
        """Settles where the result goes, and returns the arguments for that place."""
        chosen, phenomenon, arguments = context.scene.lithogen, self.recipe.phenomenon, []
        self.terrain_name, self.mask, self.site = "", chosen.mask, self.location.copy()
        stays, origin = bool(result) and not self.source_names, self.location
        if chosen.terrain and phenomenon in terrain.TAKES_TERRAIN and not is_on_mesh:
            self.terrain_name = chosen.terrain.name
            stays = stays and result.lithogen.terrain == chosen.terrain
            if stays:
                self.site = result.lithogen.site.copy()
            arguments, self.location, origin = _terrain_arguments(
                context, phenomenon, chosen, self.site, self.job.folder
            )
        context.view_layer.update()  # A script may have just moved the camera or the result.
        to_world = result.matrix_world if stays else Matrix.Translation(origin)
        view = camera.options(context.scene, to_world.inverted()) if chosen.for_camera else {}
        return [*self.recipe.arguments(lods=0, **view), *arguments]

    def is_blocked(self, context: Any) -> bool:
        result = bpy.data.objects.get(self.result_name)
        return bool(result) and any(each.mode != "OBJECT" for each in (result, *result.children))

    def finish(self, context: Any) -> str:
        if self.is_blocked(context):
            raise UserError(f"{self.result_name} is being edited; go back to Object Mode")
        scene, folder = bpy.data.scenes.get(self.scene_name, context.scene), self.job.folder
        report = json.loads((folder / "report.json").read_text())
        old = results.root_of(scene.objects.get(self.result_name))
        sources = [scene.objects[name] for name in self.source_names if name in scene.objects]
        name = settings.title(self.recipe.phenomenon)
        if old:  # Hoodoos that replace "Cube Columns" become "Cube Hoodoos".
            before = settings.title(Recipe.parse(old.lithogen.recipe).phenomenon)
            for each in filter(results.root_of, (old, *old.children)):
                each.name = each.name.replace(before, name)
        collection = context.collection if scene == context.scene else scene.collection
        if sources:
            name, collection = f"{sources[0].name} {name}", sources[0].users_collection[0]
        result = results.import_result(folder / "mesh.blend", old, name, collection)
        if site := report["statistics"].get("origin"):
            offset = Vector((site["x"], -site["z"], site["y"]))
            self.location += offset / scene.unit_settings.scale_length
        if self.source_names or self.terrain_name or not old:
            result.matrix_world = Matrix.Translation(self.location)
        result.lithogen.terrain = scene.objects.get(self.terrain_name)
        result.lithogen.mask, result.lithogen.site = self.mask, self.site
        if self.source_names:
            [mesh] = results.load(folder / "surface.blend")
            results.remember_surface(result, sources, mesh)
        self.recipe.resolved = report["request"]["parameters"]
        result.lithogen.recipe, scene.lithogen.result = self.recipe.text(), result
        shown = settings.recipe_of(scene)
        if (shown.phenomenon, shown.preset) == (self.recipe.phenomenon, self.recipe.preset):
            shown.resolved = self.recipe.resolved
            scene.lithogen.recipe = shown.text()
        results.show(context, result, select=not old)
        return f"{int(report['statistics']['triangles']):,} triangles"


class Generate(_GrowOperator, bpy.types.Operator):
    """Grow rock at the 3D cursor, or replace the result where it is"""

    bl_idname = "lithogen.generate"
    bl_label = "Generate"

    def begin(self, context: Any) -> None:
        result = result_to_replace(context.scene)
        self.grow(context, result, results.sources_of(result, context.scene) if result else [])


def _selected_meshes(context: Any) -> list[Any]:
    """Returns the selected meshes, with the active one first."""
    meshes = [each for each in context.selected_objects if each.type == "MESH"]
    return sorted(meshes, key=lambda each: bool(each != context.active_object))


class GrowOnSelection(_GrowOperator, bpy.types.Operator):
    """Turn the selected meshes into rock, decorate them as a cave, or crack them"""

    bl_idname = "lithogen.grow_on_selection"
    bl_label = "Grow on Selection"

    @classmethod
    def poll(cls, context: Any) -> bool:
        if context.scene.lithogen.phenomenon in _WITHOUT_SURFACE:
            cls.poll_message_set("This phenomenon does not grow on a mesh")
            return False
        if not _selected_meshes(context):
            cls.poll_message_set("Select a mesh first")
            return False
        return super().poll(context)

    def begin(self, context: Any) -> None:
        scene, selected = context.scene, _selected_meshes(context)
        # Selecting a result that was grown on meshes counts as selecting those meshes.
        grown = [root for root in map(results.root_of, selected) if root and root.lithogen.surface]
        plain = [each for each in selected if results.root_of(each) not in grown]
        if grown:
            sources = dict.fromkeys([*results.sources_of(grown[0], scene), *plain])
            self.grow(context, grown[0], list(sources))
        else:
            self.grow(context, results.grown_on(plain, scene), plain)


class Export(JobOperator, bpy.types.Operator):
    """Write the result's files for an engine, a film, a web page or a printer"""

    bl_idname = "lithogen.export"
    bl_label = "Export Files"
    __annotations__ = {
        "directory": bpy.props.StringProperty(subtype="DIR_PATH"),
        "purpose": bpy.props.EnumProperty(name="For", items=[
            ("game", "Game", "A baked mesh.glb, two coarser copies, and collision.glb"),
            ("film", "Film", "mesh.glb at full detail, and the volume or the heights"),
            ("web", "Web", "One small web.glb"),
            ("print", "Print", "mesh.stl, upright and in millimetres"),
            ("level", "Level", "level.json: a heightmap, the rock in chunks, and scatter points"),
            ("kit", "Kit", "kit.glb: free-standing assets, with LODs and collision"),
            ("material", "Material", "Five seamless maps, and material.mtlx"),
        ]),
        "from_window": bpy.props.BoolProperty(options={"HIDDEN", "SKIP_SAVE"}),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(results.current(context.scene)) and super().poll(context)

    def invoke(self, context: Any, event: Any) -> set[str]:
        self.from_window = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[str]:
        return self.in_background(context) if self.from_window else super().execute(context)

    def begin(self, context: Any) -> None:
        if not self.directory:
            raise UserError("Choose a folder to export to")
        result = results.current(context.scene)
        # Every result's files have the same names, so each gets a folder.
        name = f"{bpy.path.clean_name(result.name)}_{self.purpose}"
        self.folder = Path(bpy.path.abspath(self.directory), name)
        arguments, shown = (
            recipe.arguments(purpose=self.purpose, draft=False)
            for recipe in (Recipe.parse(result.lithogen.recipe), settings.recipe_of(context.scene))
        )
        if set(arguments) != set(shown):
            self.job.warnings.append("The panel's changes are not in it: Generate Again first")
        if result.lithogen.terrain:
            phenomenon = Recipe.parse(result.lithogen.recipe).phenomenon
            arguments += _terrain_arguments(
                context, phenomenon, result.lithogen, result.lithogen.site, self.job.folder
            )[0]
        self.start(context, [*arguments, f"--out={self.folder}"], result.lithogen.surface)

    def finish(self, context: Any) -> str:
        return f"Wrote {self.folder}"


class ImportLevel(bpy.types.Operator):
    """Import a level's ground, rock, stones and plants from its level.json"""

    bl_idname = "lithogen.import_level"
    bl_label = "Import Level"
    bl_options = {"UNDO"}
    __annotations__ = {
        "filepath": bpy.props.StringProperty(subtype="FILE_PATH"),
        "filter_glob": bpy.props.StringProperty(default="*.json", options={"HIDDEN"}),
        "lod": bpy.props.IntProperty(name="LOD", description="0 is the finest", min=0, max=6),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.mode == "OBJECT")

    def invoke(self, context: Any, event: Any) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[str]:
        try:
            path = Path(bpy.path.abspath(self.filepath)).resolve()
            Status.show(f"Imported {level.import_level(context, path, self.lod).name}")
        except UserError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class Cancel(bpy.types.Operator):
    """Stop the job, and keep the result as it was (Esc)"""

    bl_idname = "lithogen.cancel"
    bl_label = "Cancel"

    def execute(self, context: Any) -> set[str]:
        if Status.job:
            Status.job.cancel()
        return {"FINISHED"}


class Keep(bpy.types.Operator):
    """Keep this result as it is, so that Generate makes another"""

    bl_idname = "lithogen.keep"
    bl_label = "Keep"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: Any) -> set[str]:
        context.scene.lithogen.result = None
        settings.change(context.scene, lambda recipe: recipe.resolved.clear())
        Status.show()
        return {"FINISHED"}


class Resume(bpy.types.Operator):
    """Show the values of the selected result, so that Generate replaces it"""

    bl_idname = "lithogen.resume"
    bl_label = "Edit Selected"
    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return results.root_of(context.active_object) not in (None, results.current(context.scene))

    def execute(self, context: Any) -> set[str]:
        result = context.scene.lithogen.result = results.root_of(context.active_object)
        context.scene.lithogen.recipe = result.lithogen.recipe
        Status.show()
        return {"FINISHED"}


class Reset(bpy.types.Operator):
    """Leave this value to the preset"""

    bl_idname = "lithogen.reset"
    bl_label = "Reset"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"path": bpy.props.StringProperty()}

    def execute(self, context: Any) -> set[str]:
        def forget(recipe: Recipe) -> None:
            recipe.stated.pop(self.path, None)
            recipe.resolved.pop(self.path.removeprefix("parameters.").split(".")[0], None)

        settings.change(context.scene, forget)
        return {"FINISHED"}


class ReadCatalog(bpy.types.Operator):
    """Ask the program for its phenomena, presets and parameters"""

    bl_idname = "lithogen.read_catalog"
    bl_label = "Try Again"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> set[str]:
        try:
            settings.read_catalog()
            Status.show()
        except UserError as error:
            Status.show(str(error), failed=True)
        return {"FINISHED"}


CLASSES = (Generate, GrowOnSelection, Export, ImportLevel, Cancel, Keep, Resume, Reset, ReadCatalog)
