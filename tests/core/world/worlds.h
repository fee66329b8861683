#pragma once

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/world/ground_tile.h"
#include "core/world/rock_tile.h"
#include "core/world/tile_tree.h"
#include "core/world/tiles.h"
#include "tests/fixtures/requests.h"

namespace lithogen::world {

// The fields of a small world's request. Each argument starts with a comma.
inline std::string SmallWorld(const std::string& more = "", const std::string& parameters = "") {
  return R"("parameters": {"size": 4000, "relief": 500, "resolution": 129, "voxel_scale": 2)" +
         parameters + "}" + more;
}

// A world with its landmarks and its models.
class OpenWorld {
 public:
  explicit OpenWorld(const Scene& scene)
      : landmarks(nlohmann::json::parse(scene.documents.at("landmarks.json"))),
        models(World::Parse(scene.documents.at(kWorldFile)).value(), "world", cache_) {}
  explicit OpenWorld(std::shared_ptr<const World> parsed)
      : models(std::move(parsed), "world", cache_) {}

  const World& world() const { return models.world(); }
  const Ground& ground() const { return world().ground; }

  static Vec3 PointOf(const nlohmann::json& list) { return {list[0], list[1], list[2]}; }
  Vec3 FirstOf(const std::string& kind) const {
    for (const nlohmann::json& landmark : landmarks) {
      if (landmark["kind"] == kind) return PointOf(landmark["position"]);
    }
    throw std::runtime_error("the world has no " + kind);
  }

  // The listed tiles of one kind and side whose boxes lie within `reach` of `place`, in plan.
  std::vector<TileNode> TilesNear(Address::Kind kind, float side, Vec3 place,
                                  float reach = 0) const {
    std::vector<TileNode> found, open = {NodeOf(world(), {Address::kGround})};
    while (!open.empty()) {
      const TileNode node = open.back();
      open.pop_back();
      if (PlanDistance(node.box, place) > reach) continue;
      if (node.address.kind == kind && SideOf(world(), node.address) == side) {
        found.push_back(node);
      } else if (SideOf(world(), node.address) > side ||
                 (kind == Address::kScatter && SideOf(world(), node.address) == side)) {
        std::ranges::copy(ChildrenOf(world(), node), std::back_inserter(open));
      }
    }
    return found;
  }

  // The tiles' meshes, in the world's frame.
  Mesh MeshOf(const std::vector<TileNode>& tiles) const {
    Mesh all;
    for (const TileNode& tile : tiles) {
      Origin origin = {};
      const Asset asset = (tile.address.kind == Address::kGround ? MakeGroundTile : MakeRockTile)(
          models, tile.address, origin, Context());
      if (asset.parts.empty()) continue;
      Mesh mesh = {.positions = asset.parts[0].mesh->positions,
                   .colors = {},
                   .bindings = {},
                   .triangles = asset.parts[0].mesh->triangles,
                   .uvs = {},
                   .lines = {},
                   .blends = {},
                   .rest_positions = {}};
      mesh.colors.resize(mesh.positions.size());
      for (Vec3& p : mesh.positions)
        p += Vec3{static_cast<float>(origin[0]), static_cast<float>(origin[1]),
                  static_cast<float>(origin[2])};
      Append(mesh, all);
    }
    return all;
  }

  std::string Tile(const Address& address) const {
    return MakeTile(models, address, Context()).value();
  }

 private:
  LruCache cache_{size_t{1} << 30, Models::kMaxCacheEntries};

 public:
  const nlohmann::json landmarks;
  const Models models;
};

}  // namespace lithogen::world
