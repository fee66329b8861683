"""Runs inside a Blender with no window, which has the add-on."""

import json
import math
import os
import subprocess
import unittest
from pathlib import Path
from unittest import mock

import bpy
from lithogen_blender.job_operator import Status
from mathutils import Matrix, Quaternion, Vector
from mathutils.bvhtree import BVHTree

PROGRAM = os.environ["LITHOGEN_BIN"] + "/lithogen"
ops = bpy.ops.lithogen


def state(**values):
    scene = bpy.context.scene
    group = getattr(scene, f"lithogen_{scene.lithogen.phenomenon}")
    for name, value in values.items():
        setattr(group, name, value)
    return group


def small():
    return state(width=4, height=4, depth=4, voxel_size=0.1, heat_cells=12, texture_size=64)


def result():
    return bpy.context.scene.lithogen.result


def corners(item):
    bpy.context.view_layer.update()
    seen = item.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return [seen.matrix_world @ vertex.co for vertex in seen.data.vertices]


def bounds(*items):
    axes = list(zip(*(point for item in items for point in corners(item))))
    return [end(axis) for end in (min, max) for axis in axes]


def census():
    kinds = ("objects", "meshes", "materials", "images", "libraries")
    return {kind: len(getattr(bpy.data, kind)) for kind in kinds}


def block(location, scale, turn=0):
    bpy.ops.mesh.primitive_cube_add(location=location, rotation=(0, 0, turn))
    bpy.context.object.scale = scale
    return bpy.context.object


