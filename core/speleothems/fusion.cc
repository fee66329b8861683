#include "core/speleothems/fusion.h"

#include "core/speleothems/resolution.h"
#include "core/speleothems/slice.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseSdf::kSide;

// Radii in voxels. From kWhole down to kThinnest the SDF's body dives inside the thin mesh.
constexpr float kWhole = 2.2F, kThinnest = 1.4F, kDive = 0.5F;

// The first ring that is thinner than `radius`, or the number of rings.
int FirstThinner(const Formation& f, float radius) {
  // A stalagmite swells and narrows all the way up, so it goes by its top.
  if (f.sense > 0) return f.MeanRadius(f.rings() - 1) < radius ? 0 : f.rings();
  int ring = 0;
  while (ring < f.rings() && f.MeanRadius(ring) >= radius) ++ring;
  return ring;
}

// The formation's own table serves down to voxels of about a grain.
std::optional<Formation> RefinedFor(const Formation& formation, const Parameters& parameters,
                                    float grain, float voxel) {
  constexpr float kFinestOwn = 0.75F;  // In grains.
  return voxel < kFinestOwn * grain ? Refined(formation, voxel / 2, parameters) : std::nullopt;
}

}  // namespace

// The part of a formation that the field holds.
class FormationLayer::Body {
 public:
  Body(const Formation& formation, const Parameters& parameters, uint32_t label, float grain,
       float voxel)
      : refined_(RefinedFor(formation, parameters, grain, voxel)),
        f_(refined_ ? *refined_ : formation),
        label_(label),
        voxel_(voxel),
        // A thin formation has a small fillet, or a straw would hang from a boss.
        fillet_(std::min(kFilletGrains * grain, 2 * f_.MeanRadius(0)) / voxel),
        band_(BlendingBand(grain, voxel)),
        rings_(FirstThinner(f_, kThinnest * voxel)) {
    const int whole = FirstThinner(f_, kWhole * voxel);
    for (int ring = 0; ring < rings_; ++ring) {
      const auto first = f_.radii.begin() + ptrdiff_t{ring} * f_.sides;
      widest_.push_back(*std::max_element(first, first + f_.sides));
      dive_.push_back(
          ring < whole ? 0
                       : kDive * voxel *
                             (f_.sense > 0 ? 1 : Saturate(static_cast<float>(ring - whole) / 3)));
      box_.Add(f_.root + f_.axis[ring] + Vec3{1, 0, 1} * widest_.back());
      box_.Add(f_.root + f_.axis[ring] - Vec3{1, 0, 1} * widest_.back());
    }
    if (rings_ == f_.rings()) box_.Add(f_.Tip());
  }

  bool empty() const { return rings_ < 2; }
  Box Reach() const { return box_.Grown((band_ + 1) * voxel_); }

  void Write(Vec3 origin, SparseSdf::Values& values, SparseSdf::Labels& labels) const {
    constexpr float kCutShoulder = 0.8F;  // Where the thin mesh takes over, in voxels.
    const bool whole = rings_ == f_.rings();
    const float shoulder = whole ? f_.shoulder : kCutShoulder * voxel_;
    const float end = f_.Step() * static_cast<float>(rings_ - 1);
    const float margin = (band_ + fillet_) * voxel_;
    for (int y = 0; y < kSide; ++y) {
      const float place = f_.sense * (origin.y + voxel_ * static_cast<float>(y) - f_.root.y);
      if (place < -margin || place > end + shoulder + margin) continue;
      const int ring = std::clamp(Floor(place / f_.Step()), 0, rings_ - 2);
      const float t = Saturate(place / f_.Step() - static_cast<float>(ring));
      const Vec3 offset = origin - f_.root - Lerp(f_.axis[ring], f_.axis[ring + 1], t);
      const int first = SparseSdf::IndexInBlock({0, y, 0});
      FuseSlice({.radii = &f_.radii[static_cast<size_t>(ring) * f_.sides],
                 .sides = f_.sides,
                 .between = t,
                 .x = offset.x,
                 .z = offset.z,
                 .reach = std::max(widest_[ring], widest_[ring + 1]) + margin,
                 .past_root = place,
                 .past_end = place - end,
                 .shoulder = shoulder,
                 .dive = Lerp(dive_[ring], dive_[ring + 1], t),
                 .cup = f_.cup,
                 .cup_radius = f_.CupRadius(),
                 .voxel = voxel_,
                 .fillet = fillet_,
                 .band = band_,
                 .label = label_},
                &values[first], &labels[first]);
    }
  }

 private:
  const std::optional<Formation> refined_;
  const Formation& f_;
  const uint32_t label_;
  const float voxel_, fillet_, band_;
  const int rings_;
  std::vector<float> widest_, dive_;
  Box box_;
};

FormationLayer::FormationLayer(const std::vector<Formation>& formations, size_t first, size_t end,
                               const Parameters& parameters, float grain, const SparseSdf& field,
                               const Context& context)
    : field_(field), bodies_(end - first), by_block_(field.block_count()) {
  const float voxel = field.voxel_size();
  context.ParallelFor(bodies_.size(), 16, [&](size_t i) {
    const Formation& formation = formations[first + i];
    bool is_wanted = false;
    field.ForEachBlockIn(BoundsOf(formation).Grown(kFilletGrains * grain),
                         [&](size_t block) { is_wanted |= field.IsWanted(block); });
    if (is_wanted && formation.MeanRadius(0) >= kThinnest * voxel)
      bodies_[i] = std::make_unique<const Body>(formation, parameters, kFirstFormation + first + i,
                                                grain, voxel);
  });
  for (const auto& body : bodies_) {
    context.StopIfCancelled();
    if (body && !body->empty())
      field.ForEachBlockIn(body->Reach(),
                           [&](size_t block) { by_block_[block].push_back(body.get()); });
  }
}

FormationLayer::~FormationLayer() = default;

void FormationLayer::Write(Int3 corner, SparseSdf::Values& values,
                           SparseSdf::Labels& labels) const {
  for (const Body* body : by_block_[field_.BlockIndex(corner)])
    body->Write(field_.Position(corner), values, labels);
}

Box BoundsOf(const Formation& formation) {
  constexpr float kWidest = 2.5F;  // With its ribs, its foot and its drift, in radii of its spec.
  Box box = {formation.root, formation.root};
  box.Add(formation.Tip());
  const Vec3 reach = Vec3{1, 0, 1} * std::max(kWidest * formation.spec.radius, formation.radii[0]);
  return {box.low - reach, box.high + reach};
}

Mesh ThinPart(const Formation& own, const Parameters& parameters, float grain, float voxel) {
  if (FirstThinner(own, 2 * kWhole * voxel) == own.rings()) return {};
  const std::optional<Formation> refined = RefinedFor(own, parameters, grain, voxel);
  const Formation& formation = refined ? *refined : own;
  const int thin = FirstThinner(formation, kWhole * voxel);
  if (thin == formation.rings()) return {};
  const int first = std::max(thin - 2, 0);
  constexpr float kTolerance = 0.04F;  // In voxels.
  // The first ring is narrowed, so that it starts within the SDF's body.
  constexpr float kRootShare = 0.65F;
  Formation narrowed = formation;
  for (int side = 0; side < formation.sides && first > 0; ++side)
    narrowed.radii[first * formation.sides + side] *= kRootShare;
  Mesh mesh = ToMesh(narrowed, first, kTolerance * voxel);
  mesh.uvs.clear();
  return mesh;
}

}  // namespace lithogen::speleothems
