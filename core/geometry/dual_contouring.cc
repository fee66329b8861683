#include "core/geometry/dual_contouring.h"

#include <map>
#include <numeric>

#include "core/base/containers.h"
#include "core/geometry/cell_table.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/qef_solver.h"

namespace lithogen {
namespace {

// The cells that the surface passes through, numbered in scan order, and their vertices.
class SurfaceCells {
 public:
  SurfaceCells(const BitGrid& inside, const Context& context)
      : inside_(inside), crossed_(inside.size()), before_word_(crossed_.word_count() + 1) {
    const int slices = inside.size().z - 1;
    context.ParallelFor(slices, 4, [&](int z) { MarkSlice(z); });
    std::partial_sum(before_word_.begin(), before_word_.end(), before_word_.begin());
    cases_.resize(before_word_.back());
    first_vertex_.resize(cases_.size() + 1);
    context.ParallelFor(slices, 4, [&](int z) {
      ForEachInSlice(z, [&](Int3 cell, uint32_t i) {
        cases_[i] = ResolvedCase(cell);
        first_vertex_[i + 1] = table_[cases_[i]].sheets;
      });
    });
    std::partial_sum(first_vertex_.begin(), first_vertex_.end(), first_vertex_.begin());
  }

  uint32_t vertex_count() const { return first_vertex_.back(); }
  bool any_joined() const {
    return std::ranges::any_of(cases_, [](int index) { return index >= kJoined; });
  }
  int CaseIndex(uint32_t i) const { return cases_[i]; }
  const CellCase& Case(uint32_t i) const { return table_[cases_[i]]; }
  uint32_t FirstVertex(uint32_t i) const { return first_vertex_[i]; }

  uint32_t IndexOf(Int3 cell) const {
    const uint64_t word = crossed_.Row(cell.y, cell.z)[cell.x >> 6];
    return before_word_[crossed_.RowStart(cell.y, cell.z) + (cell.x >> 6)] +
           std::popcount(word & ((uint64_t{1} << (cell.x & 63)) - 1));
  }

  uint32_t VertexOnEdge(Int3 cell, int edge) const {
    const uint32_t i = IndexOf(cell);
    return first_vertex_[i] + Case(i).sheet_of_edge[edge];
  }

  size_t CountInSlice(int z) const {
    return before_word_[crossed_.RowStart(0, z + 1)] - before_word_[crossed_.RowStart(0, z)];
  }

  template <typename Visit>
  void ForEachInSlice(int z, const Visit& visit) const {
    uint32_t i = before_word_[crossed_.RowStart(0, z)];
    crossed_.ForEachInSlice(z, [&](Int3 cell) { visit(cell, i++); });
  }

 private:
  void MarkSlice(int z) {
    for (int y = 0; y + 1 < inside_.size().y; ++y) {
      uint64_t next_any = 0, next_all = 0;
      for (int w = inside_.row_words() - 1; w >= 0; --w) {
        const uint64_t a = inside_.Row(y, z)[w], b = inside_.Row(y + 1, z)[w];
        const uint64_t c = inside_.Row(y, z + 1)[w], d = inside_.Row(y + 1, z + 1)[w];
        const uint64_t any = a | b | c | d, all = a & b & c & d;
        const uint64_t bits =
            (any | any >> 1 | next_any << 63) & ~(all & (all >> 1 | next_all << 63));
        crossed_.Row(y, z)[w] = bits;
        before_word_[crossed_.RowStart(y, z) + w + 1] = std::popcount(bits);
        next_any = any;
        next_all = all;
      }
    }
  }

  int Corners(Int3 cell) const {
    const int word = cell.x >> 6, bit = cell.x & 63;
    uint64_t corners = 0;
    for (int pair = 0; pair < 4; ++pair) {
      const uint64_t* row = inside_.Row(cell.y + (pair & 1), cell.z + (pair >> 1)) + word;
      corners |= ((row[0] >> bit | (bit == 63 ? row[1] << 1 : 0)) & 3) << 2 * pair;
    }
    return static_cast<int>(corners);
  }

  int ResolvedCase(Int3 cell) const {
    const int corners = Corners(cell);
    const int8_t face = table_[corners].doubled_face;
    if (face < 0) return corners;
    cell[face >> 1] += (face & 1) != 0 ? 1 : -1;
    return table_[Corners(cell)].doubled_face == (face ^ 1) ? corners + kJoined : corners;
  }

