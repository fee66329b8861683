#include "core/cracks/fracture.h"

#include "core/base/color.h"
#include "core/cracks/faces.h"
#include "core/cracks/ground_model.h"
#include "core/cracks/view.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/voxelizer.h"
#include "core/material/stone.h"
#include "core/scene/kit_items.h"
#include "core/scene/phenomenon.h"

namespace lithogen::cracks {
namespace {

// Half the least gap in the field, in voxels. The gap must separate the two sides.
constexpr float kHalfSlot = 0.66F;

// Subtracts the fractures from the field. Their faces get the label 1.
void SubtractFractures(const FractureTree& fractures, float half_slot, SparseSdf& field,
                       Context& context) {
  // Rock that was deeper than this many voxels under the original surface is labelled as fresh.
  constexpr float kFreshDepth = 1.2F;
  const float voxel = field.voxel_size();
  field.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
    const bool is_air =
        field.BlockValues(field.BlockIndex(corner)) == nullptr && !field.inside().Get(corner);
    if (is_air ||
        fractures.Clearance(field.Position(corner + Int3{4, 4, 4})) > half_slot + 14 * voxel)
      return SparseSdf::Content::kUnchanged;
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Int3 v = corner + SparseSdf::VoxelInBlock(i);
      values[i] =
          std::max(field.Value(v), (half_slot - fractures.Clearance(field.Position(v))) / voxel);
      labels[i] = field.Value(v) < -kFreshDepth ? 1 : 0;
    }
    return SparseSdf::Content::kMixed;
  });
}

Box BlockOf(const Parameters& p) {
  // The block's height and depth, relative to its width.
  constexpr float kHeightRatio = 0.6F, kDepthRatio = 0.75F;
  return Box::Standing(p.size(), kHeightRatio * static_cast<float>(p.size()),
                       kDepthRatio * static_cast<float>(p.size()));
}

// The fractures, and the solid that they break. An empty mesh stands for a block.
struct BrokenRock {
  Mesh solid;
  Box box;
  float width;  // Of a piece, in metres.
  FractureTree fractures;
  float half_gap;
};

void FillSolid(const Mesh& solid, SparseSdf& field, Context& context) {
  if (!solid.triangles.empty()) return Voxelize(solid, field, context);
  field.Fill(context, [](Int3, SparseSdf::Values&, SparseSdf::Labels&) {
    return SparseSdf::Content::kRock;
  });
}

class Model : public RockModel {
 public:
  Model(std::shared_ptr<const BrokenRock> rock, const BrokenStone& stone, bool lies_outdoors)
      : RockModel({.bounds = rock->box.Grown(rock->solid.triangles.empty()
                                                 ? 0
                                                 : kMargin * MaxComponent(rock->box.Size())),
                   .faceted = true,
                   .crease_degrees = 35,
                   .keep = Keep::kAllButCrumbs}),
        rock_(std::move(rock)),
        stone_(stone),
        lies_outdoors_(lies_outdoors) {
    materials_ = stone.MakeMaterials();
  }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const override {
    FillSolid(rock_->solid, sdf, context);
    const auto whole = std::make_shared<const SparseSdf>(sdf.Clone());
    const float half_slot = std::max(rock_->half_gap, kHalfSlot * sdf.voxel_size());
    SubtractFractures(rock_->fractures, half_slot, sdf, context);
    return {.snap = [=, rock = rock_, &sdf](Vec3& p, uint32_t& /*label*/) {
      p = ProjectToFaces({*whole, sdf, rock->fractures, half_slot, rock->half_gap}, p);
    }};
  }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    const Vec3 p = point.position;
    const BrokenStone::Kind kind = point.label == 1 ? BrokenStone::kFresh : BrokenStone::kOld;
    const float damp = lies_outdoors_ ? SmoothStep(rock_->width / 2, 0, p.y) : 0;
    // The two faces of a fracture must still fit, and a block or a pot keeps its outside.
    const bool is_rough =
        lies_outdoors_ && kind == BrokenStone::kOld && !rock_->solid.triangles.empty();
    return {.blend = MaterialBlend::Of(kind, stone_.Color(p, kind, damp)),
            .relief = is_rough ? SmoothStep(0, 4 * point.spacing,
                                            rock_->fractures.Clearance(p) - rock_->half_gap)
                               : 0};
  }

 private:
  static constexpr float kMargin = 0.02F;  // Around a mesh, as a fraction of its size.

  const std::shared_ptr<const BrokenRock> rock_;
  const BrokenStone stone_;
  const bool lies_outdoors_;
};

