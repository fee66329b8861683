#include "core/render/integrator.h"

#include "core/render/brdf.h"

namespace lithogen::render {
namespace {

constexpr float kFootprint = 0.8F;  // The width of the texture filter, in pixels.
constexpr Vec3 kDarkness = {0.004F, 0.004F, 0.005F};
// The light of the second and later bounces, as a fraction of the sun's, and in a cave.
constexpr float kLaterBounces = 0.26F;
constexpr Vec3 kGlow = {0.008F, 0.008F, 0.01F};
constexpr float kLeafTranslucency = 0.35F;
// Of a translucent stone: the share of its light that has been under its surface, and how much of
// that reaches the terminator.
constexpr float kSubsurfaceShare = 0.4F, kWrap = 0.3F;

// A longer path through a stone saturates its colour.
Vec3 Deepened(Vec3 color) {
  constexpr float kSaturation = 0.6F;  // At 1, the ratios of the channels are squared.
  return color * Lerp(Splat(1), color / Larger(MaxComponent(color), 1e-4F), kSaturation);
}

Box BoundsOf(const RenderScene& scene) {
  Box box;
  for (const Asset::Part& part : scene.meshes) {
    for (const Vec3 p : part.mesh->positions) box.Add(p);
  }
  return box;
}

std::optional<float> PlaneLevel(const RenderScene& scene, const Box& box) {
  if (scene.view.sea_level) return scene.view.sea_level;
  if (!scene.view.lamps.empty() || scene.has_surroundings) return std::nullopt;
  return scene.view.ground_level.value_or(box.low.y - 1e-3F * Length(box.Size()));
}

Vec3 Interpolate(const std::vector<Vec3>& values, const Triangle& t, Vec3 weights) {
  return values[t[0]] * weights.x + values[t[1]] * weights.y + values[t[2]] * weights.z;
}

}  // namespace

Integrator::Integrator(const RenderScene& scene, const RayCaster& caster,
                       const MaterialSampler& sampler, const Context& context)
    : scene_(scene),
      view_(scene.view),
      caster_(caster),
      sampler_(sampler),
      context_(context),
      atmosphere_(view_.to_sun, view_.eye, view_.target),
      box_(BoundsOf(scene)),
      plane_level_(PlaneLevel(scene, box_)) {}

void Integrator::SamplePixel(const std::array<Vec3, kSamples>& directions,
                             PixelState& pixel) const {
  const auto hits = caster_.Cast(view_.eye, directions);
  SplitRadiance sum;
  const int count =
      NeedsOneSample(hits, {view_.eye, directions[0], 0, kSamples}, pixel) ? 1 : kSamples;
  for (int i = 0; i < count; ++i) {
    const SplitRadiance light =
        Radiance({view_.eye, directions[i], i, kSamples / count}, hits[i], pixel);
    sum.direct += light.direct / static_cast<float>(count);
    sum.albedo += light.albedo / static_cast<float>(count);
  }
  pixel.result.light = sum;
}

const Asset::Part& Integrator::PartOf(const RayCaster::Hit& hit) const {
  return (hit.instance != nullptr ? scene_.scatter.prototypes.parts : scene_.meshes)[hit.mesh];
}

float Integrator::DistanceToPlane(Vec3 from, Vec3 direction) const {
  return plane_level_ && direction.y < 0 && from.y > *plane_level_
             ? (*plane_level_ - from.y) / direction.y
             : kInfinity;
}

// Whether one sample can stand for all: on a smooth face, in the sky, or on the near plane.
bool Integrator::NeedsOneSample(const std::array<Hit, kSamples>& hits, const Ray& ray,
                                const PixelState& pixel) const {
  constexpr float kMinCosine = 0.7F;
  const Hit& first = hits[0];
  const float to_plane = DistanceToPlane(ray.from, ray.direction);
  const auto is_hidden = [&](const Hit& hit) { return !hit || hit->distance > to_plane; };
  if (is_hidden(first))
    return std::ranges::all_of(hits, is_hidden) && std::abs(ray.direction.y) > 4 * pixel.angle;
  const Mesh& mesh = *PartOf(*first).mesh;
  const auto facing = [&](uint32_t t) { return Normalize(mesh.AreaNormal(mesh.triangles[t])); };
  const float reach = 8 * pixel.angle * first->distance;
  return std::ranges::all_of(hits, [&](const Hit& hit) {
    return !is_hidden(hit) && hit->mesh == first->mesh && hit->instance == first->instance &&
           (hit->triangle == first->triangle ||
            (std::abs(hit->distance - first->distance) < reach &&
             Dot(facing(hit->triangle), facing(first->triangle)) > kMinCosine));
  });
}

SplitRadiance Integrator::Radiance(const Ray& ray, const Hit& hit, PixelState& pixel) const {
  constexpr float kBackdropFade = 25;  // In sizes of the rock.
  const float to_plane = DistanceToPlane(ray.from, ray.direction);
  const bool on_mesh = hit && hit->distance <= to_plane;
  if (!view_.lamps.empty())
    return on_mesh ? Shade(FineSurfel(ray, *hit, pixel.angle), ray, pixel)
                   : SplitRadiance{kDarkness, {}};
  if (!on_mesh && to_plane == kInfinity) return {atmosphere_.SkyWithClouds(ray.direction), {}};
  const float distance = on_mesh ? hit->distance : to_plane;
  const Vec3 place = ray.from + ray.direction * distance;
  const SplitRadiance light =
      on_mesh ? Shade(FineSurfel(ray, *hit, pixel.angle), ray, pixel)
      : view_.sea_level
          ? ShadeSea(place, ray, pixel)
          : Shade({place + kUp * (1e-5F * distance), kUp, {view_.ground_color, kUp, 1}}, ray,
                  pixel);
  const Vec3 clear = on_mesh || view_.sea_level
                         ? atmosphere_.Transmittance(distance)
                         : Splat(1 / (1 + distance / (kBackdropFade * Length(box_.Size()))));
  return {light.direct * clear + atmosphere_.Haze(ray.direction) * (Splat(1) - clear),
          light.albedo * clear};
}

Integrator::Surfel Integrator::CoarseSurfel(Vec3 from, Vec3 direction, const RayCaster::Hit& hit,
                                            float angle) const {
  const Asset::Part& part = PartOf(hit);
  const Mesh& mesh = *part.mesh;
  const Shading& shading = *part.primitives[0].shading;
  const Triangle& t = mesh.triangles[hit.triangle];
  Vec3 normal =
      Normalize(Interpolate(shading.normals, shading.TrianglesOf(mesh)[hit.triangle], hit.weights));
  if (hit.instance != nullptr) normal = hit.instance->rotation(normal);
  // A user's mesh may be open.
  if (sampler_.surface().has_own_uvs() && Dot(mesh.AreaNormal(t), direction) > 0) normal = -normal;
  const Vec3 place = from + direction * hit.distance;
  // The bias of shadow rays clears the rounding of floats, and stays under a pixel if it can.
  constexpr float kBiasPixels = 0.3F;
  const float bias = std::max(kBiasPixels * angle * Length(place - view_.eye),
                              4e-7F * MaxComponent(Abs(place) + Abs(view_.eye)));
  return {place + (normal - direction) * bias,
          normal,
          {Interpolate(mesh.colors, t, hit.weights), normal, 1},
          hit.instance != nullptr && mesh.bindings.empty()};
}

Integrator::Surfel Integrator::FineSurfel(const Ray& ray, const RayCaster::Hit& hit,
                                          float angle) const {
  Surfel surfel = CoarseSurfel(ray.from, ray.direction, hit, angle);
  if (surfel.is_leaf) return surfel;
  const Asset::Part& part = PartOf(hit);
  constexpr float kMinSlantCosine = 0.1F;  // It bounds the footprint at grazing angles.
  const float slant =
      std::sqrt(std::max(std::abs(Dot(surfel.normal, ray.direction)), kMinSlantCosine));
  const float footprint = kFootprint * angle * Length(surfel.place - view_.eye) / slant;
  if (hit.instance != nullptr) {
    surfel.material = sampler_.Blended(
        MaterialBlend::Of(part.mesh->bindings[0], surfel.material.color),
        ray.from + ray.direction * hit.distance, surfel.normal, footprint, context_);
  } else {
    surfel.material = sampler_.At(ViewOfPart(part), hit.triangle, hit.weights, footprint, context_);
    if (sampler_.surface().has_own_uvs() && Dot(surfel.material.normal, surfel.normal) < 0)
      surfel.material.normal = -surfel.material.normal;
  }
  if (hit.instance == nullptr && scene_.has_surroundings)
    AddDistantDetail(part.mesh->bindings[part.mesh->triangles[hit.triangle][0]], footprint, surfel);
  if (!view_.lamps.empty() && !part.mesh->bindings.empty()) {
    surfel.translucency = sampler_.surface()
                              .bindings[part.mesh->bindings[part.mesh->triangles[hit.triangle][0]]]
                              .translucency;
  }
  if (view_.sea_level) Wet(surfel);
  return surfel;
}

// From afar, a material's features are under a pixel, and the mesh has none under several. Rock is
// about equally rough at all scales, so enlarged copies of the material fill that gap.
void Integrator::AddDistantDetail(uint32_t binding, float footprint, Surfel& surfel) const {
  constexpr float kPixelsPerRepeat = 170, kOctaves = 2, kStrength = 0.8F;
  constexpr float kLevelBump = 0.35F;  // The share of the copies' relief that level ground gets.
  const MaterialSet& materials = sampler_.surface();
  const float size = materials.materials[materials.bindings[binding].cap].size;
  const float level = std::log2(kPixelsPerRepeat * footprint / size) / kOctaves;
  MaterialSample& material = surfel.material;
  for (int copy = std::max(Floor(level), 1); static_cast<float>(copy) < level + 1; ++copy) {
    const float scale = std::exp2(kOctaves * static_cast<float>(copy));
    const float share =
        kStrength * std::sqrt(Saturate(1 - std::abs(level - static_cast<float>(copy))));
    // The grey keeps the colour under the texture's headroom.
    constexpr float kGrey = 0.25F;
    const MaterialSample large =
        sampler_.Blended(MaterialBlend::Of(binding, Splat(kGrey)), surfel.place / scale,
                         surfel.normal, footprint / scale, context_);
    material.color = material.color * Lerp(Splat(1), large.color / kGrey, share);
    material.normal =
        Normalize(material.normal + (large.normal - surfel.normal) *
                                        (share * Saturate(kLevelBump + 2 * (1 - surfel.normal.y))));
  }
}

SplitRadiance Integrator::Shade(const Surfel& surfel, const Ray& ray, PixelState& pixel) const {
  // A crown is filtered as a whole, as if it faced the eye and were this many pixels deep.
  constexpr float kCrownDepth = 8;
  const MaterialSample& material = surfel.material;
  PixelResult& result = pixel.result;
  if (result.guide.width == 0) {
    if (pixel.bounces) {
      const Vec3 direction = pixel.disc.Around(surfel.normal),
                 light = Incoming(surfel.place, direction, pixel);
      result.indirect = {light, direction * Luminance(light), 1};
    }
    result.guide = {surfel.place, surfel.is_leaf ? -ray.direction : surfel.normal,
                    (surfel.is_leaf ? kCrownDepth : 1) * pixel.angle *
                        Larger(Length(surfel.place - view_.eye), 1e-6F)};
    result.bump = (material.normal - surfel.normal) * (static_cast<float>(ray.count) / kSamples);
  }
  if (!view_.lamps.empty()) return {Lamplight(surfel, ray, pixel), material.color};
  const float cosine = Saturate(-Dot(ray.direction, material.normal));
  const Vec3 mirrored = ray.direction + material.normal * (2 * cosine);
  constexpr float kHorizonBlur = 0.1F;  // The sine of the reflection's elevation, each way.
  constexpr float kMinGloss = 0.002F;   // A weaker reflectance is left out.
  const float gloss = SmoothStep(-kHorizonBlur, kHorizonBlur, mirrored.y) * FresnelSchlick(cosine) *
                      Square(1 - material.roughness);
  // The reflected sky is dimmed as the diffuse light is.
  const Vec3 sheen =
      gloss > kMinGloss ? atmosphere_.Sky(mirrored) / atmosphere_.skylight() * gloss : Vec3{};
  return {Sunlight(surfel, ray, pixel), material.color + sheen};
}

float Integrator::ReuseRadius(Vec3 point, const PixelState& pixel) const {
  return 5 * pixel.angle * Length(point - view_.eye);
}

// Where a pixel's neighbours agree, and lie on the same rock, it sends no ray.
template <typename Ask>
bool Integrator::IsLit(int light, Vec3 point, bool faces_it, PixelState& pixel,
                       const Ask& is_blocked) const {
  const auto& [lit, dark, places] = pixel.around;
  const bool known =
      ((lit ^ dark) >> light & 1) != 0 &&
      MaxComponent(Max(places.high - point, point - places.low)) < ReuseRadius(point, pixel);
  const bool is_lit = faces_it && (known ? (lit >> light & 1) != 0 : !is_blocked());
  (is_lit ? pixel.own.lit : pixel.own.dark) |= 1 << light;
  pixel.own.places.Add(point);
  return is_lit;
}

Vec3 Integrator::Sunlight(const Surfel& surfel, const Ray& ray, PixelState& pixel) const {
  const Vec3 to_sun = view_.to_sun;
  const float reuse_radius = ReuseRadius(surfel.place, pixel), facing = Dot(surfel.normal, to_sun);
  // A leaf must not shade itself.
  const Vec3 point = surfel.place + to_sun * (surfel.is_leaf ? reuse_radius / 2 : 0);
  float share = 0;
  for (int i = ray.first; i < ray.first + ray.count; ++i) {
    const auto in_shadow = [&] {
      return pixel.sun.IsBlocked(point, reuse_radius, [&] {
        return caster_.IsBlocked(
            point, to_sun + pixel.disc.Across(to_sun, i) * Atmosphere::kSunRadius, kInfinity);
      });
    };
    if (IsLit(0, point, surfel.is_leaf || facing > 0, pixel, in_shadow))
      share += 1 / static_cast<float>(ray.count);
  }
  if (share == 0) return {};
  if (scene_.has_surroundings) share *= atmosphere_.CloudShadow(point);
  return atmosphere_.sunlight() * share *
         (surfel.is_leaf ? surfel.material.color * Lerp(kLeafTranslucency, 1.0F, Saturate(facing))
                         : EvaluateBrdf(surfel.material, to_sun, ray.direction));
}

// A lamp has a width, so the rock beside it does not burn out.
Vec3 Integrator::LampIntensity(const Lamp& lamp, float distance) const {
  return lamp.intensity / (Square(distance) + Square(view_.lamp_radius));
}

// The light that comes through a thin part from a lamp behind it, by the Beer-Lambert law.
Vec3 Integrator::Subsurface(const Surfel& surfel, const Lamp& lamp) const {
  constexpr float kMaxPath = 4;     // In lengths of `translucency`.
  constexpr float kRayBias = 0.1F;  // In the same.
  const float distance = Length(lamp.position - surfel.place),
              bias = kRayBias * surfel.translucency;
  const Vec3 to_lamp = (lamp.position - surfel.place) / distance;
  const Hit front = caster_.Cast(surfel.place, -surfel.normal, surfel.translucency);
  if (!front) return {};
  const Vec3 inside = surfel.place - surfel.normal * (front->distance + bias);
  const Hit back = caster_.Cast(inside, to_lamp, kMaxPath * surfel.translucency);
  if (!back || caster_.IsBlocked(inside + to_lamp * (back->distance + bias), to_lamp, distance))
    return {};
  return LampIntensity(lamp, distance) * Deepened(surfel.material.color) *
         (kSubsurfaceShare * std::exp(-back->distance / surfel.translucency));
}

// Each of a pixel's samples asks one lamp whether it is in sight.
Vec3 Integrator::Lamplight(const Surfel& surfel, const Ray& ray, PixelState& pixel) const {
  const Vec3 point = surfel.place;
  Vec3 light;
  for (int i = ray.first; i < ray.first + ray.count && i < std::ssize(view_.lamps); ++i) {
    const Lamp& lamp = view_.lamps[i];
    const float distance = Length(lamp.position - point);
    const Vec3 to_lamp = (lamp.position - point) / distance;
    const auto in_shadow = [&] { return caster_.IsBlocked(point, to_lamp, distance); };
    const float facing = Dot(surfel.normal, to_lamp);
    if (surfel.translucency > 0 && facing <= 0) light += Subsurface(surfel, lamp);
    if (!IsLit(i, point, facing > 0, pixel, in_shadow)) continue;
    const Vec3 reflected = EvaluateBrdf(surfel.material, to_lamp, ray.direction),
               color = surfel.material.color;
    // Light that scatters within the stone ignores its fine relief, and wraps toward the shade.
    light += LampIntensity(lamp, distance) *
             (surfel.translucency > 0
                  ? reflected * (1 - kSubsurfaceShare) +
                        Deepened(color) * (kSubsurfaceShare * Lerp(kWrap, 1.0F, facing))
                  : reflected);
  }
  return light * (kSamples / static_cast<float>(ray.count));
}

Vec3 Integrator::Incoming(Vec3 from, Vec3 direction, const PixelState& pixel) const {
  constexpr float kSeaAlbedo = 0.06F;
  constexpr float kShortOfPlane = 0.999F;  // A share of the distance, so the point lies above it.
  // The share of the skylight that reaches a wall, and what facing up adds to it.
  constexpr float kWallSkylight = 0.4F, kUpwardSkylight = 0.25F;
  const float to_plane = DistanceToPlane(from, direction);
  const Hit hit = caster_.Cast(from, direction, to_plane);
  if (!hit && !view_.lamps.empty()) return kDarkness;
  if (!hit && to_plane == kInfinity) return atmosphere_.Sky(direction);
  const Surfel surfel =
      hit ? CoarseSurfel(from, direction, *hit, pixel.angle)
          : Surfel{from + direction * (kShortOfPlane * to_plane),
                   kUp,
                   {view_.sea_level ? Splat(kSeaAlbedo) : view_.ground_color, kUp, 1}};
  const Vec3 albedo = surfel.material.color;
  if (view_.lamps.empty()) {
    const float facing = Dot(surfel.normal, view_.to_sun);
    const bool is_lit = facing > 0 && !caster_.IsBlocked(surfel.place, view_.to_sun, kInfinity);
    // What it sees of the sky and of lit ground is a guess.
    return albedo *
           (atmosphere_.sunlight() * (Splat(is_lit ? facing : 0) + albedo * kLaterBounces) +
            atmosphere_.skylight() * (kWallSkylight + kUpwardSkylight * surfel.normal.y));
  }
  // One shadow ray goes to a lamp that is chosen by its light there.
  std::array<float, kSamples> sums = {};
  float total = 0;
  Vec3 unshadowed, ambient;
  for (size_t i = 0; i < view_.lamps.size(); ++i) {
    const Vec3 offset = view_.lamps[i].position - surfel.place;
    const Vec3 light = LampIntensity(view_.lamps[i], Length(offset));
    ambient += light;
    unshadowed += light * Saturate(Dot(surfel.normal, Normalize(offset)));
    sums[i] = total = Luminance(unshadowed);
  }
  size_t chosen = 0;
  while (sums[chosen] < total * (static_cast<float>(pixel.disc.index()) + 0.5F) / kSamples)
    ++chosen;
  const Vec3 offset = view_.lamps[chosen].position - surfel.place;
  const bool is_lit =
      total > 0 && !caster_.IsBlocked(surfel.place, Normalize(offset), Length(offset));
  return albedo * ((is_lit ? unshadowed : Vec3{}) + ambient * albedo * (kLaterBounces / 3) + kGlow);
}

}  // namespace lithogen::render
