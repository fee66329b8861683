#include "core/speleothems/cave.h"

#include "core/base/color.h"
#include "core/geometry/connected_components.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/triangle_budget.h"
#include "core/schema/status.h"
#include "core/speleothems/bare_cave.h"
#include "core/speleothems/cave_model.h"
#include "core/speleothems/drapery.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/ground_model.h"
#include "core/speleothems/kit.h"
#include "core/speleothems/resolution.h"
#include "core/speleothems/shading.h"
#include "core/speleothems/user_cave.h"
#include "core/speleothems/view.h"

namespace lithogen::speleothems {
namespace {

enum Use { kHost, kFractures, kDrips, kColors };

constexpr float kCutawayShare = 0.6F;  // Of the cave's depth stays.

View CutawayView(const Box& box) {
  constexpr float kAspectRatio = 1.6F;               // The picture's width over its height.
  constexpr Vec3 kEyeOffset = {0.12F, 0.03F, 1.1F};  // From the cut face, in widths of the picture.
  constexpr float kFieldOfView = 35;                 // In degrees.
  constexpr Vec3 kToSun = {-0.35F, 0.12F, 1};
  const float span = std::max(box.Size().x, kAspectRatio * box.Size().y);
  const Vec3 face = {box.Center().x, box.Center().y, box.high.z};
  return {face + kEyeOffset * span, face, kFieldOfView, Normalize(kToSun)};
}

// Each formation and drapery where it grew, to lay over the user's own mesh.
std::vector<Piece> LoosePieces(const Deposits& deposits, const Box& box, const Calcite& calcite,
                               const Context& context) {
  const size_t count = deposits.formations.size();
  std::vector<Piece> pieces(count + deposits.draperies.size());
  context.ParallelFor(pieces.size(), 64, [&](size_t i) {
    Piece& piece = pieces[i];
    if (i < count) {
      piece = {"formation_" + std::to_string(i), deposits.formations[i].root,
               ToMesh(deposits.formations[i])};
      Paint(deposits.formations[i], calcite, piece.mesh);
    } else {
      piece = {"drapery_" + std::to_string(i - count),
               deposits.draperies[i - count].mesh.positions[0],
               ShadedMesh(deposits.draperies[i - count], calcite)};
    }
    for (Vec3& p : piece.mesh.positions) p += -piece.pivot;
    FixDegeneracies(piece.mesh, context);
  });
  std::erase_if(pieces, [&](const Piece& piece) { return piece.pivot.z > box.high.z; });
  return pieces;
}

std::vector<Drip> MaskedDrips(const SparseSdf& field, const Fractures& fractures,
                              const Parameters& p, const Inputs& inputs, const Random& random,
                              const Context& context) {
  std::vector<Drip> drips =
      p.age() > 0 ? FindDrips(field, fractures, p, random, context) : std::vector<Drip>();
  for (const auto& [name, picture] : inputs.masks) {
    const Mask mask = picture.Over(
        inputs.surface ? field.bounds() : Box::Standing(p.width(), p.height(), p.depth()));
    std::erase_if(drips, [&, key = name.size()](const Drip& drip) {
      return !drip.random.Fork(100 + key).Chance(mask.At(drip.span.ceiling));
    });
  }
  return drips;
}

void Count(const Deposits& deposits, const std::vector<PoolCascade>& cascades, size_t drips,
           std::map<std::string, Statistic>& statistics) {
  size_t pools = 0;
  for (const PoolCascade& cascade : cascades) pools += cascade.pools;
  for (const auto& [name, count] :
       std::map<std::string, size_t>{{"drip_count", drips},
                                     {"straw_count", deposits.straws},
                                     {"stalactite_count", deposits.stalactites},
                                     {"stalagmite_count", deposits.stalagmites},
                                     {"pillar_count", deposits.pillars},
                                     {"drapery_count", deposits.draperies.size()},
                                     {"flowstone_count", deposits.flowstones},
                                     {"pool_count", pools}}) {
    statistics[name] = static_cast<double>(count);
  }
}

Calcite CaveCalcite(const Parameters& p, const Random& random) {
  constexpr float kStreakWidth = 0.09F;  // In metres.
  return CalciteOf(p, kStreakWidth, random.Fork(kColors).Seed());
}

Scene CaveScene(const std::shared_ptr<const Cave>& cave, const Parameters& p, const Random& random,
                const Context& context) {
  const Calcite calcite = CaveCalcite(p, random);
  Scene scene;
  scene.model = MakeCaveModel(cave, p, calcite, random.Fork(kColors).Fork(0).Seed(), context);
  scene.make_pieces = [cave, calcite](const Sampler&, Context& job) {
    return LoosePieces(cave->deposits, cave->bounds, calcite, job);
  };
  scene.make_kit = [=, model = scene.model](int count, const Context&) {
    return MakeCaveKit(cave, model, p, calcite, count);
  };
  constexpr float kTileableSize = 1.5F;  // In metres.
  scene.tileable = {.size = kTileableSize,
                    .is_wall = true,
                    .is_wanted = [](const SurfacePoint& point, const MaterialBlend&) {
                      return point.label >= kFirstFilm;
                    }};
  if (!cave->is_users) {
    scene.landscape = std::make_shared<const Landscape>(MakeGroundModel(
        cave, scene.model, LinearColor(p.rock_color()), random.Fork(kColors).Fork(1).Seed()));
  }
  scene.view = cave->view;
  scene.statistics = cave->statistics;
  return scene;
}

// Grows the deposits on the simulation's lattice. The last of them are not added to `field`.
void GrowDeposits(const Parameters& p, const Inputs& inputs, const Random& random, SparseSdf& field,
                  Cave& cave, Context& context) {
  std::vector<Drip> drips = MaskedDrips(field, cave.fractures, p, inputs, random, context);
  const size_t drip_count = drips.size();
  const Karst karst = {field, cave.host->grain, cave.fractures, drips, p};
  Flowstone flowstone = GrowFlowstone(karst, field, context);
  cave.deposits = std::move(flowstone.deposits);
  cave.canopies = cave.deposits.formations.size();
  cave.films = std::move(flowstone.films.layers);
  cave.cascades = std::move(flowstone.cascades);
  Remeasure(field, drips, context);
  cave.deposits.draperies = GrowDraperies(karst, context);
  std::vector<Capsule>& roots = cave.films.emplace_back();
  for (const Drapery& drapery : cave.deposits.draperies)
    roots.insert(roots.end(), drapery.roots.begin(), drapery.roots.end());
  std::vector<Drip>& lips = flowstone.films.lips;
  Remeasure(field, lips, context);
  drips.insert(drips.end(), lips.begin(), lips.end());
  cave.deposits.Add(GrowDripstone(karst, cave.cascades, context));
  cave.has_drips = !drips.empty();
  Count(cave.deposits, cave.cascades, drip_count, cave.statistics);
}

}  // namespace

absl::StatusOr<SceneBuilder<Parameters>> GrowCave(const Parameters& p, const Inputs& inputs,
                                                  uint64_t seed, Context& context) {
  constexpr double kDissolvedProgress = 0.15, kGrownProgress = 0.3;  // As shares of the job.
  const Random random(seed);
  const auto cave = std::make_shared<Cave>(Cave{Fractures(p, random.Fork(kFractures)), nullptr});
  context.BeginStage("dissolving", kDissolvedProgress);
  cave->is_users = inputs.surface != nullptr;
  LITHOGEN_ASSIGN_OR_RETURN(
      cave->host, cave->is_users ? ThickenSurface(Weld(*inputs.surface), p, context)
                                 : DissolveCave(p, CaveCalcite(p, random).beds(), cave->fractures,
                                                random.Fork(kHost), context));
  const float grain = cave->host->grain;
  cave->statistics = cave->host->statistics;
  Box& box = cave->bounds = cave->host->bounds;
  SparseSdf field(box, kLatticeGrains * grain);
  field.Fill(context, cave->host->MakeFiller(field, context));
  if (!cave->is_users) RemoveFloatingComponents(field, context);
  context.Preview([&] { return PreviewMesh(field, CaveCalcite(p, random).Stained(1), context); });

  context.BeginStage("growing", kGrownProgress);
  GrowDeposits(p, inputs, random.Fork(kDrips), field, *cave, context);
  const std::vector<Formation>& formations = cave->deposits.formations;
  AddLayer(FormationLayer(formations, cave->canopies, formations.size(), p, grain, field, context),
           field, context);
  if (!cave->is_users) cave->bare_floors = FindBareFloors(field, context);
  if (p.cutaway()) {
    box.high.z = Lerp(box.low.z, box.high.z, kCutawayShare);
    cave->view = CutawayView(box);
  } else {
    const std::optional<View> view = ChooseInteriorView(field, context);
    if (!view) {
      return Invalid(
          cave->is_users
              ? "surface: it has no ceiling with room under it; check its --scale"
              : "parameters.dissolution: the cave has no room in it; raise that, or the size");
    }
    cave->view = *view;
  }
  return [cave, random](const Parameters& colored, Context& job) {
    return CaveScene(cave, colored, random, job);
  };
}

}  // namespace lithogen::speleothems
