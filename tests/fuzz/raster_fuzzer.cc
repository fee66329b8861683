// Raw and PNG heightmaps. The last byte chooses the encoding.

#include <sys/mman.h>
#include <unistd.h>

#include "client/decode/gaps.h"
#include "client/decode/image_reader.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  if (bytes.size() < 2) return;
  const std::array<const char*, 8> encodings = {"",   "gray", "terrarium", "mapbox",
                                                "r8", "r16",  "r16be",     "r32"};
  decode::TerrainHints hints;
  hints.encoding = encodings.at(bytes.back() & 7);
  const int file = memfd_create("raster", 0);
  Require(write(file, bytes.data(), bytes.size() - 1) > 0);
  const std::string path = "/proc/self/fd/" + std::to_string(file);
  auto raster =
      bytes.starts_with("\x89PNG") ? decode::ReadPng(path, hints) : decode::ReadRaw(path, hints);
  close(file);
  if (!raster.ok()) return;
  Require(raster->values.size() == static_cast<size_t>(raster->columns) * raster->rows);
  decode::MarkUndeclaredNodata(*raster);
}
