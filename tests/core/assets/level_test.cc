#include <absl/strings/str_cat.h>
#include <absl/strings/str_split.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/fixtures/gltf.h"
#include "tests/fixtures/images.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using Json = nlohmann::json;
using testing::HasSubstr;

constexpr const char* kHoodoos =
    R"("parameters": {"width": 40, "depth": 30, "height": 30, "base_depth": 16, "voxel_size": 0.4})";

Vec3 VectorOf(const Json& list) { return {list[0], list[1], list[2]}; }

// A level, read from its files alone.
class Level {
 public:
  Level(const std::string& phenomenon, const std::string& fields, const std::string& options)
      : files(FilesOf(phenomenon,
                      fields + R"(, "output_options": {"purpose": "level", "texture_size": 64)" +
                          options + "}")),
        json(Json::parse(files.at("level.json"))) {
    const Json& terrain = json["terrain"];
    ground = Heightfield::Centered(terrain["columns"], terrain["rows"], terrain["cell_size"]);
    ground.west = terrain["position"][0];
    ground.north = terrain["position"][2];
    const std::string& raw = files.at(terrain["r16"]);
    for (size_t i = 0; i < ground.values.size(); ++i) {
      uint16_t level = 0;
      std::memcpy(&level, &raw.at(2 * i), 2);
      ground.values[i] = Lerp<float>(terrain["min_height"], terrain["max_height"],
                                     static_cast<float>(level) / 65535);
    }
  }

  // In its place, and welded within each file.
  Mesh MeshOf(const Json& chunk, const std::string& name) const {
    Mesh mesh = WeldedMesh(ReadGlb(files.at(name)), 0);
    for (Vec3& p : mesh.positions) p += VectorOf(chunk["position"]);
    return mesh;
  }

  const std::map<std::string, std::string> files;
  const Json json;
  Heightfield ground;
};

struct Borders {
  int seams = 0, roots = 0;
  std::vector<std::string> gaps;
};

// Sorts the open edges of all chunks. Neighbours take different LODs.
Borders FindBorders(const Level& level, size_t first_lod) {
  std::vector<std::array<Vec3, 2>> edges;
  for (const Json& chunk : level.json["chunks"]) {
    const Mesh mesh = level.MeshOf(chunk, chunk["lods"][first_lod++ % chunk["lods"].size()]);
    std::set<std::pair<uint32_t, uint32_t>> all;
    for (const Triangle& t : mesh.triangles) all.insert({{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}});
    for (const auto& [a, b] : all) {
      if (!all.contains({b, a})) edges.push_back({mesh.positions[a], mesh.positions[b]});
    }
  }
  const Heightfield& ground = level.ground;
  const Box inside =
      Box{ground.Position(0, 0), ground.Position(ground.columns - 1, ground.rows - 1)}.Grown(
          -2 * ground.spacing);
  Borders borders;
  for (const std::array<Vec3, 2>& edge : edges) {
    const Vec3 middle = (edge[0] + edge[1]) / 2;
    const auto is_twin = [&](const std::array<Vec3, 2>& other) {
      return Length(other[0] - edge[1]) + Length(other[1] - edge[0]) < 0.01F * ground.spacing;
    };
    if (PlanDistance(inside, middle) > 0) continue;
    if (std::ranges::any_of(edges, is_twin)) {
      ++borders.seams;
    } else if (middle.y < ground.Sample(middle)) {
      ++borders.roots;
    } else {
      borders.gaps.push_back(absl::StrCat(edge[0].x, ",", edge[0].y, ",", edge[0].z, " to ",
                                          edge[1].x, ",", edge[1].y, ",", edge[1].z));
    }
  }
  return borders;
}

TEST(Level, ChunksJoinAtAnyLodsAndReachUnderTheGround) {
  const std::vector<Level> levels = {
      {"hoodoos", kHoodoos, R"(, "chunk_size": 14)"},
      {"columns",
       R"("preset": "cliff", "parameters": {"width": 9, "height": 6, "depth": 8, "voxel_size": 0.12, "heat_cells": 12})",
       R"(, "chunk_size": 4)"},
      {"speleothems", R"("parameters": {"width": 8, "height": 5, "depth": 8, "voxel_size": 0.1})",
       R"(, "chunk_size": 4)"}};
  for (const Level& level : levels) {
    for (const size_t first_lod : {0, 1}) {
      const Borders borders = FindBorders(level, first_lod);
      EXPECT_GT(borders.seams, 100) << level.json["materials"][0]["name"];
      EXPECT_THAT(borders.gaps, testing::IsEmpty()) << level.json["materials"][0]["name"];
    }
  }
  EXPECT_GT(FindBorders(levels[0], 0).roots, 200);
}

TEST(Level, KeepsItsBudgetAndItsRockHasNoGround) {
  const Level level("hoodoos", kHoodoos, R"(, "max_triangles": 4000, "chunk_size": 20)");
  ASSERT_EQ(level.json["chunks"].size(), 4);
  double area = 0, on_ground = 0;
  for (const Json& chunk : level.json["chunks"]) {
    const Mesh mesh = level.MeshOf(chunk, chunk["lods"][0]);
    EXPECT_LE(mesh.triangles.size(), 4000);
    EXPECT_EQ(mesh.triangles.size(), chunk["triangles"][0]);
    EXPECT_LE(level.MeshOf(chunk, chunk["lods"][1]).triangles.size(), mesh.triangles.size() / 2);
    EXPECT_LE(level.MeshOf(chunk, chunk["collision"]).triangles.size(), mesh.triangles.size() / 2);
    EXPECT_TRUE(Bounds(mesh).Grown(10).Contains(VectorOf(chunk["position"])));
    for (const Triangle& t : mesh.triangles) {
      const auto is_on_ground = [&](uint32_t v) {
        return std::abs(mesh.positions[v].y - level.ground.Sample(mesh.positions[v])) < 0.2F;
      };
      area += Length(mesh.AreaNormal(t));
      on_ground += std::ranges::all_of(t, is_on_ground) ? Length(mesh.AreaNormal(t)) : 0;
    }
  }
  EXPECT_LT(on_ground, 0.01 * area);
}

