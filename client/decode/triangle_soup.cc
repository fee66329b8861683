#include "client/decode/triangle_soup.h"

#include <absl/container/flat_hash_map.h>

#include <numeric>

#include "core/base/vec.h"

namespace lithogen::decode {
namespace {

// A fraction of the mesh's size, which matches the sixth significant digit of a text file.
constexpr float kWeldTolerance = 4e-6F;

constexpr float kSuspectSize = 100;  // In metres. A larger mesh is often in a smaller unit.

// Triangulates a polygon by ear clipping. Returns three indices into `ring` for each triangle.
std::vector<size_t> Triangulate(const std::vector<Vec3>& ring) {
  Vec3 normal;
  for (size_t i = 0; i < ring.size(); ++i) normal += Cross(ring[i], ring[(i + 1) % ring.size()]);
  std::vector<size_t> left(ring.size()), triangles;
  std::iota(left.begin(), left.end(), 0);
  const auto turn = [&](size_t a, size_t b, size_t c) {
    return Dot(Cross(ring[b] - ring[a], ring[c] - ring[a]), normal);
  };
  // Only a reflex corner can lie within an ear, and clipping makes no new ones.
  std::vector<size_t> reflex;
  for (size_t i = 0; i < ring.size(); ++i) {
    if (turn((i + ring.size() - 1) % ring.size(), i, (i + 1) % ring.size()) <= 0)
      reflex.push_back(i);
  }
  for (size_t at = 1, tried = 0; left.size() > 3 && tried < left.size() && !reflex.empty();) {
    const size_t a = left[(at + left.size() - 1) % left.size()], b = left[at],
                 c = left[(at + 1) % left.size()];
    const auto within = [&](size_t p) {
      return ring[p] != ring[a] && ring[p] != ring[b] && ring[p] != ring[c] && turn(a, b, p) >= 0 &&
             turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
    };
    if (turn(a, b, c) > 0 && std::ranges::none_of(reflex, within)) {
      triangles.insert(triangles.end(), {a, b, c});
      std::erase(reflex, b);
      left.erase(left.begin() + static_cast<ptrdiff_t>(at));
      tried = 0;
    } else {
      ++at;
      ++tried;
    }
    at %= left.size();
  }
  for (size_t i = 2; i < left.size(); ++i)
    triangles.insert(triangles.end(), {left[0], left[i - 1], left[i]});
  return triangles;
}

// Snaps each vertex of a boundary edge to an earlier one within the rounding tolerance, using a
// spatial hash. Returns how many vertices moved.
size_t WeldBoundaryVertices(std::vector<Vec3>& positions, const std::vector<uint32_t>& indices,
                            const Box& box) {
  absl::flat_hash_map<std::array<float, 3>, uint32_t> known;
  std::vector<uint32_t> first(positions.size());
  for (uint32_t v = 0; v < positions.size(); ++v)
    first[v] = known.try_emplace({positions[v].x, positions[v].y, positions[v].z}, v).first->second;
  // At an interior vertex, the outgoing and incoming edges lead to the same neighbours, so the sums
  // of their indices cancel. A nonzero balance marks a boundary vertex.
  std::vector<uint64_t> balance(positions.size());
  for (size_t i = 0; i < indices.size(); ++i) {
    const uint32_t a = first[indices[i]], b = first[indices[i % 3 == 2 ? i - 2 : i + 1]];
    balance[a] += b;
    balance[b] -= a;
  }
  const float tolerance = kWeldTolerance * MaxComponent(box.Size());
  absl::flat_hash_map<std::array<int, 3>, uint32_t> cells;
  size_t moved = 0;
  for (uint32_t v = 0; v < positions.size() && tolerance > 1e-30F; ++v) {
    positions[v] = positions[first[v]];
    if (balance[v] == 0) continue;
    const Int3 cell = Floor((positions[v] - box.low) / tolerance);
    for (int i = 0; i < 27 && first[v] == v; ++i) {
      const auto other =
          cells.find({cell.x + i % 3 - 1, cell.y + i / 3 % 3 - 1, cell.z + i / 9 - 1});
      if (other != cells.end()) first[v] = other->second;
    }
    if (first[v] == v) cells[{cell.x, cell.y, cell.z}] = v;
    moved += first[v] == v ? 0 : 1;
    positions[v] = positions[first[v]];
  }
  return moved;
}

// Returns the centre of a mesh that is so far from the origin that floats would lose precision, and
// otherwise 0. The result is in whole metres that a float holds exactly, because many programs
// store a node's position in floats.
Point OriginOf(const TriangleSoup& soup) {
  constexpr double kFar = 256;  // In multiples of the mesh's size.
  Point middle;
  double size = 0, distance = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto along = [&](uint32_t v) { return soup.points[v][axis]; };
    const auto [low, high] = std::ranges::minmax(soup.indices, {}, along);
    middle[axis] = static_cast<float>(std::round((along(low) + along(high)) / 2)) + 0.0F;
    size = std::max(size, along(high) - along(low));
    distance = std::max(distance, std::abs(middle[axis]));
  }
  return distance > kFar * size ? middle : Point{};
}

}  // namespace

