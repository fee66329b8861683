"""The manual's page of RPCs and messages, from the protos and their comments."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2

INTRODUCTION = """# RPCs and messages

`scripts/generate.py` writes this page from the protos of the package `lithogen.v1`.
[API](api.md) explains how a call goes, and [Parameters](parameters.md) has the messages of
parameters and of output options.
"""
# The field numbers in descriptor.proto, by which a comment's path is given.
MESSAGES, ENUMS, SERVICES, MEMBERS = 4, 5, 6, 2
Field = descriptor_pb2.FieldDescriptorProto


def read_files(protos: Path) -> list[Any]:
    with tempfile.NamedTemporaryFile() as out:
        subprocess.check_call(["protoc", f"-I{protos}", "--include_source_info", f"-o{out.name}",
                               *sorted(protos.glob("lithogen/v1/*.proto"))])
        return list(descriptor_pb2.FileDescriptorSet.FromString(out.read()).file)


def is_listed_elsewhere(name: str) -> bool:
    return name.endswith("Parameters") or name == "OutputOptions"


def type_of(field: Any) -> str:
    name = field.type_name.split(".")[-1] or Field.Type.Name(field.type).split("_")[1].lower()
    return f"list of `{name}`" if field.label == Field.LABEL_REPEATED else f"`{name}`"


def sections(file: Any) -> Iterator[str]:
    comments = {tuple(place.path): " ".join(place.leading_comments.split()).replace("|", "\\|")
                for place in file.source_code_info.location if place.leading_comments}

    def table(path: tuple[int, int], name: str, head: str, rows: list[str]) -> str:
        lines = [f"| {row} | {comments.get((*path, MEMBERS, i), '')} |"
                 for i, row in enumerate(rows)]
        rule = "|---" * (head.count("|") + 2) + "|"
        body = "\n".join([f"| {head} | Meaning |", rule, *lines]) if lines else "It has no fields."
        return "\n\n".join(filter(None, [f"### {name}", comments.get(path), body])) + "\n"

    for i, service in enumerate(file.service):
        yield table((SERVICES, i), service.name, "RPC | Returns", [
            f"`{rpc.name}` | {'a stream of ' * rpc.server_streaming}"
            f"`{rpc.output_type.split('.')[-1]}`" for rpc in service.method])
    for i, message in enumerate(file.message_type):
        if not is_listed_elsewhere(message.name):
            yield table((MESSAGES, i), message.name, "Field | Type",
                        [f"`{field.name}` | {type_of(field)}" for field in message.field])
    for i, enum in enumerate(file.enum_type):
        yield table((ENUMS, i), enum.name, "Value", [f"`{value.name}`" for value in enum.value])


def page(protos: Path) -> str:
    parts = [INTRODUCTION]
    for file in sorted(read_files(protos), key=lambda file: (not file.service, file.name)):
        parts += [f"## {Path(file.name).name}\n", *sections(file)]
    return "\n".join(parts)
