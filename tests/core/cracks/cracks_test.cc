#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "core/geometry/mesh_validation.h"
#include "core/geometry/point_grid.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using testing::AllOf;
using testing::Gt;
using testing::HasSubstr;
using testing::Lt;

// Cracks on a square of side 2, with no plates to mesh.
std::string Flat(const std::string& more, int seed = 1) {
  return absl::StrCat(R"("seed": )", seed,
                      R"(, "parameters": {"material": "glaze", "cells": 600, "resolution": 256, )",
                      more, "}");
}

Scene Sticky(double stickiness, const std::string& more = "", int seed = 1) {
  return SceneOf("cracks", Flat(absl::StrCat(R"("stickiness": )", stickiness, more), seed));
}

double TipsPerJunction(const Scene& scene) {
  return NumberOf(scene, "tips") /
         (NumberOf(scene, "y_junctions") + NumberOf(scene, "t_junctions"));
}

// Returns the fraction of the angles that lie from `least` to `most` degrees.
double AngleFraction(const Scene& scene, int least, int most) {
  double all = 0, within = 0;
  for (const auto& [bin, count] : std::get<Table>(scene.statistics.at("angles"))) {
    all += count;
    if (std::stoi(bin) >= least && std::stoi(bin) <= most) within += count;
  }
  return within / all;
}

std::vector<int> AnglePeaks(const Scene& scene) {
  std::vector<int> peaks;
  for (int angle = 10; angle < 360; angle += 10) {
    const auto fraction = [&](int at) { return AngleFraction(scene, at, at); };
    if (fraction(angle) > std::max({0.05, fraction(angle - 10), fraction(angle + 10)}))
      peaks.push_back(angle);
  }
  return peaks;
}

std::vector<std::array<Vec3, 2>> SegmentsOf(const Drawing& drawing) {
  std::vector<std::array<Vec3, 2>> segments;
  for (const Drawing::Path& line : drawing.lines) {
    for (uint32_t i = line.begin + 1; i < line.end; ++i)
      segments.push_back(
          {drawing.points[drawing.indices[i - 1]], drawing.points[drawing.indices[i]]});
  }
  return segments;
}

int Crossings(const Drawing& drawing) {
  const auto segments = SegmentsOf(drawing);
  const auto side = [](const std::array<Vec3, 2>& s, Vec3 p) {
    return (double{s[1].x} - s[0].x) * (double{p.z} - s[0].z) -
           (double{s[1].z} - s[0].z) * (double{p.x} - s[0].x);
  };
  PointGrid grid(Box::Standing(2, 0, 2), 0.06F);
  int crossings = 0;
  for (uint32_t i = 0; i < segments.size(); ++i) {
    grid.ForEachNear(segments[i][0], 0.06F, [&](uint32_t j, Vec3) {
      const auto &a = segments[i], &b = segments[j];
      crossings += side(a, b[0]) * side(a, b[1]) < 0 && side(b, a[0]) * side(b, a[1]) < 0;
    });
    grid.Insert(segments[i][0], i);
  }
  return crossings;
}

// How much longer the cracks are, in all, along z than along x.
float Alignment(const Scene& scene) {
  Vec3 sum;
  for (const auto& [from, to] : SegmentsOf(scene.maps.drawing)) sum += Abs(to - from);
  return sum.z / sum.x;
}

// The standard deviation of the cells' areas over their mean.
double Unevenness(const Scene& scene) {
  double sum = 0, squares = 0;
  for (const Drawing::Path& cell : scene.maps.drawing.cells) {
    sum += cell.measure;
    squares += Square(cell.measure);
  }
  return std::sqrt(squares * scene.maps.drawing.cells.size() / (sum * sum) - 1);
}

TEST(Cracks, MatchRealMud) {
  for (int seed = 1; seed <= 5; ++seed) {
    const Scene weak = Sticky(0.2, "", seed), middling = Sticky(0.6, "", seed),
                strong = Sticky(1, "", seed);
    EXPECT_THAT(TipsPerJunction(weak), AllOf(Gt(0.4), Lt(0.75)));
    EXPECT_THAT(TipsPerJunction(middling),
                AllOf(Gt(TipsPerJunction(strong)), Lt(TipsPerJunction(weak))));
    EXPECT_LT(TipsPerJunction(strong), 0.05);
    EXPECT_THAT(AnglePeaks(weak), testing::ElementsAre(90, 120, 180));
    EXPECT_THAT(AnglePeaks(strong), testing::ElementsAre(90, 180));
    for (const Scene* scene : {&weak, &middling, &strong}) {
      EXPECT_EQ(Crossings(scene->maps.drawing), 0);
      EXPECT_NEAR(NumberOf(*scene, "cell_count"), 600, 120);
    }
  }
}

