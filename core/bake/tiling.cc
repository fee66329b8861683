#include "core/bake/tiling.h"

#include "core/bake/tangents.h"
#include "core/base/containers.h"
#include "core/material/water_mesh.h"

namespace lithogen {
namespace {

// Each run of triangles splits its vertices by itself. One that two runs share is written twice,
// with the same values.
constexpr size_t kRun = 1 << 16;

struct Run {
  std::vector<Shading> by_material;
  std::vector<SubmergedTriangle> submerged;
};

Run TileRun(const MaterialSet& surface, const MeshView& shape, size_t begin, size_t end) {
  constexpr uint32_t kNone = UINT32_MAX;
  struct Copy {
    uint32_t key, index, next;
  };
  const std::vector<Triangle>& triangles = shape.shading.TrianglesOf(shape.mesh);
  const auto [low, high] =
      std::ranges::minmax(std::span(triangles[begin].data(), 3 * (end - begin)));
  std::vector<uint32_t> latest(high - low + 1, kNone);
  std::vector<Copy> copies;
  Run run = {std::vector<Shading>(surface.materials.size()), {}};
  for (uint32_t t = begin; t < end; ++t) {
    const TriangleUvs layout = ProjectTriangle(surface, shape, t);
    if (layout.water_level > -kInfinity) run.submerged.push_back({t, layout.water_level});
    Shading& out = run.by_material[layout.material];
    Triangle& corners = out.split.emplace_back();
    for (int i = 0; i < 3; ++i) {
      const uint32_t v = triangles[t][i];
      uint32_t copy = latest[v - low];
      while (copy != kNone && copies[copy].key != layout.key) copy = copies[copy].next;
      if (copy == kNone) {
        copies.push_back({layout.key, static_cast<uint32_t>(out.sources.size()), latest[v - low]});
        copy = latest[v - low] = copies.size() - 1;
        out.sources.push_back(shape.shading.sources[v]);
        out.normals.push_back(shape.shading.normals[v]);
        out.uvs.push_back(layout.uvs[i]);
        out.tangents.push_back({layout.Tangent(out.normals.back()), 1});
      }
      corners[i] = copies[copy].index;
    }
  }
  return run;
}

Shading Gather(std::vector<Run>& runs, uint32_t material, const Context& context) {
  size_t vertices = 0, triangles = 0;
  for (const Run& run : runs) {
    vertices += run.by_material[material].sources.size();
    triangles += run.by_material[material].split.size();
  }
  Shading all;
  Reserve(all.split, triangles, context);
  const auto append = [&](auto& list, const auto& more) {
    Reserve(list, list.empty() ? vertices : 0, context);
    list.insert(list.end(), more.begin(), more.end());
  };
  for (Run& run : runs) {
    const Shading own = std::move(run.by_material[material]);
    if (own.split.empty()) continue;
    const auto base = static_cast<uint32_t>(all.sources.size());
    for (const Triangle& t : own.split)
      all.split.push_back({t[0] + base, t[1] + base, t[2] + base});
    append(all.sources, own.sources);
    append(all.normals, own.normals);
    append(all.uvs, own.uvs);
    append(all.tangents, own.tangents);
  }
  return all;
}

// The primitives' finishes are the indices of their materials.
std::vector<SubmergedTriangle> TilePart(const MaterialSet& surface, Asset::Part& part,
                                        const Context& context) {
  const MeshView shape = ViewOfPart(part);
  if (surface.has_own_uvs()) {
    Shading shading = shape.shading;
    AddTangents(shape.mesh, shading);
    part.primitives[0].shading = std::make_shared<const Shading>(std::move(shading));
    return {};
  }
  std::vector<Run> runs((shape.mesh.triangles.size() + kRun - 1) / kRun);
  context.ParallelRanges(shape.mesh.triangles.size(), kRun, [&](size_t begin, size_t end) {
    runs[begin / kRun] = TileRun(surface, shape, begin, end);
  });
  part.primitives.resize(runs.empty() ? 0 : surface.materials.size());
  context.ParallelFor(part.primitives.size(), 1, [&](uint32_t material) {
    part.primitives[material] = {material,
                                 std::make_shared<const Shading>(Gather(runs, material, context))};
  });
  std::erase_if(part.primitives,
                [](const Asset::Primitive& p) { return p.shading->split.empty(); });
  std::vector<SubmergedTriangle> submerged;
  for (const Run& run : runs)
    submerged.insert(submerged.end(), run.submerged.begin(), run.submerged.end());
  return submerged;
}

}  // namespace

void AddTiledUvs(const MaterialSet& surface, Asset::Part& part, const Context& context) {
  TilePart(surface, part, context);
}

PbrMaterial TiledMaterial(const MaterialSampler& sampler, uint32_t index, float displaced,
                          const Context& context) {
  const MipTexture& texture = sampler.texture(index, context);
  const Material& material = sampler.surface().materials[index];
  return {.name = material.name,
          .gain = texture.gain(),
          .repeat = material.size,
          .maps = std::make_shared<const TextureSet>(
              texture.ToImages(material.size > 0 ? displaced / material.size : 0, context)),
          .texture = texture};
}

Vec3 PeakOf(Vec3 brightest, Vec3 gain) {
  constexpr float kDarkest = 1e-3F;
  return Splat(std::clamp(MaxComponent(brightest * gain), kDarkest, 1.0F));
}

size_t CountWaterTriangles(Asset::Part part, const MaterialSet& surface, const Context& context) {
  return BuildWaterMesh(*part.mesh, TilePart(surface, part, context), context).triangles.size();
}

Asset ApplyTiledMaterials(std::vector<Asset::Part> parts, const MaterialSampler& sampler,
                          const TilingOptions& options, const Context& context) {
  const MaterialSet& surface = sampler.surface();
  Mesh water;
  context.ParallelFor(parts.size(), 1, [&](size_t i) {
    const std::vector<SubmergedTriangle> submerged = TilePart(surface, parts[i], context);
    if (i == 0 && options.ponds) water = BuildWaterMesh(*parts[i].mesh, submerged, context);
  });
  std::vector<uint32_t> used;
  for (Asset::Part& part : parts) {
    for (Asset::Primitive& primitive : part.primitives) {
      const size_t place = std::ranges::find(used, primitive.material) - used.begin();
      if (place == used.size()) used.push_back(primitive.material);
      primitive.material = place;
    }
  }
  Asset model = {std::move(parts), std::vector<PbrMaterial>(used.size())};
  context.ParallelFor(used.size(), 1, [&](size_t i) {
    model.materials[i] = TiledMaterial(sampler, used[i], options.displaced, context);
  });
  std::vector<Vec3> brightest(used.size());
  for (const Asset::Part& part : model.parts) {
    for (const auto& [material, shading] : part.primitives) {
      for (const uint32_t v : shading->sources)
        brightest[material] = Max(brightest[material], part.mesh->colors[v]);
    }
  }
  for (size_t i = 0; i < used.size(); ++i)
    model.materials[i].peak = PeakOf(brightest[i], *model.materials[i].gain);
  if (water.triangles.empty()) return model;
  model.parts.push_back(
      MakeShadedPart("water", {}, std::make_shared<const Mesh>(std::move(water)), context));
  model.parts.back().primitives[0].material = model.materials.size();
  model.materials.push_back(
      {.name = "water", .roughness = kWaterRoughness, .opacity = kWaterOpacity});
  return model;
}

}  // namespace lithogen
