from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ColumnsParameters(_message.Message):
    __slots__ = ["carve", "chipping", "column_diameter", "cooling_temperature", "cross_joints", "cup_depth", "depth", "diffusivity", "ground_color", "heat_cells", "heat_steps", "height", "holding_limit", "joint_width", "landform", "lava_temperature", "level_cuts", "lichen_color", "maturity", "quenching", "regions", "relief", "rock_color", "scree", "segment_length", "slow_cooling_temperature", "step_height", "striae", "talus", "tide_height", "undercutting", "vegetation", "voxel_size", "weathered_color", "weathering", "weathering_azimuth", "weathering_bias", "weathering_depth", "width"]
    class Landform(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CARVE_FIELD_NUMBER: _ClassVar[int]
    CHIPPING_FIELD_NUMBER: _ClassVar[int]
    COLUMN_DIAMETER_FIELD_NUMBER: _ClassVar[int]
    COOLING_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    CROSS_JOINTS_FIELD_NUMBER: _ClassVar[int]
    CUP_DEPTH_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DIFFUSIVITY_FIELD_NUMBER: _ClassVar[int]
    GROUND_COLOR_FIELD_NUMBER: _ClassVar[int]
    HEAT_CELLS_FIELD_NUMBER: _ClassVar[int]
    HEAT_STEPS_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    HOLDING_LIMIT_FIELD_NUMBER: _ClassVar[int]
    JOINT_WIDTH_FIELD_NUMBER: _ClassVar[int]
    LANDFORM_BLOCK: ColumnsParameters.Landform
    LANDFORM_CLIFF: ColumnsParameters.Landform
    LANDFORM_FIELD_NUMBER: _ClassVar[int]
    LANDFORM_OUTCROP: ColumnsParameters.Landform
    LANDFORM_SHORE: ColumnsParameters.Landform
    LANDFORM_TOWER: ColumnsParameters.Landform
    LANDFORM_UNSPECIFIED: ColumnsParameters.Landform
    LAVA_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    LEVEL_CUTS_FIELD_NUMBER: _ClassVar[int]
    LICHEN_COLOR_FIELD_NUMBER: _ClassVar[int]
    MATURITY_FIELD_NUMBER: _ClassVar[int]
    QUENCHING_FIELD_NUMBER: _ClassVar[int]
    REGIONS_FIELD_NUMBER: _ClassVar[int]
    RELIEF_FIELD_NUMBER: _ClassVar[int]
    ROCK_COLOR_FIELD_NUMBER: _ClassVar[int]
    SCREE_FIELD_NUMBER: _ClassVar[int]
    SEGMENT_LENGTH_FIELD_NUMBER: _ClassVar[int]
    SLOW_COOLING_TEMPERATURE_FIELD_NUMBER: _ClassVar[int]
    STEP_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    STRIAE_FIELD_NUMBER: _ClassVar[int]
    TALUS_FIELD_NUMBER: _ClassVar[int]
    TIDE_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    UNDERCUTTING_FIELD_NUMBER: _ClassVar[int]
    VEGETATION_FIELD_NUMBER: _ClassVar[int]
    VOXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    WEATHERED_COLOR_FIELD_NUMBER: _ClassVar[int]
    WEATHERING_AZIMUTH_FIELD_NUMBER: _ClassVar[int]
    WEATHERING_BIAS_FIELD_NUMBER: _ClassVar[int]
    WEATHERING_DEPTH_FIELD_NUMBER: _ClassVar[int]
    WEATHERING_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    carve: bool
    chipping: float
    column_diameter: float
    cooling_temperature: float
    cross_joints: float
    cup_depth: float
    depth: float
    diffusivity: float
    ground_color: _geometry_pb2.Color
    heat_cells: int
    heat_steps: int
    height: float
    holding_limit: float
    joint_width: float
    landform: ColumnsParameters.Landform
    lava_temperature: float
    level_cuts: bool
    lichen_color: _geometry_pb2.Color
    maturity: float
    quenching: float
    regions: _containers.RepeatedCompositeFieldContainer[ThermalRegion]
    relief: float
    rock_color: _geometry_pb2.Color
    scree: float
    segment_length: float
    slow_cooling_temperature: float
    step_height: float
    striae: float
    talus: float
    tide_height: float
    undercutting: float
    vegetation: float
    voxel_size: float
    weathered_color: _geometry_pb2.Color
    weathering: float
    weathering_azimuth: float
    weathering_bias: float
    weathering_depth: float
    width: float
    def __init__(self, width: _Optional[float] = ..., height: _Optional[float] = ..., depth: _Optional[float] = ..., voxel_size: _Optional[float] = ..., column_diameter: _Optional[float] = ..., maturity: _Optional[float] = ..., joint_width: _Optional[float] = ..., segment_length: _Optional[float] = ..., cross_joints: _Optional[float] = ..., cup_depth: _Optional[float] = ..., striae: _Optional[float] = ..., chipping: _Optional[float] = ..., regions: _Optional[_Iterable[_Union[ThermalRegion, _Mapping]]] = ..., heat_cells: _Optional[int] = ..., heat_steps: _Optional[int] = ..., diffusivity: _Optional[float] = ..., lava_temperature: _Optional[float] = ..., cooling_temperature: _Optional[float] = ..., quenching: _Optional[float] = ..., slow_cooling_temperature: _Optional[float] = ..., landform: _Optional[_Union[ColumnsParameters.Landform, str]] = ..., relief: _Optional[float] = ..., step_height: _Optional[float] = ..., level_cuts: bool = ..., scree: _Optional[float] = ..., weathering: _Optional[float] = ..., weathering_depth: _Optional[float] = ..., weathering_azimuth: _Optional[float] = ..., weathering_bias: _Optional[float] = ..., undercutting: _Optional[float] = ..., holding_limit: _Optional[float] = ..., talus: _Optional[float] = ..., rock_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., weathered_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., lichen_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., ground_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., tide_height: _Optional[float] = ..., carve: bool = ..., vegetation: _Optional[float] = ...) -> None: ...

class GenerateColumnsRequest(_message.Message):
    __slots__ = ["job", "masks", "output_options", "outputs", "parameters", "preset", "seed", "site", "surface", "terrain", "weathering_map"]
    JOB_FIELD_NUMBER: _ClassVar[int]
    MASKS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SITE_FIELD_NUMBER: _ClassVar[int]
    SURFACE_FIELD_NUMBER: _ClassVar[int]
    TERRAIN_FIELD_NUMBER: _ClassVar[int]
    WEATHERING_MAP_FIELD_NUMBER: _ClassVar[int]
    job: _job_pb2.JobOptions
    masks: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Mask]
    output_options: _job_pb2.OutputOptions
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: ColumnsParameters
    preset: str
    seed: int
    site: _geometry_pb2.Site
    surface: str
    terrain: str
    weathering_map: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[ColumnsParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., terrain: _Optional[str] = ..., weathering_map: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ..., site: _Optional[_Union[_geometry_pb2.Site, _Mapping]] = ..., surface: _Optional[str] = ...) -> None: ...

