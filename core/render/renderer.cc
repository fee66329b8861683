#include "core/render/renderer.h"

#include "core/render/stage.h"

namespace lithogen {
namespace {

using render::kSamples;

constexpr int kTile = 32;  // In pixels.
// A rotated grid.
constexpr std::array<Vec3, kSamples> kPlaces = {
    {{0.375F, 0.125F}, {0.625F, 0.875F}, {0.875F, 0.375F}, {0.125F, 0.625F}}};

struct Camera {
  Camera(const View& view, int width, int height)
      : forward(Normalize(view.target - view.eye)),
        right(Normalize(Cross(forward, kUp), {1, 0, 0})),
        up(Cross(right, forward)),
        size(ToVec3({width, height, 0})),
        // A picture narrower than 16:10 sees more above and below, not less to the sides.
        pixel(2 * std::tan(view.field_of_view * kPi / 360) / std::min(size.y, size.x / 1.6F)) {}

  // `place` is in pixels from the top left.
  Vec3 Through(Vec3 place) const {
    const Vec3 at = (place - size / 2) * pixel;
    return Normalize(forward + right * at.x - up * at.y);
  }

  Vec3 forward, right, up, size;
  float pixel;  // Its width, in radians.
};

// A square of the picture, with a margin that stays empty.
class Film {
 public:
  // The white squares of a chessboard go first, and tell the black ones of their shadows.
  Film(const render::Stage& stage, const Camera& camera, Int3 corner, Int3 size) {
    for (int color = 0; color < 2; ++color) {
      for (int y = 0; y < size.y; ++y) {
        for (int x = (y + color) % 2; x < size.x; x += 2) {
          const Int3 at = corner + Int3{x, y, 0};
          render::Pixel pixel = {{at.x, at.y}, camera.pixel};
          for (const Int3 step : {Int3{1, 0}, Int3{-1, 0}, Int3{0, 1}, Int3{0, -1}})
            pixel.around.Add(grains_[Index(x + step.x, y + step.y)].shadows);
          std::array<Vec3, kSamples> directions;
          for (int s = 0; s < kSamples; ++s)
            directions[s] = camera.Through(ToVec3(at) + kPlaces[s]);
          const render::Light light = stage.Expose(directions, pixel);
          grains_[Index(x, y)] = {light, pixel.own, pixel.glance};
        }
      }
    }
  }

  // How far a pixel is shut in follows from those around it that lie on its face.
  Vec3 At(int x, int y) const {
    constexpr float kElsewhere = 0.03F;  // The weight of the others, for a straw that has none.
    const Grain& grain = grains_[Index(x, y)];
    if (!grain.glance) return grain.light.open;
    const render::Glance& own = *grain.glance;
    float blocked = 0, all = 0;
    for (int j = -kMargin; j <= kMargin; ++j) {
      for (int i = -kMargin; i <= kMargin; ++i) {
        const std::optional<render::Glance>& other = grains_[Index(x + i, y + j)].glance;
        if (!other) continue;
        const bool alike =
            static_cast<int>(Dot(own.normal, other->normal) > 0.7F) +
                static_cast<int>(std::abs(Dot(own.normal, other->place - own.place)) <
                                 2 * own.width) ==
            2;
        const float weight = (alike ? 1 : kElsewhere) * (std::abs(i) == kMargin ? 0.5F : 1) *
                             (std::abs(j) == kMargin ? 0.5F : 1);
        blocked += weight * static_cast<float>(other->is_blocked);
        all += weight;
      }
    }
    return Lerp(grain.light.open, grain.light.shut, blocked / all);
  }

 private:
  static constexpr int kMargin = 2, kSide = kTile + 2 * kMargin;
  struct Grain {
    render::Light light;
    render::Shadows shadows;
    std::optional<render::Glance> glance;
  };

  static size_t Index(int x, int y) { return size_t{kSide} * (y + kMargin) + (x + kMargin); }

  std::vector<Grain> grains_ = std::vector<Grain>(size_t{kSide} * kSide);
};

// A film-like shoulder, then sRGB.
uint8_t Develop(float radiance) {
  const float v = std::max(radiance, 0.0F);
  return ColorByte(v * (1 + v) / (1 + v + v * v));
}

}  // namespace

View WalkedUp(View view, const RayCaster& caster, float distance) {
  constexpr int kGlances = 400;
  const Vec3 forward = Normalize(view.target - view.eye);
  const Vec3 right = Normalize(Cross(forward, kUp), {1, 0, 0}), up = Cross(right, forward);
  for (int i = 0; i < kGlances; ++i) {
    // A spiral, outward from the middle.
    const Vec3 aside = Compass(137.5F * static_cast<float>(i)) *
                       (std::sqrt(static_cast<float>(i) / kGlances) * view.field_of_view / 100);
    const Vec3 way = Normalize(forward + right * aside.x + up * aside.z);
    const auto hit = caster.Cast(view.eye, way);
    if (!hit) continue;
    view.target = view.eye + way * hit->distance;
    view.eye = view.target - way * std::min(distance, hit->distance);
    if (view.lamps.empty()) break;
    // In the dark, the first lamp is carried along, and turned down.
    const float reach = Length(view.target - view.eye);
    view.lamps[0] = {view.eye + (right * 0.4F + up * 0.25F) * reach,
                     Vec3{0.4F, 0.37F, 0.32F} * (Square(reach) + Square(2 * view.shade_reach))};
    break;
  }
  return view;
}

Picture Render(const Shape& shape, const RayCaster& caster, const Surface& surface,
               const View& view, int width, int height, const Context& context) {
  const Camera camera(view, width, height);
  // The materials need be no finer than the pixels on the nearest rock.
  constexpr int kScouts = 9;
  float nearest = kInfinity;
  for (int i = 0; i < kScouts * kScouts; ++i) {
    const Vec3 at = ToVec3({i % kScouts, i / kScouts, 0}) / (kScouts - 1) * camera.size;
    if (const auto hit = caster.Cast(view.eye, camera.Through(at)))
      nearest = std::min(nearest, hit->distance);
  }
  const float footprint =
      camera.pixel * (nearest < kInfinity ? nearest : Length(view.target - view.eye));
  const Skin skin(surface, [&](const Material& material) { return SideFor(material, footprint); });
  skin.Prepare(shape.mesh, context);
  const render::Stage stage(shape, caster, skin, view, context);

  Picture picture = {width, height, std::vector<uint8_t>(size_t{3} * width * height)};
  const int across = (width + kTile - 1) / kTile, down = (height + kTile - 1) / kTile;
  context.ParallelFor(static_cast<size_t>(across) * down, 1, [&](int tile) {
    const Int3 corner = {tile % across * kTile, tile / across * kTile};
    const Int3 size = {std::min(kTile, width - corner.x), std::min(kTile, height - corner.y)};
    const Film film(stage, camera, corner, size);
    for (int y = 0; y < size.y; ++y) {
      for (int x = 0; x < size.x; ++x) {
        const Vec3 light = film.At(x, y);
        const size_t index = static_cast<size_t>(corner.y + y) * width + corner.x + x;
        for (int c = 0; c < 3; ++c) picture.bytes[3 * index + c] = Develop(light[c]);
      }
    }
  });
  return picture;
}

}  // namespace lithogen
