from google.protobuf import descriptor_pb2 as _descriptor_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor
MASKABLE_FIELD_NUMBER: _ClassVar[int]
PROMINENT_FIELD_NUMBER: _ClassVar[int]
RANGE_FIELD_NUMBER: _ClassVar[int]
maskable: _descriptor.FieldDescriptor
prominent: _descriptor.FieldDescriptor
range: _descriptor.FieldDescriptor

class Range(_message.Message):
    __slots__ = ["max", "min", "unit"]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    max: float
    min: float
    unit: str
    def __init__(self, min: _Optional[float] = ..., max: _Optional[float] = ..., unit: _Optional[str] = ...) -> None: ...
