// lithogen-decode reads a user's mesh or terrain file for `lithogen`, and writes a serialized
// Input, or an error, to standard output. It is a separate program so that its large libraries do
// not slow the start of `lithogen`, and so that a damaged file that crashes one of them still gives
// a clear error.

#include <CLI/CLI.hpp>
#include <fstream>
#include <iostream>

#include "client/decode/files.h"
#include "client/decode/mesh_reader.h"
#include "client/decode/terrain_reader.h"
#include "core/schema/input.h"
#include "core/schema/status.h"

namespace lithogen::decode {
namespace {

absl::Status Decode(const std::filesystem::path& path, const MeshHints& mesh_hints,
                    const TerrainHints& terrain_hints, v1::Input& input) {
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  if (error) return Invalid("cannot read it: ", error.message());
  if (!std::ifstream(path))
    return Invalid("cannot read it: ", std::generic_category().message(errno));
  if (size == 0) return Invalid("the file is empty");
  if (Extension(path) == ".binpb") {
    return input.ParseFromString(ReadBytes(path))
               ? CheckInput(input)
               : Invalid("it is not a lithogen.v1.Input, as `lithogen convert` writes");
  }
  LITHOGEN_RETURN_IF_ERROR(IsMeshName(path) ? ReadMesh(path, mesh_hints, input)
                                            : ReadTerrain(path, terrain_hints, input));
  return CheckInput(input);
}

}  // namespace
}  // namespace lithogen::decode

int main(int argc, char** argv) try {
  CLI::App app("Decodes a file for lithogen. Use `lithogen inspect` to see how one is read.");
  std::string path, up = "y";
  lithogen::decode::MeshHints mesh_hints;
  app.add_option("file", path)->required();
  app.add_option("--scale", mesh_hints.scale);
  app.add_option("--up", up);
  lithogen::decode::TerrainHints terrain_hints;
  app.add_option("--cell-size", terrain_hints.cell_size);
  app.add_option("--height-range", terrain_hints.height_range)->delimiter(',')->expected(2);
  app.add_option("--encoding", terrain_hints.encoding);
  app.add_option("--raw-size", terrain_hints.raw_size)->delimiter('x')->expected(2);
  app.add_option("--mask", terrain_hints.is_mask);
  app.parse(argc, argv);
  mesh_hints.z_up = up == "z";
  lithogen::v1::Input input;
  const absl::Status status = lithogen::decode::Decode(path, mesh_hints, terrain_hints, input);
  if (status.ok()) return input.SerializeToOstream(&std::cout) ? 0 : 1;
  std::cout << status.message();
  return 2;
} catch (const std::bad_alloc&) {
  std::cout << "it needs more memory than there is; crop or simplify it";
  return 2;
} catch (const std::exception& error) {
  std::cout << error.what();
  return 2;
}
