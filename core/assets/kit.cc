#include "core/assets/kit.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include "core/assets/engine_layout.h"
#include "core/bake/tiling.h"
#include "core/geometry/triangle_budget.h"
#include "core/output/glb.h"

namespace lithogen {
namespace {

using Options = v1::OutputOptions;

struct Prop {
  std::string name;
  Mesh mesh;   // Around its pivot.
  Vec3 home;   // Of the pivot in the model, where its materials are projected.
  Vec3 place;  // Of the pivot in the file.
};

// The pivot is the middle of what it stands on, or hangs from.
Prop SampleProp(const Kit::Item& item, size_t budget, Context& context) {
  constexpr float kFootHeight = 0.15F;  // Of its own.
  Prop prop = {item.kind,
               item.sample(budget > 0 ? kKitOversampling * budget : kFullKitTriangles, context),
               {},
               {}};
  Mesh& mesh = prop.mesh;
  if (mesh.triangles.empty()) return prop;
  mesh = ReduceToBudgetWithoutSdf(mesh, budget > 0 ? budget : SIZE_MAX, context);
  const Box box = Bounds(mesh);
  const float end = item.hangs ? box.high.y : box.low.y;
  Box foot;
  for (const Vec3 p : mesh.positions) {
    if (std::abs(p.y - end) <= kFootHeight * box.Size().y) foot.Add(p);
  }
  prop.home = {foot.Center().x, end, foot.Center().z};
  for (Vec3& p : mesh.positions) p += -prop.home;
  return prop;
}

// In rows on y = 0, the tallest at the back. Those of a kind are numbered from the tallest.
void Arrange(std::vector<Prop>& props) {
  constexpr float kGap = 0.25F,
                  kRowAspect = 1.7F;  // In mean widths; the sheet's width over its depth.
  std::ranges::stable_sort(props, std::greater(),
                           [](const Prop& prop) { return Bounds(prop.mesh).Size().y; });
  const auto count = static_cast<float>(props.size());
  float mean = 0;
  for (const Prop& prop : props) mean += PlanSize(Bounds(prop.mesh)) / count;
  const float gap = kGap * mean,
              row_length =
                  (mean + gap) * count / std::max(std::round(std::sqrt(count / kRowAspect)), 1.0F);
  std::map<std::string, int> counts;
  Vec3 corner;
  float row_depth = 0;
  for (Prop& prop : props) {
    const Box box = Bounds(prop.mesh);
    if (corner.x > row_length) corner = {0, 0, corner.z + std::exchange(row_depth, 0.0F) + gap};
    prop.place = corner - box.low;
    prop.name = absl::StrFormat("%s_%02d", prop.name, ++counts[prop.name]);
    corner.x += box.Size().x + gap;
    row_depth = std::max(row_depth, box.Size().z);
  }
}

// The weather reaches each where it stands in the file.
MaterialSet ApplyStyleToProps(const StyleOptions& options, const MaterialSet& materials,
                              std::vector<Prop>& props, const Context& context) {
  if (!options.changes_anything()) return materials;
  Mesh all;
  for (const Prop& prop : props) {
    Mesh placed = prop.mesh;
    for (Vec3& p : placed.positions) p += prop.place;
    Append(placed, all);
  }
  const SurfaceStyle style(options, materials, all, context);
  context.ParallelFor(props.size(), 1,
                      [&](size_t i) { style.Apply(props[i].mesh, props[i].place); });
  return style.materials();
}

// Each prop's levels of detail, and then the next prop's, on one set of materials.
Asset TextureProps(const std::vector<Prop>& props, const MaterialSet& materials,
                   const Options& options, const Context& context) {
  constexpr size_t kMinLodTriangles = 60;
  const size_t levels = options.lods() + 1;
  std::vector<Asset::Part> parts(props.size() * levels);
  context.ParallelFor(props.size(), 1, [&](size_t i) {
    Mesh mesh = props[i].mesh;
    for (size_t level = 0; level < levels; ++level) {
      if (level > 0)
        mesh = ReduceToBudgetWithoutSdf(mesh, std::max(mesh.triangles.size() / 4, kMinLodTriangles),
                                        context);
      parts[i * levels + level] =
          MakeShadedPart(props[i].name, props[i].home, std::make_shared<const Mesh>(mesh), context);
    }
  });
  Asset all = {parts, {{.roughness = materials.roughness}}};
  if (options.textures() != Options::TEXTURES_NONE) {
    const MaterialSampler sampler(materials, [&](const Material& material) {
      return options.texture_size() != 0 ? static_cast<int>(options.texture_size()) : material.side;
    });
    all = ApplyTiledMaterials(std::move(parts), sampler, {}, context);
  }
  for (size_t i = 0; i < all.parts.size(); ++i) all.parts[i].pivot = props[i / levels].place;
  return all;
}

}  // namespace

AssetFiles MakeKit(const Scene& scene, const Options& options, const StyleOptions& style,
                   Context& context) {
  constexpr size_t kCollisionTriangles = 500;
  const uint32_t count = options.has_kit_count() ? options.kit_count() : kDefaultKitCount;
  const Kit kit = scene.make_kit(static_cast<int>(count), context);
  std::vector<Prop> props;
  for (const Kit::Item& item : kit.items) {
    Context quiet = Context::Within(context);
    props.push_back(SampleProp(item, options.max_triangles(), quiet));
    context.Advance(static_cast<double>(props.size()) / (count + 1));
  }
  std::erase_if(props, [](const Prop& prop) { return prop.mesh.triangles.empty(); });
  if (props.size() < count) {
    throw EmptyRegion(absl::StrCat("output_options.kit_count: the scene has only ", props.size(),
                                   " pieces for a kit; ask for no more, or make the scene larger"));
  }
  Arrange(props);
  const Asset all = TextureProps(props, ApplyStyleToProps(style, kit.materials, props, context),
                                 options, context);

  // The finest files, each coarser one, and the collision meshes.
  const size_t levels = options.lods() + 1;
  std::vector<Asset> files(levels + 1);
  std::vector<double> triangles;
  for (size_t i = 0; i < props.size(); ++i) {
    std::vector<Asset> lods;
    for (size_t level = 0; level < levels; ++level) {
      lods.push_back({{all.parts[i * levels + level]}, all.materials});
      if (level > 0) Append(lods.back(), files[level]);
    }
    const Asset collision =
        CollisionAsset(props[i].name, props[i].place,
                       ReduceToBudgetWithoutSdf(props[i].mesh, kCollisionTriangles, context,
                                                {.preserve_colors = false}),
                       context);
    Append(collision, files.back());
    Append(LayOutForEngine(options.engine(), std::move(lods), collision, context), files[0]);
    triangles.push_back(static_cast<double>(props[i].mesh.triangles.size()));
  }
  AssetFiles built = {std::vector<OutputFile>(files.size()),
                      {{"kit_triangles", Spread(triangles)}}};
  context.ParallelFor(files.size(), 1, [&](size_t i) {
    built.files[i] = {i == 0        ? "kit.glb"
                      : i == levels ? "kit_collision.glb"
                                    : absl::StrCat("kit_lod", i, ".glb"),
                      EncodeEngineGlb(files[i], context)};
  });
  return built;
}

}  // namespace lithogen
