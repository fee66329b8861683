#include "core/assets/level_chunk.h"

#include "core/geometry/mesh_validation.h"
#include "core/geometry/triangle_budget.h"

namespace lithogen {
namespace {

// In voxels. Within the margin, two windows give the same mesh.
constexpr float kMargin = 8;
constexpr float kClearance = 0.7F;  // What is nearer to the ground than this is the ground.
constexpr float kRootDepth = 3;     // In cells of the heightmap, which an engine's LODs lower.

float HeightOver(const Heightfield& ground, Vec3 p) {
  return (p.y - ground.Sample(p)) / std::sqrt(1 + LengthSquared(ground.Slope(p, ground.spacing)));
}

// The edges that only one triangle has.
std::vector<std::array<uint32_t, 2>> BorderEdges(const Mesh& mesh) {
  const VertexAdjacency fans(mesh);
  std::vector<std::array<uint32_t, 2>> edges;
  for (const Triangle& t : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const uint32_t from = t[i], to = t[(i + 1) % 3];
      const auto has_edge = [&](uint32_t k) {
        return std::ranges::count(mesh.triangles[k], to) > 0;
      };
      if (std::ranges::count_if(fans[from], has_edge) == 1) edges.push_back({from, to});
    }
  }
  return edges;
}

// Removes the bumps by which the model's ground passes the heightmap.
void RemoveSpecks(const Heightfield& ground, float voxel, Mesh& mesh, const Context& context) {
  constexpr float kMaxWidth = kMargin - 2, kMaxHeight = 2 * kClearance;  // In voxels.
  DisjointSets parts = ConnectedComponents(mesh, context);
  absl::flat_hash_map<uint32_t, Box> bounds;  // With heights over the ground.
  for (uint32_t v = 0; v < mesh.positions.size(); ++v) {
    const Vec3 p = mesh.positions[v];
    bounds[parts.Find(v)].Add({p.x, HeightOver(ground, p), p.z});
  }
  std::erase_if(mesh.triangles, [&](const Triangle& t) {
    const Box& box = bounds[parts.Find(t[0])];
    return PlanSize(box) < kMaxWidth * voxel && box.high.y < kMaxHeight * voxel;
  });
}

// Draws the border at which the rock meets the ground down under it.
void SinkRoots(const Heightfield& ground, float voxel, Mesh& mesh) {
  constexpr float kReach = 3 * kClearance;  // In voxels. A higher border is a wall of the level.
  for (const auto& [v, next] : BorderEdges(mesh)) {
    Vec3& p = mesh.positions[v];
    if (HeightOver(ground, p) < kReach * voxel)
      p.y = Smaller(p.y, ground.Sample(p) - kRootDepth * ground.spacing);
  }
}

// The rock of a window, open at the ground, and its thin parts.
std::pair<Mesh, std::vector<Mesh>> SampleRock(const Sampler& whole, const Heightfield& ground,
                                              const Box& square, Context& context) {
  const float voxel = whole.sampling().voxel;
  Box window = square.Grown(kMargin * voxel);
  float lowest = kInfinity;
  const Int3 first = ground.Node(window.low),
             last = ground.Node(window.high + Splat(ground.spacing));
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column)
      lowest = Smaller(lowest, ground.At(column, row));
  }
  window.high.y = kInfinity;
  window.low.y = std::min(lowest, whole.region().box.high.y) - kMargin * voxel;
  const SizeField size = {.detail = whole.sampling().size.detail,
                          .scale = whole.sampling().size.scale};
  const Sampler sampler = whole.Resampled(
      {.voxel = voxel,
       .range = whole.sampling().range,
       .window = window.Within(whole.region().box),
       .size = size,
       .is_buried = [&](Vec3 p) { return HeightOver(ground, p) < kClearance * voxel; }});
  std::vector<Mesh> details = sampler.details().Get(context);
  if (sampler.base().Get(context).states.empty()) return {};
  Mesh mesh = *sampler.ForRays(size, context).mesh;
  mesh.blends = {};
  mesh.rest_positions = {};
  for (const Mesh& detail : details)
    mesh.triangles.resize(mesh.triangles.size() - detail.triangles.size());
  RemoveSpecks(ground, voxel, mesh, context);
  SinkRoots(ground, voxel, mesh);
  return {std::move(mesh), std::move(details)};
}

// Half open, so that each point has one square.
bool Holds(const Box& square, Vec3 p) {
  return p.x >= square.low.x && p.x < square.high.x && p.z >= square.low.z && p.z < square.high.z;
}

}  // namespace

float DefaultChunkSize(const Sampling& sampling) {
  constexpr float kEdgesAcross = 110;
  const float detail = sampling.size.scale * sampling.size.detail;
  return std::exp2(std::round(
      std::log2(kEdgesAcross * (detail > 0 ? std::min(detail, sampling.voxel) : sampling.voxel))));
}

