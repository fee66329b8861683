#include "core/speleothems/specimen.h"

#include "core/geometry/mesh_validation.h"
#include "core/geometry/triangle_budget.h"
#include "core/sample/standalone.h"
#include "core/scene/phenomenon.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/pillar.h"
#include "core/speleothems/resolution.h"
#include "core/speleothems/shading.h"

namespace lithogen::speleothems {
namespace {

constexpr float kVariety = 0.3F;  // How far a variant's size strays.
constexpr float kGrainsInRadius = 35;
constexpr float kHollowWidth = 0.15F;  // In radii at the root.

float RadiusOf(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_STALAGMITE ? StalagmiteRadius(p.drip_interval())
                                                       : static_cast<float>(p.radius());
}

float GrainOf(const Parameters& p) { return RadiusOf(p) / kGrainsInRadius; }

Formation Grow(const FormationSpec& build, const Parameters& p, const Random& random) {
  return p.subject() == Parameters::SUBJECT_STALACTITE ? Stalactite(build, p, random)
                                                       : Stalagmite(build, p, random);
}

// A smaller one that starts within `parent`, `share` of the way along it, and leans out.
Formation Sprout(const Formation& parent, float share, float size, const Parameters& p,
                 Random random) {
  // In the parent's radii: the root's offset from the axis, and the lean, which grows with `size`.
  constexpr float kRootOffset = 0.25F, kBaseLean = 0.65F, kLeanPerSize = 0.6F;
  constexpr float kMinLength = 0.6F, kMaxLength = 0.95F;  // As shares of the rest of the parent.
  constexpr float kMaxSlenderness = 14;                   // Its length, in its own radii.
  constexpr float kStrawShare = 0.15F;                    // Of its length.
  const int ring = Floor(share * static_cast<float>(parent.rings() - 1));
  const float radius = parent.MeanRadius(ring), rest = parent.length * (1 - share);
  const Vec3 out = Compass(random.Uniform(0, 360));
  FormationSpec build = {.root = parent.root + parent.axis[ring] + out * (kRootOffset * radius),
                         .length = std::min(rest * random.Uniform(kMinLength, kMaxLength),
                                            kMaxSlenderness * size * radius),
                         .radius = size * radius,
                         .stain = parent.stain,
                         .wander = 0.3F,
                         .lean = out * (radius * (kBaseLean + kLeanPerSize * size)),
                         .cup = static_cast<float>(p.splash_cup())};
  build.straw_length = kStrawShare * build.length;
  return Grow(build.Resolve(GrainOf(p)), p, random);
}

RockModel::Traits TraitsOf(const std::vector<Formation>& formations, const Parameters& p) {
  constexpr float kMargin = 0.3F;  // In radii.
  constexpr float kPrismCreaseDegrees = 80.0F;
  Box box;
  for (const Formation& f : formations) {
    const Box part = Bounds(ToMesh(f));
    box.Add(part.low);
    box.Add(part.high);
  }
  // The roots lie on the walls, which cut them flat.
  Box bounds = box.Grown(kMargin * RadiusOf(p));
  if (p.subject() != Parameters::SUBJECT_STALACTITE) bounds.low.y = 0;
  if (p.subject() != Parameters::SUBJECT_STALAGMITE) bounds.high.y = box.high.y;
  return {.bounds = bounds,
          .crease_degrees = formations.size() == 1 ? kPrismCreaseDegrees : 180,
          .keep = RockModel::Keep::kLargest,
          .parametric = formations.size() == 1,
          .concavity_radius = kHollowWidth * formations[0].MeanRadius(0)};
}

// A lone formation is its own prism. A compound one is the surface of its SDF.
class SpecimenModel : public RockModel {
 public:
  SpecimenModel(std::vector<Formation> formations, const Parameters& p, const Calcite& calcite)
      : RockModel(TraitsOf(formations, p)),
        formations_(std::move(formations)),
        parameters_(p),
        calcite_(calcite) {
    materials_ = calcite.MakeMaterials();
  }

