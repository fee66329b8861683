from google.protobuf import timestamp_pb2 as _timestamp_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteWorldRequest(_message.Message):
    __slots__ = ["world_id"]
    WORLD_ID_FIELD_NUMBER: _ClassVar[int]
    world_id: str
    def __init__(self, world_id: _Optional[str] = ...) -> None: ...

class DeleteWorldResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListWorldsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListWorldsResponse(_message.Message):
    __slots__ = ["worlds"]
    WORLDS_FIELD_NUMBER: _ClassVar[int]
    worlds: _containers.RepeatedCompositeFieldContainer[StoredWorld]
    def __init__(self, worlds: _Optional[_Iterable[_Union[StoredWorld, _Mapping]]] = ...) -> None: ...

class ReadTileRequest(_message.Message):
    __slots__ = ["path", "world_id"]
    PATH_FIELD_NUMBER: _ClassVar[int]
    WORLD_ID_FIELD_NUMBER: _ClassVar[int]
    path: str
    world_id: str
    def __init__(self, world_id: _Optional[str] = ..., path: _Optional[str] = ...) -> None: ...

class StoredWorld(_message.Message):
    __slots__ = ["create_time", "size", "world_id"]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WORLD_ID_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    size: int
    world_id: str
    def __init__(self, world_id: _Optional[str] = ..., size: _Optional[int] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...
