from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Bed(_message.Message):
    __slots__ = ["color", "dolomite", "hardness", "thickness"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    DOLOMITE_FIELD_NUMBER: _ClassVar[int]
    HARDNESS_FIELD_NUMBER: _ClassVar[int]
    THICKNESS_FIELD_NUMBER: _ClassVar[int]
    color: _geometry_pb2.Color
    dolomite: bool
    hardness: float
    thickness: float
    def __init__(self, thickness: _Optional[float] = ..., hardness: _Optional[float] = ..., color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., dolomite: bool = ...) -> None: ...

class GenerateHoodoosRequest(_message.Message):
    __slots__ = ["job", "masks", "output_options", "outputs", "parameters", "preset", "seed", "site", "surface", "terrain"]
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
    job: _job_pb2.JobOptions
    masks: _containers.RepeatedCompositeFieldContainer[_geometry_pb2.Mask]
    output_options: _job_pb2.OutputOptions
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: HoodoosParameters
    preset: str
    seed: int
    site: _geometry_pb2.Site
    surface: str
    terrain: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[HoodoosParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., terrain: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ..., site: _Optional[_Union[_geometry_pb2.Site, _Mapping]] = ..., surface: _Optional[str] = ...) -> None: ...

class HoodoosParameters(_message.Message):
    __slots__ = ["acid", "age", "base_depth", "bedding", "beds", "caprock", "carve", "collapse", "cross_joints", "depth", "dip", "dip_azimuth", "erosion_rate", "height", "ice", "joint_azimuth", "joint_spacing", "joint_variation", "lamination", "landform", "layout", "neck_strength", "overburden", "overhang_limit", "patchiness", "rain", "repose_angle", "roughness", "rounding", "row_spacing", "ruggedness", "talus", "talus_color", "vegetation", "voxel_size", "width", "wind", "wind_azimuth"]
    class Bedding(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Landform(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Layout(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    ACID_FIELD_NUMBER: _ClassVar[int]
    AGE_FIELD_NUMBER: _ClassVar[int]
    BASE_DEPTH_FIELD_NUMBER: _ClassVar[int]
    BEDDING_CONTINUOUS: HoodoosParameters.Bedding
    BEDDING_FIELD_NUMBER: _ClassVar[int]
    BEDDING_PER_BLOCK: HoodoosParameters.Bedding
    BEDDING_UNSPECIFIED: HoodoosParameters.Bedding
    BEDS_FIELD_NUMBER: _ClassVar[int]
    CAPROCK_FIELD_NUMBER: _ClassVar[int]
    CARVE_FIELD_NUMBER: _ClassVar[int]
    COLLAPSE_FIELD_NUMBER: _ClassVar[int]
    CROSS_JOINTS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DIP_AZIMUTH_FIELD_NUMBER: _ClassVar[int]
    DIP_FIELD_NUMBER: _ClassVar[int]
    EROSION_RATE_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    ICE_FIELD_NUMBER: _ClassVar[int]
    JOINT_AZIMUTH_FIELD_NUMBER: _ClassVar[int]
    JOINT_SPACING_FIELD_NUMBER: _ClassVar[int]
    JOINT_VARIATION_FIELD_NUMBER: _ClassVar[int]
    LAMINATION_FIELD_NUMBER: _ClassVar[int]
    LANDFORM_AMPHITHEATER: HoodoosParameters.Landform
    LANDFORM_BUTTE: HoodoosParameters.Landform
    LANDFORM_FIELD_NUMBER: _ClassVar[int]
    LANDFORM_PLATEAU: HoodoosParameters.Landform
    LANDFORM_RIDGE: HoodoosParameters.Landform
    LANDFORM_UNSPECIFIED: HoodoosParameters.Landform
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_GRID: HoodoosParameters.Layout
    LAYOUT_JOINTS: HoodoosParameters.Layout
    LAYOUT_UNSPECIFIED: HoodoosParameters.Layout
    NECK_STRENGTH_FIELD_NUMBER: _ClassVar[int]
    OVERBURDEN_FIELD_NUMBER: _ClassVar[int]
    OVERHANG_LIMIT_FIELD_NUMBER: _ClassVar[int]
    PATCHINESS_FIELD_NUMBER: _ClassVar[int]
    RAIN_FIELD_NUMBER: _ClassVar[int]
    REPOSE_ANGLE_FIELD_NUMBER: _ClassVar[int]
    ROUGHNESS_FIELD_NUMBER: _ClassVar[int]
    ROUNDING_FIELD_NUMBER: _ClassVar[int]
    ROW_SPACING_FIELD_NUMBER: _ClassVar[int]
    RUGGEDNESS_FIELD_NUMBER: _ClassVar[int]
    TALUS_COLOR_FIELD_NUMBER: _ClassVar[int]
    TALUS_FIELD_NUMBER: _ClassVar[int]
    VEGETATION_FIELD_NUMBER: _ClassVar[int]
    VOXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    WIND_AZIMUTH_FIELD_NUMBER: _ClassVar[int]
    WIND_FIELD_NUMBER: _ClassVar[int]
    acid: float
    age: float
    base_depth: float
    bedding: HoodoosParameters.Bedding
    beds: _containers.RepeatedCompositeFieldContainer[Bed]
    caprock: float
    carve: bool
    collapse: bool
    cross_joints: float
    depth: float
    dip: float
    dip_azimuth: float
    erosion_rate: float
    height: float
    ice: float
    joint_azimuth: float
    joint_spacing: float
    joint_variation: float
    lamination: float
    landform: HoodoosParameters.Landform
    layout: HoodoosParameters.Layout
    neck_strength: float
    overburden: float
    overhang_limit: float
    patchiness: float
    rain: float
    repose_angle: float
    roughness: float
    rounding: float
    row_spacing: float
    ruggedness: float
    talus: float
    talus_color: _geometry_pb2.Color
    vegetation: float
    voxel_size: float
    width: float
    wind: float
    wind_azimuth: float
    def __init__(self, width: _Optional[float] = ..., height: _Optional[float] = ..., depth: _Optional[float] = ..., voxel_size: _Optional[float] = ..., age: _Optional[float] = ..., erosion_rate: _Optional[float] = ..., landform: _Optional[_Union[HoodoosParameters.Landform, str]] = ..., roughness: _Optional[float] = ..., base_depth: _Optional[float] = ..., overburden: _Optional[float] = ..., layout: _Optional[_Union[HoodoosParameters.Layout, str]] = ..., joint_spacing: _Optional[float] = ..., joint_azimuth: _Optional[float] = ..., joint_variation: _Optional[float] = ..., cross_joints: _Optional[float] = ..., patchiness: _Optional[float] = ..., row_spacing: _Optional[float] = ..., bedding: _Optional[_Union[HoodoosParameters.Bedding, str]] = ..., beds: _Optional[_Iterable[_Union[Bed, _Mapping]]] = ..., lamination: _Optional[float] = ..., dip: _Optional[float] = ..., dip_azimuth: _Optional[float] = ..., rain: _Optional[float] = ..., ice: _Optional[float] = ..., acid: _Optional[float] = ..., wind: _Optional[float] = ..., wind_azimuth: _Optional[float] = ..., caprock: _Optional[float] = ..., rounding: _Optional[float] = ..., ruggedness: _Optional[float] = ..., collapse: bool = ..., neck_strength: _Optional[float] = ..., overhang_limit: _Optional[float] = ..., talus: _Optional[float] = ..., repose_angle: _Optional[float] = ..., talus_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., carve: bool = ..., vegetation: _Optional[float] = ...) -> None: ...
