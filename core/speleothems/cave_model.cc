#include "core/speleothems/cave_model.h"

#include <map>

#include "core/base/noise.h"
#include "core/geometry/mesh.h"
#include "core/speleothems/drapery.h"
#include "core/speleothems/fusion.h"
#include "core/speleothems/resolution.h"
#include "core/speleothems/shading.h"

namespace lithogen::speleothems {
namespace {

// In grains.
constexpr float kCrustWidth = 1.7F, kCrustDepth = 0.22F, kVisibilityRadius = 5;
// In metres. The mesh's dams are a little lower than their level.
constexpr float kFreeboard = 0.008F;
constexpr float kMaxCrusting = 1.15F;  // As a multiple of the crusting at an age of one half.

// A material binding for the water of each pool.
class Pools {
 public:
  Pools(const std::vector<PoolCascade>& cascades, MaterialSet& surface) : cascades_(cascades) {
    for (const PoolCascade& cascade : cascades) {
      for (const float level : cascade.water.values) {
        if (std::isinf(level) || bindings_.contains(level)) continue;
        MaterialBinding binding = surface.bindings[Calcite::kWet];
        binding.water_level = level - kFreeboard;
        bindings_[level] = surface.Add(binding);
      }
    }
  }

  std::optional<uint32_t> BindingAt(Vec3 p) const {
    float level = -kInfinity;
    for (const PoolCascade& cascade : cascades_)
      level = std::max(level, cascade.WaterAt(p).value_or(level));
    return std::isinf(level) ? std::nullopt : std::optional(bindings_.at(level));
  }

 private:
  const std::vector<PoolCascade>& cascades_;
  std::map<float, uint32_t> bindings_;
};

RockModel::Traits TraitsOf(const Cave& cave, const Parameters& p) {
  return {.bounds = cave.bounds,
          .walls = p.cutaway() ? BoxWalls::kDense : BoxWalls::kMerged,
          .keep = cave.is_users ? RockModel::Keep::kLargest : RockModel::Keep::kOnFloor,
          .visibility_radius = kVisibilityRadius * cave.host->grain};
}

class CaveModel : public RockModel {
 public:
  CaveModel(std::shared_ptr<const Cave> cave, const Parameters& parameters, const Calcite& calcite,
            uint32_t seed, const Context& context)
      : RockModel(TraitsOf(*cave, parameters)),
        cave_(std::move(cave)),
        parameters_(parameters),
        calcite_(calcite),
        seed_(seed),
        grain_(cave_->host->grain),
        crusting_(cave_->has_drips
                      ? std::min(std::sqrt(2 * static_cast<float>(parameters.age())), kMaxCrusting)
                      : 0),
        pools_(cave_->cascades, materials_ = calcite.MakeMaterials()),
        wetness_(cave_->bounds, 3 * grain_),
        stain_(wetness_) {
    wetness_.Fill(context, [&](Vec3 p) { return cave_->fractures.Wetness(p); });
    stain_.Fill(context, [&](Vec3 p) { return cave_->fractures.Stain(p); });
  }