absl::Status TriangleSoup::AddPolygon(std::span<const int64_t> corners,
                                      std::span<const Texcoord> corner_uvs) {
  for (const int64_t corner : corners) {
    if (corner < 0 || corner >= std::ssize(points))
      return Invalid("a face's corner is out of range: the mesh has ", points.size(), " vertices");
  }
  const auto add = [&](size_t i) {
    indices.push_back(corners[i]);
    if (!corner_uvs.empty()) uvs.push_back(corner_uvs[i]);
  };
  if (corners.size() == 3) std::ranges::for_each(std::array<size_t, 3>{0, 1, 2}, add);
  if (corners.size() <= 3) return absl::OkStatus();
  std::vector<Vec3> ring(corners.size());
  for (size_t i = 0; i < ring.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis)
      ring[i][axis] = static_cast<float>(
          std::clamp(points[corners[i]][axis] - points[corners[0]][axis], -1e9, 1e9));
  }
  std::ranges::for_each(Triangulate(ring), add);
  return absl::OkStatus();
}

absl::Status ConvertToInput(TriangleSoup soup, const v1::FileOptions& options, v1::Input& input) {
  if (soup.indices.empty() && soup.points.empty())
    return Invalid("it holds no vertices and no faces");
  if (soup.indices.empty()) {
    return Invalid("it is a point cloud, with ", soup.points.size(),
                   " points and no faces; make a surface of it first, such as by MeshLab's Poisson "
                   "reconstruction");
  }
  for (size_t v = 0; v < soup.points.size(); ++v) {
    const auto [x, y, z] = soup.points[v];
    if (std::isnan(x + y + z))
      return Invalid("vertex ", v, " of the mesh has a coordinate that is NaN");
    soup.points[v] = options.up() == "z" ? Point{x, z, -y} : Point{x, y, z};
    for (double& value : soup.points[v])
      value = std::clamp(value * (options.scale() > 0 ? options.scale() : 1), -1e30, 1e30);
  }
  const Point origin = OriginOf(soup);
  std::vector<Vec3> positions(soup.points.size());
  Box box;
  for (size_t v = 0; v < positions.size(); ++v) {
    for (int axis = 0; axis < 3; ++axis)
      positions[v][axis] = static_cast<float>(soup.points[v][axis] - origin[axis]);
    box.Add(positions[v]);
  }
  // A mesh in map coordinates is in metres.
  if (const float size = MaxComponent(box.Size());
      size >= kSuspectSize && options.scale() == 0 && origin == Point{}) {
    soup.notes.push_back(absl::StrCat("it is ", size,
                                      " m across; give --scale 0.01 if it is in centimetres, 0.001 "
                                      "for millimetres, or 1 for metres"));
  }
  if (const size_t moved = WeldBoundaryVertices(positions, soup.indices, box); moved > 0)
    soup.notes.push_back(absl::StrCat("joined ", moved, " corners that differed only by rounding"));
  v1::MeshInput& mesh = *input.mutable_mesh();
  if (origin != Point{}) mesh.mutable_origin()->Assign(origin.begin(), origin.end());
  for (const Vec3 p : positions) {
    for (const float value : {p.x, p.y, p.z}) mesh.add_positions(value);
  }
  mesh.mutable_indices()->Assign(soup.indices.begin(), soup.indices.end());
  for (size_t i = 0; i < soup.uvs.size() && soup.uvs.size() == soup.indices.size(); ++i)
    mesh.mutable_uvs()->Add(soup.uvs[i].begin(), soup.uvs[i].end());
  input.mutable_notes()->Assign(soup.notes.begin(), soup.notes.end());
  return absl::OkStatus();
}

}  // namespace lithogen::decode
