"""The right readings of files that are easily misread."""

import json

import numpy as np
import pytest
from awkward_files import HILL, SQUARE, crs, write_all
from lithogen.v1 import input_pb2
from osgeo import osr
from programs import lithogen


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("awkward")
    write_all(path)
    return path


@pytest.fixture(autouse=True)
def in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def inspect(words):
    result = lithogen("inspect", *words.split())
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def convert(words, out="out.binpb"):
    result = lithogen("convert", *words.split(), "-o", out)
    assert result.returncode == 0, result.stderr
    with open(out, "rb") as file:
        terrain = input_pb2.Input.FromString(file.read()).terrain
    return np.reshape(terrain.heights, (terrain.rows, terrain.columns)), terrain


def mask_of(name, terrain="hill.tif"):
    grid = convert(terrain, "terrain.binpb")[1]
    levels = convert(f"{name} --mask --over terrain.binpb")[0]
    step = (len(levels) - 1) // (grid.rows - 1)
    return levels[::step, ::step] > 0.5, grid


@pytest.mark.parametrize("words", [
    "vertical_feet.asc", "zunits_feet.asc", "cm.tif", "dm.tif", "km.tif", "envi.bil", "hill.gpkg",
    "hill.grd", "west.tif east.tif", "east.tif west.tif", "tiles.zip", "hill.tif.gz", "quoted.csv",
    "units.csv", "northing.xyz", "wide.xyz", "empty_rows.csv",
])
def test_it_is_the_hill_in_its_place(words):
    heights, terrain = convert(words)
    np.testing.assert_allclose(heights, HILL, atol=0.01)
    assert (terrain.place.west, terrain.place.north) == pytest.approx((400000, 4200000), abs=1e-3)
    assert terrain.cell_size == pytest.approx(30)
    assert inspect(words)["warnings"] == []


@pytest.mark.parametrize("name", [
    "hill.tga", "hill.bmp", "big_endian.r16", "matrix.csv",
    *(f"exif{n}.{extension}" for n in range(2, 9) for extension in ("jpg", "png")),
])
def test_it_is_the_hill_as_a_viewer_shows_it(name):
    np.testing.assert_allclose(convert(f"{name} --height-range=500,700")[0], HILL, atol=2)


@pytest.mark.parametrize("words, low, high, warning", [
    ("state_plane.xyz", 500, 700, "--height-unit"), ("site_feet.tif", 500, 700, "--height-unit"),
    ("depth.nc", -220, -20, None), ("depth.tif", -220, -20, None),
    ("hill.tif --height-unit=-0.5", -350, -250, None), ("alpha.tif", 500, 700, "filled 1300 cells"),
    ("deep.png", -4200, 900, "mapbox"), ("clipped.xyz", 500, 700, "filled"),
    ("degrees.xyz", 500, 700, "degrees"),
])
def test_units_and_sense(words, low, high, warning):
    read = inspect(words)
    assert (read["min_height"], read["max_height"]) == pytest.approx((low, high), abs=1)
    assert warning in " ".join(read["warnings"]) if warning else read["warnings"] == []


def test_cells_are_in_ground_metres():
    assert inspect("site_feet.tif")["cell_size"] == pytest.approx(30.48)
    to_degrees = osr.CoordinateTransformation(crs("EPSG:6933"), crs("EPSG:4326"))
    stretch = np.cos(np.radians(30)) / np.cos(np.radians(to_degrees.TransformPoint(0, 6349000)[1]))
    read = inspect("equal_area.tif")
    assert read["rows"] * read["cell_size"] == pytest.approx(1950 * stretch, rel=0.04)
    assert read["columns"] * read["cell_size"] == pytest.approx(1950 / stretch, rel=0.2)


@pytest.mark.parametrize("names", ["hill.tif", "west.tif east.tif", "quoted.csv"])
def test_a_crop_is_in_the_files_coordinates(names):
    heights, terrain = convert(f"{names} --crop=400300,4199100,401200,4199850")
    np.testing.assert_allclose(heights, HILL[5:30, 10:40], atol=0.01)
    assert (terrain.place.west, terrain.place.north) == pytest.approx((400300, 4199850))


@pytest.mark.parametrize("name", [
    "mask_cropped.tif", "mask_wider.tif", "mask_degrees.tif", "mask.geojson", "mask.kml",
    "mask_painted.png", "mask_binary.png", "mask_red.png", "mask_faint.png", "mask_on_white.png",
    "mask_splat.png:red",
])
def test_the_mask_is_the_square(name):
    wrong = np.count_nonzero(mask_of(name)[0] != SQUARE)
    assert wrong <= (20 if name == "mask_degrees.tif" else 0)


def test_a_painted_mask_is_warped_with_its_terrain():
    mask, grid = mask_of("mask_painted.png", "albers.tif")
    to_grid = osr.CoordinateTransformation(crs("ESRI:102008"), crs(f"EPSG:{grid.place.epsg}"))
    row, column = (np.mean(np.nonzero(mask), axis=1) + 0.5) * grid.cell_size
    assert (grid.place.west + column, grid.place.north - row) == pytest.approx(
        to_grid.TransformPoint(-1950000 + 13 * 30, 1050000 - 13 * 30)[:2], abs=15)


@pytest.mark.parametrize("name, area, warning", [
    ("game.obj", 5, '"Rock_LOD1", "UCX_Rock_01"'), ("game.gltf", 10, "UCX_Rock_01"),
    ("morph.gltf", 8, None), ("horseshoe.obj", 0.75 * np.pi * 300, None),
    ("block_cm.obj", 1200**2, "--scale"), ("block_cm.obj --scale=1", 1200**2, None),
])
def test_meshes(name, area, warning):
    read = inspect(name)
    assert read["area"] == pytest.approx(area, rel=1e-3)
    assert warning in " ".join(read["warnings"]) if warning else read["warnings"] == []


WORLD = "generate world -o out --terrain hill.tif --set resolution=65 --outputs height.tif"


@pytest.mark.parametrize("words, cause", [
    (f"{WORLD} --mask hoodoos=mask_elsewhere.tif", "998 km from the terrain"),
    (f"{WORLD} --mask hoodoos=mask_dim.png", "has no white"),
    (f"{WORLD} --mask hoodoos=mask_splat.png:purple", "--channel"),
    (f"{WORLD} --mask hoodoos=mask_splat.png", "to pick a channel"),
    ("convert mask.geojson --mask -o out.binpb", "terrain that has coordinates"),
    ("inspect mask.geojson", "it can be a mask"),
    ("inspect cloud.xyz", "point cloud"),
    ("inspect no_first_x.csv", "damaged at"),
    ("inspect hill.tif cm.tif", "cover the same ground"),
    ("inspect hill.tga hill.bmp", "has no coordinates"),
    ("inspect hill.tif --crop=0,0,9,9", "400000,4198050,401950,4200000"),
])
def test_refusals_name_their_cause(words, cause):
    result = lithogen(*words.split())
    assert result.returncode == 2
    assert cause in result.stderr