  size_t formation_count() const { return formations_.size(); }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const override {
    const float grain = GrainOf(parameters_);
    const FormationLayer layer(formations_, 0, formations_.size(), parameters_, grain, sdf,
                               context);
    sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      if (!layer.Touches(sdf.BlockIndex(corner))) return SparseSdf::Content::kAir;
      values.fill(BlendingBand(grain, sdf.voxel_size()));
      layer.Write(corner, values, labels);
      return SparseSdf::Content::kMixed;
    });
    return {};
  }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    constexpr float kReliefGrain = 0.02F;  // In metres. Its materials are as coarse as a cave's.
    const Formation& formation =
        formations_[std::max<uint32_t>(point.label, kFirstFormation) - kFirstFormation];
    MaterialBlend blend = On(formation, calcite_, point.position);
    for (Vec3& color : blend.colors) color = calcite_.TintByConcavity(color, point.concavity);
    return {.blend = blend, .relief = ReliefOn(formation, kReliefGrain, point.position)};
  }

  // A pillar's members end bluntly, so that it stays one solid.
  std::vector<Mesh> ThinParts(const Box& /*box*/, float voxel, float /*shortest*/,
                              const Context&) const override {
    std::vector<Mesh> straws;
    if (parameters_.subject() != Parameters::SUBJECT_STALACTITE) return straws;
    for (const Formation& f : formations_)
      Paint(f, calcite_,
            straws.emplace_back(ThinPart(f, parameters_, GrainOf(parameters_), voxel)));
    return straws;
  }

  Mesh ParametricMesh(const Context&) const override { return ToMesh(formations_[0]); }

 private:
  const std::vector<Formation> formations_;
  const Parameters parameters_;
  const Calcite calcite_;
};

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

std::vector<Piece> MakeVariants(const Parameters& p, uint64_t seed, const Calcite& calcite,
                                Sampling sampling, const Context& job) {
  sampling = {.voxel = std::max(sampling.voxel, sampling.range.finest), .range = sampling.range};
  const Box box = SpecimenBox(p);
  const int across = Floor(std::sqrt(static_cast<float>(p.count() - 1))) + 1;
  std::vector<Piece> kit(p.count());
  const auto make = [&](int i) {
    Context context = Context::Within(job);
    const Sampler sampler(
        std::make_shared<const SpecimenModel>(GrowSpecimen(p, seed, i), p, calcite), sampling);
    Mesh mesh = sampler.MakeMesh(context);
    if (!sampler.is_parametric()) {
      mesh = ReduceToBudget(mesh, sampler.SdfFunction(), {},
                            std::max<size_t>(size_t{2} * p.sides() * p.rings(), kMinTriangleBudget),
                            context);
      for (const Mesh& straw : sampler.details().Get(context)) Append(straw, mesh);
      FixDegeneracies(mesh, context);
      WrapUvs(mesh);
    }
    kit[i] = {"variant_" + std::to_string(i), ToVec3({i % across, 0, i / across}) * box.Size().x,
              std::move(mesh)};
  };
  // One field at a time, to bound the memory.
  job.ParallelFor(kit.size(), IsCompound(p) ? kit.size() : 8, make);
  return kit;
}

// The variants again, each sampled for its own budget.
Kit MakeSpecimenKit(const Parameters& p, uint64_t seed, const Calcite& calcite, int count) {
  constexpr float kFinestVoxel = 1.0F / 60, kCoarsestVoxel = 1.0F / 12;  // In radii.
  const bool hangs = p.subject() == Parameters::SUBJECT_STALACTITE;
  Kit kit = {calcite.MakeMaterials(), {}};
  for (int i = 0; i < count; ++i) {
    const auto sample = [=](size_t triangles, Context& context) {
      const SpecimenModel model(GrowSpecimen(p, seed, i), p, calcite);
      RockModel::Traits traits = model.traits();
      traits.parametric = false;
      return SampleStandalone(
          {traits,
           [&](SparseSdf& sdf, Context& job) { return model.FillSdf(sdf, Fidelity::kFull, job); },
           [&](const SurfacePoint& point) { return model.SampleSurface(point); },
           {kFinestVoxel * RadiusOf(p), kCoarsestVoxel * RadiusOf(p)}},
          model.materials(), triangles, context);
    };
    kit.items.push_back({hangs                                       ? "stalactite"
                         : p.subject() == Parameters::SUBJECT_PILLAR ? "pillar"
                                                                     : "stalagmite",
                         sample, hangs});
  }
  return kit;
}

View SpecimenView(const Box& box) {
  constexpr float kAspectRatio = 1.4F;  // The picture's width over its height.
  // From the middle of the specimen, in heights of the picture.
  constexpr Vec3 kEyeOffset = {0.3F, 0.15F, 1.95F};
  constexpr Vec3 kKeyOffset = {-1.3F, 0.5F, 1.3F}, kBackOffset = {1.6F, 0.3F, -1},
                 kFillOffset = {1, -0.4F, 1.6F};
  constexpr float kLampRadius = 0.2F;  // In heights of the picture.
  // The light that reaches the middle, in linear RGB.
  constexpr Vec3 kKeyLight = {0.95F, 0.92F, 0.88F}, kBackLight = {0.3F, 0.33F, 0.4F};
  constexpr float kFillLight = 0.07F;
  const float span = std::max(box.Size().y, box.Size().x / kAspectRatio);
  const Vec3 middle = box.Center();
  View view = {middle + kEyeOffset * span, middle};
  view.lamp_radius = kLampRadius * span;
  const auto lamp = [&](Vec3 place, Vec3 light) {
    return Lamp{middle + place * span, light * (LengthSquared(place) * span * span)};
  };
  view.lamps = {lamp(kKeyOffset, kKeyLight), lamp(kBackOffset, kBackLight),
                lamp(kFillOffset, Splat(kFillLight))};
  return view;
}

}  // namespace

