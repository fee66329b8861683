#include "core/bake/baker.h"

#include <utility>

#include <numeric>
#include "core/bake/ambient_occlusion.h"
#include "core/bake/atlas.h"
#include "core/bake/tangents.h"
#include "core/material/material_sampler.h"
#include "core/material/relief_maps.h"
#include "core/material/surface_projector.h"
#include "core/material/uv_raster.h"

namespace lithogen {
namespace {

constexpr float kBleed = 5;  // Texels around a chart take its colours, as far as there is room.
// A vertex shades smoothly across a seam if no triangle at it leans further than this, as a cosine.
constexpr float kSmoothSeam = 0.8F;

// Splits vertices only between charts. An edge is hard nowhere else, since a texel that lay across
// a hard edge could not be right for both its sides.
Shading ShadeByChart(const Mesh& mesh, std::span<const uint32_t> chart_of, const Context& context) {
  const VertexAdjacency fans(mesh);
  const std::vector<Vec3> smooth = VertexNormals(mesh, context);
  Shading shading;
  shading.split.resize(mesh.triangles.size());
  std::vector<uint32_t> charts;
  for (uint32_t v = 0; v < mesh.positions.size(); ++v) {
    const auto first = static_cast<uint32_t>(shading.sources.size());
    bool hard = false;
    charts.clear();
    for (const uint32_t t : fans[v]) {
      const size_t corner = std::ranges::find(mesh.triangles[t], v) - mesh.triangles[t].begin();
      const size_t copy = std::ranges::find(charts, chart_of[t]) - charts.begin();
      if (copy == charts.size()) {
        charts.push_back(chart_of[t]);
        shading.sources.push_back(v);
        shading.normals.emplace_back();
        shading.uvs.push_back(mesh.uvs[size_t{3} * t + corner]);
      }
      const Vec3 normal = mesh.AreaNormal(mesh.triangles[t]);
      shading.normals[first + copy] += normal;
      shading.split[t][corner] = first + copy;
      hard = hard || Dot(Normalize(normal), smooth[v]) < kSmoothSeam;
    }
    for (size_t i = first; i < shading.normals.size(); ++i)
      shading.normals[i] = hard ? Normalize(shading.normals[i]) : smooth[v];
  }
  AddTangents(mesh, shading);
  return shading;
}

class Baker {
 public:
  Baker(const std::vector<Asset::Part>& parts, const MaterialSet& surface, const BakeSource* source,
        int side, const Context& context)
      : given_(parts), surface_(surface), source_(source), side_(side), context_(context) {
    for (const Asset::Part& part : parts) {
      starts_.push_back(all_.triangles.size());
      const size_t first = all_.positions.size();
      Append(*part.mesh, all_);
      for (size_t v = first; v < all_.positions.size(); ++v) all_.positions[v] += part.pivot;
    }
    std::vector<uint8_t> buried(all_.triangles.size());
    if (source != nullptr && source->visibility.empty()) {
      caster_.emplace(all_, context);
      occlusion_.emplace(all_, *caster_, side);
      buried = FindHiddenTriangles(all_, surface, *caster_, source->hides_slab, context);
      heights_.resize(static_cast<size_t>(side) * side);
    }
    atlas_ = Unwrap(all_, buried, side, context);
    // Two texels of a texture to one of the atlas keep its relief as steep as the mean of many.
    sampler_.emplace(surface,
                     [&](const Material& m) { return TextureSizeFor(m, atlas_.texel / 2); });
    model_.parts.resize(parts.size());
    context.ParallelFor(parts.size(), 1, [&](size_t i) { model_.parts[i] = Unwrapped(i); });
  }

  Asset Bake() && {
    sampler_->Prepare(source_ != nullptr ? source_->shape.mesh : all_, context_);
    maps_ = {Image::Square(side_, 3), Image::Square(side_, 3), Image::Square(side_, 1)};
    if (source_ != nullptr && !source_->visibility.empty()) {
      const std::span<const float> all = source_->visibility;
      maps_.occlusion = Image::Square(side_, 1);
      std::ranges::fill(
          maps_.occlusion.bytes,
          UnitByte(std::accumulate(all.begin(), all.end(), 0.0F) / static_cast<float>(all.size())));
    }
    PaintBackground();
    for (size_t t = 0; t < all_.triangles.size(); ++t) {
      if (atlas_.on_patch[t] != 0) std::fill_n(&all_.uvs[3 * t], 3, Uv{});
    }
    RasterizeUvs(all_, side_, kBleed, context_,
                 [&](std::span<const TexelOnMesh> texels) { BakeRun(texels); });
    if (occlusion_) maps_.occlusion = occlusion_->Finish(context_);
    if (!heights_.empty()) SetHeightMap(heights_, side_, maps_);
    model_.materials = {{.name = "baked",
                         .gain = std::nullopt,
                         .maps = std::make_shared<const TextureSet>(std::move(maps_)),
                         .texels_per_metre = 1 / atlas_.texel}};
    return std::move(model_);
  }

 private:
  Asset::Part Unwrapped(size_t index) const {
    Mesh mesh = *given_[index].mesh;
    const size_t first = starts_[index], count = mesh.triangles.size();
    mesh.uvs.assign(all_.uvs.data() + 3 * first, all_.uvs.data() + 3 * (first + count));
    auto shading = std::make_shared<const Shading>(
        ShadeByChart(mesh, std::span(atlas_.chart_of).subspan(first, count), context_));
    return {given_[index].name,
            given_[index].pivot,
            std::make_shared<const Mesh>(std::move(mesh)),
            {{0, std::move(shading)}}};
  }

