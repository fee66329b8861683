// gRPC-Web frames, and the grpc-timeout and Range headers.

#include "server/gateway/wire.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  for (const bool text : {false, true}) {
    Require(server::DecodeRequestFrame(bytes, text).value_or("").size() <= bytes.size());
    Require(server::DecodeRequestFrame(server::EncodeMessageFrame(bytes, text), text).value() ==
            bytes);
  }
  Require(server::ParseTimeout(bytes).value_or(absl::ZeroDuration()) >= absl::ZeroDuration());
  for (const uint64_t size : {0, 1, 1000}) {
    const server::ByteRange range = server::ParseRange(bytes, size);
    Require(range.begin <= range.end && range.end <= size &&
            (range.status != 206 || range.begin < range.end));
  }
}
