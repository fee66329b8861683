// Raw and PNG heightmaps. The last byte chooses the encoding.

#include "client/decode/gaps.h"
#include "client/decode/image_reader.h"
#include "client/decode/orientation.h"
#include "client/decode/raw_reader.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  if (bytes.size() < 2) return;
  const std::array<const char*, 8> encodings = {"",   "gray", "terrarium", "mapbox",
                                                "r8", "r16",  "r16be",     "r32"};
  decode::Options options;
  options.set_encoding(encodings.at(bytes.back() & 7));
  const decode::File file = {"raster", std::string_view(bytes).substr(0, bytes.size() - 1)};
  auto raster = bytes.starts_with("\x89PNG") ? decode::ReadPng(file, options)
                                             : decode::ReadRaw(file, options);
  if (!raster.ok()) return;
  decode::ApplyOrientation(file.bytes, *raster);
  Require(raster->values.size() == raster->size());
  decode::MarkUndeclaredNodata(1, *raster);
}
