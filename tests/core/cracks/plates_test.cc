#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

// Generates half a metre of mud with the preset's plates and voxels, except as `more` overrides
// them.
constexpr float kVoxel = 0.5F / 160, kBed = 1.1F * kVoxel;

Scene Patch(const std::string& preset, const std::string& more = "", int seed = 1,
            const std::string& textures = "none") {
  return SceneOf(
      "cracks",
      absl::StrCat(R"("output_options": {"textures": ")", textures, R"("}, "seed": )", seed,
                   R"(, "preset": ")", preset,
                   R"(", "parameters": {"size": 0.5, "cells": 11, "voxels": 160)", more, "}"));
}

// The height of the top voxel of rock in each column, and whether there is air under it.
struct Column {
  float top = 0;
  bool overhangs = false;
};

std::vector<Column> ColumnsOf(const Scene& scene) {
  const SparseSdf& field = FieldOf(scene);
  std::vector<Column> columns;
  for (int i = 0; i < 160 * 160; ++i) {
    Column& column = columns.emplace_back();
    Vec3 p = field.bounds().low + (ToVec3({i % 160, 0, i / 160}) + Splat(0.5F)) * kVoxel;
    for (int air = 0; p.y < field.bounds().high.y; p.y += kVoxel) {
      air += field.IsRock(p) ? 0 : 1;
      if (field.IsRock(p)) column = {p.y, air > 0};
    }
  }
  return columns;
}

double Overhanging(const Scene& scene) {
  return std::ranges::count(ColumnsOf(scene), true, &Column::overhangs) / (160.0 * 160);
}

// The width of the gap in the mesh around a point of a crack, just under the face.
float GapAt(const RayCaster& caster, Vec3 p, Vec3 across) {
  const float face = 1 - caster.Cast(p + across * (2 * kVoxel) + kUp, -kUp).value().distance;
  // The crack strays from its line, so the ray starts within the plate beside it.
  const Vec3 from = p + across * (2 * kVoxel) + kUp * (face - kVoxel / 3);
  const auto wall = caster.Cast(from, -across);
  if (!wall || wall->distance > 4 * kVoxel) return kInfinity;
  const auto other = caster.Cast(from - across * (wall->distance + 1e-5F), -across);
  return other ? other->distance : kInfinity;
}

// The median width of cracks three voxels from their tips.
float HairlineWidth(const std::string& textures) {
  std::vector<float> gaps;
  for (int seed = 1; seed <= 4; ++seed) {
    const Scene scene = Patch("mud", R"(, "curl": 0)", seed, textures);
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
    const RayCaster caster(MeshOf(scene), Context());
    const Drawing& drawing = scene.maps.drawing;
    std::vector<int> uses(drawing.points.size());
    for (const Drawing::Path& line : drawing.lines)
      ++uses[drawing.indices[line.begin]], ++uses[drawing.indices[line.end - 1]];
    for (const Drawing::Path& line : drawing.lines) {
      for (const auto& [end, next] :
           {std::pair(line.begin, line.begin + 1), {line.end - 1, line.end - 2}}) {
        const Vec3 tip = drawing.points[drawing.indices[end]];
        if (uses[drawing.indices[end]] > 1 || MaxComponent(Abs(tip)) > 0.22F) continue;
        const Vec3 back = Normalize(drawing.points[drawing.indices[next]] - tip);
        gaps.push_back(GapAt(caster, tip + back * (3 * kVoxel), Cross(back, kUp)));
      }
    }
  }
  EXPECT_GT(gaps.size(), 20U);
  std::ranges::sort(gaps);
  return gaps.at(gaps.size() / 2);
}

TEST(CracksInMud, TaperToHairlinesThatAreFinerThanAVoxel) {
  EXPECT_LT(HairlineWidth("tiled"), 0.4F * kVoxel);
  EXPECT_LT(HairlineWidth("none"), 0.5F * kVoxel);  // In the adaptive mesh.
}

