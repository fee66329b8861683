#include "core/speleothems/cave.h"

#include "core/geometry/budget.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/soundness.h"
#include "core/schema/status.h"
#include "core/speleothems/chamber.h"
#include "core/speleothems/coating.h"
#include "core/speleothems/flowstone.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/user_cave.h"

namespace lithogen::speleothems {
namespace {

enum Use { kHost, kFractures, kDrips, kFlowstone, kColors };

constexpr float kCutawayShare = 0.6F;  // Of the cave's depth stays.

// Lamps as a show cave has them: one by the visitor, and others low down along the way.
View InsideView(const Host& host) {
  const SparseField& field = host.field;
  const Vec3 right = Cross(host.ahead, kUp);
  const float depth = 0.6F * MaxComponent(field.bounds().Size());
  View view = {host.eye, host.eye + host.ahead + kUp * 0.11F, 56};
  view.inside = true;
  view.shade_reach = 0.09F * depth;
  // Each lamp stands where the eye can see it, short of any rock.
  const auto lamp = [&](Vec3 offset, Vec3 light) {
    Vec3 best;
    for (const float swing : {0.0F, 0.08F, -0.08F, 0.16F, -0.16F}) {
      const Vec3 way = Normalize(Normalize(offset) + right * swing);
      const Vec3 reached =
          way * std::min(Length(offset) * depth, 0.8F * Clearance(field, host.eye, way));
      if (Length(reached) > 1.1F * Length(best)) best = reached;
    }
    return Lamp{host.eye + best, light * Square(depth)};
  };
  view.lamps = {
      lamp(right * -0.09F + host.ahead * 0.07F + kUp * 0.02F, Vec3{1, 0.97F, 0.92F} * 0.075F),
      lamp(host.ahead * 0.42F - right * 0.22F - kUp * 0.02F, Vec3{1, 0.9F, 0.72F} * 0.055F),
      lamp(host.ahead * 0.45F + right * 0.2F, Vec3{1, 0.92F, 0.8F} * 0.055F),
      lamp(host.ahead * 0.95F, Vec3{0.6F, 0.8F, 1} * 0.06F)};
  return view;
}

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
  details.insert(details.end(), deposits.draperies.begin(), deposits.draperies.end());
  std::erase_if(details, [&](const Mesh& mesh) {
    return Bounds(mesh).high.z > field.bounds().high.z ||
           std::ranges::none_of(mesh.positions, [&](Vec3 p) { return field.IsRock(p); });
  });
  std::ranges::stable_sort(details, std::greater(),
                           [](const Mesh& mesh) { return mesh.triangles.size(); });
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
    }
    for (Vec3& p : piece.mesh.positions) p += -piece.pivot;
    MendMesh(piece.mesh, context);
  });
  std::erase_if(pieces, [&](const Piece& piece) { return piece.pivot.z > box.high.z; });
  return pieces;
}

}  // namespace

absl::StatusOr<Scene> CaveScene(const Parameters& p, const Inputs& inputs, uint64_t seed,
                                Context& context) {
  const Random random(seed);
  context.BeginStage("dissolving", 0.2);
  absl::StatusOr<Host> host = inputs.surface ? ThickenSurface(Weld(*inputs.surface), p, context)
                                             : DissolveCave(p, random.Fork(kHost), context);
  LITHOGEN_RETURN_IF_ERROR(host.status());
  SparseField& field = host->field;
  const Calcite calcite = CalciteOf(p, 0.09F, random.Fork(kColors).Seed());
  context.Preview([&] { return SketchField(field, calcite.Stained(1), context); });

  context.BeginStage("growing", 0.3);
  const Fractures fractures(p, random.Fork(kFractures));
  std::vector<Drip> drips = p.age() > 0
                                ? FindDrips(*host, fractures, p, random.Fork(kDrips), context)
                                : std::vector<Drip>();
  for (const auto& [name, picture] : inputs.masks) {
    const Mask mask = picture.Over(
        inputs.surface ? field.bounds() : Box::Standing(p.width(), p.height(), p.depth()));
    std::erase_if(drips, [&, key = name.size()](const Drip& drip) {
      return !drip.random.Fork(key).Chance(mask.At(drip.span.ceiling));
    });
  }
  const Karst karst = {*host, fractures, drips, p};
  const auto deposits = std::make_shared<Deposits>();
  Deposits dripstone;
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0) *deposits = GrowFlowstone(karst, calcite, random.Fork(kFlowstone), context);
    if (task == 1) dripstone = GrowDripstone(karst, context);
  });
  deposits->Add(std::move(dripstone));

  context.BeginStage("volume", 0.45);
  Fuse(deposits->formations, field, context);
  if (p.cutaway()) field = CutAway(field, context);
  if (inputs.surface) {
    DropCrumbs(field, context);
  } else {
    DropLooseParts(field, context);
  }

  context.BeginStage("meshing", kSceneShare);
  FieldSurface surface =
      MeshField(field, context, {}, p.cutaway() ? Walls::kPainted : Walls::kPlain);
  Scene scene;
  scene.surface = PaintCave(surface, karst, deposits->formations, calcite,
                            random.Fork(kColors).Fork(0).Seed(), context);
  MendMesh(surface.mesh, context);
  scene.mesh = std::move(surface.mesh);
  scene.details = Details(*deposits, field, calcite, context);
  scene.view = p.cutaway() ? CutawayView(field.bounds()) : InsideView(*host);
  scene.pieces =
      Lazy<std::vector<Piece>>::From([deposits, calcite, box = field.bounds()](Context& job) {
        return LoosePieces(*deposits, box, calcite, job);
      });
  scene.voxels.field = std::move(field);
  for (const auto& [name, count] :
       std::map<std::string, size_t>{{"drip_count", drips.size()},
                                     {"straw_count", deposits->straws},
                                     {"stalactite_count", deposits->stalactites},
                                     {"stalagmite_count", deposits->stalagmites},
                                     {"pillar_count", deposits->pillars},
                                     {"drapery_count", deposits->draperies.size()},
                                     {"flowstone_count", deposits->flowstones}}) {
    scene.statistics[name] = static_cast<double>(count);
  }
  return scene;
}

}  // namespace lithogen::speleothems
