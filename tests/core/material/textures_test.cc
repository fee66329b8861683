// The two ways onto a mesh, as files.

#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/base/color.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "core/job/lod.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::HasSubstr;

std::string Coarse(const std::string& preset) {
  return absl::StrCat(R"("preset": ")", preset, R"(", "parameters": {)", kCoarse.at(preset), "}");
}

// All the primitives of a glTF mesh, welded by position.
Mesh Welded(const tinygltf::Model& model, const tinygltf::Mesh& mesh) {
  v1::MeshInput input;
  for (const tinygltf::Primitive& part : mesh.primitives) {
    const uint32_t first = input.positions_size() / 3;
    for (const Vec3 p : ReadAccessor<Vec3>(model, part.attributes.at("POSITION"))) {
      for (int i = 0; i < 3; ++i) input.add_positions(p[i]);
    }
    for (const uint32_t index : ReadAccessor<uint32_t>(model, part.indices))
      input.add_indices(first + index);
  }
  return Weld(input);
}

// What a glTF viewer shows where a ray meets the first mesh of a file, before any light.
class Viewer {
 public:
  explicit Viewer(const std::string& glb) : model_(ReadGlb(glb)) {
    for (const tinygltf::Primitive& part : model_.meshes.at(0).primitives) {
      const auto add = [&]<typename T>(const char* name, std::vector<T>& list) {
        std::ranges::copy(ReadAccessor<T>(model_, part.attributes.at(name)),
                          std::back_inserter(list));
      };
      const uint32_t first = mesh_.positions.size();
      add("POSITION", mesh_.positions);
      add("NORMAL", normals_);
      add("TANGENT", tangents_);
      add("TEXCOORD_0", uvs_);
      if (part.attributes.contains("COLOR_0")) add("COLOR_0", colors_);
      const auto indices = ReadAccessor<uint32_t>(model_, part.indices);
      for (size_t i = 0; i < indices.size(); i += 3)
        mesh_.triangles.push_back(
            {first + indices[i], first + indices[i + 1], first + indices[i + 2]});
      materials_.resize(mesh_.triangles.size(), part.material);
    }
    caster_.emplace(mesh_, Context());
  }

  const Mesh& mesh() const { return mesh_; }

  std::optional<MaterialSample> At(Vec3 from, Vec3 direction) const {
    const auto hit = caster_->Cast(from, direction);
    if (!hit) return std::nullopt;
    Vec3 normal, tangent, uv, color = Splat(colors_.empty() ? 1 : 0);
    const Triangle& t = mesh_.triangles[hit->triangle];
    for (int i = 0; i < 3; ++i) {
      normal += normals_[t[i]] * hit->weights[i];
      tangent += tangents_[t[i]].direction * hit->weights[i];
      uv += Vec3{uvs_[t[i]][0], uvs_[t[i]][1], 0} * hit->weights[i];
      if (!colors_.empty())
        color += ToVec3({colors_[t[i]][0], colors_[t[i]][1], colors_[t[i]][2]}) *
                 (hit->weights[i] / 65535);
    }
    const tinygltf::Material& material = model_.materials.at(materials_[hit->triangle]);
    const Vec3 srgb = Read(material.pbrMetallicRoughness.baseColorTexture.index, uv);
    for (int i = 0; i < 3; ++i)
      color[i] *= static_cast<float>(material.pbrMetallicRoughness.baseColorFactor[i]);
    const Vec3 local = Read(material.normalTexture.index, uv) * 2 - Splat(1);
    return MaterialSample{
        color * Vec3{SrgbToLinear(srgb.x), SrgbToLinear(srgb.y), SrgbToLinear(srgb.z)},
        Normalize(tangent * local.x + Cross(normal, tangent) * (local.y * tangents_[t[0]].sign) +
                  normal * local.z)};
  }

