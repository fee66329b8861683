#include "core/speleothems/kit.h"

#include "core/scene/kit_items.h"
#include "core/speleothems/drapery.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"

namespace lithogen::speleothems {
namespace {

// A kit takes its formations from this many times as many of the largest.
constexpr size_t kChoice = 3;
constexpr float kMaxDraperyAspect = 1.3F;  // Its height over its length.

float VolumeOf(const Formation& f) { return f.length * Square(f.MeanRadius(f.rings() / 3)); }

// Its root is cut flat.
Standalone FormationAlone(const std::shared_ptr<const Cave>& cave,
                          const std::shared_ptr<const RockModel>& model, const Parameters& p,
                          size_t index) {
  constexpr float kFinestVoxel = 1.0F / 40, kCoarsestVoxel = 1.0F / 10;  // In radii.
  const Formation& formation = cave->deposits.formations[index];
  const float radius = formation.MeanRadius(formation.rings() / 3), grain = cave->host->grain;
  Box box = Bounds(ToMesh(formation)).Grown(radius / 2);
  (formation.sense > 0 ? box.low : box.high).y = formation.root.y + formation.sense * grain;
  return {{.bounds = box, .keep = RockModel::Keep::kLargest, .visibility_radius = radius / 2},
          [=](SparseSdf& sdf, Context& context) {
            const FormationLayer layer(cave->deposits.formations, index, index + 1, p, grain, sdf,
                                       context);
            sdf.Fill(context,
                     [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
                       if (!layer.Touches(sdf.BlockIndex(corner))) return SparseSdf::Content::kAir;
                       values.fill(BlendingBand(grain, sdf.voxel_size()));
                       layer.Write(corner, values, labels);
                       return SparseSdf::Content::kMixed;
                     });
            return MeshingHints();
          },
          [=](SurfacePoint point) {
            point.label = kFirstFormation + index;
            point.on_cut = false;
            return model->SampleSurface(point);
          },
          {kFinestVoxel * radius, kCoarsestVoxel * radius}};
}

}  // namespace

Kit MakeCaveKit(const std::shared_ptr<const Cave>& cave,
                const std::shared_ptr<const RockModel>& model, const Parameters& parameters,
                const Calcite& calcite, int count) {
  const std::shared_ptr<const MaterialSet> materials(model, &model->materials());
  const std::vector<Formation>& formations = cave->deposits.formations;
  const auto of_kind = [&](Formation::Kind kind, const char* name) {
    std::vector<size_t> own;
    for (size_t i = 0; i < formations.size(); ++i) {
      const Formation& f = formations[i];
      // A blunt stalactite is the upper half of a pillar.
      if (f.kind == kind && f.spec.lean == Vec3{} && (f.sense > 0 || f.spec.tip_radius == 0))
        own.push_back(i);
    }
    std::ranges::stable_sort(own, std::greater(),
                             [&](size_t i) { return VolumeOf(formations[i]); });
    std::vector<Kit::Item> items;
    for (const size_t i : SpreadIndices(std::min(own.size(), kChoice * count), count)) {
      items.push_back(ItemOf(name, FormationAlone(cave, model, parameters, own[i]), materials));
      items.back().hangs = formations[own[i]].sense < 0;
    }
    return items;
  };
  std::vector<Piece> draperies;
  for (const Drapery& drapery : cave->deposits.draperies) {
    // One that runs down a wall would fit no ceiling.
    const Box box = Bounds(drapery.mesh);
    if (box.Size().y < kMaxDraperyAspect * PlanSize(box))
      draperies.push_back({"", {}, ShadedMesh(drapery, calcite)});
  }
  std::vector<Kit::Item> curtains = ItemsOfPieces("drapery", std::move(draperies), count);
  for (Kit::Item& item : curtains) item.hangs = true;
  return {*materials,
          Interleave({of_kind(Formation::Kind::kStalagmite, "stalagmite"), std::move(curtains),
                      of_kind(Formation::Kind::kStalactite, "stalactite")},
                     {0, 1, 0, 2}, count)};
}

}  // namespace lithogen::speleothems