std::vector<Formation> GrowSpecimen(const Parameters& p, uint64_t seed, uint32_t variant) {
  constexpr float kMinStain = 0.3F, kMaxStain = 0.55F;  // From 0 for pure calcite to 1.
  // Where extra heads and side growths start, as shares of the body's length.
  constexpr float kMinHeadPlace = 0.15F, kMaxHeadPlace = 0.45F;
  constexpr float kMinSidePlace = 0.05F, kMaxSidePlace = 0.6F;
  constexpr float kHeadRadius = 0.55F, kSideRadius = 0.27F;  // In the body's radii there.
  Random random = Random(seed).Fork(variant);
  const float stretch = variant == 0 ? 1 : 1 + kVariety * random.Signed();
  const float girth = variant == 0 ? 1 : 1 + kVariety * random.Signed();
  const FormationSpec build = {.root = {},
                               .length = static_cast<float>(p.length()) * stretch,
                               .radius = RadiusOf(p) * girth,
                               .sides = static_cast<int>(p.sides()),
                               .rings = static_cast<int>(p.rings()),
                               .stain = random.Uniform(kMinStain, kMaxStain),
                               .straw_length = static_cast<float>(p.straw_length()) * stretch,
                               .cup = static_cast<float>(p.splash_cup())};
  if (p.subject() == Parameters::SUBJECT_PILLAR)
    return Pillar(build, static_cast<int>(p.gasket_levels()), 1, GrainOf(p), p, random);
  std::vector<Formation> formations = {Grow(build, p, random)};
  const float body =
      p.subject() == Parameters::SUBJECT_STALACTITE ? 1 - build.straw_length / build.length : 1;
  for (uint32_t i = 1; i < p.heads() && p.subject() == Parameters::SUBJECT_STALAGMITE; ++i) {
    formations.push_back(Sprout(formations[0], random.Uniform(kMinHeadPlace, kMaxHeadPlace),
                                kHeadRadius, p, random.Fork(100 + i)));
  }
  for (uint32_t i = 0; i < p.side_growths(); ++i) {
    formations.push_back(Sprout(formations[0], body * random.Uniform(kMinSidePlace, kMaxSidePlace),
                                kSideRadius, p, random.Fork(200 + i)));
  }
  return formations;
}

Box SpecimenBox(const Parameters& p) {
  constexpr float kStalagmiteWidth = 5.0F, kOtherWidth = 3.0F;  // In radii.
  const float width =
      (1 + kVariety) *
      (p.subject() == Parameters::SUBJECT_STALAGMITE ? kStalagmiteWidth : kOtherWidth) *
      RadiusOf(p);
  return Box::Standing(width, (1 + kVariety) * static_cast<float>(p.length()), width);
}

bool IsCompound(const Parameters& p) {
  return p.subject() == Parameters::SUBJECT_PILLAR || p.side_growths() > 0 ||
         (p.subject() == Parameters::SUBJECT_STALAGMITE && p.heads() > 1);
}

Scene SpecimenScene(const Parameters& p, uint64_t seed, Context& context) {
  constexpr double kGrownProgress = 0.1;  // As a share of the job.
  constexpr float kStreakWidth = 0.16F;   // In radii.
  // The materials' grain, as a share of a cave's: for each metre of radius, and at least.
  constexpr float kGrainPerRadius = 8, kMinGrain = 0.35F;
  context.BeginStage("growing", kGrownProgress);
  const Calcite calcite = CalciteOf(p, kStreakWidth * RadiusOf(p), Random(seed).Seed(),
                                    std::clamp(kGrainPerRadius * RadiusOf(p), kMinGrain, 1.0F));
  const auto model = std::make_shared<const SpecimenModel>(GrowSpecimen(p, seed, 0), p, calcite);
  Scene scene;
  scene.model = model;
  scene.make_pieces = [p, seed, calcite](const Sampler& sampler, Context& job) {
    return MakeVariants(p, seed, calcite, sampler.sampling(), job);
  };
  scene.make_kit = [p, seed, calcite](int count, const Context&) {
    return MakeSpecimenKit(p, seed, calcite, count);
  };
  scene.view = SpecimenView(model->traits().bounds);
  scene.statistics = {{"formation_count", static_cast<double>(model->formation_count())},
                      {"radius", RadiusOf(p)}};
  return scene;
}

}  // namespace lithogen::speleothems
