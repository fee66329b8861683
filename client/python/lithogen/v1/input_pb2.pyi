from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteInputRequest(_message.Message):
    __slots__ = ["sha256"]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    sha256: str
    def __init__(self, sha256: _Optional[str] = ...) -> None: ...

class DeleteInputResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Input(_message.Message):
    __slots__ = ["mesh", "notes", "terrain"]
    MESH_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    mesh: MeshInput
    notes: _containers.RepeatedScalarFieldContainer[str]
    terrain: TerrainInput
    def __init__(self, mesh: _Optional[_Union[MeshInput, _Mapping]] = ..., terrain: _Optional[_Union[TerrainInput, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class ListInputsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListInputsResponse(_message.Message):
    __slots__ = ["inputs"]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    inputs: _containers.RepeatedCompositeFieldContainer[StoredInput]
    def __init__(self, inputs: _Optional[_Iterable[_Union[StoredInput, _Mapping]]] = ...) -> None: ...

class MapPlace(_message.Message):
    __slots__ = ["epsg", "north", "west"]
    EPSG_FIELD_NUMBER: _ClassVar[int]
    NORTH_FIELD_NUMBER: _ClassVar[int]
    WEST_FIELD_NUMBER: _ClassVar[int]
    epsg: int
    north: float
    west: float
    def __init__(self, epsg: _Optional[int] = ..., west: _Optional[float] = ..., north: _Optional[float] = ...) -> None: ...

class MeshInput(_message.Message):
    __slots__ = ["indices", "origin", "positions", "uvs"]
    INDICES_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    UVS_FIELD_NUMBER: _ClassVar[int]
    indices: _containers.RepeatedScalarFieldContainer[int]
    origin: _containers.RepeatedScalarFieldContainer[float]
    positions: _containers.RepeatedScalarFieldContainer[float]
    uvs: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, positions: _Optional[_Iterable[float]] = ..., indices: _Optional[_Iterable[int]] = ..., uvs: _Optional[_Iterable[float]] = ..., origin: _Optional[_Iterable[float]] = ...) -> None: ...

class StoredInput(_message.Message):
    __slots__ = ["sha256", "size", "use_time", "whole"]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    USE_TIME_FIELD_NUMBER: _ClassVar[int]
    WHOLE_FIELD_NUMBER: _ClassVar[int]
    sha256: str
    size: int
    use_time: _timestamp_pb2.Timestamp
    whole: bool
    def __init__(self, sha256: _Optional[str] = ..., size: _Optional[int] = ..., whole: bool = ..., use_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class TerrainInput(_message.Message):
    __slots__ = ["cell_size", "columns", "gaps", "heights", "place", "rows"]
    CELL_SIZE_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    GAPS_FIELD_NUMBER: _ClassVar[int]
    HEIGHTS_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    cell_size: float
    columns: int
    gaps: _containers.RepeatedScalarFieldContainer[int]
    heights: _containers.RepeatedScalarFieldContainer[float]
    place: MapPlace
    rows: int
    def __init__(self, columns: _Optional[int] = ..., rows: _Optional[int] = ..., cell_size: _Optional[float] = ..., heights: _Optional[_Iterable[float]] = ..., place: _Optional[_Union[MapPlace, _Mapping]] = ..., gaps: _Optional[_Iterable[int]] = ...) -> None: ...

class UploadInputRequest(_message.Message):
    __slots__ = ["data", "offset", "sha256", "size"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    offset: int
    sha256: str
    size: int
    def __init__(self, sha256: _Optional[str] = ..., size: _Optional[int] = ..., offset: _Optional[int] = ..., data: _Optional[bytes] = ...) -> None: ...

class UploadInputResponse(_message.Message):
    __slots__ = ["received"]
    RECEIVED_FIELD_NUMBER: _ClassVar[int]
    received: int
    def __init__(self, received: _Optional[int] = ...) -> None: ...
