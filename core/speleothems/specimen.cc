#include "core/speleothems/specimen.h"

#include "core/geometry/budget.h"
#include "core/geometry/hollows.h"
#include "core/geometry/loose_parts.h"
#include "core/geometry/mesher.h"
#include "core/geometry/soundness.h"
#include "core/geometry/untangle.h"
#include "core/scene/phenomenon.h"
#include "core/speleothems/coating.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/pillar.h"

namespace lithogen::speleothems {
namespace {

constexpr float kVariety = 0.3F;       // How far a variant's size strays.
constexpr float kHollowWidth = 0.15F;  // In radii at the root.

float RadiusOf(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_STALAGMITE ? StalagmiteRadius(p.drip_interval())
                                                       : static_cast<float>(p.radius());
}

Formation Grow(const Build& build, const Parameters& p, const Random& random) {
  return p.subject() == Parameters::SUBJECT_STALACTITE ? Stalactite(build, p, random)
                                                       : Stalagmite(build, p, random);
}

// A smaller one that starts within `parent`, `share` of the way along it, and leans out.
Formation Sprout(const Formation& parent, float share, float size, const Parameters& p,
                 Random random) {
  const int ring = Floor(share * static_cast<float>(parent.rings() - 1));
  const float radius = parent.MeanRadius(ring), rest = parent.length * (1 - share);
  const Vec3 out = Compass(random.Uniform(0, 360));
  Build build = {.root = parent.root + parent.axis[ring] + out * (0.25F * radius),
                 .length = std::min(rest * random.Uniform(0.6F, 0.95F), 14 * size * radius),
                 .radius = size * radius,
                 .stain = parent.stain,
                 .wander = 0.3F,
                 .lean = out * (radius * (0.65F + 0.6F * size)),
                 .cup = static_cast<float>(p.splash_cup())};
  build.straw_length = 0.15F * build.length;
  return Grow(build.Resolve(p.voxel_size()), p, random);
}

SparseField FieldOf(const std::vector<Formation>& formations, const Parameters& p,
                    Context& context) {
  Box box;
  for (const Formation& f : formations) {
    const Box part = Bounds(ToMesh(f));
    box.Add(part.low);
    box.Add(part.high);
  }
  // The roots lie on the walls, which cut them flat.
  Box bounds = box.Grown(4 * static_cast<float>(p.voxel_size()));
  if (p.subject() != Parameters::SUBJECT_STALACTITE) bounds.low.y = 0;
  if (p.subject() != Parameters::SUBJECT_STALAGMITE) bounds.high.y = box.high.y;
  SparseField field(bounds, p.voxel_size());
  Fuse(formations, field, context);
  DropCrumbs(field, context);
  return field;
}

// Wraps the unit square around the y axis.
void WrapUvs(Mesh& mesh) {
  const Box box = Bounds(mesh);
  for (const Triangle& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const Vec3 p = mesh.positions[t[i]];
      float u = 0.5F + std::atan2(p.z, p.x) / (2 * kPi);
      if (i > 0) u -= std::round(u - mesh.uvs.end()[-i][0]);
      mesh.uvs.push_back({u, (box.high.y - p.y) / box.Size().y});
    }
  }
}

// A lone formation is its own prism. A compound one is the surface of `field`.
Mesh MeshOf(const std::vector<Formation>& formations, const SparseField& field,
            const Calcite& calcite, Context& context) {
  Mesh mesh;
  if (formations.size() == 1 || !field.inside().Any()) {
    mesh = ToMesh(formations[0]);
    Paint(formations[0], calcite, mesh);
    mesh.crease_degrees = 80;
  } else {
    FieldSurface surface = MeshField(field, context);
    mesh = std::move(surface.mesh);
    mesh.colors.resize(mesh.positions.size());
    mesh.coats = std::move(surface.owners);
    context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
      const Formation& owner =
          formations[std::max<uint32_t>(mesh.coats[v], kFirstFormation) - kFirstFormation];
      const Calcite::Spot spot = On(owner, calcite, mesh.positions[v]);
      mesh.colors[v] = spot.color;
      mesh.coats[v] = spot.coat;
    });
  }
  const std::vector<float> hollows =
      Hollows(mesh, kHollowWidth * formations[0].MeanRadius(0), context);
  for (size_t v = 0; v < hollows.size(); ++v)
    mesh.colors[v] = calcite.Lodged(mesh.colors[v], hollows[v]);
  Untangle(mesh, {}, context);
  return mesh;
}

// The straws of a compound stalactite. A pillar's members end bluntly instead, so that it stays one
// solid.
std::vector<Mesh> StrawsOf(const std::vector<Formation>& formations, const Parameters& p,
                           const Calcite& calcite) {
  std::vector<Mesh> straws;
  if (formations.size() == 1 || p.subject() != Parameters::SUBJECT_STALACTITE) return straws;
  for (const Formation& f : formations) {
    Mesh straw = ThinPart(f, p.voxel_size());
    Paint(f, calcite, straw);
    if (!straw.triangles.empty()) straws.push_back(std::move(straw));
  }
  return straws;
}

