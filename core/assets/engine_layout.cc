#include "core/assets/engine_layout.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include "core/geometry/convex_hulls.h"

namespace lithogen {

Asset CollisionAsset(std::string name, Vec3 pivot, Mesh mesh, const Context& context) {
  mesh.crease_degrees = 180;
  return {{MakeShadedPart(std::move(name), pivot, std::make_shared<const Mesh>(std::move(mesh)),
                          context)},
          {{.name = "collision", .gain = std::nullopt}}};
}

void Append(const Asset& more, Asset& all) {
  for (Asset::Part part : more.parts) {
    for (Asset::Primitive& primitive : part.primitives) {
      const PbrMaterial& own = more.materials[primitive.material];
      primitive.material =
          std::ranges::find(all.materials, own.name, &PbrMaterial::name) - all.materials.begin();
      if (primitive.material == all.materials.size()) all.materials.push_back(own);
    }
    all.parts.push_back(std::move(part));
  }
}

Asset LayOutForEngine(v1::OutputOptions::Engine engine, std::vector<Asset> lods, Asset collision,
                      const Context& context) {
  constexpr size_t kTrianglesPerHull = 100, kMinHulls = 4, kMaxHulls = 64;
  const std::string name = lods[0].parts[0].name;
  Asset all;
  if (engine == v1::OutputOptions::ENGINE_UNITY) {
    for (size_t level = 0; level < lods.size(); ++level) {
      for (Asset::Part& part : lods[level].parts) absl::StrAppend(&part.name, "_LOD", level);
      Append(lods[level], all);
    }
    return all;
  }
  Append(lods[0], all);
  Asset::Part& shape = collision.parts[0];
  if (engine == v1::OutputOptions::ENGINE_GODOT) {
    shape.name = name + "-colonly";
    Append(collision, all);
  } else if (engine == v1::OutputOptions::ENGINE_UNREAL) {
    const size_t count =
        std::clamp(shape.mesh->triangles.size() / kTrianglesPerHull, kMinHulls, kMaxHulls);
    int number = 0;
    for (Mesh& hull : CoverWithConvexHulls(*shape.mesh, count)) {
      Append(CollisionAsset(absl::StrFormat("UCX_%s_%02d", name, number++), shape.pivot,
                            std::move(hull), context),
             all);
    }
  }
  return all;
}

}  // namespace lithogen