  void Store(size_t texel, const MaterialSample& look) {
    for (int c = 0; c < 3; ++c) {
      maps_.color.bytes[3 * texel + c] = SrgbByte(look.color[c]);
      maps_.normal.bytes[3 * texel + c] = UnitByte(0.5F + look.normal[c] / 2);
    }
    maps_.roughness.bytes[texel] = UnitByte(look.roughness);
  }

  // Between the charts lies their mean colour, which is what a distant view should blur them with.
  void PaintBackground() {
    const Vec3 tint =
        surface_.has_own_uvs() ? sampler_->texture(0, context_).At({}, 1).color : Splat(1);
    Vec3 sum;
    for (const Vec3 color : all_.colors) sum += color / static_cast<float>(all_.colors.size());
    context_.ParallelFor(maps_.roughness.bytes.size(), 65536, [&](size_t texel) {
      const size_t patch = texel % side_ / kPatchSide;
      const bool own = texel / side_ < kPatchSide && patch < atlas_.patch_colors.size();
      Store(texel,
            {(own ? atlas_.patch_colors[patch] : sum) * tint, {0, 0, 1}, surface_.roughness});
    });
  }

  void BakeRun(std::span<const TexelOnMesh> texels) {
    std::optional<SurfaceProjector> probe;
    if (source_ != nullptr) probe.emplace(source_->shape.mesh, source_->caster);
    uint32_t chart = UINT32_MAX;
    for (const TexelOnMesh& texel : texels) {
      if (texel.index < static_cast<size_t>(kPatchSide) * side_) continue;
      const size_t index = std::ranges::upper_bound(starts_, texel.triangle) - starts_.begin() - 1;
      const uint32_t triangle = texel.triangle - starts_[index];
      const Shading& shading = *model_.parts[index].primitives[0].shading;
      Vec3 weights = Max(texel.weights, {});
      weights = weights / (weights.x + weights.y + weights.z);
      Vec3 point, normal, tangent;
      float longest = 0;
      for (int i = 0; i < 3; ++i) {
        const Triangle& t = all_.triangles[texel.triangle];
        point += all_.positions[t[i]] * weights[i];
        normal += shading.normals[shading.split[triangle][i]] * weights[i];
        tangent += shading.tangents[shading.split[triangle][i]].direction * weights[i];
        longest =
            Larger(longest, LengthSquared(all_.positions[t[i]] - all_.positions[t[(i + 1) % 3]]));
      }
      std::optional<RayCaster::Hit> hit;
      if (probe) {
        if (std::exchange(chart, atlas_.chart_of[texel.triangle]) !=
            atlas_.chart_of[texel.triangle])
          probe->Forget();
        hit = probe->Find(point, Normalize(normal), std::sqrt(longest) + 8 * atlas_.texel);
        if (occlusion_) occlusion_->Sample(texel.index, chart, texel.triangle, point);
      }
      MaterialSample look =
          hit ? sampler_->At(source_->shape, hit->triangle, hit->weights, atlas_.texel, context_)
              : SampleOwnSurface(index, triangle, weights);
      look.normal = ToTangentSpace(look.normal, normal, tangent);
      Store(texel.index, look);
      if (hit) StoreRelief(texel.index, *hit, point, Normalize(normal));
    }
  }

  // The source's height over the mesh, or for a patch its visibility.
  void StoreRelief(size_t texel, const RayCaster::Hit& hit, Vec3 point, Vec3 normal) {
    const Mesh& mesh = source_->shape.mesh;
    float sum = 0;
    for (int i = 0; i < 3; ++i) {
      const uint32_t v = mesh.triangles[hit.triangle][i];
      sum += hit.weights[i] *
             (heights_.empty() ? source_->visibility[v] : Dot(mesh.positions[v] - point, normal));
    }
    if (heights_.empty()) {
      maps_.occlusion.bytes[texel] = UnitByte(sum);
    } else {
      heights_[texel] = sum;
    }
  }

  MaterialSample SampleOwnSurface(size_t part, uint32_t triangle, Vec3 weights) const {
    const MeshView shape = ViewOfPart(given_[part]);
    if (surface_.has_own_uvs() && shape.mesh.uvs.empty())
      return {sampler_->texture(0, context_).At({}, 1).color,
              shape.mesh.AreaNormal(shape.mesh.triangles[triangle]), surface_.roughness};
    return sampler_->At(shape, triangle, weights, atlas_.texel, context_);
  }

  const std::vector<Asset::Part>& given_;
  const MaterialSet& surface_;
  const BakeSource* source_;
  const int side_;
  const Context& context_;
  Mesh all_;                      // The parts, in their places.
  std::vector<uint32_t> starts_;  // Each one's first triangle in it.
  std::optional<RayCaster> caster_;
  std::optional<AmbientOcclusionBaker> occlusion_;
  Atlas atlas_;
  std::optional<MaterialSampler> sampler_;
  Asset model_;
  TextureSet maps_;
  std::vector<float> heights_;  // In metres, if rays find the occlusion.
};

}  // namespace

Vec3 ToTangentSpace(Vec3 wanted, Vec3 normal, Vec3 tangent) {
  constexpr float kMinRise = 0.1F;  // Engines that rebuild z cannot show a normal that dips.
  const Vec3 third = Cross(normal, tangent);
  const Vec3 local = Normalize(
      {Dot(wanted, Cross(third, normal)), Dot(wanted, third), Dot(wanted, Cross(tangent, third))},
      {0, 0, 1});
  return local.z >= kMinRise ? local : Normalize({local.x, local.y, kMinRise});
}

Asset Bake(const std::vector<Asset::Part>& parts, const MaterialSet& surface,
           const BakeSource* source, int side, const Context& context) {
  if (std::ranges::all_of(parts,
                          [](const Asset::Part& part) { return part.mesh->triangles.empty(); }))
    return {};
  return Baker(parts, surface, source, side, context).Bake();
}

}  // namespace lithogen
