// Uploads, and the details of an error.

#include "core/schema/failure.h"
#include "core/schema/input.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
#if GOOGLE_PROTOBUF_VERSION < 4022000
  const google::protobuf::LogSilencer quiet;
#endif
  Require(absl::IsInternal(DecodeDetails(13, "", bytes)));
  v1::Input input;
  if (!input.ParseFromString(bytes) || !CheckInput(input).ok()) return;
  for (const uint32_t index : input.mesh().indices())
    Require(int64_t{3} * index + 2 < input.mesh().positions_size());
  Require(int64_t{input.terrain().columns()} * input.terrain().rows() ==
          input.terrain().heights_size());
}
