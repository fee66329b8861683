#include "core/schema/input.h"

#include <numeric>

#include "core/base/vec.h"
#include "core/schema/status.h"

namespace lithogen {
namespace {

// The largest coordinate, in metres. Floats are a metre apart there.
constexpr float kMaxCoordinate = 1e7F;
constexpr double kMaxOrigin = 1e9;

absl::Status CheckMesh(const v1::MeshInput& mesh) {
  if (mesh.positions_size() % 3 != 0 || mesh.indices_size() % 3 != 0) {
    return Invalid("the mesh's positions and indices must come in threes");
  }
  if ((mesh.origin_size() != 0 && mesh.origin_size() != 3) ||
      !std::ranges::all_of(mesh.origin(), [](double v) { return std::abs(v) <= kMaxOrigin; }))
    return Invalid("the mesh's origin must be empty, or three numbers within ", kMaxOrigin, " m");
  if (mesh.indices().empty()) return Invalid("the mesh has no triangles");
  if (!mesh.uvs().empty() && mesh.uvs_size() != 2 * mesh.indices_size()) {
    return Invalid("the mesh has ", mesh.uvs_size(),
                   " UV values; give none, or two for each index");
  }
  for (int i = 0; i < mesh.positions_size(); ++i) {
    const float value = mesh.positions(i);
    if (std::isnan(value))
      return Invalid("vertex ", i / 3, " of the mesh has a coordinate that is NaN");
    if (std::abs(value) > kMaxCoordinate) {
      return Invalid("vertex ", i / 3, " of the mesh lies at ", value,
                     " m; move the mesh near the origin");
    }
  }
  if (!std::ranges::all_of(mesh.uvs(), [](float v) { return std::isfinite(v); })) {
    return Invalid("the mesh has a UV that is NaN or infinite");
  }
  const uint32_t vertices = mesh.positions_size() / 3;
  if (const uint32_t last = std::ranges::max(mesh.indices()); last >= vertices) {
    return Invalid("index ", last, " is out of range: the mesh has ", vertices, " vertices");
  }
  const auto corner = [&](int i) {
    const float* p = mesh.positions().data() + size_t{3} * mesh.indices(i);
    return Vec3{p[0], p[1], p[2]};
  };
  for (int i = 0; i < mesh.indices_size(); i += 3) {
    if (Cross(corner(i + 1) - corner(i), corner(i + 2) - corner(i)) != Vec3{})
      return absl::OkStatus();
  }
  return Invalid("the mesh has no area: every triangle is a point or a line");
}

absl::Status CheckTerrain(const v1::TerrainInput& terrain) {
  constexpr float kMaxHeight = 1e5F;
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(terrain.columns(), terrain.rows()));
  if (static_cast<uint32_t>(terrain.heights_size()) != terrain.columns() * terrain.rows()) {
    return Invalid("the terrain has ", terrain.heights_size(), " heights for ", terrain.columns(),
                   " x ", terrain.rows(), " cells");
  }
  if (!(terrain.cell_size() >= 1e-3 && terrain.cell_size() <= 1e6)) {
    return Invalid("the terrain's cell size, ", terrain.cell_size(),
                   ", is outside 0.001 to 1000000 m");
  }
  for (const float height : terrain.heights()) {
    if (!(std::abs(height) <= kMaxHeight))
      return Invalid("the terrain has a height of ", height, ", outside -100000 to 100000 m");
  }
  if (std::accumulate(terrain.gaps().begin(), terrain.gaps().end(), int64_t{0}) >
      terrain.heights_size())
    return Invalid("the terrain's gaps run past its last cell");
  if (!std::isfinite(terrain.place().west() + terrain.place().north()) ||
      terrain.place().epsg() > UINT16_MAX) {
    return Invalid("the terrain's place must be finite, with an EPSG code under 65536");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckTerrainSize(int64_t columns, int64_t rows) {
  constexpr int64_t kMaxSide = 16385, kMaxCells = int64_t{12000} * 12000;
  if (std::min(columns, rows) < 2)
    return Invalid("the terrain has ", columns, " x ", rows, " cells; it needs 2 x 2 or more");
  if (std::max(columns, rows) > kMaxSide || columns * rows > kMaxCells) {
    return Invalid(
        "the terrain has ", columns, " x ", rows,
        " cells; the limit is 16385 a side and 12000 x 12000 in all, so take a part with --crop");
  }
  return absl::OkStatus();
}

absl::Status CheckInput(const v1::Input& input) {
  if (input.has_terrain()) return CheckTerrain(input.terrain());
  if (input.has_mesh()) return CheckMesh(input.mesh());
  return Invalid("the input is empty");
}

}  // namespace lithogen
