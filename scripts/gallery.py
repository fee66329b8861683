"""Makes pictures from real output. It needs `scripts/setup bench` and `scripts/build`.

Usage: gallery.py               the manual's and the studio's pictures, into docs/images/
       gallery.py own TERRAIN X,Z MASK MESH  the manual's two pictures of a user's own files
       gallery.py seeds FOLDER  a sheet for each phenomenon: three seeds, from far and near
       gallery.py ends FOLDER   a sheet for each: the main parameters at both ends of their ranges
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/bin/lithogen"
TILE = (400, 250)
Tile = tuple[str, Any]
# For each material: the phenomenon, the preset and the distance in metres.
CLOSE_UPS = {
    "basalt": ("columns", "causeway", 2),
    "colonnade": ("columns", "fan", 4),
    "limestone": ("hoodoos", "sentinel", 7),
    "calcite": ("speleothems", "passage", 2),
    "gravel": ("fan", "single", 6),
    "mud": ("cracks", "clay", 0.5),
    "glaze": ("cracks", "glaze", 0.15),
    "marble": ("cracks", "marble", 0.7),
    "stone": ("cracks", "rock", 0.7),
}


def catalog() -> list[dict[str, Any]]:
    presets = subprocess.check_output([PROGRAM, "presets"], text=True)
    names = re.findall(r"^(?!world:)(\w+):", presets, re.MULTILINE)
    return [json.loads(subprocess.check_output([PROGRAM, "describe", n, "--json"])) for n in names]


def default_view(phenomenon: str) -> dict[str, Any]:
    """The camera and the sun of the default preset, as output options."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, "generate", phenomenon, "--outputs=preview.png", "-o", folder,
                        "--set=preview_width=32", "--set=preview_height=20"],
                       check=True, capture_output=True)
        return dict(json.loads(Path(folder, "report.json").read_text())["statistics"]["view"])


def render(phenomenon: str, size: tuple[int, int], *flags: str, output: str = "preview.png",
           **values: Any) -> Any:
    """A refused request gives its message as the picture."""
    values |= {"preview_width": size[0], "preview_height": size[1]}
    with tempfile.TemporaryDirectory() as folder:
        words = [f"--set={name}={value}" for name, value in values.items()]
        command = [str(PROGRAM), "generate", phenomenon, f"--outputs={output}", "-o", folder]
        result = subprocess.run([*command, *words, *flags], capture_output=True, text=True)
        if result.returncode not in (0, 2):
            sys.exit(result.stderr)
        if result.returncode == 0:
            return Image.open(f"{folder}/{output}").convert("RGB")
    picture = Image.new("RGB", size)
    ImageDraw.Draw(picture).text((4, 30), re.sub(r"(.{50,60}) ", "\\1\n", result.stderr))
    return picture


def sheet(tiles: list[Tile], columns: int, size: tuple[int, int] = TILE) -> Any:
    whole = Image.new("RGB", (columns * size[0], -(-len(tiles) // columns) * size[1]))
    for i, (label, picture) in enumerate(tiles):
        left, top = i % columns * size[0], i // columns * size[1]
        whole.paste(picture.resize(size, Image.LANCZOS), (left, top))
        ImageDraw.Draw(whole).text((left + 4, top + 4), label)
    return whole


def manual() -> None:
    images = ROOT / "docs/images"
    for info in catalog():
        for preset in info["presets"]:
            picture = render(info["name"], (880, 550), preset=preset["name"])
            picture.save(images / f"presets/{preset['name']}.jpg", quality=78, optimize=True)
    for name, (phenomenon, preset, distance) in CLOSE_UPS.items():
        picture = render(phenomenon, (640, 400), preset=preset, preview_distance=distance)
        picture.save(images / f"near/{name}.jpg", quality=78, optimize=True)
    ages = [("", render("hoodoos", TILE, age=age)) for age in (0.1, 0.25, 0.45, 0.8)]
    sheet(ages, 4).save(images / "ages.jpg", quality=78, optimize=True)


def own(terrain: str, site: str, mask: str, mesh: str) -> None:
    for name, phenomenon, flags in [
        ("site", "hoodoos", [f"--terrain={terrain}", f"--site={site}", f"--mask=rock={mask}"]),
        ("surface", "columns", [f"--surface={mesh}", "--scale=12"]),
    ]:
        picture = render(phenomenon, (880, 550), *flags)
        picture.save(ROOT / f"docs/images/{name}.jpg", quality=78, optimize=True)


def seeds(info: dict[str, Any]) -> list[Tile]:
    width, height = TILE
    tiles = []
    for name in (preset["name"] for preset in info["presets"]):
        for seed in (1, 2, 3):
            far = render(info["name"], (3 * width, 3 * height), preset=name, seed=seed)
            tiles += [
                (f"{name} {seed}", far),
                ("", far.crop((width, height, 2 * width, 2 * height))),
            ]
    return tiles


def ends(info: dict[str, Any]) -> list[Tile]:
    main = info["presets"][0]["prominent_parameters"]
    return [
        (f"{name}={value:.10g}", render(info["name"], TILE, **{name: f"{value:.10g}"}))
        for name, bounds in ((each["name"], each.get("range")) for each in info["parameters"])
        if name in main and bounds
        for value in (bounds.get("min", 0), bounds["max"])
    ]


if __name__ == "__main__":
    if len(sys.argv) == 1:
        manual()
    elif len(sys.argv) == 6 and sys.argv[1] == "own":
        own(*sys.argv[2:])
    elif len(sys.argv) == 3 and sys.argv[1] in ("seeds", "ends"):
        Path(sys.argv[2]).mkdir(parents=True, exist_ok=True)
        for info in catalog():
            tiles = seeds(info) if sys.argv[1] == "seeds" else ends(info)
            sheet(tiles, 6).save(Path(sys.argv[2], f"{info['name']}.png"))
    else:
        sys.exit(__doc__)
