#include "client/decode/mesh_reader.h"

#include "client/decode/fbx_reader.h"
#include "client/decode/gltf_reader.h"
#include "client/decode/mesh_parts.h"
#include "client/decode/polygon_files.h"

namespace lithogen::decode {
namespace {

absl::StatusOr<TriangleSoup> ReadSoup(const File& file) {
  const std::string extension = file.extension(), bytes(file.bytes);
  if (extension == ".obj") return ReadObj(bytes);
  if (extension == ".ply") return ReadPly(bytes);
  if (extension == ".stl") return ReadStl(bytes);
  if (extension == ".fbx") return ReadFbx(bytes);
  return ReadGltf(bytes, [&](const std::filesystem::path& name) {
    return file.open(file.path.parent_path() / name);
  });
}

}  // namespace

absl::Status ReadMesh(const File& file, const v1::FileOptions& options, v1::Input& input) {
  LITHOGEN_ASSIGN_OR_RETURN(TriangleSoup soup, ReadSoup(file));
  return ConvertToInput(WithoutHiddenParts(std::move(soup)), options, input);
}

}  // namespace lithogen::decode
