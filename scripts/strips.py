"""Makes docs/strips.md and its pictures: each prominent parameter, from low to high.

Usage: strips.py [PHENOMENON]...    It needs scripts/build. By default, all pictures are made.
"""

import sys
from typing import Any

import gallery

SIZE = (300, 188)
INTRODUCTION = """# Parameters in pictures

Each strip changes one parameter of the default preset, from low to high, with the same seed.
Where the shape changes much, the camera chooses its place anew. A cave's `pillars` and
`draperies` are only upper limits, and change little of this view.
`scripts/strips.py` makes this page. [Parameters](parameters.md) lists all of them.
"""
# The useful part of each range. The sizes of the scene are left out.
VALUES: dict[str, dict[str, list[Any]]] = {
    "columns": {
        "column_diameter": [0.3, 0.46, 0.9], "maturity": [0, 0.5, 1], "relief": [0.15, 0.33, 0.7],
        "weathering": [0, 0.5, 1], "tide_height": [0, 0.65, 2.5],
    },
    "hoodoos": {
        "age": [0.15, 0.47, 0.85], "joint_spacing": [3.5, 4.8, 9], "caprock": [0, 0.35, 1],
        "ruggedness": [0, 1.2, 2], "talus": [0, 0.2, 0.8],
    },
    "speleothems": {
        "age": [0.1, 0.5, 1], "drip_density": [5, 80, 200], "pillars": [0, 3, 12],
        "draperies": [0, 40, 400], "cutaway": ["false", "true"],
        "calcite_color": ["#b5743a", "#ccc2ad", "#f4f2ee"],
    },
    "fan": {
        "relief": [400, 1100, 2400], "canyons": [1, 3, 6], "age": [0.2, 1, 3],
        "transport": [0.3, 1, 4],
    },
    "cracks": {
        "cells": [30, 170, 900], "stickiness": [0, 0.5, 1], "crack_width": [0.02, 0.1, 0.25],
        "curl": [0, 0.06, 0.3], "color": ["#4a3b30", "#7a6954", "#c9b99b"],
    },
    "world": {
        "hoodoos": [0, 0.14, 0.6], "columns": [0, 0.07, 0.4], "caves": [0, 0.3, 0.8],
    },
}
# The default camera moves with the rock, so it is held, except where that would put it inside the
# rock or leave the change out of sight.
MOVES_CAMERA = {
    "columns": {"relief"},
    "hoodoos": {"age", "joint_spacing", "talus"},
    "speleothems": {"age", "drip_density", "pillars", "draperies", "cutaway"},
    "fan": {"relief", "canyons"},
}


def strip(phenomenon: str, name: str, view: dict[str, Any]) -> Any:
    view = {} if name in MOVES_CAMERA.get(phenomenon, ()) else view
    output = "geology.png" if phenomenon == "world" else "preview.png"
    size = (SIZE[0], SIZE[0]) if phenomenon == "world" else SIZE
    fixed = {"resolution": 257} if phenomenon in ("fan", "world") else {}
    tiles = [(f"{name}={value}",
              gallery.render(phenomenon, size, output=output, **fixed, **view, **{name: value}))
             for value in VALUES[phenomenon][name]]
    return gallery.sheet(tiles, len(tiles), size)


def main() -> None:
    folder = gallery.ROOT / "docs/images/strips"
    folder.mkdir(exist_ok=True)
    lines = [INTRODUCTION]
    for phenomenon, names in VALUES.items():
        is_wanted = phenomenon in (sys.argv[1:] or VALUES)
        view = gallery.default_view(phenomenon) if is_wanted and phenomenon != "world" else {}
        lines.append(f"## {phenomenon.title()}\n")
        if phenomenon == "world":
            lines.append("These are maps, in the colours of [`geology.png`](worlds.md).\n")
        for name, values in names.items():
            file = f"{phenomenon}_{name}.jpg"
            if is_wanted:
                strip(phenomenon, name, view).save(folder / file, quality=80, optimize=True)
            lines.append(f"`{name}`: {', '.join(map(str, values))}\n\n![](images/strips/{file})\n")
    (gallery.ROOT / "docs/strips.md").write_text("\n".join(lines))


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(VALUES):
        sys.exit(__doc__)
    main()
