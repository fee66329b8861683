#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_format.h"
#include "core/geometry/mesh.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "core/geometry/self_intersections.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

struct Case {
  const char* name;
  const char* phenomenon;
  const char* fields;
  const char* coarser;  // The same with other voxels.
  float side, detail;   // Of a window.
};

const std::vector<Case> kCases = {
    {"Hoodoos", "hoodoos", R"("parameters": {"width": 40, "depth": 40, "height": 30)",
     R"("voxel_size": 0.5)", 2, 0.02F},
    {"Columns", "columns",
     R"("parameters": {"width": 6, "depth": 6, "height": 6, "heat_cells": 12)",
     R"("voxel_size": 0.09)", 1, 0.01F},
    {"Cave", "speleothems",
     R"("parameters": {"width": 10, "depth": 8, "height": 5, "drip_density": 30)",
     R"("voxel_size": 0.1)", 1, 0.012F},
    {"Mud", "cracks", R"("parameters": {"size": 1, "cells": 40)", R"("voxels": 100)", 0.25F,
     0.002F},
    {"Rock", "cracks", R"("preset": "rock", "parameters": {"cells": 12)", R"("voxels": 64)", 0.3F,
     0.004F},
    {"Fan", "fan", R"("parameters": {"resolution": 385, "steps": 60)", R"("resolution": 129)", 30,
     0.25F}};

class Sampled : public ::testing::TestWithParam<Case> {
 protected:
  static Scene SceneWith(const std::string& options) {
    return SceneOf(GetParam().phenomenon,
                   absl::StrCat(GetParam().fields, R"(}, "output_options": {)", options, "}"));
  }

  // The point of the rock that the middle of the default picture shows.
  static Vec3 PointOfInterest() {
    const Scene scene = SceneWith(R"("draft": true)");
    const Vec3 way = Normalize(scene.view.target - scene.view.eye -
                               kUp * (0.1F * Length(scene.view.target - scene.view.eye)));
    return scene.view.eye +
           way * RayCaster(MeshOf(scene), Context()).Cast(scene.view.eye, way).value().distance;
  }

  static Scene Window(const Box& box) {
    return SceneWith(absl::StrFormat(R"("window": [%f, %f, %f, %f, %f, %f], "detail": %f)",
                                     box.low.x, box.low.y, box.low.z, box.high.x, box.high.y,
                                     box.high.z, GetParam().detail));
  }
};

INSTANTIATE_TEST_SUITE_P(Phenomena, Sampled, ::testing::ValuesIn(kCases),
                         [](const auto& info) { return info.param.name; });

TEST_P(Sampled, CountsDoNotDependOnTheVoxelsOrADraft) {
  const auto counts = [](const Scene& scene) {
    Table all;
    for (const auto& [name, statistic] : scene.statistics) {
      if (name.ends_with("_count")) all[name] = std::get<double>(statistic);
      if (name == "fans")
        all[name] = static_cast<double>(std::get<std::vector<Table>>(statistic).size());
    }
    return all;
  };
  const Table full = counts(SceneWith(""));
  ASSERT_TRUE(std::ranges::any_of(full, [](const auto& count) { return count.second > 0; }));
  EXPECT_EQ(counts(SceneWith(R"("draft": true)")), full);
  const std::string fields =
      GetParam().name == std::string("Fan") ? R"("parameters": {"steps": 60)" : GetParam().fields;
  EXPECT_EQ(
      counts(SceneOf(GetParam().phenomenon, absl::StrCat(fields, ", ", GetParam().coarser, "}"))),
      full);
}

