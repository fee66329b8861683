from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GenerateWorldRequest(_message.Message):
    __slots__ = ["job", "masks", "output_options", "outputs", "parameters", "preset", "seed", "terrain"]
    JOB_FIELD_NUMBER: _ClassVar[int]
    MASKS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    job: _job_pb2.JobOptions
    masks: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Mask]
    output_options: _job_pb2.OutputOptions
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: WorldParameters
    preset: str
    seed: int
    terrain: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[WorldParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., terrain: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ...) -> None: ...

class WorldData(_message.Message):
    __slots__ = ["anchor", "caves", "coats", "colors", "columns", "heights", "lava", "model_version", "parameters", "parcels", "rims", "rows", "seed", "spacing", "units"]
    class Anchor(_message.Message):
        __slots__ = ["azimuth", "height", "latitude", "longitude", "scale"]
        AZIMUTH_FIELD_NUMBER: _ClassVar[int]
        HEIGHT_FIELD_NUMBER: _ClassVar[int]
        LATITUDE_FIELD_NUMBER: _ClassVar[int]
        LONGITUDE_FIELD_NUMBER: _ClassVar[int]
        SCALE_FIELD_NUMBER: _ClassVar[int]
        azimuth: float
        height: float
        latitude: float
        longitude: float
        scale: float
        def __init__(self, latitude: _Optional[float] = ..., longitude: _Optional[float] = ..., azimuth: _Optional[float] = ..., height: _Optional[float] = ..., scale: _Optional[float] = ...) -> None: ...
    class Cave(_message.Message):
        __slots__ = ["azimuth", "x", "z"]
        AZIMUTH_FIELD_NUMBER: _ClassVar[int]
        X_FIELD_NUMBER: _ClassVar[int]
        Z_FIELD_NUMBER: _ClassVar[int]
        azimuth: float
        x: float
        z: float
        def __init__(self, x: _Optional[float] = ..., z: _Optional[float] = ..., azimuth: _Optional[float] = ...) -> None: ...
    class Parcel(_message.Message):
        __slots__ = ["azimuth", "kind", "x", "z"]
        class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
            __slots__ = []
        AZIMUTH_FIELD_NUMBER: _ClassVar[int]
        KIND_CAUSEWAY: WorldData.Parcel.Kind
        KIND_CAVE: WorldData.Parcel.Kind
        KIND_CLIFF: WorldData.Parcel.Kind
        KIND_FIELD_NUMBER: _ClassVar[int]
        KIND_HOODOOS: WorldData.Parcel.Kind
        KIND_UNSPECIFIED: WorldData.Parcel.Kind
        X_FIELD_NUMBER: _ClassVar[int]
        Z_FIELD_NUMBER: _ClassVar[int]
        azimuth: float
        kind: WorldData.Parcel.Kind
        x: float
        z: float
        def __init__(self, kind: _Optional[_Union[WorldData.Parcel.Kind, str]] = ..., x: _Optional[float] = ..., z: _Optional[float] = ..., azimuth: _Optional[float] = ...) -> None: ...
    ANCHOR_FIELD_NUMBER: _ClassVar[int]
    CAVES_FIELD_NUMBER: _ClassVar[int]
    COATS_FIELD_NUMBER: _ClassVar[int]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    HEIGHTS_FIELD_NUMBER: _ClassVar[int]
    LAVA_FIELD_NUMBER: _ClassVar[int]
    MODEL_VERSION_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PARCELS_FIELD_NUMBER: _ClassVar[int]
    RIMS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SPACING_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    anchor: WorldData.Anchor
    caves: _containers.RepeatedCompositeFieldContainer[WorldData.Cave]
    coats: bytes
    colors: bytes
    columns: int
    heights: _containers.RepeatedScalarFieldContainer[float]
    lava: _containers.RepeatedScalarFieldContainer[float]
    model_version: int
    parameters: WorldParameters
    parcels: _containers.RepeatedCompositeFieldContainer[WorldData.Parcel]
    rims: bytes
    rows: int
    seed: int
    spacing: float
    units: bytes
    def __init__(self, model_version: _Optional[int] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[WorldParameters, _Mapping]] = ..., columns: _Optional[int] = ..., rows: _Optional[int] = ..., spacing: _Optional[float] = ..., heights: _Optional[_Iterable[float]] = ..., lava: _Optional[_Iterable[float]] = ..., colors: _Optional[bytes] = ..., coats: _Optional[bytes] = ..., units: _Optional[bytes] = ..., parcels: _Optional[_Iterable[_Union[WorldData.Parcel, _Mapping]]] = ..., anchor: _Optional[_Union[WorldData.Anchor, _Mapping]] = ..., rims: _Optional[bytes] = ..., caves: _Optional[_Iterable[_Union[WorldData.Cave, _Mapping]]] = ...) -> None: ...

class WorldParameters(_message.Message):
    __slots__ = ["caves", "cliff_height", "columns", "hoodoos", "landscape", "latitude", "longitude", "mud", "on_earth", "region_size", "region_x", "region_z", "relief", "resolution", "size", "voxel_scale"]
    class Landscape(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CAVES_FIELD_NUMBER: _ClassVar[int]
    CLIFF_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    HOODOOS_FIELD_NUMBER: _ClassVar[int]
    LANDSCAPE_COAST: WorldParameters.Landscape
    LANDSCAPE_DESERT: WorldParameters.Landscape
    LANDSCAPE_FIELD_NUMBER: _ClassVar[int]
    LANDSCAPE_UNSPECIFIED: WorldParameters.Landscape
    LATITUDE_FIELD_NUMBER: _ClassVar[int]
    LONGITUDE_FIELD_NUMBER: _ClassVar[int]
    MUD_FIELD_NUMBER: _ClassVar[int]
    ON_EARTH_FIELD_NUMBER: _ClassVar[int]
    REGION_SIZE_FIELD_NUMBER: _ClassVar[int]
    REGION_X_FIELD_NUMBER: _ClassVar[int]
    REGION_Z_FIELD_NUMBER: _ClassVar[int]
    RELIEF_FIELD_NUMBER: _ClassVar[int]
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    VOXEL_SCALE_FIELD_NUMBER: _ClassVar[int]
    caves: float
    cliff_height: float
    columns: float
    hoodoos: float
    landscape: WorldParameters.Landscape
    latitude: float
    longitude: float
    mud: float
    on_earth: bool
    region_size: float
    region_x: float
    region_z: float
    relief: float
    resolution: int
    size: float
    voxel_scale: float
    def __init__(self, landscape: _Optional[_Union[WorldParameters.Landscape, str]] = ..., size: _Optional[float] = ..., relief: _Optional[float] = ..., resolution: _Optional[int] = ..., hoodoos: _Optional[float] = ..., columns: _Optional[float] = ..., caves: _Optional[float] = ..., mud: _Optional[float] = ..., cliff_height: _Optional[float] = ..., voxel_scale: _Optional[float] = ..., on_earth: bool = ..., latitude: _Optional[float] = ..., longitude: _Optional[float] = ..., region_size: _Optional[float] = ..., region_x: _Optional[float] = ..., region_z: _Optional[float] = ...) -> None: ...
