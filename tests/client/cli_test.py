"""The `lithogen` program, from outside."""

import hashlib
import json
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from osgeo import ogr
from programs import BIN, SMALL_FLAGS, lithogen


class CliTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "out"

    def generate(self, *flags):
        return lithogen("generate", "columns", "-o", self.out, *flags)

    def report(self):
        return json.loads((self.out / "report.json").read_text())

    def test_a_new_purpose_or_new_outputs_override_those_of_a_report(self):
        self.generate(*SMALL_FLAGS, "--seed=9", "--for=level", "--set=texture_size=64")
        again = f"--request={self.out}/report.json"
        self.assertIn("kit.glb", self.generate(again, "--for=kit", "--set=kit_count=1",
                                               "--set=texture_size=64").stdout)
        request = self.report()["request"]
        self.assertEqual((request["seed"], request["output_options"]["max_triangles"]), (9, 10000))
        self.assertIn("mesh.stl", self.generate(again, "--outputs=mesh.stl").stdout)

    def test_a_report_gives_the_same_files_again(self):
        result = self.generate(*SMALL_FLAGS, "--seed=9", "--outputs=mesh.stl,pieces.glb")
        self.assertIn("pieces.glb", result.stdout)
        self.assertNotIn("\r", result.stderr)
        first = self.report()["artifacts"]
        for artifact in first:
            contents = (self.out / artifact["name"]).read_bytes()
            self.assertEqual(hashlib.sha256(contents).hexdigest(), artifact["sha256"])
        saved = self.folder / "saved.json"
        saved.write_text((self.out / "report.json").read_text(), "utf-16", newline="\r\n")
        (self.out / "report.json").unlink()
        self.generate("--request", saved)
        self.assertEqual(self.report()["artifacts"], first)

    def test_a_batch_skips_only_the_seeds_that_are_whole_and_alike(self):
        def batch(*flags):
            lines = self.generate(*SMALL_FLAGS, "--outputs=mesh.glb", *flags).stdout.splitlines()
            by_seed = sorted(lines, key=lambda line: line.split("seed-")[-1])
            return [line.split()[0] for line in by_seed]

        self.assertEqual(batch("--seeds=1..3", "--parallel=2"), ["Wrote"] * 3)
        meshes = [(self.out / f"seed-{seed}/mesh.glb").read_bytes() for seed in (1, 2, 3)]
        self.assertEqual(len(set(meshes)), 3)
        (self.out / "seed-2/mesh.glb").write_bytes(meshes[1][:100])
        self.assertEqual(batch("--seeds=1..3,7"), ["Kept", "Wrote", "Kept", "Wrote"])
        self.assertEqual((self.out / "seed-2/mesh.glb").read_bytes(), meshes[1])
        self.assertEqual(batch("--seeds=1", "--set=maturity=0.1"), ["Wrote"])

    def test_set_changes_one_value_of_a_presets_list(self):
        self.generate(*SMALL_FLAGS, "--outputs=report.json", "--set=regions[0].roughness=0.02")
        [region] = self.report()["request"]["parameters"]["regions"]
        self.assertEqual(region["roughness"], 0.02)
        self.assertIn("normal", region)

    def test_bad_input_names_its_cause_and_writes_nothing(self):
        for flag, cause in [
            ("--set=maturty=1", "maturity"),
            ("--set=width=nan", "parameters.width"),
            ("--preset=towr", "tower"),
            ("--seed=-1", "seed"),
            ("--seeds=9..1", "rising range"),
            (f"--request={self.folder}/none.json", "none.json"),
        ]:
            result = self.generate(flag)
            self.assertEqual(result.returncode, 2, flag)
            self.assertIn(cause, result.stderr)
            self.assertFalse(self.out.exists())

    def test_a_site_keeps_the_terrains_scale_and_without_one_it_says_so(self):
        terrain, mask = self.folder / "slope.asc", self.folder / "mask.asc"
        head = "ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
        terrain.write_text(head + "700 701 702\n" * 3)
        mask.write_text(head + "0 255 255\n" * 3)
        flags = [*SMALL_FLAGS, "--outputs=report.json", "--terrain", terrain]
        self.assertIn("--site", self.generate(*flags).stderr)
        result = self.generate(*flags, "--site=3,-2", f"--mask=rock={mask}")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("--site", result.stderr)
        origin = self.report()["statistics"]["origin"]
        self.assertEqual((origin["x"], origin["z"]), (3, -2))
        self.assertAlmostEqual(origin["y"], 701, delta=0.5)
        self.assertIn("off the terrain", self.generate(*flags, "--site=30,0").stderr)
        self.assertIn("NAME=FILE", self.generate(*flags, "--mask", mask).stderr)

    def test_gdal_reads_cracks_as_valid_polygons_in_metres(self):
        for flags in (["--set=cells=30"], ["--set=cells=1000"], ["--set=tileable=true"]):
            lithogen("generate", "cracks", "-o", self.out, "--outputs=network.geojson", *flags)
            source = ogr.Open(str(self.out / "network.geojson"))
            self.assertTrue(source.GetLayer().GetSpatialRef().IsLocal())
            valid = [feature.GetGeometryRef().IsValid() for feature in source.GetLayer()]
            self.assertGreater(len(valid), 30)
            self.assertEqual(valid.count(False), 0, flags)

    def test_an_interrupt_cancels_and_writes_nothing(self):
        command = [BIN / "lithogen", "generate", "columns", "-o", self.out,
                   "--set=heat_cells=96", "--set=heat_steps=20000"]
        with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            process.communicate()
        self.assertEqual(process.returncode, 130)
        self.assertFalse(self.out.exists())

    def test_presets_and_describe(self):
        self.assertIn("causeway", lithogen("presets").stdout)
        described = lithogen("describe", "columns").stdout
        self.assertIn("column_diameter", described)
        self.assertIn("0.02 to 50 m", described)
        self.assertIn("Masks: rock, column_diameter", described)
        self.assertIn("Mean width of a column", described)
