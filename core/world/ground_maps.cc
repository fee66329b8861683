#include "core/world/ground_maps.h"

#include "core/bake/baker.h"
#include "core/world/address.h"
#include "core/world/scatter_tile.h"

namespace lithogen::world {
namespace {

constexpr size_t kTexelCount = size_t{kTileTexels} * kTileTexels;

// The mesh's interpolated normal at each texel.
std::vector<Vec3> RasterizeNormals(const Mesh& mesh, std::span<const Vec3> normals, float texel) {
  constexpr float kSlack = -1e-3F;  // Of a barycentric weight.
  std::vector<Vec3> raster(kTexelCount, kUp);
  for (const Triangle& t : mesh.triangles) {
    const Vec3 a = mesh.positions[t[0]] / texel, b = mesh.positions[t[1]] / texel - a,
               c = mesh.positions[t[2]] / texel - a;
    const float area = b.x * c.z - b.z * c.x;
    if (area == 0) continue;
    const Int3 last = {kTileTexels - 1, 0, kTileTexels - 1};
    const Int3 low = Clamp(Floor(a + Min(Min(b, c), {})), {}, last),
               high = Clamp(Floor(a + Max(Max(b, c), {})) + Int3{1, 0, 1}, {}, last);
    for (int row = low.z; row <= high.z; ++row) {
      for (int column = low.x; column <= high.x; ++column) {
        const Vec3 p = ToVec3({column, 0, row}) - a;
        const float u = (p.x * c.z - p.z * c.x) / area, v = (b.x * p.z - b.z * p.x) / area;
        if (std::min({u, v, 1 - u - v}) > kSlack)
          raster[static_cast<size_t>(row) * kTileTexels + column] =
              normals[t[0]] * (1 - u - v) + normals[t[1]] * u + normals[t[2]] * v;
      }
    }
  }
  return raster;
}

// The ground at the nodes of a grid whose step is a whole number of texels.
class GroundGrid {
 public:
  struct Node {
    Vec3 gradient;
    float height, sea_depth, visibility;
    GroundPainter::Cover cover;
  };

  GroundGrid(const Ground& ground, const GroundPainter& painter, const Box& square, Meshed meshed,
             const Context& context) {
    // In metres. The ground has next to no features under the first, and floats far from the origin
    // resolve the second.
    constexpr float kFeatureStep = 0.45F, kFinestStep = 0.09F;
    const float texel = square.Size().x / (kTileTexels - 1);
    stride_ = texel >= kFeatureStep ? 1 : 3 * texel >= kFinestStep ? 3 : 15;  // These divide 255.
    const float step = static_cast<float>(stride_) * texel;
    side_ = (kTileTexels - 1) / stride_ + 1;
    const int margin = stride_ == 1 ? kReach : 1, wide = side_ + 2 * margin;
    const auto position = [&](int column, int row) {
      return square.low + ToVec3({column, 0, row}) * step;
    };
    std::vector<Ground::Point> points(static_cast<size_t>(wide) * wide);
    context.ParallelFor(points.size(), 2048, [&](int i) {
      points[i] = ground.At(position(i % wide - margin, i / wide - margin), step, meshed);
    });
    const auto index = [&](int column, int row) {
      return static_cast<size_t>(row + margin) * wide + column + margin;
    };
    const auto point_at = [&](int column, int row) {
      const Ground::Point* own = &points[index(column, row)];
      return GroundPoint{
          position(column, row) + kUp * (own->height + kDry),
          Vec3{own[1].height - own[-1].height, 0, own[wide].height - own[-wide].height} /
              (2 * step),
          own->crest, step};
    };
    const int site_stride = stride_ == 1   ? 3
                            : stride_ == 3 ? 5
                                           : 1,
              sites_across = (side_ - 1) / site_stride + 1;
    std::vector<GroundPainter::Site> sites(static_cast<size_t>(sites_across) * sites_across);
    context.ParallelFor(sites.size(), 1024, [&](int i) {
      GroundPoint point = point_at(i % sites_across * site_stride, i / sites_across * site_stride);
      point.spacing *= static_cast<float>(site_stride) / 2;
      sites[i] = painter.SiteAt(point);
    });
    nodes_.resize(static_cast<size_t>(side_) * side_);
    context.ParallelFor(nodes_.size(), 2048, [&](int i) {
      const int column = i % side_, row = i / side_;
      const Ground::Point* own = &points[index(column, row)];
      const GroundPoint point = point_at(column, row);
      // A hollow sees less of the sky.
      const int across = margin, down = margin * wide;
      const float hollow = (own[across].height + own[-across].height + own[down].height +
                            own[-down].height - 4 * own->height) /
                           (4 * step * static_cast<float>(margin));
      nodes_[i] = {
          point.slope, own->height, own->sea_depth,
          ShadeOfRock(ground, point.position, meshed) / (1 + kHollowShade * Larger(hollow, 0)),
          painter.CoverAt(point, Bilinear(sites, sites_across, site_stride, column, row))};
    });
  }

  Node At(int column, int row) const { return Bilinear(nodes_, side_, stride_, column, row); }

 private:
  static constexpr int kReach = 4;  // In nodes: over which a hollow is measured.
  static constexpr float kHollowShade = 3, kDry = 1e-3F;

