#include "core/columns/pieces.h"

#include <absl/strings/str_cat.h>

#include "core/geometry/mesh_validation.h"

namespace lithogen::columns {
namespace {

Piece MakePiece(const Stone& stone, const CentreLines& lines, uint32_t binding,
                const FaceBindings& bindings, const Config& config, const Context& context) {
  Piece piece;
  piece.pivot = stone.shape.Center();
  Mesh& mesh = piece.mesh;
  mesh.crease_degrees = 25;
  for (const Vec3 corner : stone.shape.corners()) mesh.positions.push_back(corner - piece.pivot);
  for (const Polyhedron::Face& face : stone.shape.faces()) {
    const auto& c = face.corners;
    const float bulge = face.tag == kWarmEnd   ? stone.segment.warm.cup
                        : face.tag == kColdEnd ? -stone.segment.cold.cup
                                               : 0;
    if (bulge == 0) {
      for (size_t i = 2; i < c.size(); ++i) mesh.triangles.push_back({c[0], c[i - 1], c[i]});
      continue;
    }
    // A cup or a ball is a low cone over the end. A cup stays well short of the stone's middle.
    Vec3 middle;
    for (const uint8_t corner : c) middle += mesh.positions[corner] / static_cast<float>(c.size());
    const auto apex = static_cast<uint32_t>(mesh.positions.size());
    mesh.positions.push_back(middle + face.plane.normal *
                                          std::max(bulge, face.plane.Distance(piece.pivot) / 2));
    for (size_t i = 0; i < c.size(); ++i)
      mesh.triangles.push_back({apex, c[i], c[(i + 1) % c.size()]});
  }
  const float tone =
      config.Stream(Config::kSurface).Fork(lines.lines[stone.segment.line].key).Signed();
  const auto weathering = static_cast<float>(config.parameters.weathering());
  for (const Vec3 p : mesh.positions)
    mesh.colors.push_back(
        bindings.basalt().Color({p + piece.pivot, weathering, 0, 1, tone, 0, 0, Basalt::kBare}));
  mesh.bindings.assign(mesh.positions.size(), binding);
  FixDegeneracies(mesh, context);
  return piece;
}

}  // namespace

std::vector<Piece> MakePieces(const Segments& segments, const std::vector<Stone>& stones,
                              const FaceBindings& bindings, const CentreLines& lines,
                              const Landform& land, const SparseSdf& field, const Config& config,
                              const Context& context) {
  std::vector<Piece> pieces(segments.all.size() + stones.size());
  context.ParallelFor(segments.all.size(), 64, [&](size_t i) {
    const Segment& segment = segments.all[i];
    if (segment.collapsed) return;
    Stone stone = ShapeStone(segment, segments, lines, land, config);
    if (stone.shape.empty()) return;
    const Vec3 center = stone.shape.Center();
    if (!field.IsRock(center) || stone.shape.Bounds().high.y < land.ground.Sample(center)) return;
    stone.shape.Cut({-kUp, -config.box.low.y}, kChip);
    pieces[i] = MakePiece(stone, lines, bindings.OfSegment(i), bindings, config, context);
    pieces[i].name =
        absl::StrCat("column_", segment.line + 1, "_", i - segments.first_of_line[segment.line]);
  });
  size_t talus = 0;
  for (const Stone& stone : stones) {
    if (stone.state != Stone::State::kFallen || !field.IsRock(stone.shape.Center())) continue;
    Piece& piece = pieces[segments.all.size() + talus] = MakePiece(
        stone, lines, bindings.OfFace(stone, 0, FaceBindings::kBare), bindings, config, context);
    piece.name = absl::StrCat("talus_", ++talus);
  }
  std::erase_if(pieces, [](const Piece& piece) { return piece.name.empty(); });
  return pieces;
}

}  // namespace lithogen::columns