TEST(Level, WeightsAreSoftAndSumToOne) {
  const Level level("fan", R"("parameters": {"resolution": 129, "steps": 40})", "");
  EXPECT_TRUE(level.json["chunks"].empty());
  ASSERT_GE(level.json["terrain"]["layers"].size(), 3);
  std::vector<int> sums(level.ground.values.size());
  size_t between = 0;
  for (const Json& layer : level.json["terrain"]["layers"]) {
    const Image weights = DecodePng(level.files.at(layer["weights"]));
    ASSERT_EQ(weights.bytes.size(), 3 * sums.size());
    for (size_t i = 0; i < sums.size(); ++i) {
      sums[i] += weights.bytes[3 * i];
      between += weights.bytes[3 * i] % 255 != 0 ? 1 : 0;
    }
    for (const char* kind : {"color", "normal", "roughness", "occlusion", "height"})
      EXPECT_TRUE(level.files.contains(layer[kind])) << kind;
  }
  EXPECT_THAT(sums, testing::Each(255));
  EXPECT_GT(between, sums.size() / 20);
}

TEST(Level, OfAFarRegionLiesNearTheOriginWithItsScatterOnTheGround) {
  const Level level(
      "world",
      R"("parameters": {"resolution": 65, "region_size": 40, "region_x": 3000, "region_z": -4000, "voxel_scale": 3})",
      "");
  EXPECT_EQ(level.json["origin"][0], 3000);
  EXPECT_EQ(level.json["origin"][2], -4000);
  EXPECT_EQ(VectorOf(level.json["terrain"]["position"]), (Vec3{-20, 0, -20}));
  EXPECT_LT(std::ranges::max(level.ground.values), 100);
  const tinygltf::Model prototypes = ReadGlb(level.files.at("prototypes.glb"));
  const std::vector<std::string> lines =
      absl::StrSplit(level.files.at("scatter.csv"), '\n', absl::SkipEmpty());
  ASSERT_GT(lines.size(), 50);
  for (const std::string& line : std::span(lines).subspan(1)) {
    const std::vector<std::string> words = absl::StrSplit(line, ',');
    const Vec3 p = {std::stof(words[1]), std::stof(words[2]), std::stof(words[3])};
    ASSERT_NEAR(p.y, level.ground.Sample(p), 0.2 + std::stof(words[8]) / 2) << line;
    ASSERT_EQ(std::ranges::count(prototypes.nodes, words[0], &tinygltf::Node::name), 1) << line;
  }
}

TEST(Level, ChunksShareMapsOfEnoughTexels) {
  const auto files = FilesOf(
      "columns",
      R"("parameters": {"width": 5, "height": 3, "depth": 4, "voxel_size": 0.1, "heat_cells": 12},
      "output_options": {"purpose": "level", "chunk_size": 2})");
  const Json json = Json::parse(files.at("level.json"));
  std::map<std::string, std::vector<double>> factors;
  float least = kInfinity;
  for (const Json& chunk : json["chunks"]) {
    const tinygltf::Model model = ReadGlb(files.at(chunk["lods"][0]));
    for (const tinygltf::Material& material : model.materials) {
      const tinygltf::PbrMetallicRoughness& pbr = material.pbrMetallicRoughness;
      EXPECT_EQ(factors.emplace(material.name, pbr.baseColorFactor).first->second,
                pbr.baseColorFactor);
      const Json& listed = *std::ranges::find(json["materials"], Json(material.name),
                                              [](const Json& own) { return own["name"]; });
      EXPECT_EQ(model.images[model.textures[pbr.baseColorTexture.index].source].uri,
                listed["color"]);
      least = std::min(least, static_cast<float>(DecodePng(files.at(listed["color"])).width) /
                                  listed["repeat"].get<float>());
    }
  }
  EXPECT_GE(least, 256);
  EXPECT_GE(json["texels_per_metre"], 256);
  EXPECT_LE(json["texels_per_metre"], least + 1);
}

TEST(Level, HasTheSameBytesOnAnyThreads) {
  const std::string fields =
      std::string(kHoodoos) +
      R"(, "output_options": {"purpose": "level", "texture_size": 64, "chunk_size": 14, "moss": 0.2})";
  EXPECT_TRUE(FilesOf("hoodoos", fields, 1) == FilesOf("hoodoos", fields, 3));
}

TEST(Level, BadRequestsNameTheWayOut) {
  EXPECT_THAT(RefusalOf("cracks", R"("output_options": {"purpose": "level"})"),
              HasSubstr("has no level.json"));
  EXPECT_THAT(RefusalOf("hoodoos", R"("output_options": {"purpose": "level", "chunk_size": 1})"),
              HasSubstr("use 5 or more"));
  EXPECT_THAT(
      RefusalOf("hoodoos", R"("output_options": {"purpose": "level", "textures": "baked"})"),
      HasSubstr("repeating maps"));
  EXPECT_THAT(RefusalOf("hoodoos", R"("outputs": ["level.json", "materials.json"])"),
              HasSubstr("another job"));
}

}  // namespace
}  // namespace lithogen
