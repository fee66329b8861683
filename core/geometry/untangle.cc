#include "core/geometry/untangle.h"

#include "core/geometry/crossings.h"
#include "core/geometry/soundness.h"
#include "core/geometry/suspects.h"

namespace lithogen {
namespace {

constexpr int kMostRounds = 30;
constexpr uint8_t kRetreats = 2;  // Steps from a vertex's place to its anchor.
// A vertex that has relaxed this often is held by its neighbours, so they relax with it.
constexpr uint8_t kLoneRelaxations = 3;

void SortUnique(std::vector<uint32_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

class Untangler {
 public:
  Untangler(Mesh& mesh, std::span<const Vec3> anchors)
      : mesh_(mesh),
        anchors_(anchors),
        box_(Bounds(mesh)),
        fans_(mesh),
        moves_(mesh.positions.size(), anchors.empty() ? kRetreats : 0) {}

  // Moves the corners of these triangles, and returns every triangle that has changed.
  std::vector<uint32_t> Ease(std::span<const uint32_t> crossing) {
    std::vector<uint32_t> corners, changed;
    const auto add = [&](uint32_t t) {
      corners.insert(corners.end(), mesh_.triangles[t].begin(), mesh_.triangles[t].end());
    };
    std::ranges::for_each(crossing, add);
    SortUnique(corners);
    for (size_t i = corners.size(); i-- > 0;) {
      if (moves_[corners[i]] >= kRetreats + kLoneRelaxations)
        std::ranges::for_each(fans_[corners[i]], add);
    }
    SortUnique(corners);
    for (const uint32_t v : corners) {
      const int left = kRetreats - moves_[v]++;
      mesh_.positions[v] = left > 0
                               ? Lerp(mesh_.positions[v], anchors_[v], 1 / static_cast<float>(left))
                               : Relaxed(v);
      changed.insert(changed.end(), fans_[v].begin(), fans_[v].end());
    }
    return changed;
  }

 private:
  // Half way to the middle of its neighbours. The floor and the cut sides of a scene stay flat.
  Vec3 Relaxed(uint32_t v) const {
    const Vec3 p = mesh_.positions[v];
    Vec3 pull;
    for (const uint32_t t : fans_[v]) {
      for (const uint32_t other : mesh_.triangles[t]) pull += mesh_.positions[other] - p;
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (p[axis] == box_.low[axis] || p[axis] == box_.high[axis]) pull[axis] = 0;
    }
    return p + pull / static_cast<float>(4 * fans_[v].size());
  }

  Mesh& mesh_;
  const std::span<const Vec3> anchors_;
  const Box box_;
  const VertexFans fans_;
  std::vector<uint8_t> moves_;
};

// Returns whether at most `allowed` triangles cross.
bool UntangleTo(size_t allowed, Pairs pairs, Mesh& mesh, std::span<const Vec3> anchors,
                const Context& context) {
  std::vector<uint32_t> among = anchors.empty() ? AllTriangles(mesh) : FindFolds(mesh, context);
  std::vector<uint32_t> crossing = FindCrossingsAmong(mesh, among, pairs, context);
  if (crossing.size() <= allowed) return true;
  Untangler untangler(mesh, anchors);
  for (int round = 0; round < kMostRounds && crossing.size() > allowed; ++round) {
    const std::vector<uint32_t> changed = untangler.Ease(crossing);
    // Vertices that have anchors stay near them.
    if (!anchors.empty() && round % 2 == 1) among = FindAround(mesh, changed, 2, among, context);
    crossing =
        FindCrossingsAmong(mesh, FindAround(mesh, changed, 0, among, context), pairs, context);
  }
  return crossing.size() <= allowed;
}

}  // namespace

void Untangle(Mesh& mesh, std::span<const Vec3> anchors, const Context& context) {
  constexpr size_t kTrianglesForEachCrossing = 20000;
  UntangleTo(mesh.triangles.size() / kTrianglesForEachCrossing, Pairs::kApart, mesh, anchors,
             context);
  MendMesh(mesh, context);
}

bool UntangleWholly(Mesh& mesh, const Context& context) {
  const bool apart = UntangleTo(0, Pairs::kAll, mesh, {}, context);
  MendMesh(mesh, context);
  return apart;
}

void KeepApart(std::vector<Mesh>& shells, const Context& context) {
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
  const std::vector<uint32_t> crossing = FindCrossingPairs(all, Pairs::kApart, context);
  std::vector<std::vector<uint32_t>> rivals(shells.size());  // Itself, or earlier ones.
  for (size_t i = 0; i < crossing.size(); i += 2) {
    const auto [first, second] = std::minmax(shell_of[crossing[i]], shell_of[crossing[i + 1]]);
    rivals[second].push_back(first);
  }
  for (uint32_t i = 0; i < shells.size(); ++i) {
    const auto stands = [&](uint32_t other) {
      return other < i && !shells[other].triangles.empty();
    };
    if (std::ranges::any_of(rivals[i], stands)) shells[i] = {};
  }
  context.ParallelFor(shells.size(), 16, [&](uint32_t i) {
    if (!shells[i].triangles.empty() && std::ranges::count(rivals[i], i) > 0)
      Untangle(shells[i], {}, context);
  });
  std::erase_if(shells, [](const Mesh& shell) { return shell.triangles.empty(); });
}

}  // namespace lithogen