  const std::array<CellCase, 512>& table_ = CellCases();
  const BitGrid& inside_;
  BitGrid crossed_;
  std::vector<uint32_t> before_word_;
  std::vector<uint16_t> cases_;
  std::vector<uint32_t> first_vertex_;
};

// Splits a quad along the diagonal that leaves neither half folded over or thin.
void AddQuad(const std::array<uint32_t, 4>& v, const Mesh& mesh, std::vector<Triangle>& out) {
  const auto& p = mesh.positions;
  const Vec3 normal = Cross(p[v[2]] - p[v[0]], p[v[3]] - p[v[1]]);
  const float whole = LengthSquared(normal);
  // The two halves' areas along `normal` add up to the whole.
  const float even = Dot(mesh.AreaNormal({v[0], v[1], v[2]}), normal);
  const float odd = Dot(mesh.AreaNormal({v[1], v[2], v[3]}), normal);
  const int s = std::min(even, whole - even) >= std::min(odd, whole - odd) ? 0 : 1;
  out.push_back({v[s], v[s + 1], v[s + 2]});
  out.push_back({v[s], v[s + 2], v[(s + 3) & 3]});
}

// One quad for each crossed edge that starts at corner 0 of a cell in the slice.
std::vector<Triangle> TriangulateSlice(const SurfaceCells& cells, int z, const Mesh& mesh) {
  std::vector<Triangle> triangles;
  triangles.reserve(cells.CountInSlice(z) * 5 / 2);
  cells.ForEachInSlice(z, [&](Int3 cell, uint32_t i) {
    for (int axis = 0; axis < 3; ++axis) {
      if (cells.Case(i).sheet_of_edge[axis << 2] < 0) continue;
      Int3 u, v;
      u[(axis + 1) % 3] = 1;
      v[(axis + 2) % 3] = 1;
      std::array<uint32_t, 4> quad = {cells.VertexOnEdge(cell, 4 * axis),
                                      cells.VertexOnEdge(cell - u, 4 * axis + 1),
                                      cells.VertexOnEdge(cell - u - v, 4 * axis + 3),
                                      cells.VertexOnEdge(cell - v, 4 * axis + 2)};
      if ((cells.CaseIndex(i) & 1) == 0) std::swap(quad[1], quad[3]);
      AddQuad(quad, mesh, triangles);
    }
  });
  return triangles;
}

// Finds the cells that lie in a flat wall, with only such cells around them, and can merge into the
// one to their west or north. The wall's rows stay straight, so no triangle turns over.
class WallMerger {
 public:
  WallMerger(const SparseSdf& field, BoxWalls walls)
      : inside_(field.inside()),
        first_(field.VoxelAt(field.voxel_bounds().low + Splat(field.voxel_size() / 2))),
        last_(field.VoxelAt(field.voxel_bounds().high - Splat(field.voxel_size() / 2))),
        walls_(walls) {}

  // The step to that cell, if there is one.
  std::optional<Int3> Merges(Int3 cell) const {
    constexpr int kLongestRun = 32, kLongestBed = 8;
    for (const int normal : {1, 2, 0}) {
      const bool low = cell[normal] + 1 == first_[normal];
      if (!low && cell[normal] != last_[normal]) continue;
      const bool plain = walls_ == BoxWalls::kMerged || (normal == 1 && low);
      if (!plain && (walls_ != BoxWalls::kShortRuns || normal == 1)) return std::nullopt;
      Int3 step, voxel = cell;
      const int along = normal == 0 ? 2 : 0;
      step[along] = -1;
      voxel[normal] += low ? 1 : 0;
      const bool merges = cell[along] % (plain ? kLongestRun : kLongestBed) != 0 &&
                          IsRockAround(voxel, along, 3 - normal - along);
      return merges ? std::optional(step) : std::nullopt;
    }
    return std::nullopt;
  }

 private:
  bool IsRockAround(Int3 voxel, int along, int across) const {
    for (int row = -1; row <= 2; ++row) {
      for (int i = -2; i <= 2; ++i) {
        Int3 step;
        step[along] = i;
        step[across] = row;
        if (!inside_.Get(voxel + step)) return false;
      }
    }
    return true;
  }

