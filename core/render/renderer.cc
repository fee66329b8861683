#include "core/render/renderer.h"

#include <bit>
#include "core/base/containers.h"
#include "core/geometry/camera.h"
#include "core/render/integrator.h"
#include "core/render/irradiance_filter.h"

namespace lithogen {
namespace {

using render::kSamples;
using render::PixelResult;

constexpr int kTile = 32;       // In pixels.
constexpr int kBandRows = 768;  // So many are held in memory at once.
// A rotated grid.
constexpr std::array<Vec3, kSamples> kSamplePositions = {
    {{0.375F, 0.125F}, {0.625F, 0.875F}, {0.875F, 0.375F}, {0.125F, 0.625F}}};

// Pixels are shaded in a checkerboard order, so that the second half can reuse the shadow rays of
// the first. `out` is the tile's first pixel, in rows of `stride`.
void TraceTile(const render::Integrator& integrator, const Camera& camera, Int3 corner, Int3 size,
               PixelResult* out, size_t stride) {
  constexpr size_t kSide = kTile + 2;
  std::vector<render::LightVisibility> shadows(kSide * kSide);
  for (int color = 0; color < 2; ++color) {
    for (int y = 0; y < size.y; ++y) {
      for (int x = (y + color) % 2; x < size.x; x += 2) {
        const Int3 at = corner + Int3{x, y, 0};
        const size_t own = kSide * (y + 1) + x + 1;
        render::PixelState pixel = {{at.x, at.y}, camera.pixel, color == 0};
        for (const size_t other : {own - 1, own + 1, own - kSide, own + kSide})
          pixel.around.Add(shadows[other]);
        std::array<Vec3, kSamples> directions;
        for (int s = 0; s < kSamples; ++s)
          directions[s] = camera.Through(ToVec3(at) + kSamplePositions[s]);
        integrator.SamplePixel(directions, pixel);
        out[y * stride + x] = pixel.result;
        shadows[own] = pixel.own;
      }
    }
  }
}

// The rows from `first` up to `end`, with their indirect light filtered.
std::vector<PixelResult> TraceRows(const render::Integrator& integrator, const Camera& camera,
                                   int first, int end, const Context& context) {
  const auto width = static_cast<int>(camera.size.x);
  std::vector<PixelResult> pixels;
  Resize(pixels, static_cast<size_t>(width) * (end - first), context);
  const int across = (width + kTile - 1) / kTile, down = (end - first + kTile - 1) / kTile;
  context.ParallelFor(static_cast<size_t>(across) * down, 1, [&](int tile) {
    const Int3 corner = {tile % across * kTile, first + tile / across * kTile};
    TraceTile(integrator, camera, corner,
              {std::min(kTile, width - corner.x), std::min(kTile, end - corner.y)},
              &pixels[static_cast<size_t>(corner.y - first) * width + corner.x], width);
  });
  render::FilterIrradiance(pixels, width, context);
  return pixels;
}

// Meters a small picture as a camera would: for the midtones, and so that the highlights keep their
// detail. It corrects only a part of the difference, so dark rock stays dark.
float Exposure(const render::Integrator& integrator, const View& view, const Camera& full,
               const Context& context) {
  constexpr int kSide = 48;
  constexpr float kMinInDaylight = 0.95F;                  // Salt and pale sand must not turn grey.
  constexpr float kMinInDark = 0.3F, kMaxExposure = 4.0F;  // Factors of the radiance.
  constexpr float kMidtone = 0.45F, kMidtoneInDark = 0.13F, kHighlight = 2.6F, kCorrection = 0.75F;
  const Vec3 size = Max(full.size * (kSide / MaxComponent(full.size)), Splat(2));
  const Camera camera(view.eye, view.target, view.field_of_view, Floor(size.x), Floor(size.y));
  std::vector<float> levels;
  for (const PixelResult& pixel : TraceRows(integrator, camera, 0, Floor(size.y), context))
    levels.push_back(Larger(Luminance(pixel.Radiance()), 1e-4F));
  std::ranges::sort(levels);
  const float wanted =
      Smaller((view.lamps.empty() ? kMidtone : kMidtoneInDark) / levels[levels.size() / 2],
              kHighlight / levels[levels.size() * 97 / 100]);
  return std::clamp(std::pow(wanted, kCorrection), view.lamps.empty() ? kMinInDaylight : kMinInDark,
                    kMaxExposure);
}

// A filmic curve with a toe and a shoulder (Naka and Rushton, 1966).
float FilmicCurve(float radiance) {
  constexpr float kAsymptote = 1.13F;       // White is 1.
  constexpr float kSemiSaturation = 1.05F;  // The value of `raised` that gives half of that.
  const float v = Larger(radiance, 0), raised = v * std::sqrt(std::sqrt(v));
  return kAsymptote * raised / (raised + kSemiSaturation);
}

// Tone mapping. The curve's toe would oversaturate shadows, so the channels are first mixed a
// little, as the layers of a film are.
Vec3 ToneMap(Vec3 light) {
  constexpr float kCrosstalk = 0.11F;
  const Vec3 mixed = Lerp(light, Splat(Luminance(light)), kCrosstalk);
  return {FilmicCurve(mixed.x), FilmicCurve(mixed.y), FilmicCurve(mixed.z)};
}

// For each material, the width of a pixel on it, in metres. It is that on the nearest surface but
// for a small share of the picture, where the texture is magnified.
std::vector<float> Footprints(const RenderScene& scene, const RayCaster& caster,
                              const Camera& camera) {
  constexpr int kProbesAcross = 32;
  constexpr size_t kMagnifiedProbes = 20;
  const MaterialSet& set = scene.materials;
  std::vector<std::vector<float>> distances(set.materials.size());
  for (int i = 0; i < kProbesAcross * kProbesAcross; ++i) {
    const Vec3 at = (ToVec3({i % kProbesAcross, i / kProbesAcross, 0}) + Splat(0.5F)) /
                    kProbesAcross * camera.size;
    const auto hit = caster.Cast(camera.eye, camera.Through(at));
    if (!hit) continue;
    const Mesh& mesh =
        *(hit->instance != nullptr ? scene.scatter.prototypes.parts : scene.meshes)[hit->mesh].mesh;
    if (hit->instance != nullptr && mesh.bindings.empty()) continue;  // A plant has no texture.
    const uint32_t v = mesh.triangles[hit->triangle][0];
    std::vector<uint32_t> bindings = {mesh.bindings.empty() ? 0U : mesh.bindings[v]};
    if (!mesh.blends.empty())
      bindings.assign(mesh.blends[v].bindings.begin(), mesh.blends[v].bindings.end());
    for (size_t m = 0; m < distances.size(); ++m) {
      const auto uses = [&](uint32_t b) {
        return set.bindings[b].wall == m || set.bindings[b].cap == m;
      };
      if (set.has_own_uvs() || std::ranges::any_of(bindings, uses))
        distances[m].push_back(hit->distance);
    }
  }
  std::vector<float> footprints;
  for (std::vector<float>& own : distances) {
    own.push_back(Length(scene.view.target - scene.view.eye));
    std::ranges::sort(own);
    footprints.push_back(camera.pixel * own[std::min(kMagnifiedProbes, own.size() / 2)]);
  }
  return footprints;
}

// The better tree pays if the picture casts about as many rays as the scene has triangles.
RayCaster::Tree TreeFor(const RenderScene& scene, size_t pixels) {
  size_t triangles = 0;
  for (const Asset::Part& part : scene.meshes) triangles += part.mesh->triangles.size();
  return kSamples * pixels > triangles ? RayCaster::Tree::kSah : RayCaster::Tree::kMorton;
}

std::vector<const Mesh*> MeshesOf(const std::vector<Asset::Part>& parts) {
  std::vector<const Mesh*> meshes(parts.size());
  std::ranges::transform(parts, meshes.begin(), [](const auto& part) { return part.mesh.get(); });
  return meshes;
}

}  // namespace

Image Render(const RenderScene& scene, int width, int height, const Context& context) {
  const View& view = scene.view;
  const Camera camera(view.eye, view.target, view.field_of_view, width, height);
  const RayCaster caster(MeshesOf(scene.meshes), MeshesOf(scene.scatter.prototypes.parts),
                         scene.scatter.instances,
                         TreeFor(scene, static_cast<size_t>(width) * height), context);
  const std::vector<float> footprints = Footprints(scene, caster, camera);
  const MaterialSampler sampler(scene.materials, [&](const Material& material) {
    // Distant ground shows its materials enlarged.
    constexpr int kMinSideOutdoors = 512;
    return std::max(
        TextureSizeFor(material, footprints[&material - scene.materials.materials.data()]),
        scene.has_surroundings ? std::min<int>(kMinSideOutdoors, std::bit_floor<unsigned>(width))
                               : 0);
  });
  for (const Asset::Part& part : scene.meshes) sampler.Prepare(*part.mesh, context);
  const render::Integrator integrator(scene, caster, sampler, context);
  const float exposure = Exposure(integrator, view, camera, context);

  Image picture = {width, height, std::vector<uint8_t>(size_t{3} * width * height)};
  for (int band = 0; band < height; band += kBandRows) {
    const int end = std::min(band + kBandRows, height),
              first = std::max(band - render::kFilterReach, 0);
    const std::vector<PixelResult> pixels =
        TraceRows(integrator, camera, first, std::min(end + render::kFilterReach, height), context);
    context.ParallelFor(static_cast<size_t>(end - band) * width, 8192, [&](size_t i) {
      const Vec3 color =
          ToneMap(pixels[static_cast<size_t>(band - first) * width + i].Radiance() * exposure);
      for (int c = 0; c < 3; ++c)
        picture.bytes[3 * (static_cast<size_t>(band) * width + i) + c] = SrgbByte(color[c]);
    });
  }
  return picture;
}

}  // namespace lithogen
