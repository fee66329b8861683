#include "core/hoodoos/surface.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/geometry/mesher.h"
#include "core/geometry/soundness.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kPitDepth = 0.4F;                   // In voxels.
constexpr Vec3 kCreviceTint = {0.4F, 0.3F, 0.27F};  // Red clay gathers where no rain washes.

class Painter {
 public:
  Painter(const SparseField& field, const Badland& land, const Setting& setting)
      : field_(field),
        land_(land),
        setting_(setting),
        seed_(setting.Stream(Setting::kColors).Seed()),
        talus_(LinearColor(setting.parameters.talus_color())),
        hollows_(land.ground) {
    hollows_.Blur(4);
  }

  // Also pits the rock, by less than a voxel.
  Vec3 Finish(Vec3& position, Vec3 normal) const {
    const Vec3 p = position;
    const float s = setting_.spacing;
    if (!field_.bounds().Grown(-0.01F * setting_.voxel).Contains(p))
      return land_.BedColor(Max(p, kUp * setting_.voxel));
    const float ground = land_.ground.Sample(p);
    const float rock = SmoothStep(0.02F * s, 0.12F * s, p.y - ground);
    const float pits = Noise(p * Vec3{1, 2, 1} / (1.9F * setting_.voxel), seed_),
                grain = 1 + 0.22F * pits;
    if (field_.bounds().Grown(-setting_.voxel).Contains(p))
      position += normal * (pits * kPitDepth * setting_.voxel * (0.3F + 0.7F * rock) *
                            Saturate(static_cast<float>(setting_.parameters.ruggedness())));
    Vec3 color;
    if (rock < 1) {
      // The debris comes from the beds above, and dries pale on the ribs between the gullies.
      const float rib = Saturate(0.5F + (ground - hollows_.Sample(p)) / (0.06F * s));
      color = Lerp(talus_, land_.BedColor(p + kUp * (0.3F * s * rib)), 0.5F) *
              Lerp(Vec3{0.86F, 0.78F, 0.72F}, Splat(1.08F), rib);
    }
    if (rock > 0) {
      // Mud runs down the faces, and carries each bed's colour onto the one below.
      const float wash = Saturate(0.3F + Noise(p * Vec3{1, 0.1F, 1} / (0.13F * s), seed_ + 1));
      const Vec3 bed =
          Lerp(land_.BedColor(p), land_.BedColor(p + kUp * (0.6F * s * wash)), 0.6F * wash);
      const float open = Exposure(field_, p, normal, 0.3F * s);
      const Vec3 dusty = Lerp(bed, talus_, 0.35F * SmoothStep(0.4F, 0.9F, normal.y));
      color = Lerp(color, dusty * Lerp(kCreviceTint, Splat(1), SmoothStep(0.4F, 1, open)), rock);
    }
    return color * grain;
  }

 private:
  const SparseField& field_;
  const Badland& land_;
  const Setting& setting_;
  const uint32_t seed_;
  const Vec3 talus_;
  Heightfield hollows_;
};

}  // namespace

Mesh MakeSurface(const SparseField& field, const Badland& land, const Setting& setting,
                 Context& context) {
  Mesh mesh = MeshField(field, context).mesh;
  mesh.colors = VertexNormals(mesh, context);
  const Painter painter(field, land, setting);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    mesh.colors[v] = painter.Finish(mesh.positions[v], mesh.colors[v]);
  });
  MendMesh(mesh, context);
  return mesh;
}

}  // namespace lithogen::hoodoos
