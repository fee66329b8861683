#include "core/world/map_tiles.h"

#include <nlohmann/json.hpp>
#include <numbers>
#include "core/output/jpeg.h"
#include "core/output/png.h"
#include "core/world/ground_painter.h"

namespace lithogen::world {
namespace {

// Returns west, south, east and north, in degrees. TileJSON's bounds may not wrap, so those of a
// world on the antimeridian go round the Earth.
std::array<double, 4> MapBounds(const World& world) {
  constexpr double kMetresInDegree =
      109'000;  // Slightly too low, so that the bounds are conservative.
  constexpr double kMaxLatitude = 89;
  const Anchor anchor = world.anchor.value_or(Anchor());
  const Vec3 half = world.ground.box().high,
             north = Abs(Compass(static_cast<float>(anchor.azimuth())));
  const double tall = (half.z * north.z + half.x * north.x) / kMetresInDegree;
  const double wide =
      (half.x * north.z + half.z * north.x) / kMetresInDegree /
      std::cos(std::min(std::abs(anchor.latitude()) + tall, kMaxLatitude) * kPi / 180);
  const bool wraps = std::abs(anchor.longitude()) + wide > 180;
  return {wraps ? -180 : anchor.longitude() - wide, anchor.latitude() - tall,
          wraps ? 180 : anchor.longitude() + wide, anchor.latitude() + tall};
}

// Returns the latitude and longitude of a position in Web Mercator tile coordinates.
std::pair<double, double> TileToLatLon(int zoom, double x, double y) {
  constexpr double kHalfTurn = std::numbers::pi;
  const double tiles = 1 << zoom;
  return {std::atan(std::sinh(kHalfTurn * (1 - 2 * y / tiles))) * 180 / kHalfTurn,
          360 * x / tiles - 180};
}

std::string TileJson(const World& world, bool heights) {
  constexpr int kLastHeightZoom = 17, kFirstZoom = 12;
  const Anchor anchor = world.anchor.value_or(Anchor());
  nlohmann::ordered_json json = {
      {"tilejson", "3.0.0"},
      {"tiles",
       {absl::StrCat("v", kModelVersion, heights ? "/terrain" : "/color", "/{z}/{x}/{y}.png")}},
      {"minzoom", 0},
      {"maxzoom", heights ? kLastHeightZoom : kLastZoom},
      {"bounds", MapBounds(world)},
      {"center", {anchor.longitude(), anchor.latitude(), kFirstZoom}},
      {"tileSize", kTileTexels}};
  if (heights) json["encoding"] = "terrarium";
  return json.dump();
}

}  // namespace

bool IsOnMap(const World& world, const Address& tile) {
  const auto [west, south, east, north] = MapBounds(world);
  const auto first = TileToLatLon(tile.level, tile.x, tile.z),
             last = TileToLatLon(tile.level, tile.x + 1, tile.z + 1);
  return first.first >= south && last.first <= north && first.second <= east && last.second >= west;
}

std::string MakeMapFile(const Models& models, const Address& file, const Context& context) {
  constexpr float kEquator = 4.0075e7F;     // In metres.
  constexpr double kTerrariumZero = 32768;  // Likewise.
  constexpr Vec3 kOpaqueOutside = {0.2F, 0.2F, 0.2F};
  constexpr int kJpegQuality = 88;
  const World& world = models.world();
  if (file.kind == Address::kTerrainList || file.kind == Address::kColorList)
    return TileJson(world, file.kind == Address::kTerrainList);
  const Anchor anchor = world.anchor.value_or(Anchor());
  const LocalTangentPlane plane(anchor);
  const Ground& ground = world.ground;
  const float texel = kEquator * std::cos(static_cast<float>(anchor.latitude()) * kPi / 180) /
                      static_cast<float>(kTileTexels << file.level);
  const float rim = ground.has_sea() ? 0 : ground.lowest();
  const GroundPainter painter(models, {}, texel, kInfinity, context);
  Image picture = Image::Square(kTileTexels, file.kind == Address::kColor ? 4 : 3);
  context.ParallelFor(size_t{kTileTexels} * kTileTexels, 4096, [&](size_t i) {
    const auto fraction = [](size_t texels) {
      return (static_cast<double>(texels) + 0.5) / kTileTexels;
    };
    const auto [latitude, longitude] = TileToLatLon(file.level, file.x + fraction(i % kTileTexels),
                                                    file.z + fraction(i / kTileTexels));
    Vec3 p = plane.InWorld(latitude, longitude);
    const bool is_outside = PlanDistance(ground.box(), p) > 0;
    const Ground::Point point = is_outside ? Ground::Point{rim} : ground.At(p, texel, {});
    p.y = point.height;
    uint8_t* pixel = &picture.bytes[i * picture.channels];
    if (file.kind == Address::kTerrain) {
      const auto code =
          static_cast<uint32_t>(std::clamp(256 * (p.y + kTerrariumZero), 0.0, 0x1p24 - 1));
      for (int c = 0; c < 3; ++c) pixel[c] = code >> (16 - 8 * c);
      return;
    }
    if (is_outside && file.kind == Address::kColor) return;
    const GroundPoint ground_point = {p, point.slope, point.crest, texel};
    const Vec3 color =
        is_outside ? kOpaqueOutside
        : point.sea_depth > 0
            ? painter.SeaAt(p, point.sea_depth).color
            : painter
                  .At(p, point.slope, painter.CoverAt(ground_point, painter.SiteAt(ground_point)))
                  .color;
    for (int c = 0; c < picture.channels; ++c) pixel[c] = c < 3 ? SrgbByte(color[c]) : 255;
  });
  return file.kind == Address::kOpaqueColor ? EncodeJpeg(picture, kJpegQuality, Chroma::kHalf)
                                            : EncodePng(picture, context);
}

}  // namespace lithogen::world