TEST_P(Sampled, TwoWindowsAreClosedAndAgreeWhereTheyOverlap) {
  const float side = GetParam().side, detail = GetParam().detail;
  const Vec3 middle = PointOfInterest();
  const Box first = Box{middle, middle}.Grown(side / 2),
            second = first.Moved(Vec3{0.23F, 0.11F, -0.17F} * side);
  const Scene a = Window(first), b = Window(second);
  const auto offset = [](const Scene& s) {
    return Vec3{static_cast<float>(s.origin[0]), static_cast<float>(s.origin[1]),
                static_cast<float>(s.origin[2])};
  };
  for (const auto& [scene, box] : {std::pair(&a, first), std::pair(&b, second)}) {
    EXPECT_EQ(FindDefects(MeshOf(*scene)), MeshDefects{});
    EXPECT_THAT(FindSelfIntersections(MeshOf(*scene), Pairs::kAll, Context()),
                ::testing::IsEmpty());
    const Box bounds = Bounds(MeshOf(*scene)).Moved(offset(*scene));
    EXPECT_TRUE(box.Grown(0.05F * detail).Contains(bounds.low) &&
                box.Grown(0.05F * detail).Contains(bounds.high));
    EXPECT_LT(MedianSpacing(MeshOf(*scene)), 1.3F * detail);
  }
  const Mesh& mesh = MeshOf(a);
  const RayCaster other(MeshOf(b), Context());
  const Box shared = first.Within(second)
                         .Grown(-0.12F * side)
                         .Within(Bounds(mesh).Moved(offset(a)).Grown(-detail / 4));
  std::vector<float> gaps;
  for (size_t i = 0; i < mesh.triangles.size(); i += 3) {
    const Triangle& t = mesh.triangles[i];
    const Vec3 p =
        (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3 + offset(a);
    if (!shared.Contains(p)) continue;
    const Vec3 normal = Normalize(mesh.AreaNormal(t));
    const auto hit = other.Cast(p - offset(b) + normal * (detail / 4), -normal);
    gaps.push_back(hit ? std::abs(hit->distance - detail / 4) : kInfinity);
  }
  ASSERT_GT(gaps.size(), 300U);
  std::ranges::sort(gaps);
  EXPECT_LT(gaps[gaps.size() * 98 / 100], 0.05F * detail);
}

constexpr const char* kSentinel = R"("preset": "sentinel", "parameters": {"voxel_size": 0.2}, )";

TEST(Detail, MakesTheMaterialsReliefGeometry) {
  // How much a wall is folded: its area, over that of the same wall without detail.
  const auto area = [](const char* detail) {
    const Scene scene =
        SceneOf("hoodoos",
                absl::StrCat(kSentinel,
                             R"("output_options": {"window": [-6, 14, -1, 0, 16, 1], "detail": )",
                             detail, "}"));
    return Area(MeshOf(scene));
  };
  const double plain = area("0"), fine = area("0.01");
  EXPECT_GT(fine, plain + 0.25);
  EXPECT_LT(fine, plain + 3);
}

TEST(ScreenError, GivesEdgesOfThatSizeAtAnyDistance) {
  constexpr float kPixels = 8;
  const Scene scene =
      SceneOf("hoodoos", absl::StrCat(kSentinel, R"("output_options": {"screen_error": 8,
      "camera_position": [-7, 15, -3], "camera_target": [0, 12, 3], "field_of_view": 60})"));
  const Mesh& mesh = MeshOf(scene);
  EXPECT_EQ(FindDefects(mesh), MeshDefects{});
  const Camera camera({-7, 15, -3}, {0, 12, 3}, 60, 1200, 750);
  std::vector<float> near, far;
  for (const Triangle& t : mesh.triangles) {
    const Vec3 p = mesh.positions[t[0]] - camera.eye;
    if (camera.OutsideFrustum(p) > 0 || mesh.positions[t[0]].y == 0) continue;
    const float pixels = std::sqrt(Length(mesh.AreaNormal(t))) / (camera.pixel * Length(p));
    if (Length(p) < 5) near.push_back(pixels);
    if (Length(p) > 15) far.push_back(pixels);
  }
  for (std::vector<float>* sizes : {&near, &far}) {
    ASSERT_GT(sizes->size(), 1000U);
    std::ranges::sort(*sizes);
    EXPECT_NEAR((*sizes)[sizes->size() / 2], kPixels, 0.4F * kPixels);
  }
}

TEST(Window, GivesTheSameBytesOnAnyNumberOfThreads) {
  for (const char* options : {R"("window": [-6, 14, -1, 0, 16, 1], "detail": 0.03)",
                              R"("preview_distance": 2, "screen_error": 3)"}) {
    const std::string fields = absl::StrCat(
        kSentinel, R"("output_options": {"preview_width": 160, "preview_height": 100, )", options,
        "}");
    EXPECT_TRUE(FilesOf("hoodoos", fields, 1) == FilesOf("hoodoos", fields, 4)) << options;
  }
}

TEST(Window, FarFromTheOriginKeepsItsPrecision) {
  const Scene scene = SceneOf("fan", R"("parameters": {"resolution": 65, "steps": 20},
      "output_options": {"window": [3000, -1000, 3000, 3000.5, 5000, 3000.5], "detail": 0.004})");
  EXPECT_NEAR(scene.origin[0], 3000, 1);
  EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{});
  EXPECT_NEAR(Bounds(MeshOf(scene)).Size().x, 0.5, 1e-5);
  EXPECT_LT(MedianSpacing(MeshOf(scene)), 0.005F);
}