TEST(Cracks, WithoutThePerpendicularForceTheyMeetAtASlant) {
  EXPECT_GT(AngleFraction(Sticky(1, R"(, "perpendicular_force": 0)"), 20, 70),
            2 * AngleFraction(Sticky(1), 20, 70));
}

TEST(Cracks, WithoutZonesTheCellsAreUneven) {
  double with = 0, without = 0;
  for (int seed = 1; seed <= 8; ++seed) {
    with += Unevenness(Sticky(1, R"(, "unevenness": 0)", seed));
    without += Unevenness(Sticky(1, R"(, "unevenness": 0, "forbidden_zones": false)", seed));
  }
  EXPECT_GT(without, 1.3 * with);
}

TEST(Cracks, WithoutTheRandomForceTheyRunStraight) {
  const auto turning = [](const Scene& scene) {
    const auto segments = SegmentsOf(scene.maps.drawing);
    std::vector<float> turns;
    for (size_t i = 1; i < segments.size(); ++i) {
      if (segments[i][0] != segments[i - 1][1]) continue;
      turns.push_back(Length(Normalize(segments[i][1] - segments[i][0]) -
                             Normalize(segments[i - 1][1] - segments[i - 1][0])));
    }
    std::ranges::sort(turns);
    return turns[turns.size() / 2];
  };
  EXPECT_LT(turning(Sticky(0.2, R"(, "random_force": 0)")), 0.2F * turning(Sticky(0.2)));
}

TEST(Cracks, WithoutRepulsionTheyLeaveMoreSmallFragments) {
  const auto fragments = [](int repulsive, int perpendicular) {
    const Scene scene =
        SceneOf("cracks",
                absl::StrCat(R"("parameters": {"material": "glaze", "cells": 20000, "stickiness": 1,
        "unevenness": 0, "repulsive_force": )",
                             repulsive, R"(, "perpendicular_force": )", perpendicular, "}"));
    return std::ranges::count_if(scene.maps.drawing.cells, [](const Drawing::Path& cell) {
      return cell.measure < 0.1F * 4 / 20000;
    });
  };
  const auto bare = fragments(0, 0);
  EXPECT_GT(bare, 1.3 * fragments(1, 0));
  // The perpendicular force joins tips that would pass each other. That prevents as many fragments,
  // and leaves none for repulsion to prevent.
  const auto joined = fragments(0, 1);
  EXPECT_GT(bare, 1.3 * joined);
  EXPECT_LT(fragments(1, 1), 1.1 * joined);
}

TEST(Cracks, ComeWithinAFifthOfTheCellsAskedFor) {
  const auto expect = [](const char* preset, int cells, const char* more, int seeds) {
    for (int seed = 1; seed <= seeds; ++seed) {
      const std::string request = absl::StrCat(R"("preset": ")", preset, R"(", "seed": )", seed,
                                               R"(, "parameters": {"cells": )", cells, more, "}");
      EXPECT_NEAR(NumberOf(SceneOf("cracks", request), "cell_count"), cells, cells / 5.0)
          << request;
    }
  };
  expect("marble", 14, "", 10);
  expect("mud", 170, R"(, "buds": 4)", 5);
  expect("mud", 170, R"(, "buds": 0.5, "stickiness": 0, "perpendicular_force": 0)", 2);
  expect("mud", 5000, R"(, "buds": 4, "stress": 1, "tileable": true)", 1);
  expect("clay", 3, "", 5);
  expect("impact", 30, "", 3);
  expect("impact", 9000, "", 1);
  expect("glaze", 10, "", 3);
}

TEST(Cracks, MoreLevelsOrBudsMakeMoreCells) {
  const auto cells = [](int levels, double buds) {
    return NumberOf(SceneOf("cracks", absl::StrCat(R"("parameters": {"cells": 0, "levels": )",
                                                   levels, R"(, "buds": )", buds, "}")),
                    "cell_count");
  };
  EXPECT_GT(cells(6, 1.3), 2 * cells(5, 1.3));
  EXPECT_GT(cells(5, 2), 2 * cells(5, 1.3));
}

TEST(Cracks, ScaleWithTheSquare) {
  const auto mean_area = [](const char* size) {
    return std::get<Table>(Sticky(1, size).statistics.at("cell_areas")).at("mean");
  };
  EXPECT_NEAR(mean_area(R"(, "size": 6)") / mean_area(""), 9, 1.5);
}

