from google.protobuf import struct_pb2 as _struct_pb2
from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
JOB_STATE_CANCELLED: JobState
JOB_STATE_FAILED: JobState
JOB_STATE_QUEUED: JobState
JOB_STATE_RUNNING: JobState
JOB_STATE_SUCCEEDED: JobState
JOB_STATE_UNSPECIFIED: JobState

class Accepted(_message.Message):
    __slots__ = ["cached", "job_id", "state"]
    CACHED_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    cached: bool
    job_id: str
    state: JobState
    def __init__(self, job_id: _Optional[str] = ..., cached: bool = ..., state: _Optional[_Union[JobState, str]] = ...) -> None: ...

class Artifact(_message.Message):
    __slots__ = ["name", "sha256", "size"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    name: str
    sha256: str
    size: int
    def __init__(self, name: _Optional[str] = ..., size: _Optional[int] = ..., sha256: _Optional[str] = ...) -> None: ...

class Chunk(_message.Message):
    __slots__ = ["data", "name", "offset"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    name: str
    offset: int
    def __init__(self, name: _Optional[str] = ..., offset: _Optional[int] = ..., data: _Optional[bytes] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ["code", "message", "reason"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    reason: str
    def __init__(self, code: _Optional[int] = ..., reason: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class JobEvent(_message.Message):
    __slots__ = ["accepted", "chunk", "finished", "preview", "progress"]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_FIELD_NUMBER: _ClassVar[int]
    PROGRESS_FIELD_NUMBER: _ClassVar[int]
    accepted: Accepted
    chunk: Chunk
    finished: Report
    preview: Preview
    progress: Progress
    def __init__(self, accepted: _Optional[_Union[Accepted, _Mapping]] = ..., progress: _Optional[_Union[Progress, _Mapping]] = ..., preview: _Optional[_Union[Preview, _Mapping]] = ..., chunk: _Optional[_Union[Chunk, _Mapping]] = ..., finished: _Optional[_Union[Report, _Mapping]] = ...) -> None: ...

class JobOptions(_message.Message):
    __slots__ = ["detach", "priority", "request_id", "skip_cache", "skip_chunks", "skip_previews", "timeout_seconds"]
    DETACH_FIELD_NUMBER: _ClassVar[int]
    PRIORITY_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SKIP_CACHE_FIELD_NUMBER: _ClassVar[int]
    SKIP_CHUNKS_FIELD_NUMBER: _ClassVar[int]
    SKIP_PREVIEWS_FIELD_NUMBER: _ClassVar[int]
    TIMEOUT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    detach: bool
    priority: int
    request_id: str
    skip_cache: bool
    skip_chunks: bool
    skip_previews: bool
    timeout_seconds: float
    def __init__(self, detach: bool = ..., priority: _Optional[int] = ..., request_id: _Optional[str] = ..., skip_cache: bool = ..., skip_previews: bool = ..., skip_chunks: bool = ..., timeout_seconds: _Optional[float] = ...) -> None: ...

class OutputOptions(_message.Message):
    __slots__ = ["camera_position", "camera_target", "chunk_size", "detail", "draft", "dust", "engine", "field_of_view", "kit_count", "lods", "material_face", "material_seed", "material_size", "max_triangles", "moss", "palette", "preview_distance", "preview_height", "preview_width", "print_size", "purpose", "screen_error", "sun_azimuth", "sun_elevation", "texture_size", "textures", "tile_size", "wetness", "window"]
    class Engine(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Face(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Purpose(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Textures(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CAMERA_POSITION_FIELD_NUMBER: _ClassVar[int]
    CAMERA_TARGET_FIELD_NUMBER: _ClassVar[int]
    CHUNK_SIZE_FIELD_NUMBER: _ClassVar[int]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    DRAFT_FIELD_NUMBER: _ClassVar[int]
    DUST_FIELD_NUMBER: _ClassVar[int]
    ENGINE_FIELD_NUMBER: _ClassVar[int]
    ENGINE_GODOT: OutputOptions.Engine
    ENGINE_UNITY: OutputOptions.Engine
    ENGINE_UNREAL: OutputOptions.Engine
    ENGINE_UNSPECIFIED: OutputOptions.Engine
    FACE_TOP: OutputOptions.Face
    FACE_UNSPECIFIED: OutputOptions.Face
    FACE_WALL: OutputOptions.Face
    FIELD_OF_VIEW_FIELD_NUMBER: _ClassVar[int]
    KIT_COUNT_FIELD_NUMBER: _ClassVar[int]
    LODS_FIELD_NUMBER: _ClassVar[int]
    MATERIAL_FACE_FIELD_NUMBER: _ClassVar[int]
    MATERIAL_SEED_FIELD_NUMBER: _ClassVar[int]
    MATERIAL_SIZE_FIELD_NUMBER: _ClassVar[int]
    MAX_TRIANGLES_FIELD_NUMBER: _ClassVar[int]
    MOSS_FIELD_NUMBER: _ClassVar[int]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_DISTANCE_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_WIDTH_FIELD_NUMBER: _ClassVar[int]
    PRINT_SIZE_FIELD_NUMBER: _ClassVar[int]
    PURPOSE_FIELD_NUMBER: _ClassVar[int]
    PURPOSE_FILM: OutputOptions.Purpose
    PURPOSE_GAME: OutputOptions.Purpose
    PURPOSE_KIT: OutputOptions.Purpose
    PURPOSE_LEVEL: OutputOptions.Purpose
    PURPOSE_MATERIAL: OutputOptions.Purpose
    PURPOSE_PRINT: OutputOptions.Purpose
    PURPOSE_UNSPECIFIED: OutputOptions.Purpose
    PURPOSE_WEB: OutputOptions.Purpose
    SCREEN_ERROR_FIELD_NUMBER: _ClassVar[int]
    SUN_AZIMUTH_FIELD_NUMBER: _ClassVar[int]
    SUN_ELEVATION_FIELD_NUMBER: _ClassVar[int]
    TEXTURES_BAKED: OutputOptions.Textures
    TEXTURES_FIELD_NUMBER: _ClassVar[int]
    TEXTURES_NONE: OutputOptions.Textures
    TEXTURES_TILED: OutputOptions.Textures
    TEXTURES_UNSPECIFIED: OutputOptions.Textures
    TEXTURE_SIZE_FIELD_NUMBER: _ClassVar[int]
    TILE_SIZE_FIELD_NUMBER: _ClassVar[int]
    WETNESS_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    camera_position: _containers.RepeatedScalarFieldContainer[float]
    camera_target: _containers.RepeatedScalarFieldContainer[float]
    chunk_size: float
    detail: float
    draft: bool
    dust: float
    engine: OutputOptions.Engine
    field_of_view: float
    kit_count: int
    lods: int
    material_face: OutputOptions.Face
    material_seed: int
    material_size: float
    max_triangles: int
    moss: float
    palette: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Color]
    preview_distance: float
    preview_height: int
    preview_width: int
    print_size: float
    purpose: OutputOptions.Purpose
    screen_error: float
    sun_azimuth: float
    sun_elevation: float
    texture_size: int
    textures: OutputOptions.Textures
    tile_size: int
    wetness: float
    window: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, max_triangles: _Optional[int] = ..., preview_width: _Optional[int] = ..., preview_height: _Optional[int] = ..., tile_size: _Optional[int] = ..., lods: _Optional[int] = ..., draft: bool = ..., textures: _Optional[_Union[OutputOptions.Textures, str]] = ..., texture_size: _Optional[int] = ..., purpose: _Optional[_Union[OutputOptions.Purpose, str]] = ..., print_size: _Optional[float] = ..., preview_distance: _Optional[float] = ..., window: _Optional[_Iterable[float]] = ..., detail: _Optional[float] = ..., camera_position: _Optional[_Iterable[float]] = ..., camera_target: _Optional[_Iterable[float]] = ..., field_of_view: _Optional[float] = ..., sun_azimuth: _Optional[float] = ..., sun_elevation: _Optional[float] = ..., screen_error: _Optional[float] = ..., kit_count: _Optional[int] = ..., wetness: _Optional[float] = ..., moss: _Optional[float] = ..., dust: _Optional[float] = ..., material_seed: _Optional[int] = ..., palette: _Optional[_Iterable[_Union[_geometry_pb2.Color, _Mapping]]] = ..., chunk_size: _Optional[float] = ..., material_size: _Optional[float] = ..., material_face: _Optional[_Union[OutputOptions.Face, str]] = ..., engine: _Optional[_Union[OutputOptions.Engine, str]] = ...) -> None: ...

class Preview(_message.Message):
    __slots__ = ["data", "media_type", "stage"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    MEDIA_TYPE_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    media_type: str
    stage: str
    def __init__(self, stage: _Optional[str] = ..., media_type: _Optional[str] = ..., data: _Optional[bytes] = ...) -> None: ...

class Progress(_message.Message):
    __slots__ = ["fraction", "stage"]
    FRACTION_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    fraction: float
    stage: str
    def __init__(self, stage: _Optional[str] = ..., fraction: _Optional[float] = ...) -> None: ...

class Report(_message.Message):
    __slots__ = ["artifacts", "model_version", "phenomenon", "request", "stages", "statistics", "version", "world_id"]
    ARTIFACTS_FIELD_NUMBER: _ClassVar[int]
    MODEL_VERSION_FIELD_NUMBER: _ClassVar[int]
    PHENOMENON_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    STAGES_FIELD_NUMBER: _ClassVar[int]
    STATISTICS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    WORLD_ID_FIELD_NUMBER: _ClassVar[int]
    artifacts: _containers.RepeatedCompositeFieldContainer[Artifact]
    model_version: int
    phenomenon: str
    request: _struct_pb2.Struct
    stages: _containers.RepeatedCompositeFieldContainer[Stage]
    statistics: _struct_pb2.Struct
    version: str
    world_id: str
    def __init__(self, request: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., version: _Optional[str] = ..., model_version: _Optional[int] = ..., stages: _Optional[_Iterable[_Union[Stage, _Mapping]]] = ..., statistics: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., artifacts: _Optional[_Iterable[_Union[Artifact, _Mapping]]] = ..., phenomenon: _Optional[str] = ..., world_id: _Optional[str] = ...) -> None: ...

class Stage(_message.Message):
    __slots__ = ["name", "seconds"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    name: str
    seconds: float
    def __init__(self, name: _Optional[str] = ..., seconds: _Optional[float] = ...) -> None: ...

class JobState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
