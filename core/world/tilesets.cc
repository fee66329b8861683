#include "core/world/tilesets.h"

#include <nlohmann/json.hpp>
#include <numeric>

#include "core/world/ground_tile.h"
#include "core/world/rock_tile.h"
#include "core/world/stand_ins.h"

namespace lithogen::world {
namespace {

using Json = nlohmann::ordered_json;

// The relative path to the root's folder from any other file.
constexpr const char* kToRoot = "../../../";

Json TileNode(const Box& box, float error) {
  // The box is rounded outward to 1/64 m, so that its numbers are short and exact.
  const auto down = [](float v) { return std::floor(64.0 * v) / 64; };
  Json middle, half;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = down(box.low[axis]), high = -down(-box.high[axis]);
    middle.push_back((axis == 2 ? -1 : 1) * (low + high) / 2);
    half.push_back(std::max(high - low, 0.0) / 2);
  }
  return {
      {"boundingVolume",
       {{"box", {middle[0], middle[2], middle[1], half[0], 0, 0, 0, half[2], 0, 0, 0, half[1]}}}},
      {"geometricError", std::ceil(1e4 * error) / 1e4}};
}

Json TileNode(const Box& box, float error, const std::string& folder, const Address& content) {
  Json node = TileNode(box, error);
  node["content"]["uri"] = folder + content.Path();
  return node;
}

void ExtendBox(const Box& part, Box& whole) {
  whole.Add(part.low);
  whole.Add(part.high);
}

Box GroundBoundsOf(const World& world, const Address& tile) {
  const Box parent =
      tile.level == 0 ? world.ground.box().Grown(world.side / 16)
                      : GroundBoundsOf(world, {tile.kind, tile.level - 1, tile.x / 2, tile.y / 2});
  return GroundBounds(world, tile, parent);
}

Json GroundNode(const World& world, const Address& tile, const Box& box, const std::string& folder);

Json GroundChildren(const World& world, const Address& tile, const Box& box) {
  Json children = Json::array();
  for (int i = 0; i < 4; ++i) {
    const Address child = {Address::kGround, tile.level + 1, 2 * tile.x + i % 2,
                           2 * tile.y + i / 2};
    if (!IsEmpty(PlanOf(world, child)))
      children.push_back(GroundNode(world, child, GroundBounds(world, child, box), kToRoot));
  }
  return children;
}

Json GroundNode(const World& world, const Address& tile, const Box& box,
                const std::string& folder) {
  if (tile.level == LastLevel(world)) return TileNode(box, 0, folder, tile);
  const float error = GroundError(world, tile);
  Json node = TileNode(box, error, folder, tile);
  node["children"] =
      tile.level % kLevelsInFile != 0
          ? GroundChildren(world, tile, box)
          : Json::array(
                {TileNode(box, error, folder, {Address::kGroundList, tile.level, tile.x, tile.y})});
  return node;
}

// Groups parcels by the path of the square that they lie in.
template <typename Square>
std::map<std::string, std::vector<int>> GroupBySquare(const World& world,
                                                      const std::vector<int>& parcels,
                                                      const Square& square_of) {
  std::map<std::string, std::vector<int>> squares;
  for (const int i : parcels) squares[square_of(world.parcels[i]).Path()].push_back(i);
  return squares;
}

std::map<std::string, std::vector<int>> Districts(const World& world) {
  std::vector<int> all(world.parcels.size());
  std::iota(all.begin(), all.end(), 0);
  return GroupBySquare(world, all, [&](const Parcel& parcel) { return DistrictOf(world, parcel); });
}

Box BoundsOf(const World& world, const std::vector<int>& parcels) {
  Box box;
  for (const int i : parcels) ExtendBox(BoundsOf(world.parcels[i], world.ground), box);
  return box;
}

// Returns the approximate geometric error of leaving these parcels out.
float OmissionError(const World& world, const std::vector<int>& parcels) {
  float error = 0;
  for (const int i : parcels) error = std::max(error, StandInError(world.parcels[i], -1));
  return error;
}

Json ParcelNode(const World& world, int index) {
  const Parcel& parcel = world.parcels[index];
  const Box box = BoundsOf(parcel, world.ground);
  Json node = TileNode(box, CoarseError(parcel), kToRoot, {Address::kRock, 0, index, 0});
  node["children"].push_back(
      TileNode(box, CoarseError(parcel), kToRoot, {Address::kRockList, 0, index, 0}));
  return node;
}

Json GroupNodes(const World& world, const std::vector<int>& parcels, int level) {
  Json nodes = Json::array();
  const auto group_of = [&](const Parcel& parcel) { return GroupOf(world, parcel, level); };
  for (const auto& [path, members] : GroupBySquare(world, parcels, group_of)) {
    const Parcel& first = world.parcels[members[0]];
    const Box box = BoundsOf(world, members);
    Json node = TileNode(box, StandInError(first, level), kToRoot, group_of(first));
    if (level + 1 < TraitsOf(first).groups) {
      node["children"] = GroupNodes(world, members, level + 1);
    } else {
      for (const int i : members) node["children"].push_back(ParcelNode(world, i));
    }
    if (level == 0) {
      // The parent node has no content, so a kind of rock loads only where its absence would be
      // visible.
      node["refine"] = "REPLACE";
      Json above = TileNode(box, OmissionError(world, members));
      above["children"].push_back(std::move(node));
      node = std::move(above);
    }
    nodes.push_back(std::move(node));
  }
  return nodes;
}

Json Root(const World& world) {
  const Address top = {Address::kGround};
  Box box = GroundBoundsOf(world, top);
  Json children = Json::array({GroundNode(world, top, box, "")});
  children[0]["refine"] = "REPLACE";
  for (const auto& [path, parcels] : Districts(world)) {
    const Box district = BoundsOf(world, parcels);
    // A viewer loads an external tileset as soon as it reaches it, so an extra node delays that.
    Json node = TileNode(district, OmissionError(world, parcels));
    node["children"].push_back(TileNode(district, OmissionError(world, parcels)));
    node["children"][0]["content"]["uri"] = path;
    children.push_back(std::move(node));
    ExtendBox(district, box);
  }
  Json root = TileNode(box, world.side);
  root["refine"] = "ADD";
  if (world.anchor) root["transform"] = LocalTangentPlane(*world.anchor).Matrix();
  root["children"] = std::move(children);
  return root;
}

struct Subtree {
  Box box;
  double area = 0;
  Json children;
};

Subtree RockSubtree(const World& world, const Workshop::Rock& rock, const Address& tile) {
  const Parcel& parcel = world.parcels[tile.x];
  const int last = TraitsOf(parcel).levels;
  const Mesh& mesh = rock.outcrop.mesh;
  Subtree subtree;
  const auto [begin, end] = rock.RunOf(tile.level, tile.y);
  for (size_t t = begin; t < end && tile.level == last; ++t) {
    for (const uint32_t v : mesh.triangles[t])
      subtree.box.Add(mesh.positions[v] + MiddleOf(parcel));
    subtree.area += Length(mesh.AreaNormal(mesh.triangles[t])) / 2;
  }
  for (int i = 0; i < 4 && tile.level < last; ++i) {
    const Address child = {Address::kRock, tile.level + 1, tile.x, 4 * tile.y + i};
    Subtree child_tree = RockSubtree(world, rock, child);
    if (child_tree.area == 0) continue;
    subtree.children.push_back(
        TileNode(child_tree.box, child.level == last ? 0 : RockError(parcel, child_tree.area),
                 kToRoot, child));
    if (!child_tree.children.empty())
      subtree.children.back()["children"] = std::move(child_tree.children);
    subtree.area += child_tree.area;
    ExtendBox(child_tree.box, subtree.box);
  }
  return subtree;
}

Json RootOf(const Workshop& workshop, const Address& file, const Context& context) {
  const World& world = workshop.world();
  const auto root = [](const Box& box, float error, const char* refine, Json children) {
    Json node = TileNode(box, error);
    node["refine"] = refine;
    if (!children.empty()) node["children"] = std::move(children);
    return node;
  };
  if (file.kind == Address::kRoot) return Root(world);
  if (file.kind == Address::kGroundList) {
    const Box box = GroundBoundsOf(world, file);
    return root(box, GroundError(world, file), "REPLACE", GroundChildren(world, file, box));
  }
  if (file.kind == Address::kDistrict) {
    const std::vector<int> parcels = Districts(world).at(file.Path());
    return root(BoundsOf(world, parcels), OmissionError(world, parcels), "ADD",
                GroupNodes(world, parcels, 0));
  }
  const Parcel& parcel = world.parcels[file.x];
  return root(BoundsOf(parcel, world.ground), CoarseError(parcel), "REPLACE",
              RockSubtree(world, *workshop.RockOf(file.x, 1, context), file).children);
}

}  // namespace

std::string MakeTileset(const Workshop& workshop, const Address& file, const Context& context) {
  Json root = RootOf(workshop, file, context);
  const double error = root["geometricError"];
  return Json{{"asset", {{"version", "1.1"}, {"generator", "Lithogen"}}},
              {"geometricError", error},
              {"root", std::move(root)}}
      .dump();
}

}  // namespace lithogen::world
