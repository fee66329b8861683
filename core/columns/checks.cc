#include "core/columns/checks.h"

#include "core/columns/config.h"
#include "core/columns/face_bindings.h"

namespace lithogen::columns {
namespace {

using v1::ThermalRegion;

constexpr double kMinVoxelsAcross = 4;   // Of a column.
constexpr double kMinColumnsAcross = 3;  // Of the scene.

absl::Status CheckRegion(const ThermalRegion& region, const std::string& path) {
  if (!region.has_kind())
    return Invalid(path, ".kind: missing; choose from cooling, slow_cooling, lava");
  if (!region.has_shape()) return Invalid(path, ".shape: missing; choose from plane, sphere, box");
  const v1::Vector3& n = region.normal();
  const v1::Vector3& s = region.size();
  if (region.shape() == ThermalRegion::SHAPE_PLANE) {
    if (std::abs(n.x()) + std::abs(n.y()) + std::abs(n.z()) < 1e-9) {
      return Invalid(path, ".normal: a plane needs a direction, such as [0, 1, 0]");
    }
  } else if (std::min({s.x(), s.y(), s.z()}) < 1e-3) {
    return Invalid(path, ".size: [", s.x(), ", ", s.y(), ", ", s.z(),
                   "] is too small; each extent must be 0.001 or more");
  }
  return absl::OkStatus();
}

}  // namespace

void AdaptDefaults(const v1::ColumnsParameters& stated, const v1::ColumnsParameters& preset,
                   const Inputs& inputs, v1::ColumnsParameters& p) {
  constexpr double kColumnsAcrossMesh = 20, kMeshWeathering = 0.3;
  constexpr double kMaxRefinement = 1.5;  // Finer voxels would cost more than they show.
  // The limits of the two parameters, in metres.
  constexpr double kMinDiameter = 0.02, kMaxDiameter = 50.0, kMinVoxel = 0.001, kMaxVoxel = 10.0;
  constexpr double kVoxelMargin = 1.1;      // A default exceeds kMinVoxelsAcross by this factor.
  constexpr double kMeshCoarsening = 1.25;  // Of the voxels on a user's mesh, over the preset's.
  if (!stated.has_tide_height() && (inputs.site || inputs.surface)) p.set_tide_height(0);
  // Faster cooling makes thinner columns (Goehring and Morris, 2008).
  if (!stated.has_column_diameter() && Config::CoolingRate(p) != Config::CoolingRate(preset)) {
    const double width =
        p.column_diameter() * std::sqrt(Config::CoolingRate(preset) / Config::CoolingRate(p));
    p.set_column_diameter(std::min(
        width, std::max(MinComponent(Config::SizeOf(p)) / kMinColumnsAcross, p.column_diameter())));
  }
  if (inputs.surface) {
    const Vec3 size = Bounds(*inputs.surface).Size();
    if (!stated.has_column_diameter())
      p.set_column_diameter(std::clamp(
          std::min<double>(std::sqrt(size.x * size.z) / kColumnsAcrossMesh, MinComponent(size) / 4),
          kMinDiameter, kMaxDiameter));
    if (!stated.has_column_diameter() && stated.has_voxel_size()) {
      const double widening =
          kVoxelMargin * kMinVoxelsAcross * p.voxel_size() / Config(p, 0, inputs).LeastDiameter();
      p.set_column_diameter(std::min(p.column_diameter() * std::max(widening, 1.0), kMaxDiameter));
    }
    if (!stated.has_weathering()) p.set_weathering(std::min(p.weathering(), kMeshWeathering));
  }
  if (stated.has_voxel_size() || !SceneFrame::Check(inputs, Config::SizeOf(p), p.carve()).ok())
    return;
  const double least = Config(p, 0, inputs).LeastDiameter(),
               ratio = least / Config(preset, 0).LeastDiameter();
  if (std::isinf(least)) return;
  const double voxel =
      p.voxel_size() *
      (inputs.surface ? kMeshCoarsening * ratio : std::clamp(ratio, 1 / kMaxRefinement, 1.0));
  p.set_voxel_size(
      std::clamp(std::min(voxel, least / (kVoxelMargin * kMinVoxelsAcross)), kMinVoxel, kMaxVoxel));
}

absl::Status Check(const v1::ColumnsParameters& p, const Inputs& inputs) {
  constexpr double kRoundingSlack = 1.0001;  // A factor that lets a value at its limit pass.
  LITHOGEN_RETURN_IF_ERROR(SceneFrame::Check(inputs, Config::SizeOf(p), p.carve()));
  const Config config(p, 0, inputs);
  for (int i = 0; i < p.regions_size(); ++i) {
    LITHOGEN_RETURN_IF_ERROR(
        CheckRegion(p.regions(i), absl::StrCat("parameters.regions[", i, "]")));
  }
  const double least = config.LeastDiameter();
  if (std::isinf(least))
    return Invalid("parameters.regions: none is of kind cooling, so no joint can start");
  if (p.cooling_temperature() > p.lava_temperature() - 1) {
    return Invalid("parameters.cooling_temperature: ", p.cooling_temperature(),
                   " K does not cool the lava; use 1 K or more under lava_temperature, ",
                   p.lava_temperature(), " K");
  }
  if (p.slow_cooling_temperature() <= p.cooling_temperature()) {
    return Invalid("parameters.slow_cooling_temperature: ", p.slow_cooling_temperature(),
                   " K must be over cooling_temperature, ", p.cooling_temperature(), " K");
  }
  if (p.voxel_size() * kMinVoxelsAcross > least * kRoundingSlack) {
    return Invalid("parameters.voxel_size: ", p.voxel_size(), " m is too coarse for columns ",
                   least, " m wide; use ", least / kMinVoxelsAcross,
                   " or less, or a larger column_diameter");
  }
  const double shortest = MinComponent(config.box.Size());
  if (std::max(least, p.column_diameter()) * kMinColumnsAcross > shortest * kRoundingSlack) {
    return Invalid("parameters.column_diameter: columns ", std::max(least, p.column_diameter()),
                   " m wide do not fit a scene whose shortest side is ", shortest, " m; use ",
                   shortest / kMinColumnsAcross, " or less, or a larger scene");
  }
  return absl::OkStatus();
}

Workload Estimate(const v1::ColumnsParameters& p, const Inputs& inputs) {
  // Open joints multiply the area of the landform's top and walls by about this. A tower is mostly
  // scree.
  constexpr double kFolding = 4, kTowerFolding = 1.15;
  const double folding =
      p.landform() == v1::ColumnsParameters::LANDFORM_TOWER ? kTowerFolding : kFolding;
  constexpr double kBytesPerCubicDiameter = 500;  // Nodes, their grids and segments.
  constexpr double kBytesPerStone = 2500, kStonesDeep = 8, kBytesPerHeatNode = 60;
  const Config config(p, 0, inputs);
  const Vec3 size = config.box.Size();
  const double voxel = p.voxel_size();
  const double area =
      size.x * size.z + (size.x + size.z) * (inputs.surface ? size.y : p.height() * p.relief());
  const auto volume = [&](double margin) {
    return (size.x + margin) * (size.y + margin) * (size.z + margin);
  };
  // The cooling regions share the rock about equally.
  double fronts = 0, per_area = 0, per_volume = 0;
  for (int i = 0; i < p.regions_size(); ++i) {
    if (p.regions(i).kind() != ThermalRegion::KIND_COOLING) continue;
    const double d = config.DiameterOf(i) * config.finest;
    ++fronts;
    per_area += 1 / (d * d);
    per_volume += 1 / (d * d * d);
  }
  constexpr double kFinestVoxels = 32, kCoarsestVoxels = 3;  // Across a column.
  MaterialSet materials;
  const FaceBindings bindings({}, {}, {{}, {}, PointGrid({{}, {}}, 1)}, config, materials);
  return {.voxel = static_cast<float>(voxel),
          .range = {static_cast<float>(config.LeastDiameter() / kFinestVoxels),
                    static_cast<float>(config.LeastDiameter() / kCoarsestVoxels)},
          .size = size,
          .voxels = volume(16 * voxel) / std::pow(voxel, 3),
          .surface_voxels = folding * area / (voxel * voxel),
          .other_bytes =
              kBytesPerCubicDiameter * volume(4 * p.column_diameter()) * per_volume / fronts +
              kBytesPerStone * kStonesDeep * area * per_area / fronts +
              kBytesPerHeatNode * std::pow(p.heat_cells() + 6, 3),
          .materials = materials.materials};
}

}  // namespace lithogen::columns
