"""The manual's page on report.json. Its keys come from real jobs, and each must be explained."""

import json
import subprocess
import tempfile
from pathlib import Path

INTRODUCTION = """# report.json

Every job writes `report.json`. It is the message [`Report`](messages.md#report) as JSON: the
resolved `request`, the versions, the time of each stage, each file's size and SHA-256, and
`statistics`. Give it to `--request` to make the same files again.

`scripts/generate.py` writes this page from the reports of small jobs. Lengths are in metres. A key
is there only if the job has worked it out; `triangles`, for one, needs a mesh.
"""
SMALL_COLUMNS = "columns --set=heat_cells=12 --set=width=10 --set=depth=10"
# Each heading, and the jobs whose keys it lists.
JOBS = {
    "Columns": [SMALL_COLUMNS],
    "Hoodoos": ["hoodoos --preset=sentinel"],
    "Caves": ["speleothems --set=width=10 --set=depth=10"],
    "Fans": ["fan --set=resolution=129 --set=steps=40"],
    "Cracks": ["cracks", "cracks --preset=rock"],
    "Worlds": ["world --set=resolution=65 --set=on_earth=true --outputs=height.png"],
}
COMMON = {
    "triangles": "The triangles in the mesh files",
    "view": "The [camera and the sun](detail.md#the-camera-and-the-sun) that were used",
    "draft": "For a draft: the coarser values that it used",
    "warnings": "Messages about parameters that had no effect, and about doubtful inputs",
    "origin": "On [a site](inputs.md#a-site): the shift that lays the files on your terrain",
    "stl_origin": "[Far from the origin](files.md#far-from-the-origin): the shift for `mesh.stl`",
    "texels_per_metre": "The texel density of an atlas, a level or a material",
    "material": "For [a material](assets.md#a-material): its `size` and its `height_range`",
}
MEANINGS = {
    "column_count": "Columns that still stand above the ground",
    "diameters": "Of the columns",
    "sides": "How many columns have each number of sides",
    "segment_count": "Blocks between cross-joints",
    "collapsed_count": "Blocks that fell",
    "talus_count": "Fallen stones in the mesh",
    "scree_volume": "Of the apron of fallen rock, in m³",
    "hoodoo_count": "Blocks taller than half a joint spacing, whose upper third touches no other",
    "heights": "Of the hoodoos",
    "collapse_count": "Collapses of necks and overhangs. A block can collapse more than once",
    "boulder_count": "Boulders in the mesh",
    "volume_removed": "Rock that eroded, in m³",
    "talus_volume": "Rubble that stayed, in m³",
    **{f"{one}_count": f"The number of {many}" for one, many in {
        "drip": "drips", "straw": "soda straws", "stalactite": "stalactites",
        "stalagmite": "stalagmites", "pillar": "pillars", "drapery": "draperies",
        "flowstone": "flowstones", "pool": "rimstone pools", "shaft": "shafts between storeys",
        "fallen_block": "blocks that fell from the roof", "cell": "cells between the cracks",
        "piece": "pieces of broken rock"}.items()},
    "entrance": "The place of the cave's mouth",
    "passage_length": "Of all passages together",
    "fans": "[Each fan](fan.md#outputs), the largest first",
    "heightmap": "The grid of the rasters, and the heights of black and white",
    **{name.lower(): f"The values to type into [{name}](fan.md#into-an-engine)"
       for name in ("Godot", "Unity", "Unreal")},
    "sediment_budget": "In m³. What eroded was deposited, or exported from the map",
    "water_budget": "In m³. The rain ran off, is groundwater, or soaked away",
    "groundwater_outflow": "The part of `soaked_away` that flowed off the map underground, in m³",
    "spring_flow": "The water from springs in the last step, in m³",
    "tips": "Cracks that end freely",
    "y_junctions": "Junctions of three cracks at similar angles",
    "t_junctions": "Junctions at which one crack ends against another",
    "angles": "How many angles at junctions fall in each bin of 10°",
    "cell_areas": "Of the cells, in m²",
    "solid_volume": "Of the rock before it broke, in m³",
    "pieces_volume": "Of all its pieces, in m³",
    "gap": "The width of its fractures",
    "size": "The world's width and depth",
    "parcels": "The caves, and the squares of 64 m that hold hoodoos or columns",
    "anchor": "The place of its middle [on Earth](worlds.md#on-earth)",
}


def statistics(program: Path, words: str) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as folder:
        outputs = [] if "--outputs" in words else ["--outputs=mesh.glb"]
        subprocess.run([program, "generate", *words.split(), *outputs, "--set=draft=true",
                        "-o", folder], check=True, capture_output=True)
        return dict(json.loads(Path(folder, "report.json").read_text())["statistics"])


def row(key: str, value: object) -> str:
    names = value if isinstance(value, dict) else {}
    parts = ", ".join(f"`{name}`" for name in names if not name.isdigit())
    return f"| `{key}` | {MEANINGS[key]} | {parts} |"


def page(program: Path) -> str:
    lines = [INTRODUCTION, "## Any job\n", "| In `statistics` | Is |", "|---|---|"]
    lines += [f"| `{key}` | {meaning} |" for key, meaning in COMMON.items()]
    for heading, jobs in JOBS.items():
        found = {k: v for words in jobs for k, v in statistics(program, words).items()}
        lines += [f"\n## {heading}\n", "| In `statistics` | Is | Has |", "|---|---|---|"]
        lines += [row(key, value) for key, value in found.items() if key not in COMMON]
    return "\n".join(lines) + "\n"