class Checks(unittest.TestCase):
    def setUp(self):
        bpy.ops.wm.read_homefile(use_empty=True)
        self.settings = bpy.context.scene.lithogen
        self.preferences = bpy.context.preferences.addons["lithogen_blender"].preferences

    def painted_slope(self):
        """40 m of ground that rises to the north-east, with a mask over its northern half."""
        bpy.ops.mesh.primitive_grid_add(
            x_subdivisions=40, y_subdivisions=40, size=40, location=(100, 200, 30)
        )
        ground = bpy.context.object
        group = ground.vertex_groups.new(name="Rock")
        for vertex in ground.data.vertices:
            vertex.co.z = 0.05 * vertex.co.x + 0.1 * vertex.co.y
            group.add([vertex.index], float(vertex.co.y > 5), "REPLACE")
        self.settings.terrain, self.settings.mask = ground, "Rock"
        bpy.context.scene.cursor.location = (108, 205, 0)
        small()
        state(width=10, depth=10, voxel_size=0.15, column_diameter=0.8)

    def test_grows_on_a_terrain_within_its_mask(self):
        self.painted_slope()
        ops.generate()
        low_x, low_y, _, high_x, high_y, _ = bounds(result())
        for got, wanted in zip((low_x, low_y, high_x, high_y), (103, 200, 113, 210)):
            self.assertAlmostEqual(got, wanted, delta=0.3)
        rises = [(y, z - 30 - 0.05 * (x - 100) - 0.1 * (y - 200)) for x, y, z in corners(result())]
        self.assertGreater(max(rise for y, rise in rises if y > 206), 1)
        self.assertAlmostEqual(max(rise for y, rise in rises if y < 203), 0, delta=0.3)
        self.settings.terrain.vertex_groups["Rock"].name = "Other"
        with self.assertRaisesRegex(RuntimeError, "has no vertex group Rock"):
            ops.generate()

    def test_exports_a_level_and_imports_it_with_instances(self):
        self.painted_slope()
        ops.generate()
        wanted, site = bounds(result()), result().location.copy()
        for purpose, name in (("level", "level.json"), ("kit", "kit.glb"),
                              ("material", "material.mtlx")):
            ops.export(directory=os.getcwd(), purpose=purpose)
            self.assertTrue(Path(f"Columns_{purpose}", name).exists())
        level = json.loads(Path("Columns_level/level.json").read_text())
        bpy.ops.wm.read_homefile(use_empty=True)
        ops.import_level(filepath="Columns_level/level.json")
        x, y, z = level["origin"]
        zero = bpy.data.objects["Columns_level"].location = site + Vector((x, -z, y))
        chunks = [bpy.data.objects[chunk["name"]] for chunk in level["chunks"]]
        self.assertAlmostEqual(bounds(*chunks)[5], wanted[5], delta=0.2)
        for i in (0, 1, 3, 4):
            self.assertAlmostEqual(bounds(bpy.data.objects["ground"])[i], wanted[i], delta=0.3)
        self.assertEqual([each.name for each in bpy.data.materials if "." in each.name], [])
        lines = Path("Columns_level/scatter.csv").read_text().split()
        rows = [line.split(",") for line in lines[1:]]
        copies = [
            (each.object.name, each.matrix_world.copy())
            for each in bpy.context.evaluated_depsgraph_get().object_instances if each.is_instance
        ]
        self.assertEqual(len(copies), len(rows))
        name, *numbers = rows[0]
        px, py, pz, qx, qy, qz, qw, scale = map(float, numbers)
        placed = Matrix.LocRotScale(
            zero + Vector((px, -pz, py)), Quaternion((qw, qx, -qz, qy)), (scale,) * 3
        )
        tip = Vector((1, 2, 3))
        self.assertLess(min((m @ tip - placed @ tip).length for n, m in copies if n == name), 0.01)
        Path("Columns_level/prototypes.glb").unlink()
        with self.assertRaisesRegex(RuntimeError, "prototypes.glb is missing"):
            ops.import_level(filepath="Columns_level/level.json")

    def test_grows_for_the_camera(self):
        small()
        self.settings.for_camera = True
        with self.assertRaisesRegex(RuntimeError, "needs a perspective camera"):
            ops.generate()
        bpy.context.scene.cursor.location = (50, 0, 0)
        bpy.ops.object.camera_add(location=(54, 0, 2), rotation=(math.pi / 2, 0, math.pi / 2))
        bpy.context.scene.camera = bpy.context.object
        bpy.context.scene.render.resolution_x = bpy.context.scene.render.resolution_y = 500
        ops.generate()
        seen = len(corners(result()))
        bpy.context.scene.camera.rotation_euler.z += math.pi
        ops.generate()
        self.assertGreater(seen, 2 * len(corners(result())))

    def test_calls_no_server_while_blender_is_offline(self):
        self.preferences.server = os.environ["TEST_SERVER"]
        self.addCleanup(setattr, self.preferences, "server", "")
        with mock.patch("lithogen_blender.preferences.bpy", wraps=bpy) as offline:
            offline.context, offline.app.online_access = bpy.context, False
            with self.assertRaisesRegex(RuntimeError, "Allow Online Access"):
                ops.generate()

    def assert_near(self, first, second, delta):
        self.assertLess(max(abs(a - b) for a, b in zip(first, second)), delta, (first, second))

    def test_the_panel_has_the_catalog_and_each_preset_s_values(self):
        for name in ("hoodoos", "speleothems", "fan", "cracks", "columns"):
            info = json.loads(subprocess.check_output([PROGRAM, "describe", name, "--json"]))
            self.settings.phenomenon = name
            for preset in info["presets"]:
                self.settings.preset = preset["name"]
                for key, value in preset["parameters"].items():
                    if isinstance(value, str):
                        self.assertTrue(value.lower().endswith(getattr(state(), key)), key)
                    elif isinstance(value, (int, float)):
                        self.assertTrue(math.isclose(getattr(state(), key), value, rel_tol=1e-6))
        self.assertEqual(state(maturity=1).bl_rna.properties["maturity"].hard_max, 1)
        self.settings.preset = "tower"
        self.assertLess(state().maturity, 1)

    def test_a_result_is_textured_and_replaced_in_place(self):
        small().rock_color = (0.5, 0.25, 0)
        bpy.context.scene.cursor.location = (5, 6, 7)
        ops.generate()
        rock, before = result(), census()
        self.assert_near(bounds(rock)[:5], (3, 4, 7, 7, 8), 0.3)
        self.assertEqual([child.lithogen.part for child in rock.children], ["water"])
        for material in rock.data.materials:
            images = [node.image for node in material.node_tree.nodes if node.type == "TEX_IMAGE"]
            self.assertEqual([tuple(image.size) for image in images], [(64, 64)] * 3)
        ran = json.loads(rock.lithogen.recipe)["resolved"]
        self.assertEqual((ran["voxel_size"], ran["rock_color"]["g"]), (0.1, 0.25))

        rock.name, rock.location.x, count = "Mine", -20, len(rock.data.vertices)
        rock.modifiers.new("Kept", "TRIANGULATE")
        state(seed=2)
        ops.generate()
        self.assertEqual((result(), rock.name, rock.location.x), (rock, "Mine", -20))
        self.assertEqual(rock.modifiers.keys(), ["Kept"])
        self.assertNotEqual(len(rock.data.vertices), count)
        # Seeds may differ in their materials, so the first one shows whether any are left behind.
        state(seed=1)
        ops.generate()
        self.assertEqual(census(), before)
        state(seed=2)
        ops.generate()

        ops.keep()
        state(seed=3, purpose="game", max_triangles=2000, texture_size=256)
        ops.generate()
        self.assertNotEqual(result(), rock)
        self.assertLessEqual(len(result().data.polygons), 2000)
        bpy.context.view_layer.objects.active = rock.children[0]
        ops.resume()
        self.assertEqual((result(), state().seed, state().purpose), (rock, 2, "film"))

    def test_rock_lands_on_the_selection_and_is_exported(self):
        wall = block((30, -20, 5), (3, 1, 2), turn=0.5)
        wall.modifiers.new("Twice", "ARRAY").relative_offset_displace = (0, 0, 1)
        foot = block((31, -22, 4), (-1, 1.5, 1))
        wall.select_set(True)
        state(draft=True, texture_size=64, column_diameter=0.6)
        ops.grow_on_selection()
        rock = result()
        self.assert_near(bounds(rock), bounds(wall, foot), 0.8)
        tree = BVHTree.FromPolygons(corners(rock), [face.vertices for face in rock.data.polygons])
        self.assertLess(max(tree.find_nearest(point)[3] for point in corners(foot)), 1)
        self.assertEqual((wall.display_type, wall.hide_render), ("WIRE", True))

        bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("cliff.blend"))
        bpy.ops.wm.open_mainfile(filepath=os.path.abspath("cliff.blend"))
        rock, before = result(), census()
        self.assertTrue(all(image.packed_file for image in bpy.data.images))
        wall, foot = (bpy.data.objects[name] for name in ("Cube", "Cube.001"))
        wall.modifiers.clear()
        foot.location.x += 2
        ops.grow_on_selection()  # The rock is selected, and stands for its block-out.
        self.assertEqual((result(), census()), (rock, before))
        self.assert_near(bounds(rock), bounds(wall, foot), 0.8)

        shape = bounds(rock)
        bpy.data.batch_remove([wall, foot])
        ops.generate()
        self.assert_near(bounds(rock), shape, 1e-4)
        state(purpose="game", max_triangles=2000, texture_size=256)
        ops.generate()
        state(column_diameter=0.3)
        ops.export(directory="//engine", purpose="game")
        self.assertIn("Generate Again", " ".join(Status.messages))
        [folder] = Path("engine").iterdir()
        self.assertLessEqual({"mesh_lod2.glb", "collision.glb"}, set(os.listdir(folder)))
        read = json.loads(subprocess.check_output([PROGRAM, "inspect", folder / "mesh.glb"]))
        (west, low, north), (east, high, south) = read["min"], read["max"]
        ends = [rock.location + Vector(end) for end in [(west, -south, low), (east, -north, high)]]
        self.assert_near([*ends[0], *ends[1]], shape, 0.4)

    def test_a_scene_in_centimetres(self):
        bpy.context.scene.unit_settings.scale_length = 0.01
        body = block((1000, 0, 0), (200, 100, 150))
        state(draft=True, texture_size=64, column_diameter=0.5)
        ops.grow_on_selection()
        self.assert_near(bounds(result()), bounds(body), 60)

    def test_cracks_keep_the_selection_s_uvs(self):
        bpy.ops.mesh.primitive_plane_add(size=1)
        for corner in bpy.context.object.data.uv_layers[0].data:
            corner.uv *= 0.5
        self.settings.phenomenon, self.settings.preset = "cracks", "marble"
        state(cells=10, resolution=64)
        ops.grow_on_selection()
        mesh = result().data
        for loop, corner in zip(mesh.loops, mesh.uv_layers[0].data):
            x, y, _ = mesh.vertices[loop.vertex_index].co
            self.assert_near(corner.uv, (x / 2 + 0.25, y / 2 + 0.25), 0.01)

    def test_a_failure_is_explained_and_changes_nothing(self):
        small()
        ops.generate()
        before = census()
        state(voxel_size=0.001, width=5000)
        with self.assertRaisesRegex(RuntimeError, "voxel_size|width|column_diameter"):
            ops.generate()
        self.assertEqual(census(), before)
        block((0, 0, 0), (1, 1, 1)).data.clear_geometry()
        with self.assertRaisesRegex(RuntimeError, "Cube has no faces"):
            ops.grow_on_selection()
        self.addCleanup(setattr, self.preferences, "program", "")
        self.preferences.program = "/nowhere"
        with self.assertRaisesRegex(RuntimeError, "no program lithogen at /nowhere"):
            ops.generate()
        self.preferences.program = os.environ["LITHOGEN_BIN"]
        self.assertEqual(state().width, 5000)

    def test_a_server_can_do_the_work(self):
        self.addCleanup(setattr, self.preferences, "server", "")
        self.preferences.server = os.environ["TEST_SERVER"]
        small()
        with self.assertRaisesRegex(RuntimeError, "key"):
            ops.generate()
        self.preferences.api_key = "blender-0123456789abcdef"
        self.settings.phenomenon = "fan"
        state(resolution=65, steps=20)
        ops.generate()
        self.assertEqual((result().name, round(result().dimensions.x)), ("Fan", 10240))

    def test_it_can_be_turned_off_and_on(self):
        state(seed=9)
        bpy.ops.preferences.addon_disable(module="lithogen_blender")
        self.assertFalse(hasattr(bpy.context.scene, "lithogen_columns"))
        bpy.ops.preferences.addon_enable(module="lithogen_blender")
        self.assertEqual(state().seed, 9)


assert unittest.main(argv=["checks"], exit=False).result.wasSuccessful()
print("ALL PASSED")
