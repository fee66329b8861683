"""The manual's page of parameters, from the catalog that the protos give."""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

INTRODUCTION = """# Parameters

`scripts/generate.py` writes this page from the protos. `lithogen describe PHENOMENON --preset NAME`
gives the values of any preset.
"""


def allowed(info: dict[str, Any]) -> str:
    fields = info.get("fields", [])
    if "range" in info:
        bounds = info["range"]
        unit = "items" if info.get("repeated") else bounds.get("unit", "")
        return f"{bounds.get('min', 0):.10g} to {bounds.get('max', 0):.10g} {unit}".strip()
    if len(fields) == 3 and not info.get("repeated"):
        return f"[{', '.join(field['name'] for field in fields)}], each {allowed(fields[0])}"
    return ", ".join(f"`{choice}`" for choice in info.get("choices", [])) or str(info["type"])


def shown(info: dict[str, Any], value: Any) -> str:
    if value is None:
        return ""
    if info.get("repeated"):
        return f"{len(value)} items"
    if isinstance(value, dict):
        return json.dumps([value.get(field["name"], 0) for field in info["fields"]])
    return f"`{value}`" if isinstance(value, str) else json.dumps(value)


def rows(infos: list[dict[str, Any]], values: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for info in infos:
        value = shown(info, values.get(info["name"]))
        yield f"| `{prefix}{info['name']}` | {value} | {allowed(info)} | {info['description']} |"
        if info.get("repeated"):
            yield from rows(info.get("fields", []), {}, f"{info['name']}[i].")


def page(program: Path) -> str:
    lines = [INTRODUCTION]
    presets = subprocess.check_output([program, "presets"], text=True)
    for name in re.findall(r"^(\w+):", presets, re.MULTILINE):
        info = json.loads(subprocess.check_output([program, "describe", name, "--json"]))
        preset = info["presets"][0]
        masks = ", ".join(f"`{mask}`" for mask in info["masks"])
        lines += [f"## {name.title()}\n", f"[Masks](inputs.md#masks): {masks}.\n"]
        lines += [f"| Name | In `{preset['name']}` | Allowed | Meaning |"]
        lines += ["|---|---|---|---|", *rows(info["parameters"], preset["parameters"]), ""]
    lines += ["## Output options\n", "| Name | Allowed | Meaning |", "|---|---|---|"]
    lines += [row.replace(" |  | ", " | ", 1) for row in rows(info["output_options"], {})]
    return "\n".join(lines) + "\n"
