#include "core/landscape/surroundings.h"

#include "core/base/containers.h"
#include "core/geometry/bisection.h"
#include "core/landscape/scatter.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 2048;
constexpr uint32_t kSideEdges = 4, kRingVertices = 4 * kSideEdges;
constexpr float kLongestEdge = 1.5F;  // In spacings.

// Rectangles around `box`, each about twice as large as the last, joined by triangles.
Mesh Rings(const Box& box, float reach) {
  Mesh mesh;
  for (float margin = 0;; margin += (PlanSize(box) + 2 * margin) / kSideEdges) {
    const Box ring = box.Grown(margin);
    const std::array<Vec3, 4> corners = {{{ring.low.x, 0, ring.low.z},
                                          {ring.high.x, 0, ring.low.z},
                                          {ring.high.x, 0, ring.high.z},
                                          {ring.low.x, 0, ring.high.z}}};
    const auto first = static_cast<uint32_t>(mesh.positions.size());
    for (uint32_t i = 0; i < kRingVertices; ++i) {
      mesh.positions.push_back(Lerp(corners[i / kSideEdges], corners[(i / kSideEdges + 1) % 4],
                                    static_cast<float>(i % kSideEdges) / kSideEdges));
      if (first == 0) continue;
      const uint32_t a = first + i, b = first + (i + 1) % kRingVertices;
      mesh.triangles.push_back({a, a - kRingVertices, b});
      mesh.triangles.push_back({b, a - kRingVertices, b - kRingVertices});
    }
    if (margin >= reach) return mesh;
  }
}

// Bisects a mesh's edges while `is_long` holds, and puts each vertex on the ground.
template <typename IsLong>
std::vector<GroundPoint> Drape(const Landscape& landscape, const GroundSpacing& spacing, Mesh& mesh,
                               const Context& context, const IsLong& is_long) {
  std::vector<GroundPoint> points;
  const auto settle = [&] {
    const size_t first = points.size();
    Resize(points, mesh.positions.size(), context);
    context.ParallelFor(points.size() - first, kGrain / 8, [&](size_t i) {
      Vec3& p = mesh.positions[first + i];
      p = (points[first + i] = landscape.At(p, spacing.At(p))).position;
    });
  };
  settle();
  std::vector<uint8_t> active;
  Bisect(mesh, active,
         {[&](Edge edge) { return is_long(points[edge[0]], points[edge[1]]); },
          [&](std::span<const Edge> edges) {
            for (const auto& [a, b] : edges)
              mesh.positions.push_back((mesh.positions[a] + mesh.positions[b]) / 2);
            settle();
          }},
         context);
  return points;
}

// Copies the vertices of each inner edge, so that the skirt does not bend the ground's normals.
void AddSkirt(const std::vector<GroundPoint>& points, float bottom, Mesh& mesh) {
  for (size_t t = 0, count = mesh.triangles.size(); t < count; ++t) {
    for (int i = 0; i < 3; ++i) {
      const uint32_t a = mesh.triangles[t][i], b = mesh.triangles[t][(i + 1) % 3];
      if (points[a].beyond > 0 || points[b].beyond > 0) continue;
      const auto first = static_cast<uint32_t>(mesh.positions.size());
      for (const uint32_t v : {a, b, a, b}) {
        const Vec3 p = mesh.positions[v];
        mesh.positions.push_back(mesh.positions.size() < first + 2 ? p : Vec3{p.x, bottom, p.z});
        mesh.blends.push_back(mesh.blends[v]);
      }
      mesh.triangles.push_back({first + 1, first, first + 2});
      mesh.triangles.push_back({first + 1, first + 2, first + 3});
    }
  }
}

}  // namespace

GroundSpacing::GroundSpacing(const Landscape& landscape, float scale, std::optional<Camera> camera)
    : scene_(landscape.traits().scene), scale_(scale), camera_(camera) {}

