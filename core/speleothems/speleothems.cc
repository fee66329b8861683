#include "core/speleothems/speleothems.h"

#include "core/schema/status.h"
#include "core/speleothems/cave.h"
#include "core/speleothems/host_rock.h"
#include "core/speleothems/idle_parameters.h"
#include "core/speleothems/resolution.h"
#include "core/speleothems/shading.h"
#include "core/speleothems/specimen.h"

namespace lithogen::speleothems {
namespace {

constexpr double kVoxelTolerance = 1.0001;  // A factor that allows for a rounded voxel size.

bool IsCave(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_CHAMBER || p.subject() == Parameters::SUBJECT_PASSAGE ||
         p.subject() == Parameters::SUBJECT_SYSTEM;
}

double RadiusOf(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_STALAGMITE ? StalagmiteRadius(p.drip_interval())
                                                       : p.radius();
}

double CoarsestVoxel(const Parameters& p) {
  if (!IsCave(p)) return std::min(RadiusOf(p) / (IsCompound(p) ? 10 : 2), p.length() / 8);
  return std::min({p.width(), p.height(), p.depth()}) /
         (p.subject() == Parameters::SUBJECT_SYSTEM ? 70 : 40);
}

void AdaptDefaults(const Parameters& stated, const Parameters& preset, const Inputs& inputs,
                   Parameters& p) {
  constexpr double kMinVoxel = 0.0002;  // In metres.
  if (!stated.has_straw_length() && p.straw_length() > p.length())
    p.set_straw_length(preset.straw_length() * p.length() / preset.length());
  if (!stated.has_voxel_size() && !inputs.surface)
    p.set_voxel_size(std::max(std::min(p.voxel_size(), CoarsestVoxel(p)), kMinVoxel));
}

absl::Status CheckSpecimen(const Parameters& p) {
  const bool hangs = p.subject() == Parameters::SUBJECT_STALACTITE;
  if (hangs && p.straw_length() > p.length()) {
    return Invalid("parameters.straw_length: a straw of ", p.straw_length(),
                   " m is longer than its stalactite; use ", p.length(),
                   " or less, or a larger length");
  }
  if (hangs && p.straw_width() > 2 * p.radius()) {
    return Invalid("parameters.straw_width: a straw of ", p.straw_width(),
                   " m is wider than its stalactite; use ", 2 * p.radius(),
                   " or less, or a larger radius");
  }
  const double radius = RadiusOf(p), coarsest = CoarsestVoxel(p);
  if (p.voxel_size() > coarsest * kVoxelTolerance) {
    return Invalid("parameters.voxel_size: ", p.voxel_size(), " m is too coarse for a formation ",
                   p.length(), " m long and ", radius, " m in radius; use ", coarsest, " or less");
  }
  return absl::OkStatus();
}

absl::Status Check(const Parameters& p, const Inputs& inputs) {
  if (!IsCave(p) && !inputs.masks.empty())
    return Invalid("masks: a single formation has no plan; use the preset cave or passage");
  if (!IsCave(p))
    return inputs.surface
               ? Invalid("surface: it takes a cave's parameters; use the preset cave or passage")
               : CheckSpecimen(p);
  const double coarsest = CoarsestVoxel(p);
  if (!inputs.surface && p.voxel_size() > coarsest * kVoxelTolerance) {
    return Invalid("parameters.voxel_size: ", p.voxel_size(),
                   " m is too coarse for this cave; use ", coarsest, " or less");
  }
  return absl::OkStatus();
}

Workload Estimate(const Parameters& p, const Inputs& inputs) {
  constexpr double kBytesPerVertex = 260, kBytesPerDrip = 22000, kBytesPerInputTriangle = 400;
  constexpr double kBytesPerLatticeVoxel = 100;  // For each that the surface passes through.
  constexpr double kCaveSdfBytesPerVoxel = 0.2;
  constexpr double kSystemRoofedShare = 0.15;
  constexpr double kSystemArea = 0.9, kRoomArea = 2.2;  // Of floors and ceilings, in plan areas.
  constexpr double kAreaPerAreaNormal = 1.5;  // An area normal is twice its triangle's area.
  const double voxel = p.voxel_size();
  Vec3 size =
      IsCave(p) ? Box::Standing(p.width(), p.height(), p.depth()).Size() : SpecimenBox(p).Size();
  // Of the plan lies under wet ceiling.
  const double roofed =
      p.subject() == Parameters::SUBJECT_SYSTEM && !inputs.surface ? kSystemRoofedShare : 1;
  const double taper = p.subject() == Parameters::SUBJECT_STALACTITE ? 0.5 : 1;
  double area = IsCave(p) ? (roofed < 1 ? kSystemArea : kRoomArea) * size.x * size.z +
                                2 * (size.x + size.z) * size.y
                          : 2 * taper * size.x * (size.x + size.y);
  double other = IsCave(p) ? 0 : kBytesPerVertex * p.sides() * p.rings() * p.count();
  if (inputs.surface) {
    const Mesh mesh = Weld(*inputs.surface);
    size = Bounds(mesh).Size() + kUp * 3;
    area = 0;
    for (const Triangle& t : mesh.triangles)
      area += kAreaPerAreaNormal * Length(mesh.AreaNormal(t));  // Both faces, and formations.
    other += kBytesPerInputTriangle * static_cast<double>(mesh.triangles.size());
  }
  const double voxels = (size.x / voxel + 24) * (size.y / voxel + 24) * (size.z / voxel + 24);
  if (IsCave(p)) other += kBytesPerDrip * roofed * p.drip_density() * size.x * size.z;
  constexpr float kFinestGrains = 0.22F, kCoarsestGrains = 6;
  const float grain =
      IsCave(p) ? CaveGrain(Max(size, Splat(inputs.surface ? MaxComponent(size) / 3 : 0))) : 0;
  if (IsCave(p)) other += kBytesPerLatticeVoxel * area / Square(kLatticeGrains * grain);
  return {.voxel = static_cast<float>(voxel),
          .range = IsCave(p) ? VoxelRange{kFinestGrains * grain,
                                          (inputs.surface ? 0.5F : 1) * kCoarsestGrains * grain}
                             : VoxelRange{static_cast<float>(RadiusOf(p) / 60),
                                          static_cast<float>(CoarsestVoxel(p))},
          .size = size,
          .voxels = voxels,
          .surface_voxels = area / (voxel * voxel),
          // A pillar's SDF holds all of its inside until it is finished.
          .sdf_bytes = (IsCave(p) ? kCaveSdfBytesPerVoxel : 2) * voxels,
          .other_bytes = other,
          .materials = CalciteOf(p, /*streak_width=*/1, /*seed=*/0).MakeMaterials().materials};
}

std::vector<std::string> UnavailableOutputs(const google::protobuf::Message& parameters,
                                            const Inputs& inputs) {
  std::vector<std::string> names = {"scatter.csv", "scatter.glb", "scatter.usdz", "level.json"};
  if (!IsCave(dynamic_cast<const Parameters&>(parameters))) {
    names.emplace_back("material.mtlx");
  } else if (!inputs.surface) {
    names.clear();
  }
  return names;
}

absl::StatusOr<SceneBuilder<Parameters>> Simulate(const Parameters& p, const Inputs& inputs,
                                                  uint64_t seed, Context& context) {
  if (IsCave(p)) return GrowCave(p, inputs, seed, context);
  return
      [seed](const Parameters& colored, Context& job) { return SpecimenScene(colored, seed, job); };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "speleothems";
  phenomenon.summary = "Cave formations, one at a time or a whole cave of them";
  phenomenon.model_version = 5;
  phenomenon.voxel_parameter = "voxel_size";
  phenomenon.last_parameter_of_first_release = 38;
  phenomenon.request_prototype = &v1::GenerateSpeleothemsRequest::default_instance();
  phenomenon.presets = {
      {"cave", "A chamber with straws, draperies, flowstone and great pillars"},
      {"passage", "A winding canyon, hung with dripstone"},
      {"system", "Hundreds of metres of passages and shafts, with an entrance, to walk through"},
      {"stalactite",
       "A rippled cone that ends in a soda straw",
       {"length", "radius", "straw_length", "ripple_depth", "side_growths", "calcite_color"}},
      {"stalagmite",
       "A knobbed boss, rough at its foot",
       {"length", "drip_interval", "heads", "roughness", "knobs", "calcite_color"}},
      {"pillar",
       "Many of both, fused into one",
       {"length", "radius", "gasket_levels", "calcite_color"}},
  };
  phenomenon.own_outputs = {"pieces.glb", "scatter.csv", "scatter.glb",  "scatter.usdz",
                            "level.json", "kit.glb",     "material.mtlx"};
  phenomenon.unavailable_outputs = UnavailableOutputs;
  // A cave has several times the surface of an outcrop, and a print must let one look in.
  phenomenon.for_purpose = {{"game", R"({"output_options": {"max_triangles": 150000}})"},
                            {"web", R"({"output_options": {"max_triangles": 80000}})"},
                            {"print", R"({"parameters": {"cutaway": true}})"}};
  phenomenon.BindAdaptDefaults(AdaptDefaults);
  phenomenon.BindIdleParameters(FindIdleParameters);
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Simulate);
  return phenomenon;
}

}  // namespace lithogen::speleothems