  // Rock that has its own mesh hides some of the sky.
  static float ShadeOfRock(const Ground& ground, Vec3 p, Meshed meshed) {
    constexpr float kAmongHoodoos = 0.55F, kUnderCliff = 0.6F;
    constexpr float kCliffReach = 7, kNearLava = 30;  // In metres.
    float visibility = meshed.hoodoos ? Lerp(1.0F, kAmongHoodoos, ground.Rim(p)) : 1;
    if (meshed.columns && std::abs(ground.land().lava.Sample(p)) < kNearLava) {
      const Ground::Flow flow = ground.FlowAt(p);
      visibility *= Lerp(1.0F, kUnderCliff,
                         SmoothStep(-kCliffReach, 0, flow.inland) *
                             SmoothStep(flow.band - 1, flow.band - 2, flow.inland));
    }
    return visibility;
  }

  // Interpolates a square grid with `side` values a row, which lie `stride` steps apart.
  template <typename T>
  static T Bilinear(const std::vector<T>& values, int side, int stride, int column, int row) {
    const T* first = &values[static_cast<size_t>(row / stride) * side + column / stride];
    const float across = static_cast<float>(column % stride) / static_cast<float>(stride),
                down = static_cast<float>(row % stride) / static_cast<float>(stride);
    const auto along = [&](const T* value) {
      return across == 0 ? *value : Between(value[0], value[1], across);
    };
    return down == 0 ? along(first) : Between(along(first), along(first + side), down);
  }

  static GroundPainter::Site Between(const GroundPainter::Site& a, const GroundPainter::Site& b,
                                     float t) {
    const GroundCover::Soil& nearer = t < 0.5F ? a.soil : b.soil;
    const float share = Lerp(a.plants.share, b.plants.share, t);
    return {{Lerp(a.soil.color, b.soil.color, t), nearer.binding, nearer.unit,
             Lerp(a.soil.bedded, b.soil.bedded, t), Lerp(a.soil.mud, b.soil.mud, t),
             Lerp(a.soil.mottle, b.soil.mottle, t)},
            {share > 0 ? Lerp(a.plants.color, b.plants.color, t * b.plants.share / share) : Vec3{},
             share}};
  }

  static Node Between(const Node& a, const Node& b, float t) {
    const MaterialBlend &from = a.cover.blend, &to = b.cover.blend;
    const MaterialBlend blend =
        from.bindings == to.bindings && from.bindings[0] != from.bindings[1]
            ? MaterialBlend{from.bindings,
                            {Lerp(from.colors[0], to.colors[0], t),
                             Lerp(from.colors[1], to.colors[1], t)},
                            Lerp(from.weight, to.weight, t)}
        : from.bindings == to.bindings
            ? MaterialBlend::Of(from.bindings[0], Lerp(from.colors[0], to.colors[0], t))
            : Mix(from, to, t);
    return {Lerp(a.gradient, b.gradient, t),
            Lerp(a.height, b.height, t),
            Lerp(a.sea_depth, b.sea_depth, t),
            Lerp(a.visibility, b.visibility, t),
            {blend, Lerp(a.cover.mud, b.cover.mud, t)}};
  }

  int stride_ = 1, side_ = 0;
  std::vector<Node> nodes_;
};

// Each texel is the mean of four.
Image Halved(const Image& image) {
  Image half = Image::Square(image.width / 2, image.channels);
  const size_t texel = image.channels, row = texel * image.width;
  for (size_t i = 0; i < half.bytes.size(); ++i) {
    const size_t x = i % (row / 2), y = i / (row / 2);
    const uint8_t* first = &image.bytes[2 * y * row + 2 * x - x % texel];
    half.bytes[i] = (first[0] + first[texel] + first[row] + first[row + texel] + 2) / 4;
  }
  return half;
}

}  // namespace

TextureSet BakeGroundMaps(const Models& models, const Box& square, const Mesh& mesh,
                          std::span<const Vec3> normals, const Context& context) {
  const float side = square.Size().x, texel = side / (kTileTexels - 1);
  const GroundPainter painter(models, MeshedAt(side), texel, SmallestPlant(side), context);
  const GroundGrid grid(models.world().ground, painter, square, MeshedAt(side), context);
  const std::vector<Vec3> smooth = RasterizeNormals(mesh, normals, texel);
  TextureSet maps = {Image::Square(kTileTexels, 3), Image::Square(kTileTexels, 3),
                     Image::Square(kTileTexels, 1), Image::Square(kTileTexels, 1)};
  context.ParallelFor(kTexelCount, 4096, [&](size_t i) {
    const auto column = static_cast<int>(i % kTileTexels), row = static_cast<int>(i / kTileTexels);
    const GroundGrid::Node node = grid.At(column, row);
    const Vec3 p = square.low + ToVec3({column, 0, row}) * texel + kUp * node.height;
    const MaterialSample sample = node.sea_depth > node.height && node.sea_depth > 0
                                      ? painter.SeaAt(p, node.sea_depth)
                                      : painter.At(p, node.gradient, node.cover);
    const Vec3 local = ToTangentSpace(sample.normal, smooth[i], TangentOf(smooth[i]));
    for (int c = 0; c < 3; ++c) {
      maps.color.bytes[3 * i + c] = SrgbByte(sample.color[c]);
      maps.normal.bytes[3 * i + c] = UnitByte(0.5F + local[c] / 2);
    }
    maps.roughness.bytes[i] = UnitByte(sample.roughness);
    maps.occlusion.bytes[i] = UnitByte(node.visibility);
  });
  // In metres. In a smaller tile the landforms span many texels, and the colour shows the grain.
  constexpr float kWidestSmoothTile = 128;
  if (side <= kWidestSmoothTile) maps.normal = Halved(maps.normal);
  return maps;
}

}  // namespace lithogen::world
