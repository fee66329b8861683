from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GenerateSpeleothemsRequest(_message.Message):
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
    parameters: SpeleothemsParameters
    preset: str
    seed: int
    surface: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[SpeleothemsParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., surface: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ...) -> None: ...

class SpeleothemsParameters(_message.Message):
    __slots__ = ["age", "bedding", "calcite_color", "count", "cutaway", "depth", "dissolution", "draperies", "drift", "drip_density", "drip_interval", "fallen_blocks", "flowstones", "fracture_spacing", "gasket_levels", "heads", "height", "knob_size", "knobs", "least_growth", "length", "pillars", "profile_exponent", "radius", "rimstones", "rings", "ripple_depth", "ripple_spacing", "rock_color", "roughness", "side_growths", "sides", "splash_cup", "stained_color", "straw_length", "straw_width", "subject", "surface_side", "voxel_size", "width"]
    class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Subject(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    AGE_FIELD_NUMBER: _ClassVar[int]
    BEDDING_FIELD_NUMBER: _ClassVar[int]
    CALCITE_COLOR_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    CUTAWAY_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DISSOLUTION_FIELD_NUMBER: _ClassVar[int]
    DRAPERIES_FIELD_NUMBER: _ClassVar[int]
    DRIFT_FIELD_NUMBER: _ClassVar[int]
    DRIP_DENSITY_FIELD_NUMBER: _ClassVar[int]
    DRIP_INTERVAL_FIELD_NUMBER: _ClassVar[int]
    FALLEN_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    FLOWSTONES_FIELD_NUMBER: _ClassVar[int]
    FRACTURE_SPACING_FIELD_NUMBER: _ClassVar[int]
    GASKET_LEVELS_FIELD_NUMBER: _ClassVar[int]
    HEADS_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    KNOBS_FIELD_NUMBER: _ClassVar[int]
    KNOB_SIZE_FIELD_NUMBER: _ClassVar[int]
    LEAST_GROWTH_FIELD_NUMBER: _ClassVar[int]
    LENGTH_FIELD_NUMBER: _ClassVar[int]
    PILLARS_FIELD_NUMBER: _ClassVar[int]
    PROFILE_EXPONENT_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    RIMSTONES_FIELD_NUMBER: _ClassVar[int]
    RINGS_FIELD_NUMBER: _ClassVar[int]
    RIPPLE_DEPTH_FIELD_NUMBER: _ClassVar[int]
    RIPPLE_SPACING_FIELD_NUMBER: _ClassVar[int]
    ROCK_COLOR_FIELD_NUMBER: _ClassVar[int]
    ROUGHNESS_FIELD_NUMBER: _ClassVar[int]
    SIDES_FIELD_NUMBER: _ClassVar[int]
    SIDE_AUTO: SpeleothemsParameters.Side
    SIDE_BACK: SpeleothemsParameters.Side
    SIDE_FRONT: SpeleothemsParameters.Side
    SIDE_GROWTHS_FIELD_NUMBER: _ClassVar[int]
    SIDE_UNSPECIFIED: SpeleothemsParameters.Side
    SPLASH_CUP_FIELD_NUMBER: _ClassVar[int]
    STAINED_COLOR_FIELD_NUMBER: _ClassVar[int]
    STRAW_LENGTH_FIELD_NUMBER: _ClassVar[int]
    STRAW_WIDTH_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_CHAMBER: SpeleothemsParameters.Subject
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_PASSAGE: SpeleothemsParameters.Subject
    SUBJECT_PILLAR: SpeleothemsParameters.Subject
    SUBJECT_STALACTITE: SpeleothemsParameters.Subject
    SUBJECT_STALAGMITE: SpeleothemsParameters.Subject
    SUBJECT_SYSTEM: SpeleothemsParameters.Subject
    SUBJECT_UNSPECIFIED: SpeleothemsParameters.Subject
    SURFACE_SIDE_FIELD_NUMBER: _ClassVar[int]
    VOXEL_SIZE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    age: float
    bedding: float
    calcite_color: _geometry_pb2.Color
    count: int
    cutaway: bool
    depth: float
    dissolution: float
    draperies: int
    drift: float
    drip_density: float
    drip_interval: float
    fallen_blocks: int
    flowstones: int
    fracture_spacing: float
    gasket_levels: int
    heads: int
    height: float
    knob_size: float
    knobs: int
    least_growth: float
    length: float
    pillars: int
    profile_exponent: float
    radius: float
    rimstones: int
    rings: int
    ripple_depth: float
    ripple_spacing: float
    rock_color: _geometry_pb2.Color
    roughness: float
    side_growths: int
    sides: int
    splash_cup: float
    stained_color: _geometry_pb2.Color
    straw_length: float
    straw_width: float
    subject: SpeleothemsParameters.Subject
    surface_side: SpeleothemsParameters.Side
    voxel_size: float
    width: float
    def __init__(self, subject: _Optional[_Union[SpeleothemsParameters.Subject, str]] = ..., voxel_size: _Optional[float] = ..., length: _Optional[float] = ..., radius: _Optional[float] = ..., straw_length: _Optional[float] = ..., drip_interval: _Optional[float] = ..., heads: _Optional[int] = ..., splash_cup: _Optional[float] = ..., side_growths: _Optional[int] = ..., gasket_levels: _Optional[int] = ..., sides: _Optional[int] = ..., rings: _Optional[int] = ..., count: _Optional[int] = ..., straw_width: _Optional[float] = ..., profile_exponent: _Optional[float] = ..., ripple_spacing: _Optional[float] = ..., ripple_depth: _Optional[float] = ..., drift: _Optional[float] = ..., roughness: _Optional[float] = ..., knobs: _Optional[int] = ..., knob_size: _Optional[float] = ..., width: _Optional[float] = ..., height: _Optional[float] = ..., depth: _Optional[float] = ..., age: _Optional[float] = ..., fracture_spacing: _Optional[float] = ..., drip_density: _Optional[float] = ..., least_growth: _Optional[float] = ..., pillars: _Optional[int] = ..., draperies: _Optional[int] = ..., flowstones: _Optional[int] = ..., rimstones: _Optional[int] = ..., fallen_blocks: _Optional[int] = ..., dissolution: _Optional[float] = ..., bedding: _Optional[float] = ..., cutaway: bool = ..., surface_side: _Optional[_Union[SpeleothemsParameters.Side, str]] = ..., calcite_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., stained_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., rock_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ...) -> None: ...
