#include "core/hoodoos/hoodoos.h"

#include "core/base/color.h"
#include "core/hoodoos/checks.h"
#include "core/hoodoos/rock_field.h"
#include "core/hoodoos/surface.h"

namespace lithogen::hoodoos {
namespace {

View ChooseView(const Setting& setting) {
  const Vec3 size = setting.box.Size();
  const float span = std::max({size.x, size.z, 1.7F * size.y});
  const auto view = [&](float azimuth, float rise, float distance, float aim) {
    const Vec3 target = {0, aim * size.y, 0};
    return View{target + (Compass(azimuth) + kUp * rise) * (distance * span),
                target,
                35,
                Normalize(Compass(azimuth - 52) + kUp * 0.55F),
                2.5F * setting.spacing,
                LinearColor(setting.parameters.talus_color()) * 0.9F};
  };
  switch (setting.parameters.landform()) {
    case Parameters::LANDFORM_AMPHITHEATER:
      return view(150, 0.17F, 1.02F, 0.54F);
    case Parameters::LANDFORM_RIDGE:
      return view(static_cast<float>(setting.parameters.joint_azimuth()) + 98, 0.04F, 0.95F, 0.45F);
    case Parameters::LANDFORM_BUTTE:
      return view(150, 0.02F, 1.05F, 0.5F);
    default:
      return view(150, size.y > 0.2F * span && size.x > 12 * setting.spacing ? 0.3F : 0.16F, 1.1F,
                  0.42F);
  }
}

float LowestRim(const Heightfield& ground) {
  float lowest = kInfinity;
  for (int i = 0; i < ground.columns; ++i)
    lowest = std::min({lowest, ground.At(i, 0), ground.At(i, ground.rows - 1)});
  for (int j = 0; j < ground.rows; ++j)
    lowest = std::min({lowest, ground.At(0, j), ground.At(ground.columns - 1, j)});
  return lowest;
}

// A hoodoo is a block that stands taller above the ground than half its spacing, with its upper
// third free of its neighbours.
std::map<std::string, Statistic> Survey(const Badland& land, const Setting& setting) {
  std::vector<double> heights;
  double collapses = 0, removed = 0;
  for (const Hoodoo& hoodoo : land.hoodoos) {
    const Vec3 core = hoodoo.block().core;
    if (!setting.box.Contains(core)) continue;
    collapses += hoodoo.collapses();
    removed += hoodoo.removed_volume();
    const float top = std::min(hoodoo.top(), land.terrain.top.Sample(core));
    const float height = top - land.ground.Sample(core);
    if (height > setting.spacing / 2 && hoodoo.IsFreeAbove(top - height / 3))
      heights.push_back(height);
  }
  return {{"hoodoo_count", static_cast<double>(heights.size())},
          {"heights", Spread(heights)},
          {"collapse_count", collapses},
          {"volume_removed", removed}};
}

absl::StatusOr<Scene> Generate(const Parameters& parameters, const Inputs& inputs, uint64_t seed,
                               Context& context) {
  Setting setting(parameters, seed);
  setting.terrain = inputs.terrain.get();
  context.BeginStage("eroding", 0.15);
  const auto land = std::make_shared<const Badland>(setting, context);

  context.BeginStage("volume", 0.4);
  Scene scene;
  scene.voxels.field =
      BuildRockField(land->hoodoos, land->terrain, land->ground, land->strata, setting, context);
  scene.voxels.quantities = {{"hardness", [land](const SparseField& field, Int3 voxel) {
                                return field.inside().Get(voxel)
                                           ? land->Hardness(field.Position(voxel))
                                           : 0;
                              }}};

  context.BeginStage("meshing", kSceneShare);
  scene.mesh = MakeSurface(scene.voxels.field.Get(context), *land, setting, scene.surface, context);
  scene.view = ChooseView(setting);
  scene.view.plain_level = LowestRim(land->ground);
  scene.statistics = Survey(*land, setting);
  return scene;
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "hoodoos";
  phenomenon.summary = "Hoodoos and fins, from the erosion of jointed, bedded rock";
  phenomenon.model_version = 2;
  phenomenon.request_prototype = &v1::GenerateHoodoosRequest::default_instance();
  phenomenon.presets = {
      {"amphitheater", "Bryce Canyon: a rim, fins, and a crowd of hoodoos down a slope"},
      {"fins", "Thin walls with windows"},
      {"sentinel", "One tall capped hoodoo, for a close-up"},
      {"mushrooms", "Pedestal rocks cut by blown sand"},
      {"thesis", "The thesis's own run: a grid of hoodoos in 1000 x 250 x 1000 voxels"},
  };
  phenomenon.outputs = SolidOutputs();
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Generate);
  return phenomenon;
}

}  // namespace lithogen::hoodoos
