#include "core/geometry/self_intersection_repair.h"

#include "core/geometry/intersection_candidates.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/self_intersections.h"

namespace lithogen {
namespace {

constexpr int kMaxRounds = 30;
constexpr uint8_t kStepsToMassPoint = 2;
// A vertex that still intersects after this many smoothing steps is held by its neighbours, so they
// are smoothed with it.
constexpr uint8_t kSolitarySmoothingSteps = 3;

void SortUnique(std::vector<uint32_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

class IntersectionRepairer {
 public:
  IntersectionRepairer(Mesh& mesh, std::span<const Vec3> mass_points)
      : mesh_(mesh),
        mass_points_(mass_points),
        box_(Bounds(mesh)),
        adjacency_(mesh),
        moves_(mesh.positions.size(), mass_points.empty() ? kStepsToMassPoint : 0) {}

  // Moves the corners of these triangles, and returns every triangle that has changed.
  std::vector<uint32_t> MoveVertices(std::span<const uint32_t> intersecting) {
    std::vector<uint32_t> corners, changed;
    const auto add = [&](uint32_t t) {
      corners.insert(corners.end(), mesh_.triangles[t].begin(), mesh_.triangles[t].end());
    };
    std::ranges::for_each(intersecting, add);
    SortUnique(corners);
    for (size_t i = corners.size(); i-- > 0;) {
      if (moves_[corners[i]] >= kStepsToMassPoint + kSolitarySmoothingSteps)
        std::ranges::for_each(adjacency_[corners[i]], add);
    }
    SortUnique(corners);
    for (const uint32_t v : corners) {
      const int left = kStepsToMassPoint - moves_[v]++;
      mesh_.positions[v] =
          left > 0 ? Lerp(mesh_.positions[v], mass_points_[v], 1 / static_cast<float>(left))
                   : Smoothed(v);
      changed.insert(changed.end(), adjacency_[v].begin(), adjacency_[v].end());
    }
    return changed;
  }

 private:
  // One step of Laplacian smoothing. The floor and the cut sides of a scene stay flat.
  Vec3 Smoothed(uint32_t v) const {
    const Vec3 p = mesh_.positions[v];
    Vec3 pull;
    for (const uint32_t t : adjacency_[v]) {
      for (const uint32_t other : mesh_.triangles[t]) pull += mesh_.positions[other] - p;
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (p[axis] == box_.low[axis] || p[axis] == box_.high[axis]) pull[axis] = 0;
    }
    return p + pull / static_cast<float>(4 * adjacency_[v].size());
  }

  Mesh& mesh_;
  const std::span<const Vec3> mass_points_;
  const Box box_;
  const VertexAdjacency adjacency_;
  std::vector<uint8_t> moves_;
};

// Returns whether at most `allowed` triangles cross.
bool RepairUntil(size_t allowed, Pairs pairs, Mesh& mesh, std::span<const Vec3> mass_points,
                 const Context& context) {
  std::vector<uint32_t> among =
      mass_points.empty() ? AllTriangles(mesh) : FindIntersectionCandidates(mesh, context);
  std::vector<uint32_t> intersecting = FindSelfIntersectionsAmong(mesh, among, pairs, context);
  if (intersecting.size() <= allowed) return true;
  IntersectionRepairer untangler(mesh, mass_points);
  for (int round = 0; round < kMaxRounds && intersecting.size() > allowed; ++round) {
    const std::vector<uint32_t> changed = untangler.MoveVertices(intersecting);
    // A vertex stays near its mass point, so the search can narrow.
    if (!mass_points.empty() && round % 2 == 1)
      among = FindNearbyTriangles(mesh, changed, 2, among, context);
    intersecting = FindSelfIntersectionsAmong(
        mesh, FindNearbyTriangles(mesh, changed, 0, among, context), pairs, context);
  }
  return intersecting.size() <= allowed;
}

}  // namespace

void RepairSelfIntersections(Mesh& mesh, std::span<const Vec3> mass_points,
                             const Context& context) {
  constexpr size_t kTrianglesPerAllowedIntersection = 20000;
  RepairUntil(mesh.triangles.size() / kTrianglesPerAllowedIntersection, Pairs::kDisjoint, mesh,
              mass_points, context);
  FixDegeneracies(mesh, context);
}

bool RepairAllSelfIntersections(Mesh& mesh, const Context& context,
                                std::span<const Vec3> mass_points) {
  const bool repaired = RepairUntil(0, Pairs::kAll, mesh, mass_points, context);
  FixDegeneracies(mesh, context);
  return repaired;
}

void DropIntersectingShells(std::vector<Mesh>& shells, const Context& context) {
  Mesh all;
  std::vector<uint32_t> shell_of;
  for (uint32_t i = 0; i < shells.size(); ++i) {
    const auto first = static_cast<uint32_t>(all.positions.size());
    all.positions.insert(all.positions.end(), shells[i].positions.begin(),
                         shells[i].positions.end());
    for (const Triangle& t : shells[i].triangles)
      all.triangles.push_back({first + t[0], first + t[1], first + t[2]});
    shell_of.resize(all.triangles.size(), i);
  }
  const std::vector<uint32_t> intersecting = FindIntersectingPairs(all, Pairs::kDisjoint, context);
  std::vector<std::vector<uint32_t>> intersected(shells.size());  // Itself, or earlier ones.
  for (size_t i = 0; i < intersecting.size(); i += 2) {
    const auto [first, second] =
        std::minmax(shell_of[intersecting[i]], shell_of[intersecting[i + 1]]);
    intersected[second].push_back(first);
  }
  for (uint32_t i = 0; i < shells.size(); ++i) {
    const auto stands = [&](uint32_t other) {
      return other < i && !shells[other].triangles.empty();
    };
    if (std::ranges::any_of(intersected[i], stands)) shells[i] = {};
  }
  context.ParallelFor(shells.size(), 16, [&](uint32_t i) {
    if (!shells[i].triangles.empty() && std::ranges::count(intersected[i], i) > 0)
      RepairSelfIntersections(shells[i], {}, context);
  });
  std::erase_if(shells, [](const Mesh& shell) { return shell.triangles.empty(); });
}

}  // namespace lithogen
