#include "core/hoodoos/checks.h"

#include "core/hoodoos/config.h"
#include "core/hoodoos/walls.h"
#include "core/material/limestone.h"
#include "core/schema/status.h"

namespace lithogen::hoodoos {
namespace {

constexpr double kMinVoxelsAcross = 6;  // Of a block, and of the base's depth.
constexpr double kTolerance = 1.0001;   // Lets the value that an error advises pass.

constexpr double kBlocksAcrossMesh = 7;
constexpr double kMaxSlenderness = 5;  // The height of a block, over its width.
// A mesh should still be known when it has weathered: a share of the preset's age, and its talus.
constexpr double kMeshAge = 0.3, kSlenderAge = 0.7, kMeshTalus = 0.06;
constexpr double kMaxRefinement = 1.5;  // Finer voxels would cost more than they show.

// The narrowest blocks, where a mask closes up the joints.
double LeastSpacing(const Parameters& p, const Inputs& inputs) {
  const Box box = Box::Standing(p.width(), p.height(), p.depth());
  const double darkest = std::max<double>(inputs.MaskOver("joint_spacing", box).Range(box).first,
                                          1.0 / Config::kMaxSplits);
  return p.joint_spacing() * darkest;
}

}  // namespace

void AdaptDefaults(const Parameters& stated, const Parameters& preset, const Inputs& inputs,
                   Parameters& p) {
  // The ranges of the parameters, in metres.
  constexpr double kMinJointSpacing = 0.2, kMaxJointSpacing = 500.0;
  constexpr double kMinBaseDepth = 0.1, kMaxBaseDepth = 5000;
  constexpr double kMinBedThickness = 0.01, kMaxBedThickness = 5000.0;
  constexpr double kMinVoxelSize = 0.001, kMaxVoxelSize = 20.0;
  if (inputs.surface) {
    const Vec3 size = Bounds(*inputs.surface).Size();
    // A slender body is one or two blocks wide. Narrower ones could not stand.
    constexpr double kWidestBlock = 1.5;      // In widths of the body.
    constexpr double kMinSpacingsTall = 4.0;  // The body's height, in joint spacings.
    const double width = std::sqrt(size.x * size.z);
    if (!stated.has_joint_spacing())
      p.set_joint_spacing(
          std::clamp(std::min(std::max(width / kBlocksAcrossMesh,
                                       std::min(kWidestBlock * width, size.y / kMaxSlenderness)),
                              size.y / kMinSpacingsTall),
                     kMinJointSpacing, kMaxJointSpacing));
    if (!stated.has_joint_spacing() && stated.has_voxel_size())
      p.set_joint_spacing(std::max(p.joint_spacing(), kMinVoxelsAcross * p.voxel_size()));
    if (!stated.has_base_depth())
      p.set_base_depth(std::clamp<double>(size.y, kMinBaseDepth, kMaxBaseDepth));
    // No stream gathers on a body that is only a few blocks wide. It weathers from its sides.
    const bool is_slender = width < kBlocksAcrossMesh / 2 * p.joint_spacing();
    if (!stated.has_patchiness() && is_slender) p.set_patchiness(0);
    if (!stated.has_overhang_limit()) p.set_overhang_limit(std::max(p.overhang_limit(), 1.0));
    if (!stated.has_age()) p.set_age((is_slender ? kSlenderAge : kMeshAge) * p.age());
    if (!stated.has_talus()) p.set_talus(std::min(p.talus(), kMeshTalus));
    for (v1::Bed& bed : *p.mutable_beds()) {
      if (stated.beds().empty())
        bed.set_thickness(std::clamp(bed.thickness() * p.joint_spacing() / preset.joint_spacing(),
                                     kMinBedThickness, kMaxBedThickness));
    }
  } else if (!stated.has_base_depth() && p.base_depth() > p.height()) {
    p.set_base_depth(std::max(p.height() * preset.base_depth() / preset.height(), kMinBaseDepth));
  }
  if (!inputs.surface && !stated.has_joint_spacing())
    p.set_joint_spacing(std::min({p.joint_spacing(), p.width(), p.depth()}));
  if (stated.has_voxel_size()) return;
  const double ratio = p.joint_spacing() / preset.joint_spacing();
  const double voxel =
      p.voxel_size() * (inputs.surface ? ratio : std::clamp(ratio, 1 / kMaxRefinement, 1.0));
  p.set_voxel_size(std::clamp(
      std::min(voxel, std::min(LeastSpacing(p, inputs), p.base_depth()) / kMinVoxelsAcross),
      kMinVoxelSize, kMaxVoxelSize));
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  LITHOGEN_RETURN_IF_ERROR(SceneFrame::Check(inputs, Config::SizeOf(p), p.carve()));
  for (int i = 0; i < p.beds_size(); ++i) {
    const std::string path = absl::StrCat("parameters.beds[", i, "]");
    if (!p.beds(i).has_thickness())
      return Invalid(path, ".thickness: missing; give 0.01 to 5000 m");
    if (!p.beds(i).has_hardness()) return Invalid(path, ".hardness: missing; give 0.3 to 2");
  }
  if (!inputs.surface && p.base_depth() > p.height()) {
    return Invalid("parameters.base_depth: ", p.base_depth(),
                   " m puts the base under the floor; use ", p.height(),
                   " or less, or a larger height");
  }
  const Vec3 size = Config(p, 0, inputs).box.Size();
  const double narrowest = std::min(size.x, size.z);
  if (p.joint_spacing() > narrowest * kTolerance) {
    return Invalid("parameters.joint_spacing: ", p.joint_spacing(), " m does not fit a scene ",
                   narrowest, " m across; use ", narrowest, " or less, or a larger scene");
  }
  const double least = std::min(LeastSpacing(p, inputs), p.base_depth());
  if (p.voxel_size() * kMinVoxelsAcross > least * kTolerance) {
    const char* name = least == p.base_depth() ? "base_depth" : "joint_spacing";
    return Invalid("parameters.voxel_size: ", p.voxel_size(), " m is too coarse for a ", name,
                   " of ", least, " m; use ", least / kMinVoxelsAcross, " or less, or a larger ",
                   name);
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  // Of a block's four faces, counting its ribs. Among joints, most are buried or touch another.
  constexpr double kGridFaces = 1.4, kJointedFaces = 0.7;
  const double faces = p.layout() == Parameters::LAYOUT_GRID ? kGridFaces : kJointedFaces;
  // A ridge or a butte stands on about half of the ground.
  const double cover =
      p.landform() == Parameters::LANDFORM_RIDGE || p.landform() == Parameters::LANDFORM_BUTTE ? 0.5
                                                                                               : 1;
  constexpr double kBytesPerLevel = 60, kBytesPerPlanNode = 70, kBytesPerSite = 20;
  const Config config(p, 0, inputs);
  const double width = config.box.Size().x, height = config.box.Size().y,
               depth = config.box.Size().z;
  const Vec3 simulated = config.SimulatedBox().Size();
  const double s = p.joint_spacing(), voxel = p.voxel_size(), plan = width * depth;
  const double blocks =
      (simulated.x + 2 * s) * (simulated.z + 2 * s) / std::pow(LeastSpacing(p, inputs), 2);
  constexpr double kRoughnessLowering = 0.6;  // The share of the height lost at a roughness of 1.
  constexpr double kGroundArea = 1.3;         // Over that of its plan.
  const double tall =
      cover * std::clamp(height * (1 - kRoughnessLowering * p.roughness()) - p.overburden(), 0.0,
                         p.base_depth());
  const double area = plan * (kGroundArea + faces * tall / s) + cover * (width + depth) * height;
  const double sites = (width / voxel + 16) * (depth / voxel + 16);
  // Until the field is finished, it also holds the inside of the blocks.
  const double inside = 4 * plan * tall / std::pow(voxel, 3);
  const double levels = (p.base_depth() + s) / config.LevelStep();
  MaterialSet materials;
  const Limestone limestone({.talus = {}, .scale = config.spacing, .dip = {}, .seed = 0}, nullptr,
                            materials);
  constexpr float kFinestVoxel = 0.008F;  // In joint spacings.
  constexpr double kCoarsestVoxels = 4;   // Across a block.
  return {.voxel = static_cast<float>(voxel),
          .range = {kFinestVoxel * config.spacing,
                    static_cast<float>(std::min(LeastSpacing(p, inputs), p.base_depth()) /
                                       kCoarsestVoxels)},
          .size = config.box.Size(),
          .voxels = sites * (height / voxel + 16),
          .surface_voxels = area / (voxel * voxel),
          .sdf_bytes =
              kBytesPerLevel * blocks * (height + 2 * s) / voxel + kBytesPerSite * sites + inside,
          .other_bytes = (kBytesPerLevel + Walls::kBytesPerLevel) * blocks * levels +
                         kBytesPerPlanNode * simulated.x * simulated.z / Square(config.PlanStep()),
          .materials = materials.materials};
}

}  // namespace lithogen::hoodoos
