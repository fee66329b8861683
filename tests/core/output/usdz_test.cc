#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>
#include <zlib.h>

#include <cstring>
#include <sstream>

#include "core/geometry/mesh_validation.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::HasSubstr;
using testing::Not;
using Files = std::map<std::string, std::string>;

// Reads a zip by its directory, and holds it to the rules of USDZ.
Files Unzip(const std::string& zip) {
  const auto number = [&](size_t at, size_t bytes) {
    uint32_t value = 0;
    std::memcpy(&value, zip.substr(at, bytes).data(), bytes);
    return value;
  };
  const size_t end = zip.size() - 22;
  EXPECT_EQ(zip.substr(end, 4), "PK\5\6");
  EXPECT_EQ(zip.substr(30, number(26, 2)), "mesh.usda");
  Files files;
  for (size_t entry = number(end + 16, 4); entry < end;
       entry += 46 + number(entry + 28, 2) + number(entry + 30, 2)) {
    const size_t header = number(entry + 42, 4);
    const size_t start = header + 30 + number(header + 26, 2) + number(header + 28, 2);
    const std::string bytes = zip.substr(start, number(entry + 24, 4));
    EXPECT_EQ(start % 64, 0U);
    EXPECT_EQ(number(entry + 10, 2), 0U) << "compressed";
    EXPECT_EQ(number(entry + 16, 4),
              crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
    files[zip.substr(entry + 46, number(entry + 28, 2))] = bytes;
  }
  EXPECT_EQ(files.size(), number(end + 10, 2));
  return files;
}

// The first value of that name in a layer, as a list of `T`, each of which is some `Number`s.
template <typename T, typename Number = float>
std::vector<T> Read(const std::string& layer, const std::string& name) {
  const size_t start = layer.find('=', layer.find(" " + name + " = ")) + 1;
  std::string text = layer.substr(start, layer.find_first_of("]\n", start) - start);
  std::ranges::replace_if(
      text, [](char c) { return std::strchr("[(),", c) != nullptr; }, ' ');
  std::istringstream words(text);
  const std::vector<Number> numbers(std::istream_iterator<Number>(words), {});
  std::vector<T> values(numbers.size() * sizeof(Number) / sizeof(T));
  std::memcpy(static_cast<void*>(values.data()), numbers.data(), values.size() * sizeof(T));
  return values;
}

Files Columns(const std::string& options, int threads = 2) {
  return FilesOf("columns",
                 R"("parameters": {"width": 4, "height": 4, "depth": 4, "voxel_size": 0.1,
                    "heat_cells": 12}, "outputs": ["mesh.usdz", "mesh.glb", "pieces.glb"],
                    "output_options": {"texture_size": 128, )" +
                     options + "}",
                 threads);
}

TEST(Usdz, HoldsTheClosedMeshInMetresWithItsColors) {
  const Mesh mesh = MeshOf(SceneOf("columns", kSmallColumns));
  const Files files =
      Unzip(FilesOf("columns", absl::StrCat(kSmallColumns, R"(, "outputs": ["mesh.usdz"])"))
                .at("mesh.usdz"));
  EXPECT_THAT(files.at("mesh.usda"), HasSubstr("metersPerUnit = 1\nupAxis = \"Y\""));
  const std::string& layer = files.at("whole.usda");
  EXPECT_TRUE(Read<Vec3>(layer, "points") == mesh.positions);
  EXPECT_TRUE((Read<Triangle, uint32_t>(layer, "faceVertexIndices")) == mesh.triangles);
  const auto colors = Read<Vec3>(layer, "primvars:displayColor");
  ASSERT_EQ(colors.size(), mesh.colors.size());
  for (size_t i = 0; i < colors.size(); ++i) ASSERT_LT(Length(colors[i] - mesh.colors[i]), 1e-4);
}