  // All the deposits go into a block before it is stored, so fillets may be wider than the band.
  MeshingHints FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const override {
    const std::vector<Formation>& formations = cave_->deposits.formations;
    const SparseSdf::Filler host = cave_->host->MakeFiller(sdf, context);
    const FormationLayer canopies(formations, 0, cave_->canopies, parameters_, grain_, sdf,
                                  context),
        dripstone(formations, cave_->canopies, formations.size(), parameters_, grain_, sdf,
                  context);
    std::vector<CapsuleLayer> films;
    for (const std::vector<Capsule>& capsules : cave_->films)
      films.emplace_back(capsules, grain_, sdf);
    const RimstoneLayer rimstone(cave_->cascades, sdf);
    const float band = BlendingBand(grain_, sdf.voxel_size());
    sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      SparseSdf::Content content = host(corner, values, labels);
      if (content == SparseSdf::Content::kRock) return content;
      const auto add = [&](const auto& layer) {
        if (!layer.Touches(sdf.BlockIndex(corner))) return;
        if (std::exchange(content, SparseSdf::Content::kMixed) == SparseSdf::Content::kAir)
          values.fill(band);
        layer.Write(corner, values, labels);
      };
      add(canopies);
      std::ranges::for_each(films, add);
      add(rimstone);
      add(dripstone);
      return content;
    });
    return {};
  }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    const Vec3 p = point.position, normal = point.normal;
    if (point.label == kBackOfRock || point.on_cut) {
      return {.blend = MaterialBlend::Of(parameters_.cutaway() ? Calcite::kRock : Calcite::kBuried,
                                         calcite_.Bed(p)),
              .relief = 0};
    }
    MaterialBlend blend = MaterialsAt(point);
    if (const std::optional<uint32_t> pool = normal.y > 0 ? pools_.BindingAt(p) : std::nullopt)
      blend = MaterialBlend::Of(*pool, blend.MeanColor());
    const bool on_formation = point.label >= kFirstFormation && point.label < kFirstFilm;
    const float relief =
        on_formation
            ? ReliefOn(cave_->deposits.formations[point.label - kFirstFormation], grain_, p)
            : 1;
    // Calcite grows as a crust of small crystals.
    constexpr float kResolvedWidth = 1.1F;  // What the mesh must resolve, in widths of a crystal.
    constexpr float kCrustFadeStart = 0.9F, kCrustFadeEnd = 0.98F;  // Cosines of the floor's slope.
    constexpr Vec3 kCrustFrequency = {1, 1.6F, 1};                  // In cycles per width.
    constexpr float kCrustContrast = 0.12F;                         // As a share of the colour.
    const float width = kCrustWidth * grain_;
    const float crust = relief * point.Resolves(kResolvedWidth * width) *
                        SmoothStep(kCrustFadeEnd, kCrustFadeStart, normal.y) *
                        Noise(p * kCrustFrequency / width, seed_);
    return {blend.Tinted(Calcite::CreviceTint(point.visibility) * (1 + kCrustContrast * crust)),
            normal * (kCrustDepth * grain_ * crust), relief};
  }

  std::vector<Mesh> ThinParts(const Box& box, float voxel, float shortest,
                              const Context& context) const override {
    const Deposits& deposits = cave_->deposits;
    std::vector<Mesh> parts(deposits.formations.size());
    context.ParallelFor(parts.size(), 64, [&](size_t i) {
      const Formation& formation = deposits.formations[i];
      const float root = kLatticeGrains * grain_;
      if (formation.length - root < shortest || !box.Touches(BoundsOf(formation))) return;
      parts[i] = ThinPart(formation, parameters_, grain_, voxel);
      Paint(formation, calcite_, parts[i]);
    });
    for (const Drapery& drapery : deposits.draperies) {
      if (box.Touches(Bounds(drapery.mesh))) parts.push_back(ShadedMesh(drapery, calcite_));
    }
    std::ranges::stable_sort(parts, std::greater(),
                             [](const Mesh& mesh) { return mesh.triangles.size(); });
    return parts;
  }

 private:
  MaterialBlend MaterialsAt(const SurfacePoint& point) const {
    // Rimstone is purer and wetter than other calcite. Stain and flow run from about 0 to 1.
    constexpr float kRimstoneStainLoss = 0.15F, kRimstoneFlow = 1.2F;
    // The wetness, from 0 to 1, at which seepage starts on a fallen block and on the walls.
    constexpr float kBlockSeepageStart = 0.3F, kWallSeepageStart = 0.12F;
    const Vec3 p = point.position;
    const uint32_t label = point.label;
    if (label >= kFirstFilm)
      return calcite_.Deposit(p, Film::Of(label).stain, Film::Of(label).flow);
    if (label == kRimstone)
      return calcite_.Deposit(p, stain_.Sample(p) - kRimstoneStainLoss, kRimstoneFlow);
    if (label >= kFirstFormation)
      return On(cave_->deposits.formations[label - kFirstFormation], calcite_, p);
    const float seepage = crusting_ * wetness_.Sample(p) -
                          (label == kFallenBlock ? kBlockSeepageStart : kWallSeepageStart);
    // No mud lies on a block.
    return calcite_.On(
        {p, label == kFallenBlock ? Vec3{} : point.normal, seepage, stain_.Sample(p)});
  }

  const std::shared_ptr<const Cave> cave_;
  const Parameters parameters_;
  const Calcite calcite_;
  const uint32_t seed_;
  const float grain_, crusting_;
  const Pools pools_;
  Heightfield wetness_, stain_;
};

}  // namespace

std::shared_ptr<const RockModel> MakeCaveModel(std::shared_ptr<const Cave> cave,
                                               const Parameters& parameters, const Calcite& calcite,
                                               uint32_t seed, const Context& context) {
  return std::make_shared<const CaveModel>(std::move(cave), parameters, calcite, seed, context);
}

}  // namespace lithogen::speleothems
