#include "core/bake/tiling.h"

#include "core/bake/tangents.h"
#include "core/base/lists.h"
#include "core/material/ponds.h"

namespace lithogen {
namespace {

// Each run of triangles splits its vertices by itself. One that two runs share is written twice,
// with the same values.
constexpr size_t kRun = 1 << 16;

struct Run {
  std::vector<Shading> by_material;
  std::vector<Drowned> drowned;
};

Run TileRun(const Surface& surface, const Shape& shape, size_t begin, size_t end) {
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
    const Layout layout = LayOut(surface, shape, t);
    if (layout.water_level > -kInfinity) run.drowned.push_back({t, layout.water_level});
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
std::vector<Drowned> TilePart(const Surface& surface, Model::Part& part, const Context& context) {
  const Shape shape = ShapeOf(part);
  if (surface.has_own_uvs()) {
    Shading shading = shape.shading;
    AddTangents(shape.mesh, shading);
    part.primitives[0].shading = std::make_shared<const Shading>(std::move(shading));
    return {};
  }
  std::vector<Run> runs((shape.mesh.triangles.size() + kRun - 1) / kRun);
  context.ParallelRuns(shape.mesh.triangles.size(), kRun, [&](size_t begin, size_t end) {
    runs[begin / kRun] = TileRun(surface, shape, begin, end);
  });
  part.primitives.resize(runs.empty() ? 0 : surface.materials.size());
  context.ParallelFor(part.primitives.size(), 1, [&](uint32_t material) {
    part.primitives[material] = {material,
                                 std::make_shared<const Shading>(Gather(runs, material, context))};
  });
  std::erase_if(part.primitives,
                [](const Model::Primitive& p) { return p.shading->split.empty(); });
  std::vector<Drowned> drowned;
  for (const Run& run : runs) drowned.insert(drowned.end(), run.drowned.begin(), run.drowned.end());
  return drowned;
}

}  // namespace

Model Tile(std::vector<Model::Part> parts, const Skin& skin, bool ponds, const Context& context) {
  const Surface& surface = skin.surface();
  Mesh water;
  context.ParallelFor(parts.size(), 1, [&](size_t i) {
    const std::vector<Drowned> drowned = TilePart(surface, parts[i], context);
    if (i == 0 && ponds) water = Ponds(*parts[i].mesh, drowned, context);
  });
  std::vector<uint32_t> used;
  for (Model::Part& part : parts) {
    for (Model::Primitive& primitive : part.primitives) {
      const size_t place = std::ranges::find(used, primitive.finish) - used.begin();
      if (place == used.size()) used.push_back(primitive.finish);
      primitive.finish = place;
    }
  }
  Model model = {std::move(parts), std::vector<Finish>(used.size())};
  context.ParallelFor(used.size(), 1, [&](size_t i) {
    const Swatch& swatch = skin.swatch(used[i], context);
    model.finishes[i] = {.name = surface.materials[used[i]].name,
                         .gain = swatch.gain(),
                         .repeat = surface.materials[used[i]].size,
                         .maps = std::make_shared<const TextureSet>(swatch.Pictures(context))};
  });
  if (water.triangles.empty()) return model;
  model.parts.push_back(
      ShadedPart("water", {}, std::make_shared<const Mesh>(std::move(water)), context));
  model.parts.back().primitives[0].finish = model.finishes.size();
  model.finishes.push_back(
      {.name = "water", .roughness = kWaterRoughness, .opacity = kWaterOpacity});
  return model;
}

}  // namespace lithogen