TEST(Cracks, CellsDriftInSizeOverAnUnevenBed) {
  // Among the 36 square metres of a lake bed, this compares the cells in a crowded one with those
  // in a sparse one.
  const auto drift = [](double unevenness) {
    const Drawing drawing =
        SceneOf("cracks", absl::StrCat(R"("preset": "clay", "parameters": {"size": 6, "cells": 1700,
        "unevenness": )",
                                       unevenness, "}"))
            .maps.drawing;
    std::array<double, 36> counts = {};
    for (const Drawing::Path& cell : drawing.cells) {
      Box box;
      for (uint32_t i = cell.begin; i < cell.end; ++i) box.Add(drawing.points[drawing.indices[i]]);
      const Int3 metre = Clamp(Floor(box.Center() + Splat(3)), {}, {5, 5, 5});
      ++counts[6 * metre.z + metre.x];
    }
    std::ranges::sort(counts);
    return counts[32] / counts[3];
  };
  EXPECT_LT(drift(0), 1.5);
  EXPECT_GT(drift(0.75), 2);
}

TEST(Cracks, AreFewWhereAMaskIsBlack) {
  for (const char* name : {"cells", "rock"}) {
    const Scene scene = SceneOf(
        "cracks", absl::StrCat(Flat(R"("stickiness": 1)"), R"(, "masks": [{"name": ")", name,
                               R"(", "input": )",
                               Upload(33, 1, [](Vec3 p) { return p.x < 0 ? 1 : 0; }), "}]"));
    const auto segments = SegmentsOf(scene.maps.drawing);
    const auto east = std::ranges::count_if(segments, [](const auto& s) { return s[0].x > 0; });
    EXPECT_GT(segments.size(), 1000U) << name;
    EXPECT_LT(east, 0.2 * segments.size()) << name;
  }
}

TEST(Cracks, RunAlongAPipeIfCurvatureSteersThem) {
  constexpr uint32_t kSides = 48;
  Mesh pipe;
  for (uint32_t i = 0; i < kSides; ++i) {
    const Vec3 spoke = Compass(360.0F * static_cast<float>(i) / kSides) * 0.1F;
    pipe.positions.insert(pipe.positions.end(), {spoke, spoke + kUp * 2});
    const uint32_t next = (i + 1) % kSides;
    pipe.triangles.insert(pipe.triangles.end(),
                          {{2 * i, 2 * i + 1, 2 * next}, {2 * next, 2 * i + 1, 2 * next + 1}});
  }
  // The fractions of the cracks' length that run within 20 degrees of the axis, and of a ring.
  const auto fractions = [&](int force) {
    const std::string fields = absl::StrCat(R"("stickiness": 1, "curvature_force": )", force);
    Vec3 sums;
    for (const auto& [from, to] : SegmentsOf(
             SceneOf("cracks", Flat(fields) + R"(, "surface": )" + Upload(pipe)).maps.drawing)) {
      const float rise = std::abs(Normalize(to - from).y);
      sums += Vec3{rise > 0.94F ? 1.0F : 0, rise < 0.34F ? 1.0F : 0, 1} * Length(to - from);
    }
    return std::pair(sums.x / sums.z, sums.y / sums.z);
  };
  const auto [along, around] = fractions(1);
  EXPECT_LT(fractions(0).first, 0.35);
  EXPECT_GT(along, 0.45);
  EXPECT_GT(along, 1.5 * around);
}

TEST(Cracks, WettingRelaxesJunctionsWithoutCrossings) {
  const Scene wetted = Sticky(1, R"(, "wetting_cycles": 8)");
  EXPECT_LT(AngleFraction(Sticky(1), 110, 130), 0.1);
  EXPECT_GT(AngleFraction(wetted, 110, 130), 0.6);
  EXPECT_EQ(Crossings(wetted.maps.drawing), 0);
}

TEST(Cracks, RunAcrossAPull) {
  EXPECT_GT(Alignment(Sticky(0.2, R"(, "stress": 1)")), 1.5F * Alignment(Sticky(0.2)));
}