 private:
  Vec3 Read(int texture, Vec3 uv) const {
    const tinygltf::Image& image = model_.images.at(model_.textures.at(texture).source);
    const Int3 at = Floor((uv - ToVec3(Floor(uv))) * static_cast<float>(image.width));
    const unsigned char* texel =
        &image.image.at(image.component * (at.y % image.width * image.width + at.x % image.width));
    return ToVec3({texel[0], texel[1], texel[2]}) / 255;
  }

  tinygltf::Model model_;
  Mesh mesh_;
  std::vector<Vec3> normals_;
  std::vector<Tangent> tangents_;
  std::vector<Uv> uvs_;
  std::vector<std::array<uint16_t, 4>> colors_;
  std::vector<int> materials_;
  std::optional<RayCaster> caster_;
};

struct Stray {
  float color, degrees;
};

// The median difference between small patches of two files, seen from above and to one side.
Stray Compare(const Viewer& light, const Viewer& full) {
  constexpr size_t kSamples = 1200;
  const Box box = Bounds(full.mesh());
  const float size = Length(box.Size());
  const Vec3 way = Normalize({-0.5F, -0.7F, -0.5F});
  std::vector<float> colors, angles;
  Random random(1);
  while (colors.size() < kSamples) {
    const Vec3 from = random.InBox(box) - way * size;
    std::array<MaterialSample, 2> sums = {};
    int hits = 0;
    for (int i = 0; i < 64; ++i) {
      const Vec3 own = from + random.InBall() * (size / 200);
      const auto a = light.At(own, way), b = full.At(own, way);
      if (!a || !b) break;
      ++hits;
      sums = {MaterialSample{sums[0].color + a->color, sums[0].normal + a->normal},
              MaterialSample{sums[1].color + b->color, sums[1].normal + b->normal}};
    }
    if (hits < 64) continue;
    colors.push_back(std::abs(sums[0].color.y / sums[1].color.y - 1));
    angles.push_back(Length(Normalize(sums[0].normal) - Normalize(sums[1].normal)) * 180 / kPi);
  }
  std::ranges::sort(colors);
  std::ranges::sort(angles);
  return {colors[kSamples / 2], angles[kSamples / 2]};
}

using Preset = std::pair<std::string, std::string>;
using Textured = testing::TestWithParam<Preset>;
INSTANTIATE_TEST_SUITE_P(Textures, Textured,
                         testing::Values(Preset("columns", "causeway"),
                                         Preset("hoodoos", "sentinel"),
                                         Preset("speleothems", "cave"), Preset("fan", "single"),
                                         Preset("cracks", "clay"), Preset("cracks", "glaze")),
                         [](const auto& info) { return info.param.second; });

TEST_P(Textured, FilesAreSoundAndTheSameAtAnyThreadCount) {
  const auto& [phenomenon, preset] = GetParam();
  const bool pieces = preset == "causeway" || preset == "cave" || preset == "clay";
  for (const char* way :
       {R"("textures": "tiled")", R"("textures": "baked", "max_triangles": 12000)"}) {
    const std::string request = absl::StrCat(
        Coarse(preset), R"(, "outputs": ["mesh.glb", "web.glb", "mesh.obj", "collision.glb")",
        pieces ? R"(, "pieces.glb")" : "", R"(], "output_options": {"texture_size": 256, )", way,
        "}");
    const auto files = FilesOf(phenomenon, request, 3);
    EXPECT_TRUE(files == FilesOf(phenomenon, request, 1)) << way;
    for (const char* name : {"mesh.glb", "collision.glb", pieces ? "pieces.glb" : "mesh.glb"}) {
      const tinygltf::Model model = ReadGlb(files.at(name));
      for (const tinygltf::Mesh& mesh : model.meshes)
        ASSERT_EQ(FindDefects(Welded(model, mesh)), MeshDefects{})
            << name << " " << mesh.name << way;
      if (std::string(name) == "collision.glb") continue;
      const tinygltf::Material& material = model.materials.at(0);
      EXPECT_EQ(model.images.at(model.textures.at(material.normalTexture.index).source).width, 256);
      EXPECT_GE(material.pbrMetallicRoughness.metallicRoughnessTexture.index, 0);
    }
    EXPECT_THAT(files.at("web.glb"), HasSubstr("normalTexture"));
    EXPECT_THAT(files.at("mesh.obj").substr(0, 100), HasSubstr("mtllib mesh.mtl"));
    std::istringstream mtl(files.at("mesh.mtl"));
    int maps = 0;
    for (std::string key, value; mtl >> key;) {
      if (key.starts_with("map_") && mtl >> value) maps += files.at(value).starts_with("\x89PNG");
    }
    EXPECT_GE(maps, 3);
  }
}

