#include "core/world/tilesets.h"

#include <nlohmann/json.hpp>
#include "core/world/tile_tree.h"

namespace lithogen::world {
namespace {

using Json = nlohmann::ordered_json;

Json Describe(const Box& box, float error) {
  // The box is rounded outward to 1/64 m, so that its numbers are short and exact.
  constexpr double kBoxSteps = 64, kErrorSteps = 1e4;
  const auto down = [](float v) { return std::floor(kBoxSteps * v) / kBoxSteps; };
  Json middle, half;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = down(box.low[axis]), high = -down(-box.high[axis]);
    middle.push_back((axis == 2 ? -1 : 1) * (low + high) / 2);
    half.push_back(std::max(high - low, 0.0) / 2);
  }
  return {
      {"boundingVolume",
       {{"box", {middle[0], middle[2], middle[1], half[0], 0, 0, 0, half[2], 0, 0, 0, half[1]}}}},
      {"geometricError", std::ceil(kErrorSteps * error) / kErrorSteps}};
}

// Lists `levels` levels of tiles under a node. `to_root` leads from the file to the world's folder.
void AddChildren(const World& world, const TileNode& parent, int levels, const std::string& to_root,
                 Json& json) {
  const float error = GeometricError(world, parent.address);
  if (error == 0) return;
  if (levels == 0) {
    Address file = parent.address;
    file.is_tileset = true;
    Json link = Describe(parent.box, error);
    link["content"]["uri"] = to_root + file.Path();
    json["children"].push_back(std::move(link));
    return;
  }
  for (const TileNode& child : ChildrenOf(world, parent)) {
    Json own = Describe(child.box, GeometricError(world, child.address));
    own["content"]["uri"] = to_root + child.address.Path();
    AddChildren(world, child, levels - 1, to_root, own);
    json["children"].push_back(std::move(own));
  }
}

}  // namespace

std::string MakeTileset(const World& world, const Address& file) {
  constexpr int kRootLevels = 3, kLevels = 2;
  const bool is_root = file.kind == Address::kRoot;
  TileNode node = NodeOf(world, is_root ? Address{Address::kGround} : file);
  if (MinComponent(node.box.Size()) < 0) node.box = {{}, {}};
  const float error = GeometricError(world, node.address);
  Json root = Describe(node.box, error);
  root["refine"] = "REPLACE";
  if (is_root && world.anchor)
    root["transform"] = LocalTangentPlane(*world.anchor).Matrix(world.ground.box().Center().y);
  if (is_root) root["content"]["uri"] = node.address.Path();
  AddChildren(world, node, is_root ? kRootLevels : kLevels, is_root ? "" : "../../../../../", root);
  Json tileset = {{"asset", {{"version", "1.1"}, {"generator", "Lithogen"}}},
                  {"geometricError", is_root ? world.side : error},
                  {"root", std::move(root)}};
  if (is_root)
    tileset["extras"]["size"] = {world.ground.box().Size().x, world.ground.box().Size().z};
  return tileset.dump();
}

}  // namespace lithogen::world
