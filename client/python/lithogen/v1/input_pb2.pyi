from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DecodeFileRequest(_message.Message):
    __slots__ = ["files", "options", "terrain", "with_preview"]
    FILES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    WITH_PREVIEW_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedCompositeFieldContainer[UploadedFile]
    options: FileOptions
    terrain: str
    with_preview: bool
    def __init__(self, files: _Optional[_Iterable[_Union[UploadedFile, _Mapping]]] = ..., options: _Optional[_Union[FileOptions, _Mapping]] = ..., terrain: _Optional[str] = ..., with_preview: bool = ...) -> None: ...

class DecodeFileResponse(_message.Message):
    __slots__ = ["palette", "preview", "sha256", "summary"]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    palette: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Color]
    preview: TerrainInput
    sha256: str
    summary: _struct_pb2.Struct
    def __init__(self, sha256: _Optional[str] = ..., summary: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., preview: _Optional[_Union[TerrainInput, _Mapping]] = ..., palette: _Optional[_Iterable[_Union[_geometry_pb2.Color, _Mapping]]] = ...) -> None: ...

class DeleteInputRequest(_message.Message):
    __slots__ = ["sha256"]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    sha256: str
    def __init__(self, sha256: _Optional[str] = ...) -> None: ...

class DeleteInputResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class FileOptions(_message.Message):
    __slots__ = ["cell_size", "channel", "crop", "encoding", "height_range", "height_unit", "mask", "palette", "raw_size", "scale", "up"]
    CELL_SIZE_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    CROP_FIELD_NUMBER: _ClassVar[int]
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_RANGE_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_UNIT_FIELD_NUMBER: _ClassVar[int]
    MASK_FIELD_NUMBER: _ClassVar[int]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    RAW_SIZE_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    UP_FIELD_NUMBER: _ClassVar[int]
    cell_size: float
    channel: str
    crop: _containers.RepeatedScalarFieldContainer[float]
    encoding: str
    height_range: _containers.RepeatedScalarFieldContainer[float]
    height_unit: float
    mask: bool
    palette: bool
    raw_size: _containers.RepeatedScalarFieldContainer[int]
    scale: float
    up: str
    def __init__(self, cell_size: _Optional[float] = ..., height_range: _Optional[_Iterable[float]] = ..., encoding: _Optional[str] = ..., raw_size: _Optional[_Iterable[int]] = ..., scale: _Optional[float] = ..., up: _Optional[str] = ..., mask: bool = ..., channel: _Optional[str] = ..., crop: _Optional[_Iterable[float]] = ..., height_unit: _Optional[float] = ..., palette: bool = ...) -> None: ...

class Georeference(_message.Message):
    __slots__ = ["crs", "file_columns", "file_crs", "file_rows", "file_transform"]
    CRS_FIELD_NUMBER: _ClassVar[int]
    FILE_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    FILE_CRS_FIELD_NUMBER: _ClassVar[int]
    FILE_ROWS_FIELD_NUMBER: _ClassVar[int]
    FILE_TRANSFORM_FIELD_NUMBER: _ClassVar[int]
    crs: str
    file_columns: int
    file_crs: str
    file_rows: int
    file_transform: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, crs: _Optional[str] = ..., file_crs: _Optional[str] = ..., file_transform: _Optional[_Iterable[float]] = ..., file_columns: _Optional[int] = ..., file_rows: _Optional[int] = ...) -> None: ...

class Input(_message.Message):
    __slots__ = ["mesh", "notes", "palette", "terrain"]
    MESH_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    mesh: MeshInput
    notes: _containers.RepeatedScalarFieldContainer[str]
    palette: Palette
    terrain: TerrainInput
    def __init__(self, mesh: _Optional[_Union[MeshInput, _Mapping]] = ..., terrain: _Optional[_Union[TerrainInput, _Mapping]] = ..., palette: _Optional[_Union[Palette, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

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

class Palette(_message.Message):
    __slots__ = ["colors"]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    colors: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Color]
    def __init__(self, colors: _Optional[_Iterable[_Union[_geometry_pb2.Color, _Mapping]]] = ...) -> None: ...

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
    __slots__ = ["cell_size", "columns", "gaps", "georeference", "heights", "place", "rows"]
    CELL_SIZE_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    GAPS_FIELD_NUMBER: _ClassVar[int]
    GEOREFERENCE_FIELD_NUMBER: _ClassVar[int]
    HEIGHTS_FIELD_NUMBER: _ClassVar[int]
    PLACE_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    cell_size: float
    columns: int
    gaps: _containers.RepeatedScalarFieldContainer[int]
    georeference: Georeference
    heights: _containers.RepeatedScalarFieldContainer[float]
    place: MapPlace
    rows: int
    def __init__(self, columns: _Optional[int] = ..., rows: _Optional[int] = ..., cell_size: _Optional[float] = ..., heights: _Optional[_Iterable[float]] = ..., place: _Optional[_Union[MapPlace, _Mapping]] = ..., gaps: _Optional[_Iterable[int]] = ..., georeference: _Optional[_Union[Georeference, _Mapping]] = ...) -> None: ...

class UploadInputRequest(_message.Message):
    __slots__ = ["data", "is_file", "offset", "sha256", "size"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    IS_FILE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    is_file: bool
    offset: int
    sha256: str
    size: int
    def __init__(self, sha256: _Optional[str] = ..., size: _Optional[int] = ..., offset: _Optional[int] = ..., data: _Optional[bytes] = ..., is_file: bool = ...) -> None: ...

class UploadInputResponse(_message.Message):
    __slots__ = ["received"]
    RECEIVED_FIELD_NUMBER: _ClassVar[int]
    received: int
    def __init__(self, received: _Optional[int] = ...) -> None: ...

class UploadedFile(_message.Message):
    __slots__ = ["name", "sha256"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    name: str
    sha256: str
    def __init__(self, name: _Optional[str] = ..., sha256: _Optional[str] = ...) -> None: ...
