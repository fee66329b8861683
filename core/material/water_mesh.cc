#include "core/material/water_mesh.h"

#include <absl/container/flat_hash_map.h>

#include "core/geometry/disjoint_sets.h"
#include "core/geometry/mesh_validation.h"
#include "core/material/material_set.h"

namespace lithogen {

Mesh BuildWaterMesh(const Mesh& rock, std::span<const SubmergedTriangle> submerged,
                    const Context& context) {
  constexpr float kMinFlatness = 0.2F;  // A steeper triangle adds nothing to the water's face.
  constexpr float kSunk = 0.004F;       // In metres: the bottom lies this far within the rock.
  std::vector<SubmergedTriangle> bed;
  std::ranges::copy_if(submerged, std::back_inserter(bed), [&](const SubmergedTriangle& d) {
    const Triangle& t = rock.triangles[d.triangle];
    return Normalize(rock.AreaNormal(t)).y > kMinFlatness &&
           std::ranges::any_of(t, [&](uint32_t v) { return rock.positions[v].y < d.level; });
  });
  const auto vertex = [&](uint32_t corner) {
    return rock.triangles[bed[corner / 3].triangle][corner % 3];
  };
  const auto next = [](uint32_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; };
  const uint32_t count = 3 * bed.size();
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> edges;
  for (uint32_t c = 0; c < count; ++c) edges[{vertex(c), vertex(next(c))}] = c;

  // Corners are one vertex only through an edge, so ponds that touch at a point stay apart.
  DisjointSets corners(count);
  std::vector<bool> on_rim(count);
  for (uint32_t c = 0; c < count; ++c) {
    const auto twin = edges.find({vertex(next(c)), vertex(c)});
    on_rim[c] = twin == edges.end() || bed[twin->second / 3].level != bed[c / 3].level;
    if (!on_rim[c]) corners.Join(c, next(twin->second));
  }
  Mesh water;
  water.crease_degrees = 5;
  std::vector<uint32_t> top(count);  // Each has the bottom's vertex after it.
  for (uint32_t c = 0; c < count; ++c) {
    top[c] = corners.Find(c) == c ? water.positions.size() : top[corners.Find(c)];
    if (corners.Find(c) != c) continue;
    const Vec3 p = rock.positions[vertex(c)];
    const float level = bed[c / 3].level;
    water.positions.insert(water.positions.end(),
                           {{p.x, level, p.z}, {p.x, std::min(p.y, level) - kSunk, p.z}});
  }
  for (uint32_t c = 0; c < count; ++c) {
    const uint32_t a = top[c], b = top[next(c)], third = top[next(next(c))];
    if (c % 3 == 0)
      water.triangles.insert(water.triangles.end(), {{a, b, third}, {a + 1, third + 1, b + 1}});
    if (on_rim[c])
      water.triangles.insert(water.triangles.end(), {{b, a, a + 1}, {b, a + 1, b + 1}});
  }
  water.colors.assign(water.positions.size(), kWaterColor);
  FixDegeneracies(water, context);
  return water;
}

}  // namespace lithogen