TEST(Cracks, AfterABlowRunInRaysAndThenInRoughRings) {
  // The fractions of the first level, or of the rest, that run within 15 degrees of a ray and of a
  // ring.
  const auto fractions = [](bool first) {
    Drawing drawing = SceneOf("cracks", R"("preset": "impact")").maps.drawing;
    std::erase_if(drawing.lines,
                  [&](const Drawing::Path& line) { return (line.level == 0) != first; });
    const auto segments = SegmentsOf(drawing);
    double rays = 0, rings = 0;
    for (const auto& [from, to] : segments) {
      const float cosine = std::abs(Dot(Normalize(from + to), Normalize(to - from)));
      rays += cosine > 0.96F;
      rings += cosine < 0.26F;
    }
    return std::pair(rays / segments.size(), rings / segments.size());
  };
  EXPECT_GT(fractions(true).first, 0.9);
  // Random directions would give a sixth of each, and a perfect spider's web would have nothing
  // else.
  const auto [rays, rings] = fractions(false);
  EXPECT_GT(rings, 0.3);
  EXPECT_LT(rays + rings, 0.7);
}

TEST(Cracks, TheRaysOfABlowForkAndBunch) {
  // The angles, in degrees, at which the first level's cracks cross a circle around the impact.
  const auto bearings = [](int rays, float radius) {
    Drawing drawing = SceneOf("cracks", absl::StrCat(R"("preset": "impact", "parameters":
        {"impact_rays": )",
                                                     rays, "}"))
                          .maps.drawing;
    std::erase_if(drawing.lines, [](const Drawing::Path& line) { return line.level > 0; });
    std::vector<float> found;
    for (const auto& [from, to] : SegmentsOf(drawing)) {
      if ((Length(from) < radius) != (Length(to) < radius))
        found.push_back(std::atan2(from.x + to.x, from.z + to.z) * 180 / kPi);
    }
    std::ranges::sort(found);
    return found;
  };
  EXPECT_EQ(bearings(7, 0.005F).size(), 7U);
  EXPECT_EQ(bearings(17, 0.005F).size(), 17U);
  std::vector<float> gaps = bearings(17, 0.35F);
  ASSERT_GT(gaps.size(), 22U);
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  std::sort(gaps.begin() + 1, gaps.end());
  EXPECT_GT(gaps.back(), 2.5F * gaps[gaps.size() / 2]);
}

// The mean of one channel of a picture, from 0 to 255.
double MeanOf(const std::string& picture, const std::string& preset, const std::string& more,
              int channel = 0) {
  const Image image =
      SceneOf("cracks", absl::StrCat(R"("preset": ")", preset,
                                     R"(", "parameters": {"resolution": 256, )", more, "}"))
          .maps.pictures.at(picture)(Context());
  double sum = 0;
  for (size_t i = channel; i < image.bytes.size(); i += image.channels) sum += image.bytes[i];
  return sum / (image.width * image.height);
}

TEST(Cracks, CoverMoreOfThePictureAsTheyWiden) {
  EXPECT_NEAR(MeanOf("mask", "mud", R"("crack_width": 0.1)") /
                  MeanOf("mask", "mud", R"("crack_width": 0.05)"),
              2, 0.25);
}

