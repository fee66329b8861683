#include "core/scene/kit_items.h"

#include <numbers>

#include "core/base/noise.h"
#include "core/geology/clast.h"

namespace lithogen {
namespace {

// Rolling has worn its edges to a radius that grows with `roundness`.
Standalone Boulder(const Clasts& clasts, float length, Vec3 color, Random random) {
  constexpr int kChips = 18;
  // In lengths of the stone.
  constexpr float kMinHalfHeight = 0.22F, kMaxHalfHeight = 0.42F;
  constexpr float kMinHalfWidth = 0.3F, kMaxHalfWidth = 0.46F;
  constexpr float kFreshFillet = 0.005F, kWornFillet = 0.19F;
  constexpr float kLumpHeight = 0.035F, kLumpWidth = 0.4F, kMottleWidth = 0.25F;
  constexpr float kFinestVoxel = 0.003F, kCoarsestVoxel = 0.04F;
  constexpr float kMottling = 0.25F;  // A share of the colour.
  const float height = random.Uniform(kMinHalfHeight, kMaxHalfHeight),
              width = random.Uniform(kMinHalfWidth, kMaxHalfWidth);
  // Each lies elsewhere, and so shows its own part of the materials.
  const Vec3 center = random.InBall() * (10 * length),
             half = Vec3{0.5F, height / clasts.elongation, width / clasts.elongation} * length;
  const Clast clast({.center = center, .half_size = half, .chips = kChips}, random);
  const float fillet = length * Lerp(kFreshFillet, kWornFillet, Square(clasts.roundness));
  const uint32_t seed = random.Seed();
  const auto distance = [=](Vec3 p) {
    float outside = -length;
    for (const Plane& face : clast.faces)
      outside = SmoothMax(outside, face.Distance(p - center), fillet);
    return outside + kLumpHeight * length * FractalNoise(p / (kLumpWidth * length), 3, seed);
  };
  return {.traits = {.bounds = Box{center - half, center + half}.Grown(length / 5),
                     .crease_degrees = 50,
                     .keep = RockModel::Keep::kLargest},
          .fill =
              [=](SparseSdf& sdf, Context& context) {
                sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels&) {
                  for (int i = 0; i < SparseSdf::kBlockVoxels; ++i)
                    values[i] = distance(sdf.Position(corner + SparseSdf::VoxelInBlock(i))) /
                                sdf.voxel_size();
                  return SparseSdf::Content::kMixed;
                });
                return MeshingHints();
              },
          .shade =
              [=, binding = clasts.binding](const SurfacePoint& point) {
                const float mottle =
                    FractalNoise(point.position / (kMottleWidth * length), 3, ~seed);
                return SurfaceSample{MaterialBlend::Of(binding, color * (1 + kMottling * mottle))};
              },
          .range = {kFinestVoxel * length, kCoarsestVoxel * length}};
}

// The golden ratio's multiples, from 0 to 1.
double LowDiscrepancy(size_t index) {
  return std::fmod(static_cast<double>(index) * std::numbers::phi, 1);
}

}  // namespace

std::vector<size_t> SpreadIndices(size_t size, size_t count) {
  std::vector<size_t> indices;
  while (indices.size() < std::min(size, count)) {
    auto index = static_cast<size_t>(LowDiscrepancy(indices.size()) * static_cast<double>(size));
    while (std::ranges::count(indices, index) > 0) index = (index + 1) % size;
    indices.push_back(index);
  }
  return indices;
}

Kit::Item ItemOf(std::string kind, Standalone solid, std::shared_ptr<const MaterialSet> materials) {
  return {std::move(kind), [solid = std::move(solid), materials = std::move(materials)](
                               size_t triangles, Context& context) {
            return SampleStandalone(solid, *materials, triangles, context);
          }};
}

Kit::Item ItemOf(std::string kind, Mesh mesh) {
  return {std::move(kind), [mesh = std::move(mesh)](size_t, Context&) { return mesh; }};
}

std::vector<Kit::Item> Interleave(std::vector<std::vector<Kit::Item>> lists,
                                  const std::vector<int>& turns, size_t count) {
  std::vector<Kit::Item> items;
  std::vector<size_t> taken(lists.size());
  for (size_t turn = 0; items.size() < count && turn < count * turns.size(); ++turn) {
    const int list = turns[turn % turns.size()];
    if (taken[list] < lists[list].size()) items.push_back(std::move(lists[list][taken[list]++]));
  }
  return items;
}

std::vector<Kit::Item> ItemsOfPieces(const std::string& kind, std::vector<Piece> pieces,
                                     size_t count) {
  std::ranges::stable_sort(pieces, std::greater(),
                           [](const Piece& piece) { return piece.mesh.triangles.size(); });
  std::vector<Kit::Item> items;
  for (const size_t i : SpreadIndices(std::clamp(count, pieces.size() / 2, pieces.size()), count)) {
    for (Vec3& p : pieces[i].mesh.positions) p += pieces[i].pivot;
    items.push_back(ItemOf(kind, std::move(pieces[i].mesh)));
  }
  return items;
}

std::vector<Kit::Item> MakeBoulders(const Clasts& clasts,
                                    const std::shared_ptr<const MaterialSet>& materials,
                                    size_t count, Random random) {
  constexpr double kSmallest = 0.2;
  std::vector<Kit::Item> items;
  for (size_t i = 0; i < count; ++i) {
    const auto length = static_cast<float>(clasts.largest * std::pow(kSmallest, LowDiscrepancy(i)));
    items.push_back(ItemOf(
        "boulder",
        Boulder(clasts, length, clasts.colors[(i + 1) % clasts.colors.size()], random.Fork(i)),
        materials));
  }
  return items;
}

}  // namespace lithogen
