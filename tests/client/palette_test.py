"""Colours from a photograph, on the command line and in Python, read here or by a server."""

import json
from unittest import mock

import numpy as np
from lithogen import Client, InvalidRequest
from PIL import Image
from programs import SMALL_FLAGS, lithogen
from servers import ServerTest

SIENNA = np.array([160, 82, 45])
TINY = {"width": 4, "height": 4, "depth": 4, "voxel_size": 0.1, "heat_cells": 12}


def channels(request):
    return np.array([[c["r"], c["g"], c["b"]] for c in request["output_options"]["palette"]])


class PaletteTest(ServerTest):
    def photograph(self, name):
        """Rock in light and shade, between a sky and a meadow that each outweigh it."""
        pixels = np.zeros((100, 64, 3))
        pixels[:40], pixels[70:] = (110, 160, 235), (60, 110, 40)
        pixels[40:70] = SIENNA * np.linspace(0.5, 1.3, 64)[:, None]
        Image.fromarray(pixels.astype(np.uint8)).save(self.folder / name, quality=95)
        return self.folder / name

    def generate(self, *flags):
        return lithogen("generate", "columns", *SMALL_FLAGS, "--outputs=mesh.glb", *flags,
                        "-o", self.folder / "out")

    def palette_of(self, *flags):
        done = self.generate(*flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        return channels(json.loads((self.folder / "out/report.json").read_text())["request"])

    def assert_sienna(self, palette):
        self.assertTrue((np.diff(palette[:, 0]) > 0).all())
        np.testing.assert_allclose(palette / palette[:, :1], [SIENNA / SIENNA[0]] * 5, atol=0.05)
        np.testing.assert_allclose(palette[2], SIENNA / 255, atol=0.05)

    def test_takes_the_rock_and_not_the_sky_or_plants(self):
        for name in ("rock.png", "rock.jpg", "rock.tif"):
            with self.subTest(name):
                self.assert_sienna(self.palette_of("--palette", self.photograph(name)))

    def test_reads_a_grey_photograph(self):
        Image.open(self.photograph("rock.png")).convert("L").save(self.folder / "grey.jpg")
        self.assertEqual(np.ptp(self.palette_of("--palette", self.folder / "grey.jpg"), 1).max(), 0)

    def test_names_a_file_that_is_no_picture(self):
        (self.folder / "notes.jpg").write_text("sienna")
        done = self.generate("--palette", self.folder / "notes.jpg")
        self.assertEqual(done.returncode, 2)
        self.assertIn("notes.jpg", done.stderr)

    def test_colours_as_text(self):
        done = self.generate("--set=rock_color=#a0522d", "--set=lichen_color=0.2,0.4,0.08")
        self.assertEqual(done.returncode, 0, done.stderr)
        values = json.loads((self.folder / "out/report.json").read_text())["request"]["parameters"]
        self.assertEqual(values["rock_color"], dict(zip("rgb", SIENNA / 255)))
        self.assertEqual(values["lichen_color"], {"r": 0.2, "g": 0.4, "b": 0.08})

    def test_in_python(self):
        with Client(self.serve().address) as client:
            def palette_of(palette):
                result = client.columns(palette=palette, outputs=["mesh.glb"], **TINY)
                return channels(result.report.request)

            here = palette_of(self.photograph("rock.jpg"))
            self.assert_sienna(here)
            with mock.patch("lithogen.programs.find", return_value=None):
                np.testing.assert_array_equal(palette_of(self.photograph("rock.jpg")), here)
            self.assertEqual(client.uploads(), [])
            written = palette_of(["#a0522d", "0,0.5,1"])
            np.testing.assert_allclose(written, [SIENNA / 255, [0, 0.5, 1]])
            with self.assertRaisesRegex(InvalidRequest, "write #a0522d"):
                palette_of(["sienna"])
