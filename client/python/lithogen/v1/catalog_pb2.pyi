from google.protobuf import any_pb2 as _any_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from lithogen.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class EstimateJobRequest(_message.Message):
    __slots__ = ["request"]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    request: _any_pb2.Any
    def __init__(self, request: _Optional[_Union[_any_pb2.Any, _Mapping]] = ...) -> None: ...

class EstimateJobResponse(_message.Message):
    __slots__ = ["memory_bytes", "request"]
    MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    memory_bytes: int
    request: _struct_pb2.Struct
    def __init__(self, memory_bytes: _Optional[int] = ..., request: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class FileInfo(_message.Message):
    __slots__ = ["description", "media_type", "name"]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    MEDIA_TYPE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    description: str
    media_type: str
    name: str
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., media_type: _Optional[str] = ...) -> None: ...

class ListPhenomenaRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListPhenomenaResponse(_message.Message):
    __slots__ = ["job_memory_limit", "phenomena", "version", "world"]
    JOB_MEMORY_LIMIT_FIELD_NUMBER: _ClassVar[int]
    PHENOMENA_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    job_memory_limit: int
    phenomena: _containers.RepeatedCompositeFieldContainer[PhenomenonInfo]
    version: str
    world: PhenomenonInfo
    def __init__(self, phenomena: _Optional[_Iterable[_Union[PhenomenonInfo, _Mapping]]] = ..., version: _Optional[str] = ..., job_memory_limit: _Optional[int] = ..., world: _Optional[_Union[PhenomenonInfo, _Mapping]] = ...) -> None: ...

class ParameterInfo(_message.Message):
    __slots__ = ["choices", "description", "fields", "maskable", "name", "range", "repeated", "type"]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    MASKABLE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    REPEATED_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    choices: _containers.RepeatedScalarFieldContainer[str]
    description: str
    fields: _containers.RepeatedCompositeFieldContainer[ParameterInfo]
    maskable: bool
    name: str
    range: _options_pb2.Range
    repeated: bool
    type: str
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., type: _Optional[str] = ..., repeated: bool = ..., range: _Optional[_Union[_options_pb2.Range, _Mapping]] = ..., choices: _Optional[_Iterable[str]] = ..., fields: _Optional[_Iterable[_Union[ParameterInfo, _Mapping]]] = ..., maskable: bool = ...) -> None: ...

class PhenomenonInfo(_message.Message):
    __slots__ = ["default_outputs", "files", "masks", "model_version", "name", "output_options", "outputs", "parameters", "presets", "summary"]
    DEFAULT_OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    MASKS_FIELD_NUMBER: _ClassVar[int]
    MODEL_VERSION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PRESETS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    default_outputs: _containers.RepeatedScalarFieldContainer[str]
    files: _containers.RepeatedCompositeFieldContainer[FileInfo]
    masks: _containers.RepeatedScalarFieldContainer[str]
    model_version: int
    name: str
    output_options: _containers.RepeatedCompositeFieldContainer[ParameterInfo]
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.RepeatedCompositeFieldContainer[ParameterInfo]
    presets: _containers.RepeatedCompositeFieldContainer[PresetInfo]
    summary: str
    def __init__(self, name: _Optional[str] = ..., summary: _Optional[str] = ..., model_version: _Optional[int] = ..., presets: _Optional[_Iterable[_Union[PresetInfo, _Mapping]]] = ..., parameters: _Optional[_Iterable[_Union[ParameterInfo, _Mapping]]] = ..., output_options: _Optional[_Iterable[_Union[ParameterInfo, _Mapping]]] = ..., outputs: _Optional[_Iterable[str]] = ..., default_outputs: _Optional[_Iterable[str]] = ..., masks: _Optional[_Iterable[str]] = ..., files: _Optional[_Iterable[_Union[FileInfo, _Mapping]]] = ...) -> None: ...

class PresetInfo(_message.Message):
    __slots__ = ["name", "outputs", "parameters", "prominent_parameters", "summary"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    PROMINENT_PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    name: str
    outputs: _containers.RepeatedScalarFieldContainer[str]
    parameters: _struct_pb2.Struct
    prominent_parameters: _containers.RepeatedScalarFieldContainer[str]
    summary: str
    def __init__(self, name: _Optional[str] = ..., summary: _Optional[str] = ..., parameters: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., outputs: _Optional[_Iterable[str]] = ..., prominent_parameters: _Optional[_Iterable[str]] = ...) -> None: ...
