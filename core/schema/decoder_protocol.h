#pragma once

namespace lithogen {

// lithogen-decode reads length-delimited messages from its standard input: a DecodeFileRequest, and
// the TerrainInput that a mask lies over, without heights. The request's names are paths. With the
// arguments MEMORY_BYTES SECONDS it enters its sandbox instead, and a BytesValue follows for each
// file. It writes to its standard output what this exit status says.
enum DecoderExit {
  kDecoded = 0,     // A serialized Input.
  kUnreadable = 2,  // Why the files cannot be read.
  kNoSandbox = 3,   // Why the sandbox does not work.
  kOutOfMemory = 4,
};

}  // namespace lithogen
