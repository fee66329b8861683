#include "core/hoodoos/checks.h"

#include "core/hoodoos/setting.h"
#include "core/schema/status.h"

namespace lithogen::hoodoos {
namespace {

constexpr double kLeastVoxelsAcross = 6;  // Of a block, and of the base's depth.
constexpr double kTolerance = 1.0001;     // Lets the value that an error advises pass.

constexpr double kBlocksAcrossMesh = 7;
// A mesh should still be known when it has weathered: a share of the preset's age, and its talus.
constexpr double kMeshAge = 0.45, kMeshTalus = 0.06;
constexpr double kMostRefinement = 1.5;  // Finer voxels would cost more than they show.

// The narrowest blocks, where a mask closes up the joints.
double LeastSpacing(const Parameters& p, const Inputs& inputs) {
  const Box box = Box::Standing(p.width(), p.height(), p.depth());
  const double darkest = std::max<double>(inputs.MaskOver("joint_spacing", box).Range(box).first,
                                          1.0 / Setting::kMostSplits);
  return p.joint_spacing() * darkest;
}

}  // namespace

void Suit(const Parameters& stated, const Parameters& preset, const Inputs& inputs, Parameters& p) {
  if (inputs.surface) {
    const Vec3 size = Bounds(*inputs.surface).Size();
    if (!stated.has_joint_spacing())
      p.set_joint_spacing(
          std::clamp(std::min<double>(std::sqrt(size.x * size.z) / kBlocksAcrossMesh, size.y / 4),
                     0.2, 500.0));
    if (!stated.has_joint_spacing() && stated.has_voxel_size())
      p.set_joint_spacing(std::max(p.joint_spacing(), kLeastVoxelsAcross * p.voxel_size()));
    if (!stated.has_base_depth()) p.set_base_depth(std::clamp<double>(size.y, 0.1, 5000));
    if (!stated.has_age()) p.set_age(kMeshAge * p.age());
    if (!stated.has_talus()) p.set_talus(std::min(p.talus(), kMeshTalus));
    for (v1::Bed& bed : *p.mutable_beds()) {
      if (stated.beds().empty())
        bed.set_thickness(
            std::clamp(bed.thickness() * p.joint_spacing() / preset.joint_spacing(), 0.01, 5000.0));
    }
  } else if (!stated.has_base_depth() && p.base_depth() > p.height()) {
    p.set_base_depth(std::max(p.height() * preset.base_depth() / preset.height(), 0.1));
  }
  if (!inputs.surface && !stated.has_joint_spacing())
    p.set_joint_spacing(std::min({p.joint_spacing(), p.width(), p.depth()}));
  if (stated.has_voxel_size()) return;
  const double ratio = p.joint_spacing() / preset.joint_spacing();
  const double voxel =
      p.voxel_size() * (inputs.surface ? ratio : std::clamp(ratio, 1 / kMostRefinement, 1.0));
  p.set_voxel_size(std::clamp(
      std::min(voxel, std::min(LeastSpacing(p, inputs), p.base_depth()) / kLeastVoxelsAcross),
      0.001, 20.0));
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  LITHOGEN_RETURN_IF_ERROR(Plot::Check(inputs, Setting::SizeOf(p)));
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
  const Vec3 size = Setting(p, 0, inputs).box.Size();
  const double narrowest = std::min(size.x, size.z);
  if (p.joint_spacing() > narrowest * kTolerance) {
    return Invalid("parameters.joint_spacing: ", p.joint_spacing(), " m does not fit a scene ",
                   narrowest, " m across; use ", narrowest, " or less, or a larger scene");
  }
  const double least = std::min(LeastSpacing(p, inputs), p.base_depth());
  if (p.voxel_size() * kLeastVoxelsAcross > least * kTolerance) {
    const char* name = least == p.base_depth() ? "base_depth" : "joint_spacing";
    return Invalid("parameters.voxel_size: ", p.voxel_size(), " m is too coarse for a ", name,
                   " of ", least, " m; use ", least / kLeastVoxelsAcross, " or less, or a larger ",
                   name);
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  // Of a block's four faces, counting its ribs. Among joints, most are buried or touch another.
  const double faces = p.layout() == Parameters::LAYOUT_GRID ? 1.4 : 0.7;
  // A ridge or a butte stands on about half of the ground.
  const double cover =
      p.landform() == Parameters::LANDFORM_RIDGE || p.landform() == Parameters::LANDFORM_BUTTE ? 0.5
                                                                                               : 1;
  constexpr double kBytesPerLevel = 60, kBytesPerPlanNode = 70, kBytesPerSite = 20;
  const Setting setting(p, 0, inputs);
  const double width = setting.box.Size().x, height = setting.box.Size().y,
               depth = setting.box.Size().z;
  const double s = p.joint_spacing(), voxel = p.voxel_size(), plan = width * depth;
  const double blocks = (width + 2 * s) * (depth + 2 * s) / std::pow(LeastSpacing(p, inputs), 2);
  const double tall =
      cover * std::clamp(height * (1 - 0.6 * p.roughness()) - p.overburden(), 0.0, p.base_depth());
  const double area = plan * (1.3 + faces * tall / s) + cover * (width + depth) * height;
  const double sites = (width / voxel + 16) * (depth / voxel + 16);
  // Until the field is finished, it also holds the inside of the blocks.
  const double inside = 4 * plan * tall / std::pow(voxel, 3);
  const double levels = (p.base_depth() + s) / setting.LevelStep() + (height + 2 * s) / voxel;
  return {sites * (height / voxel + 16),
          area / (voxel * voxel),
          kBytesPerLevel * blocks * levels + kBytesPerSite * sites + inside +
              kBytesPerPlanNode * plan / Square(setting.PlanStep()),
          /*mesh_on_demand=*/false,
          /*materials=*/4,
          /*texels=*/10 * 0x1p20};
}

}  // namespace lithogen::hoodoos
