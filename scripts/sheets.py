"""Makes the manual's sheets of pictures. It needs Blender and scripts/build.

Usage: sheets.py [kits] [materials] [look] [recipes]    into docs/images/; by default, all
"""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import gallery
import numpy as np
from PIL import Image

IMAGES = gallery.ROOT / "docs/images"
KITS = {
    "Basalt": "columns",
    "Hoodoos": "hoodoos",
    "Cave formations": "speleothems",
    "Mud plates": "cracks --preset=clay",
    "River boulders": "fan",
    "Broken rock": "cracks --preset=rock",
}
MATERIALS = {
    "Basalt tops": "columns",
    "Colonnade": "columns --preset=cliff --set=quenching=1",
    "Bedded cliff": "hoodoos",
    "Flowstone": "speleothems",
    "Fan gravel": "fan",
    "Mud": "cracks",
    "Glaze": "cracks --preset=glaze",
    "Marble": "cracks --preset=marble",
}
LOOKS: dict[str, dict[str, Any]] = {
    "Plain": {},
    "wetness=0.5": {"wetness": 0.5},
    "moss=0.35": {"moss": 0.35},
    "dust=0.4": {"dust": 0.4},
    "A palette": {"palette": '["#5a3b2a","#a0522d","#c99a6b"]'},
    "All four": {"wetness": 0.3, "moss": 0.2, "dust": 0.2, "palette": '["#55504a","#9a9083"]'},
}
SIDE = 400  # Of a material's picture, in pixels.
TO_SUN = np.array([-0.5, 0.55, 0.67])
SUN, SKY = 1.5, 0.55  # The light on a face that looks at each.


def generate(words: str, purpose: str, folder: str) -> Path:
    command = [str(gallery.PROGRAM), "generate", *words.split(), f"--for={purpose}", "-o", folder]
    subprocess.run(command, check=True, capture_output=True)
    return Path(folder)


def kit(words: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        glb, picture = generate(words, "kit", folder) / "kit.glb", Path(folder, "kit.png")
        script = Path(__file__).with_name("render_kit.py")
        subprocess.run(["blender", "--background", "--factory-startup", "--python-exit-code", "1",
                        "--python", script, "--", glb, picture], check=True, capture_output=True)
        return Image.open(picture).convert("RGB")


def lit(words: str) -> Any:
    """One repeat, under a sun and a sky."""
    with tempfile.TemporaryDirectory() as folder:
        maps = generate(words, "material", folder)
        color, normal, open_sky = (
            np.asarray(Image.open(maps / f"material_{kind}.png").convert("RGB")) / 255
            for kind in ("color", "normal", "occlusion")
        )
    sun = np.maximum((2 * normal - 1) @ TO_SUN, 0)[..., None]
    light = color**2.2 * open_sky * (SKY + SUN * sun * open_sky)
    return Image.fromarray((255 * np.minimum(light, 1) ** (1 / 2.2)).astype(np.uint8))


def materials() -> Any:
    tiles = []
    for label, words in MATERIALS.items():
        once = lit(words)
        repeats = np.tile(np.asarray(once.resize((SIDE // 4,) * 2, Image.LANCZOS)), (4, 4, 1))
        tiles += [(label, once), ("4 x 4", Image.fromarray(repeats))]
    return gallery.sheet(tiles, 4, (SIDE, SIDE))


def kits() -> Any:
    return gallery.sheet([(label, kit(words)) for label, words in KITS.items()], 2, (800, 500))


def look() -> Any:
    size = (2 * gallery.TILE[0], 2 * gallery.TILE[1])
    tiles = [(label, gallery.render("columns", size, "--preset=cliff", **values))
             for label, values in LOOKS.items()]
    return gallery.sheet(tiles, 3, (533, 333))


def recipes() -> Any:
    """The commands of docs/recipes.md that need no file."""
    page, size = (IMAGES.parent / "recipes.md").read_text(), (533, 333)
    found = re.findall(r"^## (.*)\n\n```sh\nlithogen generate (\w+) (.*) --outputs", page, re.M)
    return gallery.sheet([(title, gallery.render(phenomenon, size, *shlex.split(flags)))
                          for title, phenomenon, flags in found if "my_" not in flags], 3, size)


if __name__ == "__main__":
    sheets = {each.__name__: each for each in (kits, materials, look, recipes)}
    if not set(sys.argv[1:]) <= set(sheets):
        sys.exit(__doc__)
    for name in sys.argv[1:] or sheets:
        sheets[name]().save(IMAGES / f"{name}.jpg", quality=85)