float GroundSpacing::At(Vec3 p) const {
  constexpr float kAtScene = 0.0045F;    // As a fraction of the scene's size.
  constexpr float kGrowth = 0.021F;      // For each metre from the scene.
  constexpr float kUnseen = 4;           // What a camera does not see is so many times as coarse.
  constexpr float kFinestPixel = 3e-4F;  // In radians.
  constexpr float kPixels = 3.6F, kGrowthPerRadian = 60;
  const float size = PlanSize(scene_), distance = PlanDistance(scene_, p);
  if (!camera_) return scale_ * (kAtScene * size + kGrowth * distance);
  const Vec3 offset = p - camera_->eye;
  const float range = Larger(Length(offset), kAtScene * size);
  const float outside = Larger(camera_->OutsideFrustum(offset), 0) / range;
  return scale_ * Smaller(kUnseen * (kAtScene * size + kGrowth * distance),
                          kPixels * Larger(camera_->pixel, kFinestPixel) * range *
                              (1 + kGrowthPerRadian * outside));
}

Asset::Part MeshSurroundings(const Landscape& landscape, const GroundSpacing& spacing,
                             const Context& context) {
  constexpr float kLongestHidden = 9;      // An edge that points at the camera, in spacings.
  constexpr float kMinSplitLength = 0.7F;  // In plan, as a share of the longest edge allowed.
  const GroundModel& model = landscape.model();
  model.Prepare(context);
  const Box& scene = landscape.traits().scene;
  const auto mesh = std::make_shared<Mesh>(
      Rings(scene, landscape.horizon() + PlanSize(landscape.traits().known)));
  const std::vector<GroundPoint> points =
      Drape(landscape, spacing, *mesh, context, [&](const GroundPoint& a, const GroundPoint& b) {
        const Vec3 middle = (a.position + b.position) / 2, edge = b.position - a.position;
        const float longest = kLongestEdge * spacing.At(middle);
        const float in_plan = Length(edge * Vec3{1, 0, 1});
        if (!spacing.camera() || in_plan > kLongestHidden * longest) return in_plan > longest;
        return in_plan > kMinSplitLength * longest &&
               Length(Cross(edge, Normalize(middle - spacing.camera()->eye))) > longest;
      });
  Resize(mesh->blends, points.size(), context);
  context.ParallelFor(points.size(), kGrain, [&](size_t v) {
    MaterialBlend& blend = mesh->blends[v] = model.Shade(points[v]);
    const PlantCover cover = CoverOfUnlisted(landscape, points[v], spacing);
    for (Vec3& color : blend.colors) color = Lerp(color, cover.color, cover.share);
  });
  AddSkirt(points, scene.low.y - PlanSize(scene) / 100, *mesh);
  for (const MaterialBlend& blend : mesh->blends) {
    mesh->colors.push_back(blend.MeanColor());
    mesh->bindings.push_back(blend.MainBinding());
  }
  return MakeShadedPart("ground", {}, mesh, context);
}

Asset::Part MeshSea(const Landscape& landscape, const Context& context) {
  constexpr Vec3 kDeep = {0.02F, 0.06F, 0.13F},
                 kShallow = {0.04F, 0.11F, 0.13F};  // With the sky in it.
  constexpr float kClearDepth = 1.2F;               // In metres.
  constexpr float kCoarseness = 5;
  const Box& scene = landscape.traits().scene;
  const float level = landscape.traits().sea_level.value();
  const Box middle = Box{scene.Center(), scene.Center()}.Grown(PlanSize(scene) / 8);
  const auto mesh = std::make_shared<Mesh>(Rings(middle, 2 * landscape.horizon()));
  mesh->positions.push_back(middle.Center());
  for (uint32_t i = 0; i < kRingVertices; ++i)
    mesh->triangles.push_back(
        {i, static_cast<uint32_t>(mesh->positions.size() - 1), (i + 1) % kRingVertices});
  const GroundSpacing spacing(landscape, kCoarseness);
  const std::vector<GroundPoint> beds =
      Drape(landscape, spacing, *mesh, context, [&](const GroundPoint& a, const GroundPoint& b) {
        return Length((b.position - a.position) * Vec3{1, 0, 1}) >
               kLongestEdge * spacing.At((a.position + b.position) / 2);
      });
  for (size_t v = 0; v < beds.size(); ++v) {
    const float depth = Larger(level - beds[v].position.y, 0);
    mesh->colors.push_back(Lerp(kDeep, kShallow, std::exp(-depth / kClearDepth)));
    mesh->positions[v].y = level;
  }
  return MakeShadedPart("sea", {}, mesh, context);
}

}  // namespace lithogen
