from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CracksParameters(_message.Message):
    __slots__ = ["buds", "cells", "color", "crack_color", "crack_width", "crumbling", "curl", "curvature_force", "forbidden_zones", "impact_point", "impact_rays", "jointing", "levels", "material", "percolation", "perpendicular_force", "random_force", "repulsive_force", "resolution", "shape", "size", "stickiness", "stress", "stress_direction", "thickness", "tileable", "unevenness", "vegetation", "voxels", "wetting_cycles"]
    class Material(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Shape(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BUDS_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    CRACK_COLOR_FIELD_NUMBER: _ClassVar[int]
    CRACK_WIDTH_FIELD_NUMBER: _ClassVar[int]
    CRUMBLING_FIELD_NUMBER: _ClassVar[int]
    CURL_FIELD_NUMBER: _ClassVar[int]
    CURVATURE_FORCE_FIELD_NUMBER: _ClassVar[int]
    FORBIDDEN_ZONES_FIELD_NUMBER: _ClassVar[int]
    IMPACT_POINT_FIELD_NUMBER: _ClassVar[int]
    IMPACT_RAYS_FIELD_NUMBER: _ClassVar[int]
    JOINTING_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    MATERIAL_FIELD_NUMBER: _ClassVar[int]
    MATERIAL_GLAZE: CracksParameters.Material
    MATERIAL_MARBLE: CracksParameters.Material
    MATERIAL_MUD: CracksParameters.Material
    MATERIAL_ROCK: CracksParameters.Material
    MATERIAL_UNSPECIFIED: CracksParameters.Material
    PERCOLATION_FIELD_NUMBER: _ClassVar[int]
    PERPENDICULAR_FORCE_FIELD_NUMBER: _ClassVar[int]
    RANDOM_FORCE_FIELD_NUMBER: _ClassVar[int]
    REPULSIVE_FORCE_FIELD_NUMBER: _ClassVar[int]
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    SHAPE_BOULDER: CracksParameters.Shape
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_SQUARE: CracksParameters.Shape
    SHAPE_TEACUP: CracksParameters.Shape
    SHAPE_UNSPECIFIED: CracksParameters.Shape
    SHAPE_VASE: CracksParameters.Shape
    SIZE_FIELD_NUMBER: _ClassVar[int]
    STICKINESS_FIELD_NUMBER: _ClassVar[int]
    STRESS_DIRECTION_FIELD_NUMBER: _ClassVar[int]
    STRESS_FIELD_NUMBER: _ClassVar[int]
    THICKNESS_FIELD_NUMBER: _ClassVar[int]
    TILEABLE_FIELD_NUMBER: _ClassVar[int]
    UNEVENNESS_FIELD_NUMBER: _ClassVar[int]
    VEGETATION_FIELD_NUMBER: _ClassVar[int]
    VOXELS_FIELD_NUMBER: _ClassVar[int]
    WETTING_CYCLES_FIELD_NUMBER: _ClassVar[int]
    buds: float
    cells: int
    color: _geometry_pb2.Color
    crack_color: _geometry_pb2.Color
    crack_width: float
    crumbling: float
    curl: float
    curvature_force: float
    forbidden_zones: bool
    impact_point: _geometry_pb2.Vector3
    impact_rays: int
    jointing: float
    levels: int
    material: CracksParameters.Material
    percolation: float
    perpendicular_force: float
    random_force: float
    repulsive_force: float
    resolution: int
    shape: CracksParameters.Shape
    size: float
    stickiness: float
    stress: float
    stress_direction: _geometry_pb2.Vector3
    thickness: float
    tileable: bool
    unevenness: float
    vegetation: float
    voxels: int
    wetting_cycles: int
    def __init__(self, material: _Optional[_Union[CracksParameters.Material, str]] = ..., shape: _Optional[_Union[CracksParameters.Shape, str]] = ..., size: _Optional[float] = ..., cells: _Optional[int] = ..., stickiness: _Optional[float] = ..., levels: _Optional[int] = ..., buds: _Optional[float] = ..., random_force: _Optional[float] = ..., repulsive_force: _Optional[float] = ..., perpendicular_force: _Optional[float] = ..., forbidden_zones: bool = ..., curvature_force: _Optional[float] = ..., unevenness: _Optional[float] = ..., tileable: bool = ..., wetting_cycles: _Optional[int] = ..., impact_rays: _Optional[int] = ..., impact_point: _Optional[_Union[_geometry_pb2.Vector3, _Mapping]] = ..., stress: _Optional[float] = ..., stress_direction: _Optional[_Union[_geometry_pb2.Vector3, _Mapping]] = ..., jointing: _Optional[float] = ..., crack_width: _Optional[float] = ..., thickness: _Optional[float] = ..., curl: _Optional[float] = ..., crumbling: _Optional[float] = ..., percolation: _Optional[float] = ..., resolution: _Optional[int] = ..., voxels: _Optional[int] = ..., color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., crack_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., vegetation: _Optional[float] = ...) -> None: ...

class GenerateCracksRequest(_message.Message):
    __slots__ = ["job", "masks", "output_options", "outputs", "parameters", "preset", "seed", "surface"]
    JOB_FIELD_NUMBER: _ClassVar[int]
    MASKS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SURFACE_FIELD_NUMBER: _ClassVar[int]
    job: _job_pb2.JobOptions
    masks: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Mask]
    output_options: _job_pb2.OutputOptions
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: CracksParameters
    preset: str
    seed: int
    surface: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[CracksParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., surface: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ...) -> None: ...