TEST(Usdz, HasTheTexturesAndUvsOfTheGlb) {
  for (const char* options :
       {R"("textures": "tiled")", R"("textures": "baked", "max_triangles": 2000)"}) {
    const Files outputs = Columns(options), files = Unzip(outputs.at("mesh.usdz"));
    const std::string& layer = files.at("whole.usda");
    const tinygltf::Model glb = ReadGlb(outputs.at("mesh.glb"));
    ASSERT_FALSE(glb.images.empty());
    for (const tinygltf::Image& image : glb.images) {
      const tinygltf::BufferView& view = glb.bufferViews.at(image.bufferView);
      const auto start = glb.buffers[0].data.begin() + static_cast<ptrdiff_t>(view.byteOffset);
      const std::string bytes(start, start + static_cast<ptrdiff_t>(view.byteLength));
      const auto file = std::ranges::find(files, bytes, &Files::value_type::second);
      ASSERT_NE(file, files.end()) << image.name;
      EXPECT_NE(layer.find("@./" + file->first + "@"), std::string::npos) << image.name;
    }
    const auto points = Read<Vec3>(layer, "points");
    const auto st = Read<Uv>(layer, "primvars:st");
    const auto point_of = Read<int, int>(layer, "faceVertexIndices");
    const auto st_of = Read<int, int>(layer, "primvars:st:indices");
    size_t corner = 0;
    for (const tinygltf::Primitive& part : glb.meshes.at(0).primitives) {
      const auto positions = ReadAccessor<Vec3>(glb, part.attributes.at("POSITION"));
      const auto uvs = ReadAccessor<Uv>(glb, part.attributes.at("TEXCOORD_0"));
      for (const uint32_t v : ReadAccessor<uint32_t>(glb, part.indices)) {
        ASSERT_EQ(points.at(point_of.at(corner)), positions[v]);
        ASSERT_EQ(st.at(st_of.at(corner++)), (Uv{uvs[v][0], 1 - uvs[v][1]}));
      }
    }
    EXPECT_EQ(corner, point_of.size());
  }
}

TEST(Usdz, HasEachPieceClosedAndAtItsPivot) {
  const Files outputs = Columns(R"("textures": "none")"), files = Unzip(outputs.at("mesh.usdz"));
  EXPECT_THAT(files.at("mesh.usda"), HasSubstr("@./pieces.usda@"));
  const std::string& layer = files.at("pieces.usda");
  const tinygltf::Model glb = ReadGlb(outputs.at("pieces.glb"));
  ASSERT_GT(glb.nodes.size(), 10U);
  for (const tinygltf::Node& node : glb.nodes) {
    const std::string prim = layer.substr(layer.find("def Mesh \"" + node.name + "\""));
    const Vec3 pivot = Read<Vec3>(prim, "xformOp:translate").at(0);
    for (int axis = 0; axis < 3; ++axis) ASSERT_NEAR(pivot[axis], node.translation[axis], 1e-6);
    Mesh piece;
    piece.positions = Read<Vec3>(prim, "points");
    piece.triangles = Read<Triangle, uint32_t>(prim, "faceVertexIndices");
    ASSERT_EQ(FindDefects(piece).unpaired_edges, 0U);
    ASSERT_GT(Volume(piece), 0);
  }
}

TEST(Usdz, ABudgetLeavesThePiecesOut) {
  const Files files = Unzip(Columns(R"("max_triangles": 2000)").at("mesh.usdz"));
  EXPECT_THAT(files.at("mesh.usda"), Not(HasSubstr("pieces")));
  EXPECT_LE((Read<int, int>(files.at("whole.usda"), "faceVertexCounts").size()), 2000U);
}

TEST(Usdz, HasTheSameBytesOnAnyNumberOfThreads) {
  const char* tiled = R"("textures": "tiled")";
  EXPECT_TRUE(Columns(tiled, 1).at("mesh.usdz") == Columns(tiled, 3).at("mesh.usdz"));
}

}  // namespace
}  // namespace lithogen
