#include "core/material/uv_raster.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/material/uv_raster.cc"
#include <hwy/foreach_target.h>  // Includes this file once more for each instruction set.

#include "core/base/simd.h"

HWY_BEFORE_NAMESPACE();
namespace lithogen::HWY_NAMESPACE {

constexpr int kBandRows = 16, kBlockColumns = 32;
constexpr float kMaxRepeats = 2;  // To either side. A triangle that spans more covers all already.

// A triangle in the image, in texels as x and z.
class UvTriangle {
 public:
  // `repeat` counts pictures from the one that its middle lies in.
  UvTriangle(const Mesh& mesh, size_t triangle, Int3 repeat, int side, float bleed) {
    for (int i = 0; i < 3; ++i)
      corners_[i] = Vec3{mesh.uvs[3 * triangle + i][0], 0, mesh.uvs[3 * triangle + i][1]};
    const Vec3 tile =
        ToVec3(repeat +
               lithogen::Floor(Min(Max((corners_[0] + corners_[1] + corners_[2]) / 3, Splat(-1e6F)),
                                   Splat(1e6F))));
    Box box;
    for (Vec3& corner : corners_) box.Add(corner = (corner - tile) * static_cast<float>(side));
    twice_area_ = Cross(corners_[1] - corners_[0], corners_[2] - corners_[0]).y;
    for (int i = 0; i < 3; ++i)
      per_length_[i] = std::copysign(1 / Length(corners_[(i + 1) % 3] - corners_[i]), twice_area_);
    // It reaches into a picture by half a texel at least.
    const auto size = static_cast<float>(side);
    const auto pictures = [&](Vec3 p) {
      return lithogen::Floor(Min(Max(p / size, Splat(-kMaxRepeats)), Splat(kMaxRepeats)));
    };
    const Vec3 inset = Min(box.Size() / 2, Splat(0.5F));
    first_repeat = pictures(box.low + inset);
    last_repeat = pictures(box.high - inset);
    first = lithogen::Floor(Min(Max(box.low - Splat(bleed), {}), Splat(size)));
    last = lithogen::Floor(Max(Min(box.high + Splat(bleed), Splat(size - 1)), Splat(-1)));
  }

  bool has_area() const { return twice_area_ != 0; }

  // Claims the texels of a row that it is less outside of than any triangle before it.
  HWY_INLINE void Claim(int row, uint32_t triangle, float* nearest, uint32_t* owners) const {
    const float z = static_cast<float>(row) + 0.5F;
    for (int column = first.x; column <= last.x; column += kLanes) {
      const Floats x = IotaFrom(column) + 0.5F, before = Load(nearest + column);
      Floats outside = Broadcast(-kInfinity), to_corner = Broadcast(-kInfinity);
      for (int i = 0; i < 3; ++i) {
        const Vec3 corner = corners_[i], next = corners_[(i + 1) % 3] - corner,
                   previous = corners_[(i + 2) % 3] - corner;
        const Floats east = x - corner.x;
        const float south = z - corner.z;
        outside = hn::Max(outside, (next.x * south - next.z * east) * per_length_[i]);
        // Beyond a sharp corner, both edges' lines are nearer than the corner is.
        const Mask beyond = hn::Max(next.x * east + next.z * south,
                                    previous.x * east + previous.z * south) < Broadcast(0);
        to_corner = Select(beyond, east * east + south * south, to_corner);
      }
      outside = Select(to_corner > Broadcast(0), hn::Sqrt(MaxZero(to_corner)), outside);
      const Mask claims = hn::And(hn::And(outside < before, before >= Broadcast(0)),
                                  x < Broadcast(static_cast<float>(last.x + 1)));
      Store(Select(claims, outside, before), nearest + column);
      StoreWhere(claims, triangle, owners + column);
    }
  }

  // The weights of the corners at a texel's middle.
  Vec3 WeightsAt(int column, int row) const {
    const Vec3 p = ToVec3({column, 0, row}) + Vec3{0.5F, 0, 0.5F};
    const auto area = [&](int i, int j) {
      return Cross(corners_[j] - corners_[i], p - corners_[i]).y;
    };
    return Vec3{area(1, 2), area(2, 0), area(0, 1)} / twice_area_;
  }

