#include "core/hoodoos/checks.h"

#include "core/hoodoos/setting.h"
#include "core/schema/status.h"

namespace lithogen::hoodoos {
namespace {

constexpr double kLeastVoxelsAcross = 6;  // Of a block, and of the base's depth.
constexpr double kTolerance = 1.0001;     // Lets the value that an error advises pass.

}  // namespace

absl::Status Check(const Parameters& p, const Inputs& /*inputs*/) {
  for (int i = 0; i < p.beds_size(); ++i) {
    const std::string path = absl::StrCat("parameters.beds[", i, "]");
    if (!p.beds(i).has_thickness())
      return Invalid(path, ".thickness: missing; give 0.01 to 5000 m");
    if (!p.beds(i).has_hardness()) return Invalid(path, ".hardness: missing; give 0.3 to 2");
  }
  if (p.base_depth() > p.height()) {
    return Invalid("parameters.base_depth: ", p.base_depth(),
                   " m puts the base under the floor; use ", p.height(),
                   " or less, or a larger height");
  }
  const double narrowest = std::min(p.width(), p.depth());
  if (p.joint_spacing() > narrowest) {
    return Invalid("parameters.joint_spacing: ", p.joint_spacing(), " m does not fit a scene ",
                   narrowest, " m across; use ", narrowest, " or less, or a larger scene");
  }
  const double least = std::min(p.joint_spacing(), p.base_depth());
  if (p.voxel_size() * kLeastVoxelsAcross > least * kTolerance) {
    const char* name = least == p.joint_spacing() ? "joint_spacing" : "base_depth";
    return Invalid("parameters.voxel_size: ", p.voxel_size(), " m is too coarse for a ", name,
                   " of ", least, " m; use ", least / kLeastVoxelsAcross, " or less, or a larger ",
                   name);
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& /*inputs*/) {
  // Of a block's four faces, counting its ribs. Among joints, most are buried or touch another.
  const double faces = p.layout() == Parameters::LAYOUT_GRID ? 1.4 : 0.7;
  // A ridge or a butte stands on about half of the ground.
  const double cover =
      p.landform() == Parameters::LANDFORM_RIDGE || p.landform() == Parameters::LANDFORM_BUTTE ? 0.5
                                                                                               : 1;
  constexpr double kBytesPerLevel = 40, kBytesPerPlanNode = 50, kBytesPerSite = 20;
  const Setting setting(p, 0);
  const double s = p.joint_spacing(), voxel = p.voxel_size(), plan = p.width() * p.depth();
  const double blocks = (p.width() + 2 * s) * (p.depth() + 2 * s) / (s * s);
  const double tall = cover * std::clamp(p.height() * (1 - 0.6 * p.roughness()) - p.overburden(),
                                         0.0, p.base_depth());
  const double area =
      plan * (1.3 + faces * tall / s) + cover * (p.width() + p.depth()) * p.height();
  const double sites = (p.width() / voxel + 16) * (p.depth() / voxel + 16);
  // Until the field is finished, it also holds the inside of the blocks.
  const double inside = 4 * plan * tall / std::pow(voxel, 3);
  const double levels = (p.base_depth() + s) / setting.LevelStep() + (p.height() + 2 * s) / voxel;
  return {sites * (p.height() / voxel + 16),
          area / (voxel * voxel),
          kBytesPerLevel * blocks * levels + kBytesPerSite * sites + inside +
              kBytesPerPlanNode * plan / Square(setting.PlanStep()),
          /*mesh_on_demand=*/false,
          /*materials=*/4,
          /*texels=*/10 * 0x1p20};
}

}  // namespace lithogen::hoodoos
