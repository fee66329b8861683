#include "core/render/renderer.h"

#include <utility>

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen {
namespace {

// Radiances, such that a white face toward the sun comes out near 3.
constexpr Vec3 kSunlight = {2.9F, 2.6F, 2.15F};
constexpr Vec3 kSkylight = {0.62F, 0.74F, 0.98F};
constexpr Vec3 kZenith = {0.13F, 0.3F, 0.8F}, kHaze = {0.76F, 0.87F, 1.05F};
constexpr Vec3 kSeaColor = {0.012F, 0.045F, 0.06F};
constexpr Vec3 kDarkness = {0.012F, 0.011F, 0.012F}, kGlow = {0.13F, 0.1F, 0.075F};
constexpr float kSunRadius = 0.025F;  // In radians; wider than the real one, for soft shadows.
constexpr float kBounce = 0.55F;      // How much of the sun a blocked patch of sky hands on.
constexpr float kFootprint = 0.8F;    // In pixels: how much of a material one sample takes in.

// A rotated grid of four samples in each pixel.
constexpr std::array<std::array<float, 2>, 4> kSamples = {
    {{0.375F, 0.125F}, {0.625F, 0.875F}, {0.875F, 0.375F}, {0.125F, 0.625F}}};

// Where a sample falls on the unit disc. A pixel's four samples take a quarter of the turn and of
// the area each, and neighbouring pixels fall between them, so the grain is fine.
class DiscSample {
 public:
  DiscSample(int x, int y) {
    // Irrational steps spread the phases evenly.
    const auto phase = [&](double a, double b) {
      const double v = a * x + b * y;
      return static_cast<float>(v - std::floor(v));
    };
    const float turn = 2 * kPi * phase(0.7548777, 0.5698403);
    cosine_ = std::cos(turn);
    sine_ = std::sin(turn);
    area_ = phase(0.4142136, 0.7320508) / 4;
  }

  // Goes on to the pixel's next sample. The first two lie opposite each other.
  void Advance() {
    constexpr std::array<float, 3> kRingSteps = {0.75F, -0.25F, -0.25F};
    area_ += kRingSteps[index_++];
    if (index_ == 2) cosine_ = -std::exchange(sine_, cosine_);
    if (index_ != 2) cosine_ = -cosine_, sine_ = -sine_;
  }

  int index() const { return index_; }

  Vec3 Across(Vec3 axis) const {
    const Vec3 side = Perpendicular(axis);
    return (side * cosine_ + Cross(axis, side) * sine_) * std::sqrt(area_);
  }

  // Weighted by its cosine with `normal`.
  Vec3 Around(Vec3 normal) const {
    return Across(normal) + normal * std::sqrt(Larger(1 - area_, 0));
  }

 private:
  int index_ = 0;
  float area_, cosine_, sine_;
};

// Whether the rays of one kind that a pixel has sent were blocked. Once two agree, the samples
// that lie near them send none.
class Poll {
 public:
  template <typename Ask>
  bool IsBlocked(Vec3 point, float nearness, const Ask& ask) {
    if (asked_ == 2 && blocked_ != 1 && LengthSquared(point - place_) < Square(nearness))
      return blocked_ == 2;
    const bool blocked = ask();
    ++asked_;
    blocked_ += blocked ? 1 : 0;
    place_ = point;
    return blocked;
  }

 private:
  int asked_ = 0, blocked_ = 0;
  Vec3 place_;
};

struct Pixel {
  DiscSample sample;
  float angle;  // Its width, in radians.
  Poll sun = {}, sky = {};
  // The surface at the last sample, which serves for the next on the same triangle.
  uint32_t triangle = UINT32_MAX;
  Look look = {};
};

Vec3 Sky(Vec3 direction) { return Lerp(kHaze, kZenith, std::sqrt(Saturate(2.2F * direction.y))); }

// The share of light that a smooth face mirrors, at this cosine with its normal (Schlick, 1994).
float Fresnel(float cosine) { return 0.04F + 0.96F * Square(Square(1 - cosine)) * (1 - cosine); }

// What the face gives back of a light, in all: by its colour, and as a GGX highlight.
Vec3 Reflected(const Look& look, Vec3 to_light, Vec3 direction) {
  constexpr float kSharpest = 0.035F;  // The lights are not points.
  const Vec3 half = Normalize(to_light - direction);
  const float width = Square(std::max(Square(look.roughness), kSharpest));
  const float lobe = width / Square(Square(Saturate(Dot(look.normal, half))) * (width - 1) + 1);
  const float cosine = std::max(Dot(to_light, half), 0.3F);
  return (look.color + Splat(lobe * Fresnel(cosine) / (4 * Square(cosine)))) *
         Saturate(Dot(look.normal, to_light));
}

// The mesh, standing on an endless plain or in the sea.
class Stage {
 public:
  Stage(const Shape& shape, const RayCaster& caster, const Skin& skin, const View& view,
        const Context& context)
      : shape_(shape),
        caster_(caster),
        skin_(skin),
        view_(view),
        context_(context),
        box_(Bounds(shape.mesh)),
        size_(Length(box_.Size())) {}

  // The mean light that comes to the eye against the four `directions`.
  Vec3 Expose(const std::array<Vec3, 4>& directions, Pixel pixel) const {
    const auto hits = caster_.Cast(view_.eye, directions);
    Vec3 sum;
    for (int i = 0; i < 4; ++i) {
      if (i > 0) pixel.sample.Advance();
      sum += Radiance(view_.eye, directions[i], hits[i], pixel);
    }
    return sum / 4;
  }

 private:
  Vec3 Radiance(Vec3 from, Vec3 direction, const std::optional<RayCaster::Hit>& hit,
                Pixel& pixel) const {
    const float level =
        view_.sea_level.value_or(view_.plain_level.value_or(box_.low.y - 1e-3F * size_));
    const float to_plain =
        direction.y < 0 && view_.lamps.empty() ? (level - from.y) / direction.y : kInfinity;
    if (hit && hit->distance <= to_plain) {
      return Rock(from, direction, *hit, pixel);
    }
    if (!view_.lamps.empty()) return kDarkness;
    if (direction.y >= 0) return Sky(direction);
    const Vec3 point = from + direction * to_plain;
    const Vec3 near = view_.sea_level
                          ? Sea(point, direction, pixel)
                          : Daylight(point, kUp, {Plain(point), kUp, 1}, direction, pixel);
    return Lerp(kHaze, near, 1 / (1 + to_plain / (60 * size_)));
  }

  // Patches at the scale of the scene, and grain that fades before it would alias.
  Vec3 Plain(Vec3 point) const {
    const Vec3 q = Min(Max(point * (6 / size_), Splat(-1e5F)), Splat(1e5F));
    const float far = Length(point - view_.eye) / size_,
                patches = FractalNoise(q, 2, 5) * SmoothStep(12, 2, far);
    const float grain = far < 3 ? FractalNoise(q * 14, 2, 7) * SmoothStep(3, 1, far) : 0;
    return view_.plain_color * (Splat(1 + 0.16F * grain) + Vec3{0.2F, 0.14F, 0.1F} * patches);
  }

  Vec3 Rock(Vec3 from, Vec3 direction, const RayCaster::Hit& hit, Pixel& pixel) const {
    Vec3 normal;
    for (int i = 0; i < 3; ++i)
      normal += shape_.shading.normals[shape_.shading.TrianglesOf(shape_.mesh)[hit.triangle][i]] *
                hit.weights[i];
    normal = Normalize(normal);
    const Vec3 place = from + direction * hit.distance;
    if (std::exchange(pixel.triangle, hit.triangle) != hit.triangle) {
      const float slant = std::sqrt(std::max(std::abs(Dot(normal, direction)), 0.1F));
      pixel.look =
          skin_.At(shape_, hit.triangle, LayOut(skin_.surface(), shape_, hit.triangle), hit.weights,
                   kFootprint * pixel.angle * Length(place - view_.eye) / slant, context_);
    }
    Look look = pixel.look;
    // A user's mesh may be open.
    if (Dot(shape_.mesh.AreaNormal(shape_.mesh.triangles[hit.triangle]), direction) > 0 &&
        skin_.surface().has_own_uvs()) {
      normal = -normal;
      look.normal = -look.normal;
    }
    const Vec3 point = place + (normal - direction) * (1e-4F * size_);
    if (!view_.lamps.empty()) return Lamplight(point, normal, look, direction, pixel);
    return Lerp(Daylight(point, normal, look, direction, pixel), kHaze,
                0.004F * hit.distance / size_);
  }

  float Nearness(Vec3 point, const Pixel& pixel) const {
    return 5 * pixel.angle * Length(point - view_.eye);
  }

  bool IsShutIn(Vec3 point, Vec3 normal, Pixel& pixel) const {
    return pixel.sky.IsBlocked(point, Nearness(point, pixel), [&] {
      return caster_.IsBlocked(point, pixel.sample.Around(normal), view_.shade_reach);
    });
  }

  // `normal` is that of the mesh, without the material's relief.
  Vec3 Daylight(Vec3 point, Vec3 normal, const Look& look, Vec3 direction, Pixel& pixel) const {
    Vec3 light;
    const Vec3 to_sun = view_.to_sun + pixel.sample.Across(view_.to_sun) * kSunRadius;
    const auto in_shadow = [&] { return caster_.IsBlocked(point, to_sun, kInfinity); };
    if (Dot(normal, to_sun) > 0 && !pixel.sun.IsBlocked(point, Nearness(point, pixel), in_shadow))
      light = kSunlight * Reflected(look, view_.to_sun, direction);
    if (IsShutIn(point, normal, pixel)) {
      // What is handed on comes mostly from the sunlit ground, so relief still shows in the shade.
      const Vec3 neighbours = Lerp(look.color, Splat(look.color.y), 0.45F);
      return light + kSunlight * look.color * neighbours *
                         (kBounce * (1 - 0.5F * (look.normal.y - normal.y)));
    }
    const float cosine = Saturate(-Dot(direction, look.normal));
    const Vec3 mirrored = direction + look.normal * (2 * cosine);
    return light +
           look.color * kSkylight * (0.75F + 0.25F * normal.y + 0.6F * (look.normal.y - normal.y)) +
           Sky(mirrored) *
               (SmoothStep(-0.1F, 0.1F, mirrored.y) * Fresnel(cosine) * Square(1 - look.roughness));
  }

  // Each of a pixel's samples asks one lamp whether it is in sight.
  Vec3 Lamplight(Vec3 point, Vec3 normal, const Look& look, Vec3 direction, Pixel& pixel) const {
    const bool shut = IsShutIn(point, normal, pixel);
    const Vec3 glow = look.color * kGlow * (shut ? look.color : Splat(1));
    if (pixel.sample.index() >= std::ssize(view_.lamps)) return glow;
    const Lamp& lamp = view_.lamps[pixel.sample.index()];
    const float distance = Length(lamp.position - point);
    const Vec3 to_lamp = (lamp.position - point) / distance;
    if (Dot(normal, to_lamp) <= 0 || caster_.IsBlocked(point, to_lamp, distance)) return glow;
    // A lamp is as wide as `shade_reach`, so the rock beside it does not burn out.
    return glow + lamp.intensity * Reflected(look, to_lamp, direction) *
                      (4 / (Square(distance) + Square(2 * view_.shade_reach)));
  }

  Vec3 Sea(Vec3 point, Vec3 direction, Pixel& pixel) const {
    const Vec3 q = Min(Max(point * (30 / size_), Splat(-1e6F)), Splat(1e6F));
    const Vec3 tilt = {FractalNoise(q, 2, 1), 0, FractalNoise(q, 2, 3)};
    const Vec3 normal = Normalize(kUp + tilt * 0.08F - direction * 0.07F);
    const float cosine = Saturate(-Dot(direction, normal));
    Vec3 mirrored = direction + normal * (2 * cosine);
    mirrored.y = std::abs(mirrored.y);
    const float fresnel = 0.03F + 0.8F * Square(Square(1 - cosine)) * (1 - cosine);
    return Lerp(kSeaColor, Radiance(point, mirrored, caster_.Cast(point, mirrored), pixel),
                fresnel);
  }

  const Shape& shape_;
  const RayCaster& caster_;
  const Skin& skin_;
  const View& view_;
  const Context& context_;
  const Box box_;
  const float size_;
};

// A film-like shoulder, then sRGB.
uint8_t Develop(float radiance) {
  const float v = std::max(radiance, 0.0F);
  const float shown = v * (1 + v) / (1 + v + v * v);
  return static_cast<uint8_t>(std::lround(255 * LinearToSrgb(shown)));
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
  const Vec3 forward = Normalize(view.target - view.eye);
  const Vec3 right = Normalize(Cross(forward, kUp), {1, 0, 0}), up = Cross(right, forward);
  // A picture narrower than 16:10 sees more above and below, not less to the sides.
  const Vec3 size = ToVec3({width, height, 0});
  const float pixel =
      2 * std::tan(view.field_of_view * kPi / 360) / std::min(size.y, size.x / 1.6F);

  // The materials need be no finer than the pixels on the nearest rock.
  constexpr int kScouts = 9;
  float nearest = kInfinity;
  for (int i = 0; i < kScouts * kScouts; ++i) {
    const Vec3 at = (ToVec3({i % kScouts, i / kScouts, 0}) / (kScouts - 1) - Splat(0.5F)) * size;
    if (const auto hit =
            caster.Cast(view.eye, Normalize(forward + (right * at.x + up * at.y) * pixel)))
      nearest = std::min(nearest, hit->distance);
  }
  const float footprint = pixel * (nearest < kInfinity ? nearest : Length(view.target - view.eye));
  const Skin skin(surface, [&](const Material& material) { return SideFor(material, footprint); });
  skin.Prepare(shape.mesh, context);
  const Stage stage(shape, caster, skin, view, context);

  Picture picture = {width, height, std::vector<uint8_t>(size_t{3} * width * height)};
  constexpr int kTile = 16;
  const int across = (width + kTile - 1) / kTile, down = (height + kTile - 1) / kTile;
  context.ParallelFor(static_cast<size_t>(across) * down, 1, [&](int tile) {
    const int left = tile % across * kTile, top = tile / across * kTile;
    for (int y = top; y < std::min(top + kTile, height); ++y) {
      for (int x = left; x < std::min(left + kTile, width); ++x) {
        const size_t index = static_cast<size_t>(y) * width + x;
        const Vec3 at = ToVec3({x, y, 0}) - size / 2;
        std::array<Vec3, 4> directions;
        for (int s = 0; s < 4; ++s) {
          const Vec3 offset = right * (at.x + kSamples[s][0]) - up * (at.y + kSamples[s][1]);
          directions[s] = Normalize(forward + offset * pixel);
        }
        const Vec3 light = stage.Expose(directions, {{x, y}, pixel});
        for (int c = 0; c < 3; ++c) picture.bytes[3 * index + c] = Develop(light[c]);
      }
    }
  });
  return picture;
}

}  // namespace lithogen
