from lithogen.v1 import geometry_pb2 as _geometry_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FanParameters(_message.Message):
    __slots__ = ["age", "alluvium", "belt_hardness", "canyons", "collision", "depth", "failure_slope", "friction", "grain_size", "groundwater", "layers", "least_slope", "lobes", "patchiness", "plain_slope", "plant_color", "playa_depth", "rainfall", "range_share", "recession", "relief", "resolution", "steps", "transport", "trenching", "uplift", "vegetation", "width"]
    AGE_FIELD_NUMBER: _ClassVar[int]
    ALLUVIUM_FIELD_NUMBER: _ClassVar[int]
    BELT_HARDNESS_FIELD_NUMBER: _ClassVar[int]
    CANYONS_FIELD_NUMBER: _ClassVar[int]
    COLLISION_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    FAILURE_SLOPE_FIELD_NUMBER: _ClassVar[int]
    FRICTION_FIELD_NUMBER: _ClassVar[int]
    GRAIN_SIZE_FIELD_NUMBER: _ClassVar[int]
    GROUNDWATER_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    LEAST_SLOPE_FIELD_NUMBER: _ClassVar[int]
    LOBES_FIELD_NUMBER: _ClassVar[int]
    PATCHINESS_FIELD_NUMBER: _ClassVar[int]
    PLAIN_SLOPE_FIELD_NUMBER: _ClassVar[int]
    PLANT_COLOR_FIELD_NUMBER: _ClassVar[int]
    PLAYA_DEPTH_FIELD_NUMBER: _ClassVar[int]
    RAINFALL_FIELD_NUMBER: _ClassVar[int]
    RANGE_SHARE_FIELD_NUMBER: _ClassVar[int]
    RECESSION_FIELD_NUMBER: _ClassVar[int]
    RELIEF_FIELD_NUMBER: _ClassVar[int]
    RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    TRANSPORT_FIELD_NUMBER: _ClassVar[int]
    TRENCHING_FIELD_NUMBER: _ClassVar[int]
    UPLIFT_FIELD_NUMBER: _ClassVar[int]
    VEGETATION_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    age: float
    alluvium: GroundLayer
    belt_hardness: float
    canyons: int
    collision: float
    depth: float
    failure_slope: float
    friction: float
    grain_size: float
    groundwater: bool
    layers: _containers.RepeatedCompositeFieldContainer[GroundLayer]
    least_slope: float
    lobes: int
    patchiness: float
    plain_slope: float
    plant_color: _geometry_pb2.Color
    playa_depth: float
    rainfall: float
    range_share: float
    recession: float
    relief: float
    resolution: int
    steps: int
    transport: float
    trenching: float
    uplift: float
    vegetation: float
    width: float
    def __init__(self, width: _Optional[float] = ..., depth: _Optional[float] = ..., relief: _Optional[float] = ..., canyons: _Optional[int] = ..., range_share: _Optional[float] = ..., plain_slope: _Optional[float] = ..., resolution: _Optional[int] = ..., steps: _Optional[int] = ..., age: _Optional[float] = ..., uplift: _Optional[float] = ..., rainfall: _Optional[float] = ..., transport: _Optional[float] = ..., least_slope: _Optional[float] = ..., friction: _Optional[float] = ..., collision: _Optional[float] = ..., failure_slope: _Optional[float] = ..., groundwater: bool = ..., recession: _Optional[float] = ..., layers: _Optional[_Iterable[_Union[GroundLayer, _Mapping]]] = ..., alluvium: _Optional[_Union[GroundLayer, _Mapping]] = ..., patchiness: _Optional[float] = ..., grain_size: _Optional[float] = ..., plant_color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ..., belt_hardness: _Optional[float] = ..., lobes: _Optional[int] = ..., trenching: _Optional[float] = ..., playa_depth: _Optional[float] = ..., vegetation: _Optional[float] = ...) -> None: ...

class GenerateFanRequest(_message.Message):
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
    parameters: FanParameters
    preset: str
    seed: int
    terrain: str
    def __init__(self, preset: _Optional[str] = ..., seed: _Optional[int] = ..., parameters: _Optional[_Union[FanParameters, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., output_options: _Optional[_Union[_job_pb2.OutputOptions, _Mapping]] = ..., job: _Optional[_Union[_job_pb2.JobOptions, _Mapping]] = ..., terrain: _Optional[str] = ..., masks: _Optional[_Iterable[_Union[_geometry_pb2.Mask, _Mapping]]] = ...) -> None: ...

class GroundLayer(_message.Message):
    __slots__ = ["color", "east_hardness", "east_infiltration", "hardness", "infiltration", "instability", "porosity", "thickness"]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    EAST_HARDNESS_FIELD_NUMBER: _ClassVar[int]
    EAST_INFILTRATION_FIELD_NUMBER: _ClassVar[int]
    HARDNESS_FIELD_NUMBER: _ClassVar[int]
    INFILTRATION_FIELD_NUMBER: _ClassVar[int]
    INSTABILITY_FIELD_NUMBER: _ClassVar[int]
    POROSITY_FIELD_NUMBER: _ClassVar[int]
    THICKNESS_FIELD_NUMBER: _ClassVar[int]
    color: _geometry_pb2.Color
    east_hardness: float
    east_infiltration: float
    hardness: float
    infiltration: float
    instability: float
    porosity: float
    thickness: float
    def __init__(self, thickness: _Optional[float] = ..., hardness: _Optional[float] = ..., instability: _Optional[float] = ..., porosity: _Optional[float] = ..., infiltration: _Optional[float] = ..., east_infiltration: _Optional[float] = ..., east_hardness: _Optional[float] = ..., color: _Optional[_Union[_geometry_pb2.Color, _Mapping]] = ...) -> None: ...