// The fraction of the solid that is not in a gap, by Monte Carlo integration.
double FractionLeft(const BrokenRock& rock, const SparseSdf& solid, Random random) {
  constexpr int kPoints = 100000;
  double inside = 0, left = 0;
  for (int i = 0; i < kPoints; ++i) {
    const Vec3 p = random.InBox(rock.box);
    if (!solid.IsRock(p)) continue;
    ++inside;
    left += rock.fractures.Clearance(p) >= rock.half_gap ? 1 : 0;
  }
  return left / std::max(inside, 1.0);
}

}  // namespace

absl::StatusOr<SceneBuilder<Parameters>> Fracture(Mesh solid, bool lies_outdoors,
                                                  const Parameters& p, uint64_t seed,
                                                  Context& context) {
  // The simulation's own voxels, along the solid. A pot or a user's mesh may have thin walls.
  const float lattice = lies_outdoors ? 96 : 224;
  constexpr double kFracturedProgress = 0.3;  // Of the whole job.
  context.BeginStage("fracturing", kFracturedProgress);
  const Box box = solid.triangles.empty() ? BlockOf(p) : Bounds(solid);
  const float voxel = MaxComponent(box.Size()) / lattice;
  SparseSdf field(box.Grown(solid.triangles.empty() ? 0 : 2 * voxel), voxel);
  FillSolid(solid, field, context);
  const double volume = solid.triangles.empty() ? double{box.Size().x} * box.Size().y * box.Size().z
                                                : RockVolume(field);
  if (volume == 0)
    return Invalid("surface: the mesh encloses no solid; for a sheet, use another preset");
  const auto width = static_cast<float>(std::cbrt(volume / FinalCells(p)));
  const auto rock = std::make_shared<const BrokenRock>(
      BrokenRock{std::move(solid), box, width,
                 FractureTree(field, box, width, p, Fabric(seed), Random(seed), context),
                 static_cast<float>(p.crack_width()) * width / 2});
  const double left = volume * FractionLeft(*rock, field, Random(seed).Fork(3));
  return [=](const Parameters& colored, Context& /*builder*/) {
    const BrokenStone stone(LinearColor(colored.color()), LinearColor(colored.crack_color()), width,
                            Random(seed).Fork(1).Seed());
    Scene scene;
    scene.model = std::make_shared<const Model>(rock, stone, lies_outdoors);
    scene.make_pieces = [](const Sampler& sampler, Context& job) {
      return SplitIntoPieces(sampler, job);
    };
    scene.make_kit = [model = scene.model,
                      voxel = MaxComponent(box.Size()) / static_cast<float>(colored.voxels())](
                         int count, const Context& job) {
      Context quiet = Context::Within(job);
      return Kit{model->materials(),
                 ItemsOfPieces("fragment", SplitIntoPieces(Sampler(model, {.voxel = voxel}), quiet),
                               count)};
    };
    if (lies_outdoors) {
      scene.landscape = std::make_shared<const Landscape>(
          MakeGroundModel(*scene.model, /*is_mud=*/false, colored, seed));
    }
    scene.view = ChooseView(box, /*flat=*/false);
    scene.statistics = {{"piece_count", static_cast<double>(rock->fractures.piece_count())},
                        {"solid_volume", volume},
                        {"pieces_volume", left},
                        {"gap", 2 * rock->half_gap}};
    return scene;
  };
}

}  // namespace lithogen::cracks
