from lithogen.v1 import columns_pb2 as _columns_pb2
from lithogen.v1 import cracks_pb2 as _cracks_pb2
from lithogen.v1 import fan_pb2 as _fan_pb2
from lithogen.v1 import hoodoos_pb2 as _hoodoos_pb2
from lithogen.v1 import job_pb2 as _job_pb2
from lithogen.v1 import speleothems_pb2 as _speleothems_pb2
from lithogen.v1 import world_pb2 as _world_pb2
from google.protobuf import descriptor as _descriptor
from typing import ClassVar as _ClassVar

DESCRIPTOR: _descriptor.FileDescriptor