TEST(CracksInMud, EdgesAreSharp) {
  // A rounded edge would be a band of triangles that slope.
  const Scene scene = Patch("mud", R"(, "crumbling": 0, "curl": 0, "unevenness": 0)");
  const Mesh& mesh = MeshOf(scene);
  const float face = Bounds(mesh).high.y;
  double sloping = 0, steep = 0;
  for (const Triangle& t : mesh.triangles) {
    if (mesh.positions[t[0]].y < face - 2 * kVoxel) continue;
    const Vec3 normal = mesh.AreaNormal(t);
    if (Normalize(normal).y < 0.9F)
      (Normalize(normal).y < 0.35F ? steep : sloping) += Length(normal);
  }
  EXPECT_LT(sloping, 0.15 * steep);
}

TEST(CracksInMud, ClayPeelsClearOfItsBed) {
  const Scene clay = Patch("clay"), flat = Patch("clay", R"(, "curl": 0, "crumbling": 0)");
  EXPECT_EQ(FindDefects(MeshOf(clay)), MeshDefects{});
  EXPECT_GT(Overhanging(clay), 0.2);
  EXPECT_EQ(Overhanging(flat), 0);
  EXPECT_GT(Bounds(MeshOf(clay)).high.y, Bounds(MeshOf(flat)).high.y + 0.01F);
  // Every plate still rests on the bed.
  EXPECT_EQ(CountComponents(MeshOf(clay)), 1U);
  EXPECT_NEAR(clay.pieces.Get(Context()).size(), NumberOf(clay, "cell_count"), 2);
}

TEST(CracksInMud, ChipsLeaveTheEdgesAndLieInTheCracks) {
  const auto whole = ColumnsOf(Patch("mud", R"(, "crumbling": 0)")),
             crumbled = ColumnsOf(Patch("mud", R"(, "crumbling": 1)"));
  int lowered = 0, raised = 0;
  for (size_t i = 0; i < whole.size(); ++i) {
    lowered += crumbled[i].top < whole[i].top - 1.5F * kVoxel;
    raised += crumbled[i].top > whole[i].top + 1.5F * kVoxel;
  }
  EXPECT_GT(lowered, 200);
  EXPECT_GT(raised, 100);
}

TEST(CracksInMud, PlatesAreAsThickAsAsked) {
  for (const double fraction : {0.1, 0.3}) {
    std::vector<Column> columns = ColumnsOf(
        Patch("mud", absl::StrCat(R"(, "curl": 0, "unevenness": 0, "thickness": )", fraction)));
    std::ranges::sort(columns, {}, &Column::top);
    EXPECT_NEAR(columns[columns.size() / 2].top - kBed, fraction * 0.5 / std::sqrt(11), kVoxel);
  }
}

TEST(CracksInMud, ATileOfPlatesMeetsItself) {
  for (const char* preset : {"mud", "clay"}) {
    // The mean step from the last column to the first, relative to that between any two columns.
    const auto seam = [&](const char* tileable) {
      double across = 0, all = 0;
      for (int seed = 1; seed <= 4; ++seed) {
        const auto columns =
            ColumnsOf(Patch(preset, absl::StrCat(R"(, "tileable": )", tileable), seed));
        for (int i = 0; i < 160 * 160; ++i) {
          const int x = i % 160, z = i / 160;
          const float east = std::abs(columns[i].top - columns[z * 160 + (x + 1) % 160].top),
                      south = std::abs(columns[i].top - columns[(z + 1) % 160 * 160 + x].top);
          across += (x == 159 ? east : 0) + (z == 159 ? south : 0);
          all += (east + south) / 160;
        }
      }
      return across / all;
    };
    EXPECT_LT(seam("true"), 1.6) << preset;
    EXPECT_GT(seam("false"), 2.5) << preset;
  }
}

}  // namespace
}  // namespace lithogen
