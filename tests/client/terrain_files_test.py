"""Terrain that users bring, and the rasters that they get back."""

import json
import struct
import tempfile
import unittest
import zlib
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array, osr
from programs import lithogen

# 40 rows by 60 columns, highest in the north-east.
HEIGHTS = 1000.0 + np.add.outer(10 * np.arange(40)[::-1], np.arange(60))
UTM = (500000, 30, 0, 4900000, 0, -30)
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2)]


def png(pixels, interlaced=False):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(
            ">I", zlib.crc32(kind + data))

    passes = [pixels[y::dy, x::dx] for x, y, dx, dy in ADAM7] if interlaced else [pixels]
    rows = b"".join(b"\0" + row.tobytes() for part in passes for row in part)
    header = struct.pack(">IIBBBBB", pixels.shape[1], pixels.shape[0], 8 * pixels.itemsize,
                         2 if pixels.ndim == 3 else 0, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows))
            + chunk(b"IEND", b""))


def exr(values):
    rows, columns = values.shape
    window = struct.pack("<4i", 0, 0, columns - 1, rows - 1)
    head = b"v/1\x01\x02\0\0\0" + b"".join(
        b"%s\0%s\0%s%s" % (name, kind, struct.pack("<i", len(value)), value)
        for name, kind, value in [
            (b"channels", b"chlist", b"Y\0" + struct.pack("<4i", 2, 0, 1, 1) + b"\0"),
            (b"compression", b"compression", b"\0"), (b"lineOrder", b"lineOrder", b"\0"),
            (b"dataWindow", b"box2i", window), (b"displayWindow", b"box2i", window),
        ]) + b"\0"
    offsets = len(head) + 8 * rows + (8 + 4 * columns) * np.arange(rows, dtype="<u8")
    return head + offsets.tobytes() + b"".join(
        struct.pack("<2i", y, 4 * columns) + row.astype("<f4").tobytes()
        for y, row in enumerate(values))


class TerrainFilesTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def save(self, name, contents):
        (self.folder / name).write_bytes(contents)
        return self.folder / name

    def tiff(self, heights=HEIGHTS, transform=UTM, epsg=32612, nodata=None):
        path = self.folder / "in.tif"
        raster = gdal.GetDriverByName("GTiff").Create(
            str(path), *heights.shape[::-1], 1, gdal.GDT_Float32)
        system = osr.SpatialReference()
        system.ImportFromEPSG(epsg)
        raster.SetSpatialRef(system)
        raster.SetGeoTransform(transform)
        if nodata is not None:
            raster.GetRasterBand(1).SetNoDataValue(nodata)
        raster.GetRasterBand(1).WriteArray(heights)
        return path

    def inspect(self, path, *flags):
        result = lithogen("inspect", path, *flags)
        self.assertEqual(result.stderr, "")
        return json.loads(result.stdout)

    def generate(self, path, *flags, outputs="initial_height.tif"):
        result = lithogen("generate", "fan", "-o", self.folder, "--terrain", path,
                          "--set=steps=20", "--outputs", outputs, *flags)
        self.assertEqual(result.returncode, 0, result.stderr)
        return gdal.Open(str(self.folder / outputs.split(",")[0]))

    def assert_reads_as_heights(self, path, *flags):
        np.testing.assert_allclose(self.generate(path, *flags).ReadAsArray(), HEIGHTS, atol=0.06)

    def test_georeferencing_carries_through(self):
        raster = self.generate(self.tiff())
        np.testing.assert_allclose(raster.GetGeoTransform(), UTM)
        self.assertEqual(raster.GetSpatialRef().GetAuthorityCode(None), "32612")

    def test_south_up_rows_turn_over(self):
        self.assert_reads_as_heights(self.tiff(HEIGHTS[::-1], (500000, 30, 0, 4898800, 0, 30)))

    def test_other_units_become_metres(self):
        for epsg, transform, width, top in [
            (4326, (-111.03, 0.001, 0, 60.02, 0, -0.0005), 60 * 55.8, 1449),
            (3857, (-12356463, 60, 0, 8399738, 0, -60), 60 * 30.05, 1449),
            (2241, (656166, 100, 0, 800000, 0, -100), 60 * 30.48, 1449 * 0.3048),
            (32612, (500000, 20, 0, 4900000, 0, -45), 60 * 20, 1449),
        ]:
            read = self.inspect(self.tiff(transform=transform, epsg=epsg))
            self.assertAlmostEqual(read["columns"] * read["cell_size"] / width, 1, delta=0.03)
            self.assertAlmostEqual(read["max_height"] / top, 1, delta=0.01)
            self.assertEqual(read["crs"], "EPSG:32612")

    def test_gaps_are_filled_and_named(self):
        holed, framed = HEIGHTS.copy(), np.pad(HEIGHTS, 1)
        holed[10:13, 20:23] = -9999
        for heights, nodata, words in [(holed, -9999, "9 cells"), (holed, None, "no nodata tag"),
                                       (framed, None, "border")]:
            read = self.inspect(self.tiff(heights, nodata=nodata))
            self.assertEqual((read["min_height"], read["max_height"]), (1000, 1449))
            self.assertIn(words, read["warnings"][0])

    def test_an_ascii_grid_reads_the_same_however_it_was_saved(self):
        lines = ["ncols 60", "nrows 40", "xllcorner 5000", "yllcorner 0", "cellsize 30"]
        lines += [" ".join(map(str, row)) for row in HEIGHTS]
        for end, encoding in [("\n", "ascii"), ("\r\n", "utf-8-sig"), ("\r", "utf-16")]:
            self.assert_reads_as_heights(self.save("a.asc", end.join(lines).encode(encoding)))

    def test_images_and_raw_files(self):
        levels = np.round((HEIGHTS - 1000) / 500 * 65535)
        span = "--height-range=1000,1500"
        for interlaced in [False, True]:
            self.assert_reads_as_heights(
                self.save("a.png", png(levels.astype(">u2"), interlaced)), span)
        for code in [(HEIGHTS + 32768) * 256, (HEIGHTS + 10000) * 10]:
            tile = (code.astype(int)[..., None] >> [16, 8, 0]).astype("u1")
            self.assert_reads_as_heights(self.save("tile.png", png(tile)))
        raw = self.save("a.r16", levels.astype("<u2").tobytes())
        self.assert_reads_as_heights(raw, span, "--raw-size=60x40")
        self.assertIn("--raw-size", lithogen("inspect", raw).stderr)

    def test_elevation_formats(self):
        for name, driver in [("a.bil", "EHdr"), ("a.img", "HFA"), ("a.nc", "netCDF"),
                             ("a.xyz", "XYZ")]:
            gdal.Translate(str(self.folder / name), str(self.tiff()), format=driver)
            self.assert_reads_as_heights(self.folder / name)
        degrees = self.tiff(np.tile(HEIGHTS, (4, 3))[:121, :121],
                            (-114 - 1 / 240, 1 / 120, 0, 44 + 1 / 240, 0, -1 / 120), 4326)
        for name, driver in [("a.dt0", "DTED"), ("a.dem", "USGSDEM")]:
            if not gdal.GetDriverByName(driver).GetMetadataItem(gdal.DCAP_CREATECOPY):
                continue  # A newer GDAL only reads it.
            (self.folder / "a.hdr").unlink(missing_ok=True)
            gdal.Translate(str(self.folder / name), str(degrees), format=driver,
                           outputType=gdal.GDT_Int16)
            read = self.inspect(self.folder / name)
            self.assertEqual(read["crs"], "EPSG:32612")
            self.assertAlmostEqual(read["max_height"], 1449, delta=15)

    def test_heights_with_no_units_are_an_image_in_any_container(self):
        shares = (HEIGHTS - 1000) / 500
        for name, levels in [("a.tif", np.round(shares * 65535).astype("u2")),
                             ("b.tif", shares.astype("f4"))]:
            gdal_array.SaveArray(levels, str(self.folder / name))
            self.assert_reads_as_heights(self.folder / name, "--height-range=1000,1500")
        self.assert_reads_as_heights(self.save("a.exr", exr(shares)), "--height-range=1000,1500")
        gdal_array.SaveArray((shares * 255).astype("u1"), str(self.folder / "a.jpg"), "JPEG")
        self.save("a.jgw", "5\r\n0\r\n0\r\n-5\r\n700002,5\r\n3999997,5".encode("utf-16"))
        read = self.inspect(self.folder / "a.jpg", "--height-range=0,500")
        self.assertEqual((read["cell_size"], read["west"], read["north"]), (5, 700000, 4000000))
        self.assertAlmostEqual(read["max_height"], 449, delta=8)

    def test_coarse_degrees_and_other_planets(self):
        def grid(cell, heights):
            head = f"ncols 60\nnrows 40\nxllcorner 10\nyllcorner 44\ncellsize {cell}\n"
            return self.save("a.asc", (head + " ".join(map(str, heights.ravel()))).encode())

        self.assertAlmostEqual(self.inspect(grid(0.25, HEIGHTS))["cell_size"], 21000, delta=4000)
        self.assertEqual(self.inspect(grid(0.25, HEIGHTS / 100))["cell_size"], 0.25)
        for system, transform, width in [
            ("+proj=eqc +R=3396190", (8e6, 30, 0, -3e5, 0, -30), 1800),
            ("+proj=longlat +R=1737400", (200, 0.01, 0, 60.2, 0, -0.01), 60 * 303.2 / 2),
        ]:
            gdal.Translate(str(self.folder / "far.tif"), str(self.tiff(transform=transform)),
                           outputSRS=system)
            read = self.inspect(self.folder / "far.tif")
            self.assertAlmostEqual(read["columns"] * read["cell_size"] / width, 1, delta=0.03)
            self.assertNotIn("crs", read)

    def test_a_usual_mark_is_a_gap_unless_the_sea_is_that_deep(self):
        for shift, mark, lowest in [(0, -999, 1000), (0, 32767, 1000), (-2000, -999, -1000)]:
            heights = HEIGHTS + shift
            heights[10:13, 20:23] = mark
            read = self.inspect(self.tiff(heights))
            self.assertEqual((read["min_height"], read["max_height"]), (lowest, lowest + 449))
            self.assertEqual(bool(read["warnings"]), shift == 0)

    def test_a_file_cannot_point_at_another(self):
        gdal.Translate(str(self.folder / "a.vrt"), str(self.tiff()), format="VRT")
        pointer = self.save("pointer.tif", (self.folder / "a.vrt").read_bytes())
        self.assertIn("repeat --terrain", lithogen("inspect", pointer).stderr)

    def test_an_srtm_tile(self):
        read = self.inspect(self.save("N43W114.hgt", np.full((1201, 1201), 900, ">i2").tobytes()))
        self.assertEqual((read["crs"], read["min_height"]), ("EPSG:32612", 900))

    def test_a_truncated_or_huge_file_is_refused(self):
        whole = png(HEIGHTS.astype(">u2"))
        header = b"ncols 90000\nnrows 90000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n"
        for name, contents, cause in [
            ("a.tif", self.tiff().read_bytes()[:3000], "truncated"),
            ("a.png", whole[:len(whole) // 2], "truncated"),
            ("a.asc", header.replace(b"90000", b"9"), "truncated"),
            ("a.asc", header, "limit|Too large raster"),  # A newer GDAL objects first.
        ]:
            result = lithogen("inspect", self.save(name, contents))
            self.assertEqual(result.returncode, 2)
            self.assertRegex(result.stderr, cause)

    def test_unity_gets_squares_and_their_true_size(self):
        for tile_size, name, side in [(0, "height.raw", 65), (33, "height_x1_y1.raw", 33)]:
            self.generate(self.tiff(), f"--set=tile_size={tile_size}",
                          outputs="height.png,height.raw")
            unity = json.loads((self.folder / "report.json").read_text())["statistics"]["unity"]
            self.assertEqual((self.folder / name).stat().st_size, 2 * side * side)
            self.assertEqual((unity["resolution"], unity["terrain_length"]), (side, 30 * side - 30))
        square = np.fromfile(self.folder / "height.raw", "<u2").reshape(65, 65)
        np.testing.assert_equal(square[:40, :60],
                                gdal.Open(str(self.folder / "height.png")).ReadAsArray())

    def test_engine_files_match_the_heights_and_tiles_share_edges(self):
        heights = self.generate(self.tiff(), "--set=tile_size=33",
                                outputs="height.tif,height.png,height.r16").ReadAsArray()
        unity = json.loads((self.folder / "report.json").read_text())["statistics"]["unity"]
        whole, left, right = [gdal.Open(str(self.folder / f"height{tile}.png")).ReadAsArray()
                              for tile in ["", "_x0_y0", "_x1_y0"]]
        np.testing.assert_allclose(
            unity["position_y"] + whole / 65535 * unity["terrain_height"], heights, atol=0.01)
        np.testing.assert_equal(np.fromfile(self.folder / "height.r16", "<u2"), whole.ravel())
        np.testing.assert_equal(left, whole[:33, :33])
        np.testing.assert_equal(left[:, -1], right[:, 0])