TEST(Baked, AndItsLodLookLikeTheTiledFullMesh) {
  for (const auto& [phenomenon, fields] :
       {Preset("columns", R"("parameters": {"width": 5, "height": 6, "depth": 5})"),
        Preset("hoodoos", R"("preset": "sentinel", "parameters": {"voxel_size": 0.2})"),
        Preset("cracks", Coarse("glaze"))}) {
    const auto files = [&, name = phenomenon, own = fields](const char* options) {
      return FilesOf(name, absl::StrCat(own, R"(, "outputs": ["mesh.glb"], "output_options": {)",
                                        options, "}"));
    };
    const Viewer full(files(R"("textures": "tiled")").at("mesh.glb"));
    const auto game =
        files(R"("purpose": "game", "max_triangles": 8000, "texture_size": 1024, "lods": 1)");
    const Viewer light(game.at("mesh.glb")), lighter(game.at("mesh_lod1.glb"));
    EXPECT_LE(light.mesh().triangles.size(), 8000U);
    EXPECT_LE(lighter.mesh().triangles.size(), 2000U);
    const Stray near = Compare(light, full), far = Compare(lighter, full);
    EXPECT_LT(near.color, 0.05) << phenomenon;
    EXPECT_LT(near.degrees, 4.5) << phenomenon;
    EXPECT_LT(far.color, 0.1) << phenomenon;
    EXPECT_LT(far.degrees, 8) << phenomenon;
  }
}

TEST(Baked, OcclusionIsDeepUnderALedgeAndNoneInTheOpen) {
  const Scene scene = SceneOf("hoodoos", Coarse("mushrooms"));
  v1::OutputOptions options;
  options.set_textures(v1::OutputOptions::TEXTURES_BAKED);
  options.set_texture_size(512);
  const Lod full(scene, options), light(full, 6000, 1, Context());
  const Asset& model = light.Textured(Context());
  const Mesh& mesh = *model.parts[0].mesh;
  const Image& map = model.materials[0].maps->occlusion;
  std::array<double, 2> sums = {}, counts = {};
  const float top = Bounds(mesh).high.y;
  for (size_t t = 0; t < mesh.triangles.size(); ++t) {
    const float rise = Normalize(mesh.AreaNormal(mesh.triangles[t])).y,
                y = mesh.positions[mesh.triangles[t][0]].y;
    const bool open = rise > 0.9F && y > 0.8F * top, under = rise < -0.5F && y > 0;
    if (!open && !under) continue;
    const auto place = [&](int axis) {
      return Floor((mesh.uvs[3 * t][axis] + mesh.uvs[3 * t + 1][axis] + mesh.uvs[3 * t + 2][axis]) /
                   3 * 512);
    };
    sums[open] += map.bytes[place(1) * 512 + place(0)] / 255.0;
    ++counts[open];
  }
  EXPECT_GT(sums[1] / counts[1], 0.95);
  EXPECT_LT(sums[0] / counts[0], 0.8);
}

TEST(Tiled, BedsLineUpAcrossTheScene) {
  const tinygltf::Model model =
      ReadGlb(FilesOf("hoodoos", R"("parameters": {"voxel_size": 0.8, "dip": 10, "dip_azimuth": 90},
      "outputs": ["mesh.glb"], "output_options": {"textures": "tiled", "texture_size": 64})")
                  .at("mesh.glb"));
  int checked = 0;
  for (const tinygltf::Primitive& part : model.meshes.at(0).primitives) {
    if (model.materials.at(part.material).name != "limestone") continue;
    const auto positions = ReadAccessor<Vec3>(model, part.attributes.at("POSITION"));
    const auto uvs = ReadAccessor<Uv>(model, part.attributes.at("TEXCOORD_0"));
    for (size_t v = 0; v < uvs.size(); ++v, ++checked)
      ASSERT_NEAR(-6 * uvs[v][1], positions[v].y + std::tan(10 * kPi / 180) * positions[v].x, 1e-3);
  }
  EXPECT_GT(checked, 1000);
}

