"""The manual's pages of parameters and of commands, from what the programs print."""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

INTRODUCTION = """# Parameters

`scripts/generate.py` writes this page from the protos. `lithogen describe PHENOMENON --preset NAME`
gives the values of any preset. [Parameters in pictures](strips.md) shows what the main ones do.
"""


def is_triple(info: dict[str, Any]) -> bool:
    """Whether it is a colour or a vector, which is written as a list."""
    return len(info.get("fields", [])) == 3 and not info.get("repeated")


def allowed(info: dict[str, Any]) -> str:
    fields = info.get("fields", [])
    if "range" in info:
        bounds = info["range"]
        unit = "items" if info.get("repeated") else bounds.get("unit", "")
        return f"{bounds.get('min', 0):.10g} to {bounds.get('max', 0):.10g} {unit}".strip()
    if is_triple(info):
        return f"[{', '.join(field['name'] for field in fields)}], each {allowed(fields[0])}"
    return ", ".join(f"`{choice}`" for choice in info.get("choices", [])) or str(info["type"])


def shown(info: dict[str, Any], value: Any) -> str:
    if value is None:
        return ""
    if info.get("repeated"):
        return f"{len(value)} items"
    if isinstance(value, dict) and not is_triple(info):
        return ""
    if isinstance(value, dict):
        return json.dumps([value.get(field["name"], 0) for field in info["fields"]])
    return f"`{value}`" if isinstance(value, str) else json.dumps(value)


def rows(infos: list[dict[str, Any]], values: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for info in infos:
        value = shown(info, values.get(info["name"]))
        yield f"| `{prefix}{info['name']}` | {value} | {allowed(info)} | {info['description']} |"
        if info.get("repeated"):
            yield from rows(info.get("fields", []), {}, f"{info['name']}[i].")
        elif not is_triple(info):
            own = values.get(info["name"]) or {}
            yield from rows(info.get("fields", []), own, f"{prefix}{info['name']}.")


def parameters_page(program: Path) -> str:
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


def help_sections(program: Path, words: list[str], shown_groups: set[str]) -> Iterator[str]:
    """The help of a command and its subcommands. A group of flags that repeats is given once."""
    text = subprocess.check_output([program, *words, "--help"], text=True)
    text = re.sub(r"^  -h,--help .*\n|(?<=^Usage: )\S*/| +$", "", text, flags=re.MULTILINE)
    groups = [each.strip("\n") for each in re.split(r"\n\n+", text)]
    groups = [each for each in groups if each not in ("", "Options:")]
    own = [each.split("\n")[0] + " as above" if each in shown_groups and each.count("\n") > 3
           else each for each in groups]
    shown_groups.update(groups)
    yield f"## {' '.join([program.name, *words])}\n\n```text\n" + "\n\n".join(own) + "\n```\n"
    for group in groups:
        for name in re.findall(r"^  (\w+)", group, re.M) if group.startswith("Subcommands") else []:
            yield from help_sections(program, [*words, name], shown_groups)


def commands_page(program: Path) -> str:
    introduction = (
        "# Command line\n\n`scripts/generate.py` writes this page from `--help`. In a clone, "
        "`scripts/run` stands for `lithogen`.\n[Server](server.md) has the flags of "
        "`lithogen-server`.\n")
    return "\n".join([introduction, *help_sections(program, [], set())])
