"""Writes lithogen.gd in the dialect of Godot 3, which has no LODs or ranges of visibility.

Usage: python3 for_godot_3.py OUT.gd
"""

import re
import sys
from pathlib import Path

# Patterns, and what replaces them, in this order.
CHANGES = (
    (r"in Godot 4", "in Godot 3"),
    (r"^.*(visibility_range|distance|largest|_DISTANCE).*\n", ""),
    (r"range\(chunk\.lods\.size\(\)\)", "range(1)"),
    (r"\bRefCounted\b", "Reference"),
    (r"\bNode3D\b", "Spatial"),
    (r"\b([A-Z][a-z]\w*)3D\b", r"\1"),
    (r"\bQuaternion\b", "Quat"),
    (r"\bPackedFloat32Array\b", "PoolRealArray"),
    (r"\.instantiate\(", ".instance("),
    (r"\b(ground|body)\.position\b", r"\1.translation"),
    (r"\.get_length\(", ".get_len("),
    (r"set_shader_parameter", "set_shader_param"),
    (
        r"return FileAccess\.open.*",
        "var file = File.new()\n\tfile.open(path, File.READ)\n\treturn file",
    ),
    (r"\bFileAccess\b", "File"),
    (r"JSON\.parse_string", "parse_json"),
    # The values of a serialized array follow a header of eight bytes.
    (r"heights\.to_byte_array\(\)", "var2bytes(heights).subarray(8, -1)"),
    (r"var image = Image(\.create_from_data.*)",
     r"var image = Image.new()\n\timage\1\n\tvar texture = ImageTexture.new()\n"
     r"\ttexture.create_from_image(image, 0)"),
    (r"ImageTexture\.create_from_image\(image\)", "texture"),
    (r"(\t+)(values\[kind \+ str\(i\)\]) = .*",
     r"\g<0>\n\1\2.flags = Texture.FLAGS_DEFAULT"),
    # Godot 3 imports a picture with no repeat and no mipmaps.
    (r"\tmaterial\.vertex_color_use_as_albedo.*",
     r'\g<0>\n\tfor kind in ["albedo", "normal", "roughness", "ao"]:\n'
     r'\t\tif material.get(kind + "_texture"):\n'
     r'\t\t\tmaterial.get(kind + "_texture").flags = Texture.FLAGS_DEFAULT'),
    (r"(,| :) repeat_disable", ""),
    (r"source_color", "hint_albedo"),
    (r"NORMAL_MAP", "NORMALMAP"),
)


def translate(script: str) -> str:
    for pattern, replacement in CHANGES:
        script = re.sub(pattern, replacement, script, flags=re.M)
    return script


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    Path(sys.argv[1]).write_text(translate(Path(__file__).with_name("lithogen.gd").read_text()))
