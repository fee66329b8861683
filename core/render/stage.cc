#include "core/render/stage.h"

#include "core/base/noise.h"

namespace lithogen::render {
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

Light Mixed(const Light& light, Vec3 other, float share) {
  return {Lerp(light.open, other, share), Lerp(light.shut, other, share)};
}

}  // namespace

Stage::Stage(const Shape& shape, const RayCaster& caster, const Skin& skin, const View& view,
             const Context& context)
    : shape_(shape),
      caster_(caster),
      skin_(skin),
      view_(view),
      context_(context),
      box_(Bounds(shape.mesh)),
      size_(Length(box_.Size())) {}

Light Stage::Expose(const std::array<Vec3, kSamples>& directions, Pixel& pixel) const {
  const auto hits = caster_.Cast(view_.eye, directions);
  if (const Ray whole = {view_.eye, directions[0], 0, kSamples}; IsOneFace(hits, whole, pixel))
    return Radiance(whole, hits[0], pixel);
  Light sum;
  for (int i = 0; i < kSamples; ++i) {
    const Light light = Radiance({view_.eye, directions[i], i, 1}, hits[i], pixel);
    sum = {sum.open + light.open / kSamples, sum.shut + light.shut / kSamples};
  }
  return sum;
}

float Stage::ToPlain(const Ray& ray) const {
  const float level =
      view_.sea_level.value_or(view_.plain_level.value_or(box_.low.y - 1e-3F * size_));
  return ray.direction.y < 0 && view_.lamps.empty() ? (level - ray.from.y) / ray.direction.y
                                                    : kInfinity;
}

// Whether one sample can stand for all: on a smooth face, in the sky, or on the near plain.
bool Stage::IsOneFace(const std::array<Hit, kSamples>& hits, const Ray& ray,
                      const Pixel& pixel) const {
  constexpr float kLeastCosine = 0.9F;
  const Hit& first = hits[0];
  if (!first) {
    return std::ranges::none_of(hits, &Hit::has_value) &&
           std::abs(ray.direction.y) > 4 * pixel.angle && (ray.direction.y > 0 || !view_.sea_level);
  }
  const float reach = 3 * pixel.angle * first->distance;
  const auto facing = [&](uint32_t t) {
    return Normalize(shape_.mesh.AreaNormal(shape_.mesh.triangles[t]));
  };
  return first->distance + reach < ToPlain(ray) && std::ranges::all_of(hits, [&](const Hit& hit) {
           return hit && (hit->triangle == first->triangle ||
                          (std::abs(hit->distance - first->distance) < reach &&
                           Dot(facing(hit->triangle), facing(first->triangle)) > kLeastCosine));
         });
}

Light Stage::Radiance(const Ray& ray, const Hit& hit, Pixel& pixel) const {
  const float to_plain = ToPlain(ray);
  if (hit && hit->distance <= to_plain) return Rock(ray, *hit, pixel);
  if (!view_.lamps.empty()) return {kDarkness, kDarkness};
  if (ray.direction.y >= 0) return {Sky(ray.direction), Sky(ray.direction)};
  const Vec3 point = ray.from + ray.direction * to_plain;
  const Light near = view_.sea_level ? Sea(point, ray, pixel)
                                     : Daylight(point, kUp, {Plain(point), kUp, 1}, ray, pixel);
  return Mixed(near, kHaze, 1 - 1 / (1 + to_plain / (60 * size_)));
}

// Patches at the scale of the scene, and grain that fades before it would alias.
Vec3 Stage::Plain(Vec3 point) const {
  const Vec3 q = Min(Max(point * (6 / size_), Splat(-1e5F)), Splat(1e5F));
  const float far = Length(point - view_.eye) / size_,
              patches = FractalNoise(q, 2, 5) * SmoothStep(12, 2, far);
  const float grain = far < 3 ? FractalNoise(q * 14, 2, 7) * SmoothStep(3, 1, far) : 0;
  return view_.plain_color * (Splat(1 + 0.16F * grain) + Vec3{0.2F, 0.14F, 0.1F} * patches);
}

Light Stage::Rock(const Ray& ray, const RayCaster::Hit& hit, Pixel& pixel) const {
  const Vec3 direction = ray.direction, place = ray.from + direction * hit.distance;
  Vec3 normal;
  for (int i = 0; i < 3; ++i)
    normal += shape_.shading.normals[shape_.shading.TrianglesOf(shape_.mesh)[hit.triangle][i]] *
              hit.weights[i];
  normal = Normalize(normal);
  const float slant = std::sqrt(std::max(std::abs(Dot(normal, direction)), 0.1F));
  Look look =
      skin_.At(shape_, hit.triangle, LayOut(skin_.surface(), shape_, hit.triangle), hit.weights,
               kFootprint * pixel.angle * Length(place - view_.eye) / slant, context_);
  // A user's mesh may be open.
  if (skin_.surface().has_own_uvs() &&
      Dot(shape_.mesh.AreaNormal(shape_.mesh.triangles[hit.triangle]), direction) > 0) {
    normal = -normal;
    look.normal = -look.normal;
  }
  const Vec3 point = place + (normal - direction) * (1e-4F * size_);
  if (!view_.lamps.empty()) return Lamplight(point, normal, look, ray, pixel);
  return Mixed(Daylight(point, normal, look, ray, pixel), kHaze, 0.004F * hit.distance / size_);
}