TEST(Cracks, TakeTheirColours) {
  for (const char* preset : {"mud", "impact", "marble"}) {
    for (const char* name : {"color", "crack_color"}) {
      const auto red = [&](double fraction) {
        return MeanOf("color", preset,
                      absl::StrCat("\"", name, R"(": [)", fraction, ", 0.3, 0.3]"));
      };
      EXPECT_GT(red(0.7), red(0.1) + 1) << preset << " " << name;
    }
  }
}

TEST(Cracks, MarbleDarkensAsMoreOfItPercolates) {
  EXPECT_LT(MeanOf("color", "marble", R"("percolation": 0.59)", 2),
            MeanOf("color", "marble", R"("percolation": 0.1)", 2) - 2);
}

TEST(Cracks, ATiledTextureHasNoSeam) {
  // The change across the seams, over the mean change between neighbouring lines of texels.
  const auto seam = [](const char* tileable) {
    const Scene scene = SceneOf(
        "cracks",
        absl::StrCat(
            R"("parameters": {"cells": 200, "voxels": 32, "resolution": 1024, "tileable": )",
            tileable, "}"));
    const Image mask = scene.maps.pictures.at("mask")(Context());
    std::vector<double> changes(1024);
    for (int i = 0; i < 1024 * 1024; ++i) {
      const int x = i % 1024, y = i / 1024;
      changes[x] += std::abs(mask.bytes[i] - mask.bytes[y * 1024 + (x + 1) % 1024]);
      changes[y] += std::abs(mask.bytes[i] - mask.bytes[(y + 1) % 1024 * 1024 + x]);
    }
    return changes.back() * 1024 / std::accumulate(changes.begin(), changes.end(), 0.0);
  };
  EXPECT_LT(seam("true"), 1.4);
  EXPECT_GT(seam("false"), 2);
}

TEST(Cracks, GeoJsonLinesShareTheirEndsAndCellsFillTheSquare) {
  const auto json = nlohmann::json::parse(
      FilesOf("cracks", Flat(R"("stickiness": 1)") + R"(, "outputs": ["network.geojson"])")
          .at("network.geojson"));
  std::map<std::string, int> ends;
  std::map<int, double> widths;
  double area = 0;
  for (const auto& feature : json["features"]) {
    const auto& points = feature["geometry"]["coordinates"];
    if (feature["geometry"]["type"] == "Polygon") {
      EXPECT_EQ(points[0].front(), points[0].back());
      area += feature["properties"]["area"].get<double>();
      continue;
    }
    widths[feature["properties"]["level"]] = feature["properties"]["width"];
    for (const auto& end : {points.front(), points.back()}) {
      if (std::max(std::abs(end[0].get<double>()), std::abs(end[1].get<double>())) < 1)
        ++ends[end.dump()];
    }
  }
  EXPECT_NEAR(area, 4, 1e-3);
  EXPECT_EQ(std::ranges::count(ends, 1, [](const auto& end) { return end.second; }),
            NumberOf(Sticky(1), "tips"));
  EXPECT_GT(widths.begin()->second, 2 * widths.rbegin()->second);
}

TEST(Cracks, CoverEveryFaceOfAMeshEvenlyAndGetAnAtlas) {
  const std::string request =
      Flat(R"("stickiness": 1, "unevenness": 0)") + R"(, "surface": )" + Upload(BoxMesh({1, 1, 1}));
  const Scene scene = SceneOf("cracks", request);
  std::array<float, 6> lengths = {};
  for (const auto& [from, to] : SegmentsOf(scene.maps.drawing)) {
    ASSERT_NEAR(MaxComponent(Abs(from)), 1, 1e-4);
    const int axis = std::abs(from.x) > 0.9999F ? 0 : std::abs(from.y) > 0.9999F ? 1 : 2;
    lengths[2 * axis + (from[axis] > 0)] += Length(to - from);
  }
  EXPECT_LT(std::ranges::max(lengths), 1.3F * std::ranges::min(lengths));
  const tinygltf::Model model =
      ReadGlb(FilesOf("cracks", request + R"(, "outputs": ["mesh.glb"])").at("mesh.glb"));
  EXPECT_EQ(model.images.at(0).width, 256);
  EXPECT_TRUE(model.meshes.at(0).primitives.at(0).attributes.contains("TEXCOORD_0"));
}

TEST(Cracks, EveryShapeIsSoundAndAsLargeAsAsked) {
  for (const auto& [shape, axis] : {std::pair("vase", 1), {"teacup", 0}, {"boulder", 0}}) {
    const Scene scene =
        SceneOf("cracks", absl::StrCat(R"("preset": "glaze", "parameters": {"size": 1, "cells": 40,
        "resolution": 128, "shape": ")",
                                       shape, R"("})"));
    EXPECT_EQ(FindDefects(MeshOf(scene)), MeshDefects{}) << shape;
    EXPECT_NEAR(Bounds(MeshOf(scene)).Size()[axis], 0.95, 0.08) << shape;
    EXPECT_NEAR(NumberOf(scene, "cell_count"), 40, 12) << shape;
  }
}

TEST(Cracks, ManyStripsGiveTheSameBytesOnAnyThreads) {
  for (const char* tileable : {"false", "true"}) {
    const std::string fields = absl::StrCat(
        R"("outputs": ["network.geojson"], "parameters": {"cells": 4000, "tileable": )", tileable,
        "}");
    EXPECT_TRUE(FilesOf("cracks", fields, 1) == FilesOf("cracks", fields, 4));
  }
}

TEST(Cracks, RefuseWhatCannotBe) {
  EXPECT_THAT([] { SceneOf("cracks", R"("preset": "rock", "surface": )" + Upload(SheetMesh(1))); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("encloses no solid")));
  EXPECT_THAT(RefusalOf("cracks", R"("preset": "rock", "outputs": ["cracks.svg"])"),
              HasSubstr("no cracks.svg"));
  EXPECT_THAT(RefusalOf("cracks", R"("preset": "glaze", "parameters": {"tileable": true})"),
              HasSubstr("tileable"));
}

}  // namespace
}  // namespace lithogen
