"""Runs the manual's examples as they are written, and follows its links."""

import json
import os
import re
import shutil
import sys

import numpy as np
from programs import BIN, ROOT, lithogen, run
from servers import ServerTest

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
CUBE = "".join(f"v {4 * (i & 1)} {2 * (i & 2)} {i & 4}\n" for i in range(8)) + "".join(
    f"f {face}\n" for face in ["1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3", "2 4 8 6"])
# The examples' own words reach the program, with a coarse scene and a small picture to be quick.
WRAPPER = f"""#!/bin/sh
[ "$1" = generate ] && set -- "$@" --set draft=true --set preview_width=32 --set preview_height=32
exec "{BIN}/lithogen" "$@"
"""


def blocks(language):
    for page in PAGES:
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S):
            yield page, block


class ExamplesTest(ServerTest):
    def test_commands(self):
        address = self.serve().address
        (self.folder / "scripts").mkdir()
        for name in ("lithogen", "scripts/run"):
            (self.folder / name).write_text(WRAPPER)
            (self.folder / name).chmod(0o755)
        for name in ("my_cave.obj", "my_pot.obj"):
            (self.folder / name).write_text(CUBE)
        lithogen("generate", "speleothems", "--preset=stalagmite", "--outputs=mesh.glb",
                 "-o", self.folder)
        shutil.move(self.folder / "mesh.glb", self.folder / "my_statue.glb")
        heights = np.add.outer(np.arange(64.0)[::-1] ** 2 / 9, np.sin(np.arange(64) / 4) * 20)
        (self.folder / "heights.r32").write_bytes(heights.astype("<f4").tobytes())
        lithogen("generate", "fan", "--terrain", self.folder / "heights.r32", "--set=steps=20",
                 "--outputs=height.tif", "-o", self.folder)
        shutil.move(self.folder / "height.tif", self.folder / "my_terrain.tif")
        lithogen("generate", "cracks", "--set=resolution=64", "--outputs=height.png",
                 "-o", self.folder)
        shutil.move(self.folder / "height.png", self.folder / "my_mask.png")
        shutil.copy(ROOT / "docs/images/near/limestone.jpg", self.folder / "my_photo.jpg")
        [ground] = [block for page, block in blocks("python") if page.stem == "canyon"]
        run(sys.executable, "-c", ground, cwd=self.folder)
        ours = r"(export |\w+=\$\()?(LITHOGEN_|lithogen |scripts/run (generate|presets|describe))"
        count = 0
        for page, block in blocks("sh"):
            lines = block.replace("\\\n", "").replace("127.0.0.1:50051", address).splitlines()
            lines = [line for line in lines if re.match(ours, line) and "HOST" not in line]
            count += len(lines)
            with self.subTest(page.name):
                run("bash", "-ec", "\n".join(lines), cwd=self.folder,
                    env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        self.assertGreater(count, 15)

    def test_python(self):
        program = "\n".join(block for _, block in blocks("python") if "bpy" not in block)
        run(sys.executable, "-c", program, cwd=self.folder,
            env={**os.environ, "LITHOGEN_SERVER": self.serve().address})
        report = json.loads((self.folder / "out/report.json").read_text())
        self.assertEqual(report["request"]["preset"], "tower")

    def test_blender_scripts(self):
        lithogen("generate", "cracks", "--preset=rock", "--outputs=scatter.glb,scatter.csv",
                 "--set=vegetation=0", "-o", self.folder)
        [script] = [block for _, block in blocks("python") if "bpy" in block]
        count = len((self.folder / "scatter.csv").read_text().splitlines()) - 1
        self.assertGreater(count, 10)
        check = f"assert sum(o.name[:5] == 'stone' for o in bpy.data.objects) == {count}"
        run("blender", "--background", "--factory-startup", "--python-exit-code", "1",
            "--python-expr", f"import numpy\nnumpy.bool = bool\n{script}\n{check}", cwd=self.folder)

    def test_requests(self):
        for page, block in blocks("json"):
            (self.folder / "request.json").write_text(block)
            run(BIN / "lithogen", "generate", page.stem.replace("api", "columns"), "-o", "out",
                "--request=request.json", "--set=draft=true", "--outputs=web.glb", cwd=self.folder)

    def test_links(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
                slugs = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                self.assertIn(anchor, slugs, page.name)
