#include "core/material/uv_raster.h"

namespace lithogen {
namespace {

constexpr int kBandRows = 16;
constexpr float kMaxRepeats = 2;  // To either side. A triangle that spans more covers all already.

// A triangle in the image, in texels as x and z.
class Outline {
 public:
  // `repeat` counts pictures from the one that its middle lies in.
  Outline(const Mesh& mesh, size_t triangle, Int3 repeat, int side, float bleed) {
    for (int i = 0; i < 3; ++i)
      corners_[i] = Vec3{mesh.uvs[3 * triangle + i][0], 0, mesh.uvs[3 * triangle + i][1]};
    const Vec3 tile =
        ToVec3(repeat + Floor(Min(Max((corners_[0] + corners_[1] + corners_[2]) / 3, Splat(-1e6F)),
                                  Splat(1e6F))));
    Box box;
    for (Vec3& corner : corners_) box.Add(corner = (corner - tile) * static_cast<float>(side));
    twice_area_ = Cross(corners_[1] - corners_[0], corners_[2] - corners_[0]).y;
    for (int i = 0; i < 3; ++i)
      heights_[i] = std::abs(twice_area_) / Length(corners_[(i + 2) % 3] - corners_[(i + 1) % 3]);
    // It reaches into a picture by half a texel at least.
    const auto size = static_cast<float>(side);
    const auto pictures = [&](Vec3 p) {
      return Floor(Min(Max(p / size, Splat(-kMaxRepeats)), Splat(kMaxRepeats)));
    };
    const Vec3 inset = Min(box.Size() / 2, Splat(0.5F));
    first_repeat = pictures(box.low + inset);
    last_repeat = pictures(box.high - inset);
    first = Floor(Min(Max(box.low - Splat(bleed), {}), Splat(size)));
    last = Floor(Max(Min(box.high + Splat(bleed), Splat(size - 1)), Splat(-1)));
  }

  bool has_area() const { return twice_area_ != 0; }

  // Sets the weights of the corners at a texel's middle. Returns how far outside that lies.
  float Locate(int column, int row, Vec3& weights) const {
    const Vec3 p = ToVec3({column, 0, row}) + Vec3{0.5F, 0, 0.5F};
    float outside = -kInfinity;
    for (int i = 0; i < 3; ++i) {
      const Vec3 start = corners_[(i + 1) % 3];
      weights[i] = Cross(corners_[(i + 2) % 3] - start, p - start).y / twice_area_;
      outside = Larger(outside, -weights[i] * heights_[i]);
    }
    // Beyond a sharp corner, both edges' lines are nearer than the corner is.
    for (int i = 0; i < 3 && outside > 0; ++i) {
      const Vec3 away = p - corners_[i];
      if (Dot(away, corners_[(i + 1) % 3] - corners_[i]) < 0 &&
          Dot(away, corners_[(i + 2) % 3] - corners_[i]) < 0)
        return Length(away);
    }
    return outside;
  }

  Int3 first, last, first_repeat, last_repeat;

 private:
  std::array<Vec3, 3> corners_;
  Vec3 heights_;
  float twice_area_;
};

}  // namespace

void RasterizeUvs(const Mesh& mesh, int side, float bleed, const Context& context,
                  const std::function<void(std::span<const TexelOnMesh>)>& visit) {
  std::vector<std::vector<std::pair<uint32_t, Int3>>> bands(side / kBandRows + 1);
  for (uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const Outline whole(mesh, t, {}, side, bleed);
    for (int z = whole.first_repeat.z; z <= whole.last_repeat.z && whole.has_area(); ++z) {
      for (int x = whole.first_repeat.x; x <= whole.last_repeat.x; ++x) {
        const Outline part = x == 0 && z == 0 ? whole : Outline(mesh, t, {x, 0, z}, side, bleed);
        for (int band = part.first.z / kBandRows; band <= part.last.z / kBandRows; ++band)
          bands[band].push_back({t, {x, 0, z}});
      }
    }
  }
  context.ParallelFor(bands.size(), 1, [&](int band) {
    const int top = band * kBandRows;
    std::vector<float> nearest(static_cast<size_t>(kBandRows) * side, bleed);
    std::vector<TexelOnMesh> texels(nearest.size(), {0, UINT32_MAX, {}});
    for (const auto& [t, repeat] : bands[band]) {
      context.StopIfCancelled();
      const Outline outline(mesh, t, repeat, side, bleed);
      for (int row = std::max(outline.first.z, top);
           row <= std::min(outline.last.z, top + kBandRows - 1); ++row) {
        for (int column = outline.first.x; column <= outline.last.x; ++column) {
          const int i = (row - top) * side + column;
          if (nearest[i] < 0) continue;
          Vec3 weights;
          const float outside = outline.Locate(column, row, weights);
          if (outside >= nearest[i]) continue;
          nearest[i] = outside;
          texels[i] = {static_cast<size_t>(row) * side + column, t, weights};
        }
      }
    }
    std::erase_if(texels, [](const TexelOnMesh& texel) { return texel.triangle == UINT32_MAX; });
    visit(texels);
  });
}

float UvArea(const Mesh& mesh, size_t triangle) {
  const Uv a = mesh.uvs[3 * triangle], b = mesh.uvs[3 * triangle + 1],
           c = mesh.uvs[3 * triangle + 2];
  return std::abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
}

}  // namespace lithogen
