"""An asset, a fan, a kit and a level, imported by Godot's headless editor, then run in a game."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from lithogen.decoding import join, read_meshes, read_terrain
from programs import ROOT, SMALL_FLAGS, lithogen, run
from servers import eventually

CELLS = [(5, 9), (20, 50), (40, 12), (31, 33)]  # Rows and columns.


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    for words in (
        ["columns", "--for=game", *SMALL_FLAGS, "--set=depth=6", "--set=max_triangles=16000",
         "--set=texture_size=512", "--outputs=mesh.glb,collision.glb", "-o", folder / "asset"],
        ["fan", "--set=resolution=65", "--set=steps=20", "--set=depth=7000", "-o", folder / "land",
         "--outputs=height.r16,height.png,height.tif,mesh.glb"],
        ["columns", "--for=kit", *SMALL_FLAGS, "--set=kit_count=2", "--set=engine=godot",
         "--set=texture_size=64", "--set=lods=0", "-o", folder / "kit"],
        ["hoodoos", "--for=level", "--set=width=30", "--set=depth=24", "--set=height=30",
         "--set=base_depth=16", "--set=voxel_size=0.5", "--set=chunk_size=16", "--set=lods=0",
         "--set=texture_size=64", "-o", folder / "level"],
    ):
        assert lithogen("generate", *words).returncode == 0
    return folder


@pytest.fixture(scope="module")
def terrain(project):
    return read_terrain((project / "land/height.tif").read_bytes())


@pytest.fixture(scope="module")
def found(project, terrain, tmp_path_factory):
    shutil.copy(Path(__file__).with_name("in_godot") / "measure.gd", project)
    (project / "project.godot").write_text("config_version=4\n")
    run(sys.executable, ROOT / "client/godot/for_godot_3.py", project / "lithogen.gd")
    middle = (np.array(terrain.heights.shape) - 1) / 2
    places = ((CELLS - middle)[:, ::-1] + 0.001) * terrain.cell_size
    variables = {"PATH": os.environ["PATH"], "HOME": str(tmp_path_factory.mktemp("home")),
                 "PLACES": json.dumps(places.tolist())}
    count = len([*project.rglob("*.glb"), *project.rglob("*.png"), *project.rglob("*.csv")])
    # With no window the editor never quits. A checksum is the last thing that an import writes.
    with subprocess.Popen(["godot3-server", "--editor"], cwd=project, env=variables) as editor:
        try:
            eventually(lambda: len(list(project.glob(".import/*.md5"))) == count, 200)
        finally:
            editor.kill()
    output = run("godot3-server", "-s", "measure.gd", cwd=project, env=variables)
    return json.loads(output.split("FOUND ")[1].splitlines()[0])


@pytest.mark.parametrize(
    "name", ["asset/mesh", "asset/mesh_lod1", "asset/mesh_lod2", "asset/collision", "land/mesh"]
)
def test_a_mesh_has_its_size(project, found, name):
    mesh = join(list(read_meshes((project / f"{name}.glb").read_bytes()).values()))
    ends = [mesh.positions.min(axis=0), mesh.positions.max(axis=0)]
    np.testing.assert_allclose([found[name]["min"], found[name]["max"]], ends, atol=1e-2)
    assert found[name]["triangles"] == len(mesh.triangles)
    if name.startswith("asset"):
        np.testing.assert_allclose(np.ptp(ends, axis=0)[::2], [4, 6], atol=0.1)


@pytest.mark.parametrize("name, side", [("mesh", 512), ("mesh_lod1", 256), ("mesh_lod2", 128)])
def test_an_asset_has_its_maps(found, name, side):
    asset = found[f"asset/{name}"]
    assert asset["maps"] == dict.fromkeys(["albedo", "normal", "roughness", "ao"], [side, side])
    assert asset["mapped"] and asset["metallic"] == 0


def test_an_asset_can_be_stood_on(found):
    assert found["asset/mesh"]["min"][1] + 0.1 < found["rock"] < found["asset/mesh"]["max"][1] + 0.1


def test_a_heightmap_is_ground_at_its_true_size(found, terrain):
    assert found["picture"] == list(terrain.heights.shape[::-1])
    np.testing.assert_allclose(found["hits"], terrain.heights[tuple(np.transpose(CELLS))], atol=0.3)


def test_a_kit_has_collision_with_no_script(found):
    assert sorted(found["kit"]) == ["MeshInstance"] * 2 + ["StaticBody"] * 2


def test_a_level_is_placed_and_can_be_walked_on(project, found):
    level, seen = json.loads((project / "level/level.json").read_text()), found["level"]
    assert seen["instances"] == len((project / "level/scatter.csv").read_text().splitlines()) - 1
    assert len(level["chunks"]) > 1
    for chunk in level["chunks"]:
        [mesh] = read_meshes((project / "level" / chunk["lods"][0]).read_bytes()).values()
        placed = seen["chunks"][chunk["name"]]
        corner = mesh.positions.max(0) + chunk["position"]
        np.testing.assert_allclose(placed["max"], corner, atol=0.01)
        assert placed["maps"]["albedo"] == [64, 64] and placed["tinted"]
    terrain = level["terrain"]
    levels = np.fromfile(project / "level" / terrain["r16"], "<u2").reshape(terrain["rows"], -1)
    heights = np.interp(levels, [0, 65535], [terrain["min_height"], terrain["max_height"]])
    over = np.reshape(seen["hits"], (8, 8)) - heights[4:36:4, 4:36:4]
    assert over.min() > -0.05 and over.max() > 3
    assert (abs(over) < 0.05).any()
