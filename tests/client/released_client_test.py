"""The Python client of the last release, taken from the history, against this server."""

import json
import os
import shutil
import subprocess
import sys

from programs import ROOT, SMALL, lithogen, run
from servers import ServerTest

RELEASE = "aa64d1f"
JOBS = {
    "columns": SMALL,
    "hoodoos": {"preset": "sentinel", "voxel_size": 0.4},
    "speleothems": {"voxel_size": 0.15, "drip_density": 4, "draperies": 2},
    "fan": {"resolution": 65, "steps": 20},
    "cracks": {"preset": "glaze", "cells": 30, "resolution": 128},
}
PROGRAM = """
import json, sys
from lithogen import Client
from lithogen.v1 import job_pb2

assert "textures" not in job_pb2.OutputOptions.DESCRIPTOR.fields_by_name
with Client() as client:
    for phenomenon, values in json.loads(sys.argv[1]).items():
        result = client.generate(phenomenon, preview_width=64, preview_height=40, **values)
        result.save(phenomenon)
        request = json.loads(result.read("report.json"))["request"]
        again = client.generate(phenomenon, **request)
        mesh = result.mesh()
        print(json.dumps({
            "names": sorted(result.names), "parts": list(result.meshes()),
            "triangles": len(mesh.triangles), "colored": len(mesh.colors) == len(mesh.positions),
            "picture": result.raster("preview.png").shape,
            "same": again.read("mesh.glb") == result.read("mesh.glb"),
        }))
"""


class ReleasedClientTest(ServerTest):
    def test_it_gets_the_same_files_of_every_phenomenon(self):
        if shutil.which("git") is None:
            self.skipTest("git is not installed")
        if subprocess.run(["git", "-C", ROOT, "cat-file", "-e", RELEASE]).returncode != 0:
            self.skipTest(f"this copy of the project lacks the commit {RELEASE}")
        run("git", "-C", ROOT, "archive", "-o", self.folder / "old.tar", f"{RELEASE}:client/python")
        run("tar", "xf", "old.tar", cwd=self.folder)
        variables = {"PYTHONPATH": str(self.folder), "LITHOGEN_SERVER": self.serve().address}
        lines = run(sys.executable, "-c", PROGRAM, json.dumps(JOBS), cwd=self.folder,
                    env={**os.environ, **variables}).splitlines()
        self.assertEqual(len(lines), len(JOBS))
        for phenomenon, line in zip(JOBS, lines):
            report = json.loads((self.folder / phenomenon / "report.json").read_text())
            own = {"fan": "height.tif", "cracks": "network.geojson"}.get(phenomenon, "volume.vdb")
            self.assertEqual(json.loads(line), {
                "names": sorted(["mesh.glb", "preview.png", "report.json", own]),
                "parts": ["rock", "details"] if phenomenon == "speleothems" else ["rock"],
                "triangles": report["statistics"]["triangles"], "colored": True,
                "picture": [40, 64, 3], "same": True,
            })

    def test_its_report_runs_again_with_a_warning(self):
        [report] = [
            path for path in ROOT.glob("tests/fixtures/data_folders/schema_1/artifacts/*")
            if b'"model_version": 1' in path.read_bytes()
        ]
        phenomenon = json.loads(report.read_text())["phenomenon"]
        old = lithogen("generate", phenomenon, "--request", report, "-o", self.folder)
        self.assertEqual(old.returncode, 0)
        self.assertIn("the rock will differ", old.stderr)
        new = lithogen("generate", phenomenon, "--request", self.folder / "report.json",
                       "-o", self.folder / "again")
        self.assertEqual(new.returncode, 0)
        self.assertNotIn("warning", new.stderr)