float Stage::Nearness(Vec3 point, const Pixel& pixel) const {
  return 5 * pixel.angle * Length(point - view_.eye);
}

// Where a pixel's neighbours agree, and lie on the same rock, it sends no ray.
template <typename Ask>
bool Stage::IsLit(int light, Vec3 point, bool faces_it, Pixel& pixel, const Ask& is_blocked) const {
  const auto& [lit, dark, places] = pixel.around;
  const bool known =
      ((lit ^ dark) >> light & 1) != 0 &&
      MaxComponent(Max(places.high - point, point - places.low)) < Nearness(point, pixel);
  const bool is_lit = faces_it && (known ? (lit >> light & 1) != 0 : !is_blocked());
  (is_lit ? pixel.own.lit : pixel.own.dark) |= 1 << light;
  pixel.own.places.Add(point);
  return is_lit;
}

void Stage::LookUp(Vec3 point, Vec3 normal, Pixel& pixel) const {
  if (pixel.glance) return;
  pixel.glance = {point, normal, pixel.angle * Length(point - view_.eye),
                  caster_.IsBlocked(point, pixel.disc.Around(normal), view_.shade_reach)};
}

Light Stage::Daylight(Vec3 point, Vec3 normal, const Look& look, const Ray& ray,
                      Pixel& pixel) const {
  LookUp(point, normal, pixel);
  const float nearness = Nearness(point, pixel);
  float share = 0;
  for (int i = ray.first; i < ray.first + ray.count; ++i) {
    const auto in_shadow = [&] {
      return pixel.sun.IsBlocked(point, nearness, [&] {
        return caster_.IsBlocked(
            point, view_.to_sun + pixel.disc.Across(view_.to_sun, i) * kSunRadius, kInfinity);
      });
    };
    if (IsLit(0, point, Dot(normal, view_.to_sun) > 0, pixel, in_shadow))
      share += 1 / static_cast<float>(ray.count);
  }
  const Vec3 sun =
      share > 0 ? kSunlight * Reflected(look, view_.to_sun, ray.direction) * share : Vec3{};
  const float cosine = Saturate(-Dot(ray.direction, look.normal)), tilt = look.normal.y - normal.y;
  const Vec3 mirrored = ray.direction + look.normal * (2 * cosine);
  const Vec3 sky = look.color * kSkylight * (0.75F + 0.25F * normal.y + 0.6F * tilt) +
                   Sky(mirrored) * (SmoothStep(-0.1F, 0.1F, mirrored.y) * Fresnel(cosine) *
                                    Square(1 - look.roughness));
  // What is handed on comes mostly from the sunlit ground, so relief still shows in the shade.
  const Vec3 neighbours = Lerp(look.color, Splat(look.color.y), 0.45F);
  return {sun + sky, sun + kSunlight * look.color * neighbours * (kBounce * (1 - 0.5F * tilt))};
}

// Each of a pixel's samples asks one lamp whether it is in sight.
Light Stage::Lamplight(Vec3 point, Vec3 normal, const Look& look, const Ray& ray,
                       Pixel& pixel) const {
  LookUp(point, normal, pixel);
  Vec3 light;
  for (int i = ray.first; i < ray.first + ray.count && i < std::ssize(view_.lamps); ++i) {
    const Lamp& lamp = view_.lamps[i];
    const float distance = Length(lamp.position - point);
    const Vec3 to_lamp = (lamp.position - point) / distance;
    const auto in_shadow = [&] { return caster_.IsBlocked(point, to_lamp, distance); };
    if (!IsLit(i, point, Dot(normal, to_lamp) > 0, pixel, in_shadow)) continue;
    // A lamp is as wide as `shade_reach`, so the rock beside it does not burn out.
    light += lamp.intensity * Reflected(look, to_lamp, ray.direction) /
             (Square(distance) + Square(2 * view_.shade_reach));
  }
  light = light * (kSamples / static_cast<float>(ray.count));
  const Vec3 glow = look.color * kGlow;
  return {light + glow, light + glow * look.color};
}

Light Stage::Sea(Vec3 point, const Ray& ray, Pixel& pixel) const {
  const Vec3 direction = ray.direction;
  const Vec3 q = Min(Max(point * (30 / size_), Splat(-1e6F)), Splat(1e6F));
  const Vec3 tilt = {FractalNoise(q, 2, 1), 0, FractalNoise(q, 2, 3)};
  const Vec3 normal = Normalize(kUp + tilt * 0.08F - direction * 0.07F);
  const float cosine = Saturate(-Dot(direction, normal));
  Vec3 mirrored = direction + normal * (2 * cosine);
  mirrored.y = std::abs(mirrored.y);
  const float fresnel = 0.03F + 0.8F * Square(Square(1 - cosine)) * (1 - cosine);
  return Mixed(
      Radiance({point, mirrored, ray.first, ray.count}, caster_.Cast(point, mirrored), pixel),
      kSeaColor, 1 - fresnel);
}

}  // namespace lithogen::render
