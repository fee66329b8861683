"""Runs inside a Blender with no window, which has the add-on."""

import json
import math
import os
import subprocess
import unittest
from pathlib import Path

import bpy
from lithogen_blender.job_operator import Status
from mathutils import Vector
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
