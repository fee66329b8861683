#include "client/decode/mesh_reader.h"

#include <set>

#include "client/decode/fbx_reader.h"
#include "client/decode/files.h"
#include "client/decode/gltf_reader.h"
#include "client/decode/polygon_files.h"

namespace lithogen::decode {
namespace {

absl::StatusOr<TriangleSoup> ReadSoup(const std::filesystem::path& path) {
  const std::string extension = Extension(path), bytes = ReadBytes(path);
  if (extension == ".obj") return ReadObj(bytes);
  if (extension == ".ply") return ReadPly(bytes);
  if (extension == ".stl") return ReadStl(bytes);
  if (extension == ".fbx") return ReadFbx(bytes);
  return ReadGltf(bytes, std::filesystem::absolute(path).parent_path());
}

}  // namespace

bool IsMeshName(const std::filesystem::path& path) {
  return std::set<std::string>{".obj", ".ply", ".stl", ".glb", ".gltf", ".fbx"}.contains(
      Extension(path));
}

absl::Status ReadMesh(const std::filesystem::path& path, const MeshHints& hints, v1::Input& input) {
  LITHOGEN_ASSIGN_OR_RETURN(TriangleSoup soup, ReadSoup(path));
  return ConvertToInput(std::move(soup), hints, input);
}

}  // namespace lithogen::decode