std::vector<Piece> MakeKit(const Parameters& p, uint64_t seed, const Calcite& calcite,
                           const Context& job) {
  const Box box = SpecimenBox(p);
  const int across = Floor(std::sqrt(static_cast<float>(p.count() - 1))) + 1;
  std::vector<Piece> kit(p.count());
  const auto make = [&](int i) {
    Context context = Context::Within(job);
    const std::vector<Formation> formations = GrowSpecimen(p, seed, i);
    const Lazy<SparseField> field = IsCompound(p) ? FieldOf(formations, p, context) : SparseField();
    Mesh mesh = MeshOf(formations, field.Get(context), calcite, context);
    if (mesh.uvs.empty()) {
      mesh = MeetBudget(mesh, field,
                        std::max<size_t>(size_t{2} * p.sides() * p.rings(), kLeastTriangleBudget),
                        context);
      for (const Mesh& straw : StrawsOf(formations, p, calcite)) Append(straw, mesh);
      MendMesh(mesh, context);
      WrapUvs(mesh);
    }
    kit[i] = {"variant_" + std::to_string(i), ToVec3({i % across, 0, i / across}) * box.Size().x,
              std::move(mesh)};
  };
  // One field at a time, to bound the memory.
  job.ParallelFor(kit.size(), IsCompound(p) ? kit.size() : 8, make);
  return kit;
}

View Portrait(const Box& box) {
  const float span = std::max(box.Size().y, box.Size().x / 1.4F);
  const Vec3 middle = box.Center();
  View view = {middle + Vec3{0.3F, 0.15F, 1.95F} * span, middle};
  view.shade_reach = 0.1F * span;
  const auto lamp = [&](Vec3 place, Vec3 light) {
    return Lamp{middle + place * span, light * (LengthSquared(place) * span * span)};
  };
  view.lamps = {lamp({-1.3F, 0.5F, 1.3F}, {0.95F, 0.92F, 0.88F}),
                lamp({1.6F, 0.3F, -1}, {0.3F, 0.33F, 0.4F}), lamp({1, -0.4F, 1.6F}, Splat(0.07F))};
  return view;
}

}  // namespace

std::vector<Formation> GrowSpecimen(const Parameters& p, uint64_t seed, uint32_t variant) {
  Random random = Random(seed).Fork(variant);
  const float stretch = variant == 0 ? 1 : 1 + kVariety * random.Signed();
  const float girth = variant == 0 ? 1 : 1 + kVariety * random.Signed();
  const Build build = {.root = {},
                       .length = static_cast<float>(p.length()) * stretch,
                       .radius = RadiusOf(p) * girth,
                       .sides = static_cast<int>(p.sides()),
                       .rings = static_cast<int>(p.rings()),
                       .stain = random.Uniform(0.3F, 0.55F),
                       .straw_length = static_cast<float>(p.straw_length()) * stretch,
                       .cup = static_cast<float>(p.splash_cup())};
  if (p.subject() == Parameters::SUBJECT_PILLAR)
    return Pillar(build, static_cast<int>(p.gasket_levels()), 1, p.voxel_size(), p, random);
  std::vector<Formation> formations = {Grow(build, p, random)};
  const float body =
      p.subject() == Parameters::SUBJECT_STALACTITE ? 1 - build.straw_length / build.length : 1;
  for (uint32_t i = 1; i < p.heads() && p.subject() == Parameters::SUBJECT_STALAGMITE; ++i) {
    formations.push_back(
        Sprout(formations[0], random.Uniform(0.15F, 0.45F), 0.55F, p, random.Fork(100 + i)));
  }
  for (uint32_t i = 0; i < p.side_growths(); ++i) {
    formations.push_back(
        Sprout(formations[0], body * random.Uniform(0.05F, 0.6F), 0.27F, p, random.Fork(200 + i)));
  }
  return formations;
}

Box SpecimenBox(const Parameters& p) {
  const float width =
      (1 + kVariety) * (p.subject() == Parameters::SUBJECT_STALAGMITE ? 5.0F : 3.0F) * RadiusOf(p);
  return Box::Standing(width, (1 + kVariety) * static_cast<float>(p.length()), width);
}

bool IsCompound(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_PILLAR || p.side_growths() > 0 ||
         (p.subject() == Parameters::SUBJECT_STALAGMITE && p.heads() > 1);
}

Scene SpecimenScene(const Parameters& p, uint64_t seed, Context& context) {
  context.BeginStage("growing", 0.1);
  const std::vector<Formation> formations = GrowSpecimen(p, seed, 0);
  const Calcite calcite = CalciteOf(p, 0.16F * RadiusOf(p), Random(seed).Seed(),
                                    std::clamp(8 * RadiusOf(p), 0.35F, 1.0F));
  context.BeginStage("volume", 0.4);
  Scene scene;
  scene.voxels.field = FieldOf(formations, p, context);
  context.BeginStage("meshing", kSceneShare);
  scene.mesh = MeshOf(formations, scene.voxels.field.Get(context), calcite, context);
  scene.details = StrawsOf(formations, p, calcite);
  scene.pieces = Lazy<std::vector<Piece>>::From(
      [p, seed, calcite](Context& job) { return MakeKit(p, seed, calcite, job); });
  scene.surface = calcite.MakeSurface();
  scene.view = Portrait(Bounds(scene.mesh.Get(context)));
  scene.statistics = {{"formation_count", static_cast<double>(formations.size())},
                      {"radius", RadiusOf(p)}};
  return scene;
}

}  // namespace lithogen::speleothems
