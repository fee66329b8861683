#include "core/assets/level_seams.h"

#include <map>

#include "core/geometry/point_grid.h"

namespace lithogen {

void CloseSeams(std::span<LevelChunk* const> chunks, const Box& plan, float voxel) {
  constexpr float kWeldDistance = 0.05F, kGridCell = 8;  // In voxels.
  constexpr size_t kLongestSlit = 200;                   // In edges. A longer border is no slit.
  Mesh vertices;                                         // Of all the seams, each once.
  PointGrid grid(plan, kGridCell * voxel);
  std::map<std::array<uint32_t, 2>, LevelChunk*> unpaired;
  for (LevelChunk* chunk : chunks) {
    const Mesh seam = chunk->seam();
    const size_t earlier = vertices.positions.size();
    std::vector<uint32_t> ids;
    std::vector<Vec3> welded;
    for (size_t v = 0; v < seam.positions.size(); ++v) {
      uint32_t id = vertices.positions.size();
      float nearest = kInfinity;
      grid.ForEachNear(seam.positions[v], kWeldDistance * voxel, [&](uint32_t other, Vec3 p) {
        if (other >= earlier || Length(p - seam.positions[v]) >= nearest) return;
        nearest = Length(p - seam.positions[v]);
        id = other;
      });
      if (id == vertices.positions.size()) {
        grid.Insert(seam.positions[v], id);
        vertices.positions.push_back(seam.positions[v]);
        vertices.colors.push_back(seam.colors[v]);
        vertices.bindings.push_back(seam.bindings[v]);
      }
      ids.push_back(id);
      welded.push_back(vertices.positions[id]);
    }
    chunk->MoveSeam(welded);
    for (const auto& [from, to] : seam.lines) {
      if (ids[from] != ids[to] && unpaired.erase({ids[to], ids[from]}) == 0)
        unpaired[{ids[from], ids[to]}] = chunk;
    }
  }
  while (!unpaired.empty()) {
    LevelChunk* owner = unpaired.begin()->second;
    std::vector<uint32_t> loop = {unpaired.begin()->first[0]};
    for (auto edge = unpaired.begin(); edge != unpaired.end() && edge->first[0] == loop.back();
         edge = unpaired.lower_bound({loop.back(), 0})) {
      loop.push_back(edge->first[1]);
      unpaired.erase(edge);
      if (loop.back() == loop.front()) break;
    }
    if (loop.back() == loop.front()) loop.pop_back();
    if (loop.size() < 3 || loop.size() > kLongestSlit) continue;
    Mesh patch;
    for (uint32_t i = 0; i < loop.size(); ++i) {
      patch.positions.push_back(vertices.positions[loop[i]]);
      patch.colors.push_back(vertices.colors[loop[i]]);
      patch.bindings.push_back(vertices.bindings[loop[i]]);
      if (i >= 2) patch.triangles.push_back({0, i, i - 1});
    }
    owner->AddPatch(patch);
  }
}

}  // namespace lithogen
