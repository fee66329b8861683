// OBJ, STL, PLY and glTF files. The last byte chooses the format.

#include "client/decode/gltf_reader.h"
#include "client/decode/mesh_parts.h"
#include "client/decode/polygon_files.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  if (bytes.size() < 2) return;
  const std::string file = bytes.substr(0, bytes.size() - 1);
  const int format = bytes.back() & 3;
  auto soup = format == 0   ? decode::ReadObj(file)
              : format == 1 ? decode::ReadStl(file)
              : format == 2 ? decode::ReadPly(file)
                            : decode::ReadGltf(file, decode::File().open);
  if (!soup.ok()) return;
  Require(soup->indices.size() % 3 == 0);
  for (const uint32_t index : soup->indices) Require(index < soup->points.size());
  v1::Input input;
  decode::ConvertToInput(decode::WithoutHiddenParts(*std::move(soup)), {}, input).IgnoreError();
}