TEST(Tiled, WaterLiesLevelInCupsAndPoolsAndOnlyWithTextures) {
  for (const auto& [phenomenon, fields] :
       {Preset("columns", R"("parameters": {"width": 6, "height": 6, "depth": 6})"),
        Preset("speleothems", R"("parameters": {"voxel_size": 0.1, "drip_density": 20})")}) {
    const std::string request = fields + R"(, "outputs": ["mesh.glb"])";
    EXPECT_THAT(FilesOf(phenomenon, request).at("mesh.glb").substr(0, 9000),
                testing::Not(HasSubstr("water")));
    const tinygltf::Model model = ReadGlb(
        FilesOf(phenomenon,
                request + R"(, "output_options": {"textures": "tiled", "texture_size": 64})")
            .at("mesh.glb"));
    ASSERT_EQ(model.meshes.back().name, "water") << phenomenon;
    EXPECT_EQ(model.materials.back().alphaMode, "BLEND");
    const Mesh water = Welded(model, model.meshes.back());
    EXPECT_EQ(FindDefects(water), MeshDefects{});
    EXPECT_GE(CountComponents(water), 3U) << phenomenon;
    for (const Triangle& t : water.triangles) {
      const float rise = Normalize(water.AreaNormal(t)).y;
      ASSERT_TRUE(rise < 0.05F || rise > 0.999F) << rise;
    }
  }
}

TEST(Maps, ComeAsPngFilesWithAList) {
  const auto files = FilesOf(
      "cracks", Coarse("clay") +
                    R"(, "outputs": ["materials.json"], "output_options": {"texture_size": 64})");
  const auto list = nlohmann::json::parse(files.at("materials.json"))["materials"];
  ASSERT_EQ(list.size(), 3U);
  EXPECT_EQ(files.size(), 16U);
  for (const auto& material : list) {
    EXPECT_GT(material["repeat"], 0.1);
    for (const char* kind : {"color", "normal", "roughness", "occlusion", "height"})
      EXPECT_TRUE(files.at(material[kind]).starts_with("\x89PNG"));
  }
}

TEST(OwnUvs, AnOpenMeshMeetsABudget) {
  Mesh sheet;
  constexpr uint32_t kNodes = 50;
  for (uint32_t i = 0; i < kNodes * kNodes; ++i) {
    const Vec3 p = ToVec3({static_cast<int>(i % kNodes), 0, static_cast<int>(i / kNodes)}) / kNodes;
    sheet.positions.push_back(p + kUp * (0.1F * std::sin(5 * p.x + 3 * p.z)));
    if (i % kNodes > 0 && i >= kNodes)
      sheet.triangles.insert(sheet.triangles.end(),
                             {{i - kNodes - 1, i - 1, i}, {i - kNodes - 1, i, i - kNodes}});
  }
  const std::string request =
      R"("preset": "impact", "parameters": {"cells": 30, "resolution": 1024}, "outputs": ["mesh.glb"], "surface": )" +
      Upload(sheet);
  const Viewer full(FilesOf("cracks", request).at("mesh.glb")),
      light(FilesOf("cracks",
                    request + R"(, "output_options": {"max_triangles": 1000, "texture_size": 512})")
                .at("mesh.glb"));
  EXPECT_LE(light.mesh().triangles.size(), 1000U);
  EXPECT_NEAR(Area(light.mesh()), Area(sheet), 0.03);
  EXPECT_LT(Compare(light, full).color, 0.05);
}

}  // namespace
}  // namespace lithogen
