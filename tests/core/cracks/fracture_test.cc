#include <absl/strings/str_cat.h>
#include <gmock/gmock.h>

#include "core/cracks/fabric.h"
#include "core/cracks/fracture_surface.h"
#include "core/cracks/shapes.h"
#include "core/geometry/mesh.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/ray_caster.h"
#include "tests/fixtures/meshes.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

constexpr int kLines = 21;  // Along each side of a bar's cross-section.

// The user's bar, 1 m along x and 0.5 m thick, broken once.
Scene BrokenBar(const std::string& more) {
  return SceneOf(
      "cracks",
      absl::StrCat(R"("preset": "rock", "surface": )", Upload(BoxMesh({0.5F, 0.25F, 0.25F})),
                   R"(, "parameters": {"cells": 2, "voxels": 128, "crack_width": 0.01)", more,
                   "}"));
}

// Returns a point inside the bar's west end, on one of a grid of lines along the bar.
Vec3 StartOfLine(int i) {
  return Vec3{-0.49F, -0.2F, -0.2F} + ToVec3({0, i % kLines, i / kLines}) * (0.4F / (kLines - 1));
}

// Where each line leaves the west piece, and how far it then runs through the air.
struct Faces {
  std::vector<float> places, gaps;
};

Faces FacesOf(const Scene& bar) {
  const RayCaster caster(MeshOf(bar), Context());
  Faces faces;
  for (int i = 0; i < kLines * kLines; ++i) {
    const Vec3 east = {1, 0, 0};
    const Vec3 face = StartOfLine(i) + east * caster.Cast(StartOfLine(i), east).value().distance;
    faces.places.push_back(face.x);
    faces.gaps.push_back(caster.Cast(face + east * 1e-4F, east).value().distance);
  }
  return faces;
}

// Returns the RMS distance of a point from the midpoint of the two that lie `reach` lines to either
// side.
float Sag(const std::vector<float>& places, int reach) {
  float sum = 0, count = 0;
  for (int i = 0; i < kLines * kLines; ++i) {
    if (i % kLines < reach || i % kLines >= kLines - reach) continue;
    const int across = i % kLines * kLines + i / kLines;
    sum += Square(places[i] - (places[i - reach] + places[i + reach]) / 2) +
           Square(places[across] -
                  (places[across - reach * kLines] + places[across + reach * kLines]) / 2);
    count += 2;
  }
  return std::sqrt(sum / count);
}

TEST(CracksInRock, FacesAreRoughAndCurvedAndFit) {
  const Scene bar = BrokenBar("");
  const Faces faces = FacesOf(bar);
  EXPECT_GT(Sag(faces.places, 1), 0.0005F);
  EXPECT_GT(Sag(faces.places, 9), 0.008F);
  const auto gap = static_cast<float>(NumberOf(bar, "gap"));
  EXPECT_GT(std::ranges::min(faces.gaps), 0.5F * gap);
  EXPECT_LT(std::ranges::max(faces.gaps), 2.5F * gap);
  const Faces flat = FacesOf(BrokenBar(R"(, "random_force": 0, "perpendicular_force": 0)"));
  EXPECT_LT(Sag(flat.places, 9), 1e-4F);
}

TEST(CracksInRock, TheVolumeHasTheSameFaces) {
  const Scene bar = BrokenBar("");
  const SparseSdf& field = FieldOf(bar);
  const Faces faces = FacesOf(bar);
  for (int i = 0; i < kLines * kLines; ++i) {
    Vec3 p = StartOfLine(i);
    while (field.IsRock(p)) p.x += field.voxel_size() / 4;
    ASSERT_NEAR(p.x, faces.places[i], 2 * field.voxel_size());
  }
}

TEST(CracksInRock, StickierRockBreaksMoreSmoothly) {
  EXPECT_GT(Sag(FacesOf(BrokenBar(R"(, "stickiness": 0)")).places, 1),
            2 * Sag(FacesOf(BrokenBar(R"(, "stickiness": 1)")).places, 1));
}

