#include "core/world/map_tiles.h"

#include <nlohmann/json.hpp>

#include "core/output/jpeg.h"
#include "core/output/png.h"
#include "core/world/ground_painter.h"

namespace lithogen::world {
namespace {

std::string TileJson(const World& world, bool heights) {
  constexpr int kLastHeightZoom = 17;
  const std::array<double, 4> bounds = MapBounds(world);
  nlohmann::ordered_json json = {
      {"tilejson", "3.0.0"},
      {"tiles", {heights ? "terrain/{z}/{x}/{y}.png" : "color/{z}/{x}/{y}.jpg"}},
      {"minzoom", 0},
      {"maxzoom", heights ? kLastHeightZoom : kLastZoom},
      {"bounds", bounds},
      {"center", {(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2, 12}},
      {"tileSize", kTileTexels}};
  if (heights) json["encoding"] = "terrarium";
  return json.dump();
}

}  // namespace

std::string MakeMapFile(const Workshop& workshop, const Address& file, const Context& context) {
  constexpr float kEquator = 4.0075e7F;
  const World& world = workshop.world();
  if (file.kind == Address::kTerrainList || file.kind == Address::kColorList)
    return TileJson(world, file.kind == Address::kTerrainList);
  const Anchor anchor = world.anchor.value_or(Anchor());
  const LocalTangentPlane plane(anchor);
  const Ground& ground = world.ground;
  const float texel = kEquator * std::cos(static_cast<float>(anchor.latitude()) * kPi / 180) /
                      static_cast<float>(kTileTexels << file.level);
  const float rim = ground.has_sea() ? 0 : ground.lowest();
  const GroundPainter painter(workshop, texel, context);
  Image picture = Image::Square(kTileTexels, 3);
  context.ParallelFor(picture.bytes.size() / 3, 4096, [&](size_t i) {
    const auto fraction = [](size_t texels) {
      return (static_cast<double>(texels) + 0.5) / kTileTexels;
    };
    const auto [latitude, longitude] = TileToLatLon(file.level, file.x + fraction(i % kTileTexels),
                                                    file.y + fraction(i / kTileTexels));
    const Vec3 asked = plane.InWorld(latitude, longitude);
    Vec3 p = Min(Max(asked, ground.box().low), ground.box().high);
    const bool beyond = p.x != asked.x || p.z != asked.z;
    p.y = beyond ? rim : ground.Height(p, texel);
    const auto code = static_cast<uint32_t>(std::clamp(256 * (p.y + 32768.0), 0.0, 0x1p24 - 1));
    const Vec3 color = file.kind == Address::kTerrain || beyond
                           ? Splat(0.2F)
                           : painter.At(p, ground.land().heights.Slope(p, texel)).color;
    for (int c = 0; c < 3; ++c)
      picture.bytes[3 * i + c] =
          file.kind == Address::kTerrain ? code >> (16 - 8 * c) : SrgbByte(color[c]);
  });
  return file.kind == Address::kTerrain ? EncodePng(picture, context)
                                        : EncodeJpeg(picture, 88, Chroma::kHalf);
}

}  // namespace lithogen::world