  Int3 first, last, first_repeat, last_repeat;

 private:
  std::array<Vec3, 3> corners_;
  Vec3 per_length_;  // Of each edge, with the sign of the area.
  float twice_area_;
};

// A triangle of the mesh, and which repeat of it.
using BandEntry = std::pair<uint32_t, Int3>;

// The texels that have an owner, in blocks. `owners` has a row every `stride` entries.
HWY_NOINLINE std::vector<TexelOnMesh> OwnedTexels(std::span<const uint32_t> owners, size_t stride,
                                                  std::span<const BandEntry> entries,
                                                  std::span<const UvTriangle> outlines, int top,
                                                  int side) {
  const int bottom = std::min(top + kBandRows, side);
  std::vector<TexelOnMesh> texels;
  texels.reserve(owners.size());
  for (int left = 0; left < side; left += kBlockColumns) {
    const int width = std::min(kBlockColumns, side - left);
    for (int row = top; row < bottom; ++row) {
      for (int i = 0; i < width; ++i) {
        const int column = left + (row % 2 == 0 ? i : width - 1 - i);
        const uint32_t owner = owners[(row - top) * stride + column];
        if (owner == UINT32_MAX) continue;
        texels.push_back({static_cast<size_t>(row) * side + column, entries[owner].first,
                          outlines[owner].WeightsAt(column, row)});
      }
    }
  }
  return texels;
}

std::vector<TexelOnMesh> RasterizeBand(const Mesh& mesh, std::span<const BandEntry> entries,
                                       int top, int side, float bleed, const Context& context) {
  const size_t stride = side + kLanes;
  const int bottom = std::min(top + kBandRows, side);
  std::vector<float> nearest(kBandRows * stride, bleed);
  std::vector<uint32_t> owners(kBandRows * stride, UINT32_MAX);  // Indices into `entries`.
  std::vector<UvTriangle> outlines;
  outlines.reserve(entries.size());
  for (const auto& [t, repeat] : entries) {
    context.StopIfCancelled();
    const UvTriangle& outline = outlines.emplace_back(mesh, t, repeat, side, bleed);
    for (int row = std::max(outline.first.z, top); row < std::min(outline.last.z + 1, bottom);
         ++row)
      outline.Claim(row, outlines.size() - 1, &nearest[(row - top) * stride],
                    &owners[(row - top) * stride]);
  }
  return OwnedTexels(owners, stride, entries, outlines, top, side);
}

void Rasterize(const Mesh& mesh, int side, float bleed, const Context& context,
               const std::function<void(std::span<const TexelOnMesh>)>& visit) {
  std::vector<std::vector<BandEntry>> bands(side / kBandRows + 1);
  for (uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const UvTriangle whole(mesh, t, {}, side, bleed);
    for (int z = whole.first_repeat.z; z <= whole.last_repeat.z && whole.has_area(); ++z) {
      for (int x = whole.first_repeat.x; x <= whole.last_repeat.x; ++x) {
        const UvTriangle part =
            x == 0 && z == 0 ? whole : UvTriangle(mesh, t, {x, 0, z}, side, bleed);
        for (int band = part.first.z / kBandRows; band <= part.last.z / kBandRows; ++band)
          bands[band].push_back({t, {x, 0, z}});
      }
    }
  }
  context.ParallelFor(bands.size(), 1, [&](int band) {
    visit(RasterizeBand(mesh, bands[band], band * kBandRows, side, bleed, context));
  });
}

}  // namespace lithogen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lithogen {

HWY_EXPORT(Rasterize);

void RasterizeUvs(const Mesh& mesh, int side, float bleed, const Context& context,
                  const std::function<void(std::span<const TexelOnMesh>)>& visit) {
  HWY_DYNAMIC_DISPATCH(Rasterize)(mesh, side, bleed, context, visit);
}

float UvArea(const Mesh& mesh, size_t triangle) {
  const Uv a = mesh.uvs[3 * triangle], b = mesh.uvs[3 * triangle + 1],
           c = mesh.uvs[3 * triangle + 2];
  return std::abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
}

}  // namespace lithogen
#endif  // HWY_ONCE
