#include "core/speleothems/fusion.h"

#include "core/speleothems/slice.h"

namespace lithogen::speleothems {
namespace {

constexpr int kSide = SparseField::kSide;

// Radii in voxels. From kWhole down to kThinnest the field's body dives inside the thin mesh.
constexpr float kWhole = 2.2F, kThinnest = 1.4F, kDive = 0.5F;

// The first ring that is thinner than `radius`, or the number of rings.
int FirstThinner(const Formation& f, float radius) {
  // A stalagmite swells and narrows all the way up, so it goes by its top.
  if (f.sense > 0) return f.MeanRadius(f.rings() - 1) < radius ? 0 : f.rings();
  int ring = 0;
  while (ring < f.rings() && f.MeanRadius(ring) >= radius) ++ring;
  return ring;
}

// The part of a formation that the field holds.
class Body {
 public:
  Body(const Formation& formation, uint32_t owner, float voxel)
      : f_(formation),
        owner_(owner),
        voxel_(voxel),
        rings_(FirstThinner(formation, kThinnest * voxel)) {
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
  const Box& box() const { return box_; }

  void Write(Vec3 origin, SparseField::Values& values, SparseField::Owners& owners) const {
    const bool whole = rings_ == f_.rings();
    const float shoulder = whole ? f_.shoulder : 0.8F * voxel_;
    const float end = f_.Step() * static_cast<float>(rings_ - 1);
    const float margin = (SparseField::kBand + kFillet) * voxel_;
    for (int y = 0; y < kSide; ++y) {
      const float place = f_.sense * (origin.y + voxel_ * static_cast<float>(y) - f_.root.y);
      if (place < -margin || place > end + shoulder + margin) continue;
      const int ring = std::clamp(Floor(place / f_.Step()), 0, rings_ - 2);
      const float t = Saturate(place / f_.Step() - static_cast<float>(ring));
      const Vec3 offset = origin - f_.root - Lerp(f_.axis[ring], f_.axis[ring + 1], t);
      const int first = SparseField::IndexInBlock({0, y, 0});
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
                 .owner = owner_},
                &values[first], &owners[first]);
    }
  }

 private:
  const Formation& f_;
  const uint32_t owner_;
  const float voxel_;
  const int rings_;
  std::vector<float> widest_, dive_;
  Box box_;
};

}  // namespace

void Fuse(const std::vector<Formation>& formations, SparseField& field, Context& context,
          uint32_t first) {
  std::vector<Body> bodies;
  std::vector<std::vector<uint32_t>> by_block(field.block_count());
  for (uint32_t i = first; i < formations.size(); ++i) {
    context.StopIfCancelled();
    Body body(formations[i], kFirstFormation + i, field.voxel_size());
    if (body.empty()) continue;
    field.ForEachBlockIn(body.box().Grown((SparseField::kBand + 1) * field.voxel_size()),
                         [&](size_t block) { by_block[block].push_back(bodies.size()); });
    bodies.push_back(std::move(body));
  }
  field.Fill(context, [&](Int3 corner, SparseField::Values& values, SparseField::Owners& owners) {
    const size_t block = field.BlockIndex(corner);
    if (by_block[block].empty() ||
        (field.BlockValues(block) == nullptr && field.inside().Get(corner)))
      return SparseField::Content::kUnchanged;
    field.ReadBlock(corner, values, owners);
    for (const uint32_t body : by_block[block])
      bodies[body].Write(field.Position(corner), values, owners);
    return SparseField::Content::kMixed;
  });
}

Mesh ThinPart(const Formation& formation, float voxel) {
  const int thin = FirstThinner(formation, kWhole * voxel);
  if (thin == formation.rings()) return {};
  const int first = std::max(thin - 2, 0);
  Mesh mesh = ToMesh(formation, first);
  mesh.uvs.clear();
  for (int side = 0; side < formation.sides && first > 0; ++side) {
    mesh.positions[side] =
        Lerp(mesh.positions[side], formation.root + formation.axis[first], 0.35F);
  }
  return mesh;
}

}  // namespace lithogen::speleothems
