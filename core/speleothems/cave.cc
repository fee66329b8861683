#include "core/speleothems/cave.h"

#include "core/geometry/budget.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/soundness.h"
#include "core/geometry/untangle.h"
#include "core/schema/status.h"
#include "core/speleothems/bare_cave.h"
#include "core/speleothems/coating.h"
#include "core/speleothems/drapery.h"
#include "core/speleothems/flowstone.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/lookout.h"
#include "core/speleothems/user_cave.h"

namespace lithogen::speleothems {
namespace {

enum Use { kHost, kFractures, kDrips, kColors };

constexpr float kCutawayShare = 0.6F;  // Of the cave's depth stays.

View CutawayView(const Box& box) {
  const float span = std::max(box.Size().x, 1.6F * box.Size().y);
  const Vec3 face = {box.Center().x, box.Center().y, box.high.z};
  return {face + Vec3{0.12F, 0.03F, 1.1F} * span, face, 35, Normalize({-0.35F, 0.12F, 1}),
          0.05F * span};
}

// Moves the south wall of the field in.
SparseField CutAway(const SparseField& field, Context& context) {
  Box box = field.bounds();
  box.high.z = Lerp(box.low.z, box.high.z, kCutawayShare);
  SparseField cut(box, field.voxel_size());
  cut.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    field.ReadBlock(corner, values, owners);
    return SparseField::Content::kMixed;
  });
  return cut;
}

// The draperies and thin parts that start in the rock, the longest first.
std::vector<Mesh> Details(const Deposits& deposits, const SparseField& field,
                          const Calcite& calcite, const Context& context) {
  std::vector<Mesh> details(deposits.formations.size());
  context.ParallelFor(details.size(), 64, [&](size_t i) {
    details[i] = ThinPart(deposits.formations[i], field.voxel_size());
    Paint(deposits.formations[i], calcite, details[i]);
  });
  for (const Mesh& drapery : deposits.draperies)
    PaintDrapery(calcite, details.emplace_back(drapery));
  std::erase_if(details, [&](const Mesh& mesh) {
    return Bounds(mesh).high.z > field.bounds().high.z ||
           std::ranges::none_of(mesh.positions, [&](Vec3 p) { return field.IsRock(p); });
  });
  std::ranges::stable_sort(details, std::greater(),
                           [](const Mesh& mesh) { return mesh.triangles.size(); });
  KeepApart(details, context);  // A drip that meets a larger neighbour runs down it.
  return details;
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
      piece = {"drapery_" + std::to_string(i - count), deposits.draperies[i - count].positions[0],
               deposits.draperies[i - count]};
      PaintDrapery(calcite, piece.mesh);
    }
    for (Vec3& p : piece.mesh.positions) p += -piece.pivot;
    MendMesh(piece.mesh, context);
  });
  std::erase_if(pieces, [&](const Piece& piece) { return piece.pivot.z > box.high.z; });
  return pieces;
}

std::vector<Drip> MaskedDrips(const SparseField& field, const Fractures& fractures,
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

void Count(const Deposits& deposits, const std::vector<Flight>& flights, size_t drips,
           std::map<std::string, Statistic>& statistics) {
  size_t pools = 0;
  for (const Flight& flight : flights) pools += flight.pools;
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

// All that no colour changes.
struct Cave {
  Fractures fractures;
  std::vector<Drip> drips;
  Deposits deposits;
  std::vector<Flight> flights;
  Lazy<SparseField> field;
  View view;
  std::map<std::string, Statistic> statistics;
};

Calcite CaveCalcite(const Parameters& p, const Random& random) {
  return CalciteOf(p, 0.09F, random.Fork(kColors).Seed());
}

Scene CaveScene(const std::shared_ptr<const Cave>& cave, const Parameters& p, const Random& random,
                Context& context) {
  context.BeginStage("meshing", kSceneShare);
  const SparseField& field = cave->field.Get(context);
  const Calcite calcite = CaveCalcite(p, random);
  FieldSurface surface =
      MeshField(field, context, {}, p.cutaway() ? Walls::kPainted : Walls::kPlain);
  Scene scene;
  scene.surface =
      PaintCave(surface, {field, cave->fractures, cave->drips, p}, cave->deposits.formations,
                cave->flights, calcite, random.Fork(kColors).Fork(0).Seed(), context);
  Untangle(surface.mesh, surface.anchors, context);
  scene.mesh = std::move(surface.mesh);
  scene.details = Details(cave->deposits, field, calcite, context);
  scene.view = cave->view;
  scene.pieces =
      Lazy<std::vector<Piece>>::From([cave, calcite, box = field.bounds()](Context& job) {
        return LoosePieces(cave->deposits, box, calcite, job);
      });
  scene.voxels.field = cave->field;
  scene.statistics = cave->statistics;
  return scene;
}

}  // namespace

absl::StatusOr<Painter<Parameters>> GrowCave(const Parameters& p, const Inputs& inputs,
                                             uint64_t seed, Context& context) {
  const Random random(seed);
  const Fractures fractures(p, random.Fork(kFractures));
  context.BeginStage("dissolving", 0.2);
  absl::StatusOr<Host> host = inputs.surface
                                  ? ThickenSurface(Weld(*inputs.surface), p, context)
                                  : DissolveCave(p, fractures, random.Fork(kHost), context);
  LITHOGEN_RETURN_IF_ERROR(host.status());
  SparseField& field = host->field;
  context.Preview([&] { return SketchField(field, CaveCalcite(p, random).Stained(1), context); });

  context.BeginStage("growing", 0.35);
  std::vector<Drip> drips = MaskedDrips(field, fractures, p, inputs, random.Fork(kDrips), context);
  const size_t drip_count = drips.size();
  const Karst karst = {field, fractures, drips, p};
  Flowstone flowstone = GrowFlowstone(karst, field, context);
  Deposits& deposits = flowstone.deposits;
  const auto fused = static_cast<uint32_t>(deposits.formations.size());
  Remeasure(field, drips, context);
  deposits.draperies = GrowDraperies(karst, context);
  Remeasure(field, flowstone.lips, context);
  drips.insert(drips.end(), flowstone.lips.begin(), flowstone.lips.end());
  deposits.Add(GrowDripstone(karst, flowstone.flights, context));

  context.BeginStage("volume", 0.45);
  Fuse(deposits.formations, field, context, fused);
  if (p.cutaway()) field = CutAway(field, context);
  if (inputs.surface) {
    DropCrumbs(field, context);
  } else {
    DropLooseParts(field, context);
  }

  const std::optional<View> view =
      p.cutaway() ? CutawayView(field.bounds()) : LookAround(field, context);
  if (!view) {
    return Invalid(inputs.surface ? "surface: it" : "parameters.voxel_size: the cave",
                   " has no ceiling with room under it at a voxel_size of ", field.voxel_size(),
                   " m; use a smaller one", inputs.surface ? ", or --scale" : "");
  }

  Count(deposits, flowstone.flights, drip_count, host->statistics);
  const auto cave = std::make_shared<const Cave>(
      Cave{fractures, std::move(drips), std::move(deposits), std::move(flowstone.flights),
           std::move(field), *view, std::move(host->statistics)});
  return [cave, random](const Parameters& colored, Context& job) {
    return CaveScene(cave, colored, random, job);
  };
}

}  // namespace lithogen::speleothems