  const BitGrid& inside_;
  const Int3 first_, last_;
  const BoxWalls walls_;
};

// A joined case can seal off a bubble of air. Returns whether each vertex lies on such a bubble.
std::vector<uint8_t> FindBubbles(const Mesh& mesh, float voxel, const Context& context) {
  DisjointSets parts = ConnectedComponents(mesh, context);
  std::vector<uint32_t> part_of(mesh.positions.size());
  for (uint32_t v = 0; v < part_of.size(); ++v) part_of[v] = parts.Find(v);
  constexpr size_t kGrain = 32768;
  std::vector<std::vector<std::pair<uint32_t, double>>> shares(mesh.triangles.size() / kGrain + 1);
  context.ParallelFor(mesh.triangles.size(), kGrain, [&](size_t i) {
    const Triangle& t = mesh.triangles[i];
    auto& run = shares[i / kGrain];
    const uint32_t part = part_of[t[0]];
    if (run.empty() || run.back().first != part) run.emplace_back(part, 0);
    run.back().second += Dot(mesh.positions[t[0]] - mesh.positions[part], mesh.AreaNormal(t)) / 6;
  });
  std::map<uint32_t, double> volumes;
  for (const auto& [part, share] : Concatenate(shares)) volumes[part] += share;
  double largest = 0;
  for (const auto& [part, volume] : volumes) largest = std::max(largest, volume);
  // A bubble whose facets cross has a volume of either sign, under four voxels.
  const double least = std::min(4 * std::pow(voxel, 3), largest / 2);
  const double cavern = largest / 100;  // A hollow this large is meant.
  std::vector<uint8_t> bubbles(part_of.size());
  for (const auto& [part, volume] : volumes) bubbles[part] = volume <= least && volume > -cavern;
  for (uint32_t v = 0; v < part_of.size(); ++v) bubbles[v] = bubbles[part_of[v]];
  return bubbles;
}

// Removes the marked vertices, and the triangles on them.
void RemoveVertices(const std::vector<uint8_t>& dropped, Isosurface& surface,
                    const Context& context) {
  Mesh& mesh = surface.mesh;
  std::vector<uint32_t> renamed(dropped.size());
  uint32_t count = 0;
  context.ParallelFor(2, 1, [&](size_t task) {
    if (task == 0)
      std::erase_if(mesh.triangles, [&](const Triangle& t) { return dropped[t[0]] != 0; });
    for (uint32_t v = 0; task == 1 && v < dropped.size(); ++v) {
      mesh.positions[count] = mesh.positions[v];
      surface.labels[count] = surface.labels[v];
      surface.mass_points[count] = surface.mass_points[v];
      renamed[v] = count;
      count += dropped[v] == 0 ? 1 : 0;
    }
  });
  mesh.positions.resize(count);
  surface.labels.resize(count);
  surface.mass_points.resize(count);
  context.ParallelFor(mesh.triangles.size(), 32768, [&](size_t t) {
    for (uint32_t& v : mesh.triangles[t]) v = renamed[v];
  });
}

}  // namespace

Isosurface DualContour(const SparseSdf& field, Context& context, const FacetFinder& facets,
                       BoxWalls walls) {
  const SurfaceCells cells(field.inside(), context);
  const int slices = field.size().z - 1;
  const WallMerger merger(field, walls);
  context.Advance(0.1);

  Mesh mesh;
  std::vector<uint32_t> labels, merged;
  Resize(mesh.positions, cells.vertex_count(), context);
  std::vector<Vec3> mass_points;
  Resize(mass_points, cells.vertex_count(), context);
  Resize(labels, cells.vertex_count(), context);
  Resize(merged, cells.vertex_count(), context);
  context.ParallelFor(slices, 1, [&](int z) {
    cells.ForEachInSlice(z, [&](Int3 cell, uint32_t i) {
      for (int sheet = 0; sheet < cells.Case(i).sheets; ++sheet) {
        const uint32_t v = cells.FirstVertex(i) + sheet;
        const PlacedVertex placed =
            PlaceVertex(field, cell, cells.Case(i).edges_of_sheet[sheet], facets);
        mesh.positions[v] = placed.position;
        mass_points[v] = placed.mass_point;
        labels[v] = placed.label;
        const std::optional<Int3> step = merger.Merges(cell);
        merged[v] = step ? cells.FirstVertex(cells.IndexOf(cell + *step)) : v;
      }
    });
  });
  for (uint32_t& into : merged) into = merged[into];  // An earlier one has its final value.
  context.Advance(0.6);

  std::vector<std::vector<Triangle>> joined(slices);
  context.ParallelFor(slices, 1, [&](int z) {
    joined[z] = TriangulateSlice(cells, z, mesh);
    for (Triangle& t : joined[z]) t = {merged[t[0]], merged[t[1]], merged[t[2]]};
    std::erase_if(joined[z],
                  [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
  });
  mesh.triangles = Concatenate(joined, context);
  joined.clear();
  context.Advance(0.8);

  std::vector<uint8_t> dropped = cells.any_joined() ? FindBubbles(mesh, field.voxel_size(), context)
                                                    : std::vector<uint8_t>(merged.size());
  for (uint32_t v = 0; v < merged.size(); ++v) dropped[v] |= merged[v] != v ? 1 : 0;
  Isosurface surface = {std::move(mesh), std::move(labels), std::move(mass_points)};
  RemoveVertices(dropped, surface, context);
  return surface;
}

}  // namespace lithogen
