#include "core/hoodoos/hoodoos.h"

#include "core/base/color.h"
#include "core/ground/viewpoint.h"
#include "core/hoodoos/checks.h"
#include "core/hoodoos/rock_field.h"
#include "core/hoodoos/surface.h"

namespace lithogen::hoodoos {
namespace {

View ChooseView(const Badland& land, const Setting& setting, const Context& context) {
  constexpr float kFieldOfView = 35;
  const Vec3 size = setting.box.Size();
  const float s = setting.spacing;
  Prospect prospect = {
      setting.box, Heightfield(setting.box, std::max(s / 3, MaxComponent(size) / 120)), {}, 0, 0,
      kFieldOfView};
  Heightfield& skyline = prospect.skyline;
  skyline.Fill(context, [&](Vec3 p) { return land.talus.ground.Sample(p); });
  prospect.interest = skyline.Zeroed();
  for (const Hoodoo& hoodoo : land.hoodoos) {
    const Vec3 core = hoodoo.block().core;
    const float top = std::min(hoodoo.top(), land.terrain.top.Sample(core));
    const Vec3 reach = Splat(std::sqrt(hoodoo.Area((top + hoodoo.base()) / 2)) / 2);
    const Int3 first = skyline.Node(core - reach),
               last = skyline.Node(core + reach + Splat(skyline.spacing / 2));
    for (int row = first.z; row <= last.z && top > land.talus.ground.Sample(core); ++row) {
      for (int column = first.x; column <= last.x; ++column) {
        skyline.At(column, row) = std::max(skyline.At(column, row), top);
        prospect.interest.At(column, row) = 1;
      }
    }
  }
  // A crowd is seen from within it, and what stands alone as a whole.
  const auto landform = setting.parameters.landform();
  prospect.roams =
      !setting.plot.is_bounded() && land.body.values.empty() && size.x > 12 * s &&
      (landform == Parameters::LANDFORM_AMPHITHEATER || landform == Parameters::LANDFORM_PLATEAU);
  prospect.distance = prospect.roams ? std::max(0.8F * std::max(size.x, size.z), 1.2F * size.y)
                                     : std::max({size.x, size.z, 1.8F * size.y});
  prospect.rise = prospect.roams                                        ? 0.17F
                  : size.y > 0.35F * size.x && land.body.values.empty() ? 0.05F
                                                                        : 0.18F;
  prospect.aim = prospect.roams ? 0.9F : 0.48F;
  if (setting.plot.is_bounded()) {
    prospect.rise = 0.22F;
    FrameInterest(prospect, 1.0F);
  }
  const Viewpoint best = FindViewpoint(prospect, context);
  return {best.eye,     best.target,
          kFieldOfView, Normalize(Compass(best.azimuth - 58) + kUp * 0.6F),
          2.5F * s,     LinearColor(setting.parameters.talus_color()) * 0.9F};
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
    const float height = top - land.talus.ground.Sample(core);
    if (height > setting.spacing / 2 && hoodoo.IsFreeAbove(top - height / 3))
      heights.push_back(height);
  }
  return {{"hoodoo_count", static_cast<double>(heights.size())},
          {"heights", Spread(heights)},
          {"collapse_count", collapses},
          {"volume_removed", removed},
          {"talus_volume", land.talus.volume},
          {"boulder_count", static_cast<double>(land.talus.boulders.size())}};
}

Scene Paint(const std::shared_ptr<const Badland>& land, const Lazy<SparseField>& rock,
            const Setting& setting, Context& context) {
  context.BeginStage("meshing", kSceneShare);
  Scene scene;
  scene.voxels.field = rock;
  scene.voxels.quantities = {{"hardness", [land](const SparseField& field, Int3 voxel) {
                                return field.inside().Get(voxel)
                                           ? land->Hardness(field.Position(voxel))
                                           : 0;
                              }}};
  scene.mesh = MakeSurface(rock.Get(context), *land, setting, scene.surface, context);
  scene.view = ChooseView(*land, setting, context);
  scene.view.plain_level = LowestRim(land->talus.ground);
  scene.statistics = Survey(*land, setting);
  setting.plot.Deliver(scene, context);
  return scene;
}

absl::StatusOr<Painter<Parameters>> Simulate(const Parameters& parameters, const Inputs& inputs,
                                             uint64_t seed, Context& context) {
  const Setting setting(parameters, seed, inputs);
  context.BeginStage("eroding", 0.15);
  DenseGrid<float> body;
  if (inputs.surface) {
    LITHOGEN_ASSIGN_OR_RETURN(body, setting.plot.Body(setting.spacing / 10, context));
  }
  const auto land = std::make_shared<const Badland>(setting, context, std::move(body));

  if (inputs.masks.contains("rock") && std::ranges::none_of(land->hoodoos, &Hoodoo::ever_stood)) {
    return NoRoom(absl::StrCat("the white of rock is nowhere wide enough for a block of ",
                               setting.spacing, " m; paint more, or use a smaller joint_spacing"));
  }

  context.BeginStage("volume", 0.4);
  return [land, rock = Lazy(BuildRockField(*land, setting, context)), &inputs, seed](
             const Parameters& colored, Context& job) {
    return Paint(land, rock, Setting(colored, seed, inputs), job);
  };
}

}  // namespace

Phenomenon Describe() {
  Phenomenon phenomenon;
  phenomenon.name = "hoodoos";
  phenomenon.summary = "Hoodoos and fins, from the erosion of jointed, bedded rock";
  phenomenon.model_version = 4;
  phenomenon.request_prototype = &v1::GenerateHoodoosRequest::default_instance();
  phenomenon.presets = {
      {"amphitheater", "Bryce Canyon: a rim, fins, and a crowd of hoodoos down a slope"},
      {"fins", "Thin walls with windows"},
      {"sentinel", "One tall capped hoodoo, for a close-up"},
      {"mushrooms", "Pedestal rocks cut by blown sand"},
      {"thesis", "A wide field of stubby hoodoos on a grid, in 1000 x 250 x 1000 voxels"},
  };
  phenomenon.outputs = SolidOutputs();
  phenomenon.BindSuit(Suit);
  phenomenon.Bind(Check, Estimate, CoarsenVoxels<Parameters>, Simulate);
  return phenomenon;
}

}  // namespace lithogen::hoodoos
