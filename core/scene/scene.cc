#include "core/scene/scene.h"

#include <numeric>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/mesh_validation.h"

namespace lithogen {

std::vector<Piece> SplitIntoPieces(const Sampler& sampler, Context& context) {
  const Mesh mesh = sampler.MakeMesh(context);
  DisjointSets parts = ConnectedComponents(mesh);
  std::vector<Piece> pieces;
  std::vector<uint32_t> piece_of(mesh.positions.size()), renamed(piece_of);
  for (uint32_t v = 0; v < piece_of.size(); ++v) {
    piece_of[v] = parts.Find(v) == v ? pieces.size() : piece_of[parts.Find(v)];
    if (parts.Find(v) == v) pieces.push_back({"piece_" + std::to_string(pieces.size()), {}, {}});
    Mesh& part = pieces[piece_of[v]].mesh;
    renamed[v] = part.positions.size();
    part.positions.push_back(mesh.positions[v]);
    part.colors.push_back(mesh.colors[v]);
    part.bindings.push_back(mesh.bindings[v]);
  }
  for (const Triangle& t : mesh.triangles)
    pieces[piece_of[t[0]]].mesh.triangles.push_back({renamed[t[0]], renamed[t[1]], renamed[t[2]]});
  context.ParallelFor(pieces.size(), 1, [&](size_t i) {
    Piece& piece = pieces[i];
    piece.pivot = Bounds(piece.mesh).Center();
    piece.mesh.crease_degrees = mesh.crease_degrees;
    for (Vec3& p : piece.mesh.positions) p += -piece.pivot;
    piece.pivot += -sampler.sampling().shift;
    FixDegeneracies(piece.mesh, context);
  });
  // Where two fractures nearly meet, a crumb can be too thin to have an inside.
  std::erase_if(pieces, [](const Piece& piece) { return Volume(piece.mesh) <= 0; });
  return pieces;
}

void Sample(Sampling sampling, Scene& scene) {
  if (!scene.model) return;
  const Vec3 shift = sampling.shift += scene.shift;
  const Sampler& sampler = scene.sampler.emplace(scene.model, sampling);
  scene.mesh = Lazy<Mesh>::From([=](Context& job) { return sampler.MakeMesh(job); });
  scene.details = sampler.details();
  scene.voxels.field = sampler.SdfFunction();
  scene.voxels.shift = shift;
  scene.pieces = Lazy<std::vector<Piece>>::From([=, make = scene.make_pieces](Context& job) {
    std::vector<Piece> pieces = make ? make(sampler, job) : std::vector<Piece>();
    for (Piece& piece : pieces) piece.pivot += shift;
    std::erase_if(pieces, [&](const Piece& piece) {
      return sampling.window && !sampling.window->Contains(piece.pivot);
    });
    return pieces;
  });
  scene.surface = scene.model->materials().Moved(shift);
  View& view = scene.view;
  scene.sightline = {view.eye, view.target};
  view.eye += shift;
  view.target += shift;
  for (Lamp& lamp : view.lamps) lamp.position += shift;
  for (std::optional<float>* level : {&view.sea_level, &view.ground_level}) {
    if (*level) **level += shift.y;
  }
}

Statistic Spread(std::vector<double> values) {
  if (values.empty()) return Table();
  std::ranges::sort(values);
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  return Table{{"min", values.front()},
               {"median", values[values.size() / 2]},
               {"mean", sum / static_cast<double>(values.size())},
               {"max", values.back()}};
}

}  // namespace lithogen