class ThermalRegion(_message.Message):
    __slots__ = ["center", "column_scale", "inverted", "kind", "normal", "roughness", "shape", "size", "waviness"]
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Shape(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CENTER_FIELD_NUMBER: _ClassVar[int]
    COLUMN_SCALE_FIELD_NUMBER: _ClassVar[int]
    INVERTED_FIELD_NUMBER: _ClassVar[int]
    KIND_COOLING: ThermalRegion.Kind
    KIND_FIELD_NUMBER: _ClassVar[int]
    KIND_LAVA: ThermalRegion.Kind
    KIND_SLOW_COOLING: ThermalRegion.Kind
    KIND_UNSPECIFIED: ThermalRegion.Kind
    NORMAL_FIELD_NUMBER: _ClassVar[int]
    ROUGHNESS_FIELD_NUMBER: _ClassVar[int]
    SHAPE_BOX: ThermalRegion.Shape
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_PLANE: ThermalRegion.Shape
    SHAPE_SPHERE: ThermalRegion.Shape
    SHAPE_UNSPECIFIED: ThermalRegion.Shape
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WAVINESS_FIELD_NUMBER: _ClassVar[int]
    center: _geometry_pb2.Vector3
    column_scale: float
    inverted: bool
    kind: ThermalRegion.Kind
    normal: _geometry_pb2.Vector3
    roughness: float
    shape: ThermalRegion.Shape
    size: _geometry_pb2.Vector3
    waviness: float
    def __init__(self, kind: _Optional[_Union[ThermalRegion.Kind, str]] = ..., shape: _Optional[_Union[ThermalRegion.Shape, str]] = ..., center: _Optional[_Union[_geometry_pb2.Vector3, _Mapping]] = ..., normal: _Optional[_Union[_geometry_pb2.Vector3, _Mapping]] = ..., size: _Optional[_Union[_geometry_pb2.Vector3, _Mapping]] = ..., inverted: bool = ..., roughness: _Optional[float] = ..., column_scale: _Optional[float] = ..., waviness: _Optional[float] = ...) -> None: ...
