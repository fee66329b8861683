"""Builds a request from keyword arguments."""

import contextlib
import difflib
import importlib
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from google.protobuf import json_format

from lithogen.errors import InvalidRequest
from lithogen.v1 import generator_pb2

_METHODS: dict[str, Any] = {
    method.name.removeprefix("Generate").lower(): method
    for method in generator_pb2.DESCRIPTOR.services_by_name["GeneratorService"].methods
}
_GROUPS = ("parameters", "output_options", "job")


def method_name(phenomenon: str) -> str:
    return str(_METHODS[phenomenon].name)


def _is_list(field: Any) -> bool:
    # Protobuf 6 replaces `label`.
    return bool(field.is_repeated if hasattr(field, "is_repeated") else field.label == 3)


def _channels(color: str) -> list[float]:
    with contextlib.suppress(ValueError):
        if re.fullmatch("#[0-9a-fA-F]{6}", color.strip()):
            return [byte / 255 for byte in bytes.fromhex(color.strip()[1:])]
        return [float(word) for word in color.split(",")]
    raise ValueError(f"{color!r} is not a colour; write #a0522d or 0.2,0.4,0.08")


def _expand(field: Any, value: Any, item: bool = False) -> Any:
    """Expands the shorthand forms: "tower" for an enum, a list for a vector, and a list or text for
    a colour.
    """
    if field.name == "masks" and isinstance(value, (np.ndarray, str)):
        raise ValueError('give each a name, such as {"rock": array}')
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if _is_list(field) and not item and value is not None:
        items = value if isinstance(value, (list, tuple)) else [value]
        return [_expand(field, each, item=True) for each in items]
    if field.enum_type and isinstance(value, str):
        names = [each.name for each in field.enum_type.values]
        prefix = names[0].removesuffix("UNSPECIFIED")
        if value not in names and prefix + value.upper() not in names:
            choices = ", ".join(name.removeprefix(prefix).lower() for name in names[1:])
            raise ValueError(f"{value!r} is none of {choices}")
        return value if value in names else prefix + value.upper()
    if not field.message_type:
        return value
    fields = {each.name: each for each in field.message_type.fields}
    if isinstance(value, str) and field.message_type.name == "Color":
        value = _channels(value)
    if isinstance(value, (list, tuple)):
        if len(value) != len(fields):
            raise ValueError(f"give {len(fields)} values: {', '.join(fields)}")
        value = dict(zip(fields, value))
    if not isinstance(value, Mapping):
        raise ValueError(f"give a dict of {', '.join(fields)}")
    return {key: _expand(fields[key], v) if key in fields else v for key, v in value.items()}


def build(phenomenon: str, values: Mapping[str, Any]) -> Any:
    """Each name is a field of the request, a parameter, an output option or a job option."""
    if phenomenon not in _METHODS:
        raise InvalidRequest(f"there is no phenomenon {phenomenon!r}; use {', '.join(_METHODS)}")
    module = importlib.import_module(f"lithogen.v1.{phenomenon}_pb2")
    request = getattr(module, _METHODS[phenomenon].input_type.name)()
    owners = {
        field.name: group
        for group in (*_GROUPS, "")
        for field in (getattr(request, group) if group else request).DESCRIPTOR.fields
    }
    # Whole groups are applied first, so that an individual field overrides its group.
    for name in sorted(values, key=lambda name: name not in _GROUPS):
        if name not in owners:
            hints = [f"; did you mean {n}?" for n in difflib.get_close_matches(name, owners, 1)]
            raise InvalidRequest(f"{phenomenon} has no {name}{''.join(hints)}", field=name)
        owner = getattr(request, owners[name]) if owners[name] else request
        try:
            if values[name] is not None:
                value = _expand(owner.DESCRIPTOR.fields_by_name[name], values[name])
                json_format.ParseDict({name: value}, owner)
        except (json_format.ParseError, TypeError, ValueError) as error:
            path = f"{owners[name]}.{name}".lstrip(".")
            raise InvalidRequest(f"{path}: {error}", field=path) from None
    return request