TEST(CracksInRock, AFractureTurnsSquareToAFreeFace) {
  // The fracture starts level, and a face that overhangs by 45 degrees lies 0.5 m to the east.
  const auto rise = [](float force) {
    const cracks::FractureSurface fracture(
        {.flaw = {},
         .normal = kUp,
         .radius = 0.6F,
         .width = 1,
         .grain = 1,
         .spacing = 0.01F,
         .perpendicular = force},
        [](Vec3 p) { return p.x + p.y < 0.5F; }, Context());
    return (fracture.ProjectTo({0.44F, 0, 0}, 0).y - fracture.ProjectTo({0.4F, 0, 0}, 0).y) / 0.04F;
  };
  EXPECT_EQ(rise(0), 0);
  EXPECT_GT(rise(1), 0.2F);
  EXPECT_GT(rise(3), rise(1));
}

TEST(CracksInRock, PiecesAreSmallerNearABlow) {
  const auto pieces_in_the_east = [](double impact) {
    const Scene scene = SceneOf(
        "cracks", absl::StrCat(R"("preset": "rock", "parameters": {"shape": "square", "voxels": 64,
        "impact_rays": 4, "impact_point": [)",
                               impact, ", 1, 0.5]}"));
    EXPECT_NEAR(NumberOf(scene, "piece_count"), 40, 8);
    return std::ranges::count_if(scene.pieces.Get(Context()),
                                 [](const Piece& piece) { return piece.pivot.x > 0; });
  };
  EXPECT_GT(pieces_in_the_east(0.9), 2 * pieces_in_the_east(0.1));
}

TEST(CracksInRock, PiecesFillTheSolidLessTheGaps) {
  for (const std::string& surface :
       {std::string(R"("")"), Upload(TurnedOver(BoxMesh({0.5F, 0.3F, 0.375F})))}) {
    const auto volume = [&](double width) {
      const Scene scene = SceneOf(
          "cracks",
          absl::StrCat(
              R"("preset": "rock", "surface": )", surface,
              R"(, "parameters": {"shape": "square", "cells": 12, "voxels": 80, "crack_width": )",
              width, "}"));
      const std::vector<Piece> pieces = scene.pieces.Get(Context());
      EXPECT_NEAR(pieces.size(), 12, 1);
      double sum = 0;
      for (const Piece& piece : pieces) {
        EXPECT_EQ(FindDefects(piece.mesh), MeshDefects{});
        sum += Volume(piece.mesh);
      }
      return sum;
    };
    // The gaps' volume is proportional to their width, so this extrapolates to the volume with no
    // gaps.
    EXPECT_NEAR(2 * volume(0.02) - volume(0.04), 0.45, 0.0045);
    EXPECT_LT(volume(0.04), 0.44);
  }
}

TEST(Rock, BreaksAlongItsBedsAndJoints) {
  const cracks::Fabric fabric(1);
  const auto aligned = [&](int jointing) {
    const Mesh mesh = MeshOf(SceneOf(
        "cracks",
        absl::StrCat(
            R"("preset": "rock", "parameters": {"shape": "square", "voxels": 64, "random_force": 0.3, "jointing": )",
            jointing, "}")));
    const Box inside = Bounds(mesh).Grown(-0.03F);
    float along = 0, all = 0;
    for (const Triangle& t : mesh.triangles) {
      if (!inside.Contains(mesh.positions[t[0]])) continue;
      const Vec3 normal = Normalize(mesh.AreaNormal(t));
      along += Dot(fabric.WeakestAcross(normal), normal) > 0.97F ? 1.0F : 0.0F;
      ++all;
    }
    return along / all;
  };
  EXPECT_GT(aligned(1), 0.7F);
  EXPECT_LT(aligned(0), 0.35F);
}

TEST(Rock, BouldersComeInManyShapes) {
  std::vector<float> heights;
  for (int seed = 1; seed <= 8; ++seed) {
    const Box box = Bounds(cracks::Boulder(1, cracks::Fabric(seed), Random(seed)));
    EXPECT_NEAR(box.Size().x, 1, 1e-4);
    heights.push_back(box.Size().y);
  }
  EXPECT_GT(std::ranges::max(heights), 1.4F * std::ranges::min(heights));
}

}  // namespace
}  // namespace lithogen