LevelChunk::LevelChunk(const Sampler& whole, const Heightfield& ground, const Box& square,
                       size_t budget, uint32_t lods, Context& context) {
  constexpr size_t kMinTriangles = 200, kMaxCollisionTriangles = 8000;
  // Half of an isosurface's triangles go with no loss that shows.
  constexpr size_t kRedundancy = 2;
  constexpr size_t kPatchShare = 40;  // One triangle in so many is kept free for AddPatch.
  auto [rock, details] = SampleRock(whole, ground, square, context);
  Crop(square, rock, context);
  std::erase_if(details,
                [&](const Mesh& detail) { return !Holds(square, Bounds(detail).Center()); });
  if (rock.triangles.empty()) return;
  budget -= budget / kPatchShare;
  size_t count = rock.triangles.size() / kRedundancy;
  for (const Mesh& detail : details) count += detail.triangles.size();
  for (uint32_t lod = 0; lod <= lods; ++lod) {
    const size_t wanted = std::max(std::min(budget, count) >> 2 * lod, kMinTriangles);
    details = ReduceDetails(details, rock, wanted, context);
    Mesh thin;
    for (const Mesh& detail : details) Append(detail, thin);
    Reduce(ground, wanted - thin.triangles.size(), rock, context);
    if (lod == 0) collision_ = rock;
    Append(thin, lods_.emplace_back(rock));
  }
  Reduce(ground, std::clamp(collision_.triangles.size() / 4, kMinTriangles, kMaxCollisionTriangles),
         collision_, context);
}

void LevelChunk::Crop(const Box& square, Mesh& mesh, const Context& context) {
  constexpr uint8_t kInside = 1, kOutside = 2;
  const std::vector<Vec3> normals = VertexNormals(mesh, context);
  std::vector<uint8_t> sides(mesh.positions.size());
  std::erase_if(mesh.triangles, [&](const Triangle& t) {
    const bool is_inside =
        Holds(square, (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]) / 3);
    for (const uint32_t v : t) sides[v] |= is_inside ? kInside : kOutside;
    return !is_inside;
  });
  std::vector<uint32_t> on_seam(sides.size());
  for (size_t v = 0; v < sides.size(); ++v) {
    if (sides[v] != (kInside | kOutside)) continue;
    seam_normals_[std::bit_cast<Key>(mesh.positions[v])] = normals[v];
    on_seam[v] = seam_.positions.size();
    seam_.positions.push_back(mesh.positions[v]);
    seam_.colors.push_back(mesh.colors[v]);
    seam_.bindings.push_back(mesh.bindings[v]);
  }
  for (const auto& [from, to] : BorderEdges(mesh)) {
    if ((sides[from] & sides[to]) == (kInside | kOutside))
      seam_.lines.push_back({on_seam[from], on_seam[to]});
  }
  Compact(mesh);
}

void LevelChunk::MoveSeam(const std::vector<Vec3>& positions) {
  absl::flat_hash_map<Key, Vec3> moves;
  for (size_t v = 0; v < positions.size(); ++v) {
    const auto old = std::bit_cast<Key>(std::exchange(seam_.positions[v], positions[v]));
    const Vec3 normal = seam_normals_[old];
    seam_normals_[std::bit_cast<Key>(positions[v])] = normal;
    moves[old] = positions[v];
  }
  const auto move = [&](Mesh& mesh) {
    for (Vec3& p : mesh.positions) {
      if (const auto found = moves.find(std::bit_cast<Key>(p)); found != moves.end())
        p = found->second;
    }
  };
  std::ranges::for_each(lods_, move);
  move(collision_);
}

void LevelChunk::AddPatch(const Mesh& patch) {
  for (Mesh& lod : lods_) Append(patch, lod);
  Append(patch, collision_);
}

void LevelChunk::Reduce(const Heightfield& ground, size_t budget, Mesh& mesh,
                        const Context& context) const {
  constexpr int kSteps = 6;
  const auto is_on_seam = [&](Vec3 p) { return seam_normals_.contains(std::bit_cast<Key>(p)); };
  // A root at the level's edge stays, or the open side above it would move inwards.
  const Box inside =
      Box{ground.Position(0, 0), ground.Position(ground.columns - 1, ground.rows - 1)}.Grown(
          -ground.spacing);
  const auto is_locked = [&](Vec3 p) {
    return is_on_seam(p) ||
           (PlanDistance(inside, p) > 0 && p.y < ground.Sample(p) - ground.spacing);
  };
  Simplify(mesh, budget, context, {.is_locked = is_locked});
  // A root that has grown long may cross a hollow of the ground, and must go under that too.
  for (const auto& [first, second] : BorderEdges(mesh)) {
    Vec3 &a = mesh.positions[first], &b = mesh.positions[second];
    const Vec3 moves = {is_on_seam(a) ? 0.0F : 1.0F, is_on_seam(b) ? 0.0F : 1.0F, 0};
    if (moves == Vec3{} || a.y > ground.Sample(a) || b.y > ground.Sample(b)) continue;
    for (int step = 1; step < kSteps; ++step) {
      const float t = static_cast<float>(step) / kSteps;
      const Vec3 p = Lerp(a, b, t);
      const float drop =
          Larger(p.y + ground.spacing - ground.Sample(p), 0) / Lerp(moves.x, moves.y, t);
      a.y -= moves.x * drop;
      b.y -= moves.y * drop;
    }
  }
}

Asset::Part LevelChunk::Shaded(size_t lod, std::string name, Vec3 pivot,
                               const Context& context) const {
  const auto mesh = std::make_shared<Mesh>(lods_[lod]);
  const auto shading = std::make_shared<Shading>(SplitCreases(*mesh, context));
  const float smooth = std::cos(std::min(mesh->crease_degrees, 90.0F) * kPi / 180);
  for (size_t i = 0; i < shading->sources.size(); ++i) {
    const auto seam = seam_normals_.find(std::bit_cast<Key>(mesh->positions[shading->sources[i]]));
    if (seam != seam_normals_.end() && Dot(seam->second, shading->normals[i]) > smooth)
      shading->normals[i] = seam->second;
  }
  for (Vec3& p : mesh->positions) p += -pivot;
  return {std::move(name), pivot, mesh, {{0, shading}}};
}

}  // namespace lithogen