TEST(Window, RefusalsNameTheWayOut) {
  const auto refusal = [](const char* options) {
    return RefusalOf("hoodoos",
                     absl::StrCat(R"("preset": "sentinel", "output_options": {)", options, "}"));
  };
  EXPECT_THAT(refusal(R"("window": [0, 0, 0, 1, 1])"),
              AllOf(HasSubstr("window: 5 numbers"), HasSubstr("min x")));
  EXPECT_THAT(refusal(R"("window": [0, 3, 0, 1, 1, 1])"), HasSubstr("y runs from 3 to 1"));
  EXPECT_THAT(refusal(R"("window": [0, 0, 0, 1, 1, "nan"])"), HasSubstr("out of range"));
  EXPECT_THAT(refusal(R"("detail": 0.001)"), HasSubstr("0.002"));
  EXPECT_THAT(refusal(R"("detail": 0.002)"),
              AllOf(HasSubstr("output_options.detail"), HasSubstr("a window")));
  EXPECT_THAT(refusal(R"("camera_position": [1, 2, 3], "camera_target": [1, 2, 3])"),
              HasSubstr("camera_target"));
  EXPECT_THAT(RefusalOf("cracks", R"("preset": "glaze", "output_options": {"detail": 0.01})"),
              HasSubstr("resolution"));
  const auto failure = [](const char* window) {
    return [=] {
      ReportOf("hoodoos", absl::StrCat(kSentinel, R"("output_options": {"window": )", window, "}"));
    };
  };
  EXPECT_THAT(failure("[100, 0, 0, 101, 1, 1]"),
              ::testing::ThrowsMessage<std::exception>(AllOf(
                  HasSubstr("INVALID_ARGUMENT"), HasSubstr("spans [-16, 0, -16, 16, 32, 16]"))));
  EXPECT_THAT(failure("[14, 30, 14, 15, 31, 15]"),
              ::testing::ThrowsMessage<std::exception>(HasSubstr("holds no rock")));
}

TEST(Edit, AHoleInTheMaskOfRockChangesOnlyWhatIsNearIt) {
  constexpr float kHole = 3, kMargin = 2.5F * 4.8F;
  const auto scene = [](Vec3 hole) {
    return SceneOf(
        "hoodoos",
        absl::StrCat(
            R"("parameters": {"width": 70, "depth": 70, "height": 32, "voxel_size": 0.5},
        "masks": [{"name": "rock", "input": )",
            Upload(141, 0.5F, [&](Vec3 p) { return Length(p - hole) < kHole ? 0.0F : 1.0F; }),
            "}]"));
  };
  const Scene whole = scene({500, 0, 0});
  const Vec3 peak = std::ranges::max(MeshOf(whole).positions, {}, [](Vec3 p) {
    return p.y - Length(p * Vec3{1, 0, 1});
  });
  const Scene holed = scene(peak * Vec3{1, 0, 1});
  const RayCaster before(MeshOf(whole), Context()), after(MeshOf(holed), Context());
  const auto height = [](const RayCaster& caster, Vec3 p) {
    return 100 - caster.Cast({p.x, 100, p.z}, -kUp).value().distance;
  };
  EXPECT_LT(height(after, peak), peak.y - 8);
  for (int i = 0; i < 60 * 60; ++i) {
    const Vec3 p = ToVec3({i % 60, 0, i / 60}) * 1.13F - Vec3{33.5F, 0, 33.5F};
    if (Length((p - peak) * Vec3{1, 0, 1}) > kHole + kMargin) {
      ASSERT_NEAR(height(before, p), height(after, p), 1e-3) << p.x << " " << p.z;
    }
  }
}

}  // namespace
}  // namespace lithogen
