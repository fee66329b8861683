#include "core/material/material_sampler.h"

namespace lithogen {
namespace {

constexpr int kMaxTaps = 6;  // Two layers, on three axes.

// Calls `visit(projection, colour, weight)` for each projection of each layer that has weight.
template <typename Visit>
void ForEachTap(const MaterialSet& surface, const MaterialBlend& blend, Vec3 normal,
                const Visit& visit) {
  // An axis counts from this fraction of the largest, so two blend between 36 and 54 degrees.
  constexpr float kMinAxis = 0.72F;
  for (int layer = 0; layer < 2; ++layer) {
    const float weight = layer == 0 ? 1 - blend.weight : blend.weight;
    if (weight <= 0) continue;
    const MaterialBinding& binding = surface.bindings[blend.bindings[layer]];
    const Vec3 along = {Dot(normal, binding.across), Dot(normal, binding.up),
                        Dot(normal, binding.front)};
    const Vec3 axes = Max(Abs(along) - Splat(kMinAxis * MaxComponent(Abs(along))), {});
    for (int axis = 0; axis < 3; ++axis) {
      if (axes[axis] == 0) continue;
      visit(Projection(surface, binding, axis, along[axis] < 0 ? -1 : 1), blend.colors[layer],
            weight * axes[axis] / (axes.x + axes.y + axes.z));
    }
  }
}

// Height blending. A tap's score is its weight, raised or lowered by its height, and only those
// within `softness` of the best score show.
class HeightBlend {
 public:
  // `height` is in standard deviations. Returns the tap's index.
  int Add(float weight, float height) {
    constexpr float kPerDeviation = 0.4F, kMaxDeviations = 2;
    scores_[count_] =
        weight * (1 + kPerDeviation * std::clamp(height, -kMaxDeviations, kMaxDeviations));
    best_ = Larger(best_, scores_[count_]);
    return count_++;
  }

  // Calls `visit(index, weight)` for the taps that show. Their weights sum to 1.
  template <typename Visit>
  void Resolve(float softness, const Visit& visit) {
    float sum = 0;
    for (int i = 0; i < count_; ++i)
      sum += scores_[i] = Larger(scores_[i] - (1 - softness) * best_, 0);
    for (int i = 0; i < count_; ++i) {
      if (scores_[i] > 0) visit(i, scores_[i] / sum);
    }
  }

 private:
  std::array<float, kMaxTaps> scores_ = {};
  float best_ = 0;
  int count_ = 0;
};

MaterialBlend BlendAt(const Mesh& mesh, const Triangle& t, Vec3 weights) {
  LayerSum sum;
  for (int i = 0; i < 3; ++i) {
    if (!mesh.blends.empty()) {
      sum.Add(mesh.blends[t[i]], weights[i]);
    } else {
      sum.Add(mesh.bindings.empty() ? 0 : mesh.bindings[t[i]], mesh.colors[t[i]], weights[i]);
    }
  }
  return sum.Heaviest();
}

Vec3 Interpolated(const std::vector<Vec3>& values, const Triangle& t, Vec3 weights) {
  return values[t[0]] + (values[t[1]] - values[t[0]]) * weights.y +
         (values[t[2]] - values[t[0]]) * weights.z;
}

// Where a point lay before displacement, in the scene's frame.
Vec3 RestPosition(const MeshView& shape, const Triangle& t, Vec3 weights) {
  const Mesh& mesh = shape.mesh;
  return shape.pivot +
         Interpolated(mesh.rest_positions.empty() ? mesh.positions : mesh.rest_positions, t,
                      weights);
}

Vec3 NormalAt(const MeshView& shape, uint32_t triangle, Vec3 weights) {
  return Normalize(Interpolated(shape.shading.normals,
                                shape.shading.TrianglesOf(shape.mesh)[triangle], weights));
}

// As in a file, whose vertex colours cannot pass 1 once they have the gain.
Vec3 Tinted(Vec3 color, const MaterialSample& fine, const MipTexture& texture) {
  return Min(color, Splat(1) / texture.gain()) * fine.color;
}

}  // namespace

MaterialSampler::MaterialSampler(const MaterialSet& surface,
                                 const std::function<int(const Material&)>& side_of)
    : surface_(surface) {
  for (const Material& material : surface.materials) {
    textures_.push_back(Lazy<MipTexture>::From(
        [&material, side = side_of(material)](Context& job) { return material.make(side, job); }));
  }
}

void MaterialSampler::Prepare(const Mesh& mesh, const Context& context) const {
  std::vector<uint8_t> used(textures_.size(), mesh.bindings.empty() ? 1 : 0);
  for (const uint32_t binding : mesh.bindings)
    used[surface_.bindings[binding].wall] = used[surface_.bindings[binding].cap] = 1;
  context.ParallelFor(used.size(), 1, [&](size_t i) {
    if (used[i] != 0) texture(i, context);
  });
}

MaterialSample MaterialSampler::At(const MeshView& shape, uint32_t triangle, Vec3 weights,
                                   float footprint, const Context& context) const {
  const Mesh& mesh = shape.mesh;
  const Triangle& t = mesh.triangles[triangle];
  const Vec3 normal = NormalAt(shape, triangle, weights);
  if (surface_.has_own_uvs()) return OnOwnUvs(shape, triangle, weights, normal, footprint, context);
  const Vec3 p = Interpolated(mesh.positions, t, weights) + shape.pivot;
  const MaterialSample sample = Blended(BlendAt(mesh, t, weights), RestPosition(shape, t, weights),
                                        normal, footprint, context);
  // Any corner's water counts, so that a shoreline has no gaps.
  const bool is_submerged = !mesh.bindings.empty() && std::ranges::any_of(t, [&](uint32_t v) {
    return p.y < surface_.bindings[mesh.bindings[v]].water_level;
  });
  if (is_submerged) return {Lerp(sample.color, kWaterColor, kWaterOpacity), kUp, kWaterRoughness};
  return sample;
}

MaterialSample MaterialSampler::Blended(const MaterialBlend& blend, Vec3 p, Vec3 normal,
                                        float footprint, const Context& context) const {
  constexpr float kSoftness = 0.35F;
  std::array<MaterialSample, kMaxTaps> taps;
  HeightBlend weights;
  ForEachTap(surface_, blend, normal, [&](const Projection& side, Vec3 color, float weight) {
    const MipTexture& own = texture(side.material, context);
    const MaterialSample fine = own.At(side.At(p), footprint * side.repeats_per_metre);
    const Vec3 tangent = Normalize(Cross(side.upward, normal));
    taps[weights.Add(weight, fine.height)] = {
        Tinted(color, fine, own),
        tangent * fine.normal.x + Cross(normal, tangent) * fine.normal.y + normal * fine.normal.z,
        fine.roughness, fine.height};
  });
  MaterialSample sum = {{}, {}, 0};
  weights.Resolve(kSoftness, [&](int i, float weight) {
    sum.color += taps[i].color * weight;
    sum.normal += taps[i].normal * weight;
    sum.roughness += taps[i].roughness * weight;
    sum.height += taps[i].height * weight;
  });
  sum.normal = Normalize(sum.normal, normal);
  return sum;
}

MaterialSample MaterialSampler::OnOwnUvs(const MeshView& shape, uint32_t triangle, Vec3 weights,
                                         Vec3 normal, float footprint,
                                         const Context& context) const {
  const TriangleUvs layout = ProjectTriangle(surface_, shape, triangle);
  Uv uv = layout.uvs[0];
  for (int axis = 0; axis < 2; ++axis) {
    uv[axis] +=
        (layout.uvs[1][axis] - uv[axis]) * weights.y + (layout.uvs[2][axis] - uv[axis]) * weights.z;
  }
  const MipTexture& own = texture(0, context);
  const MaterialSample fine = own.At(uv, footprint * layout.repeats_per_metre);
  const Vec3 tangent = layout.Tangent(normal);
  return {
      Tinted(Interpolated(shape.mesh.colors, shape.mesh.triangles[triangle], weights), fine, own),
      Normalize(tangent * fine.normal.x +
                Cross(normal, tangent) * (fine.normal.y * layout.mirrored) +
                normal * fine.normal.z),
      fine.roughness, fine.height};
}

float MaterialSampler::Height(const MaterialBlend& blend, Vec3 p, Vec3 normal, float footprint,
                              const Context& context) const {
  constexpr float kSoftness = 0.8F;  // A sharp change would be a step in the mesh.
  std::array<float, kMaxTaps> metres = {};
  HeightBlend weights;
  ForEachTap(surface_, blend, normal, [&](const Projection& side, Vec3, float weight) {
    const float repeats = footprint * side.repeats_per_metre;
    if (repeats >= 1) return static_cast<void>(weights.Add(weight, 0));
    const MipTexture& own = texture(side.material, context);
    const float height = own.Height(side.At(p), repeats);
    metres[weights.Add(weight, height)] = height * own.height_deviation() / side.repeats_per_metre;
  });
  float sum = 0;
  weights.Resolve(kSoftness, [&](int i, float weight) { sum += weight * metres[i]; });
  return sum;
}

float MaterialSampler::HeightAt(const MeshView& shape, uint32_t triangle, Vec3 weights,
                                float footprint, const Context& context) const {
  const Triangle& t = shape.mesh.triangles[triangle];
  const Vec3 normal = NormalAt(shape, triangle, weights);
  if (!surface_.has_own_uvs()) {
    return Height(BlendAt(shape.mesh, t, weights), RestPosition(shape, t, weights), normal,
                  footprint, context);
  }
  return OnOwnUvs(shape, triangle, weights, normal, footprint, context).height *
         texture(0, context).height_deviation() /
         ProjectTriangle(surface_, shape, triangle).repeats_per_metre;
}

}  // namespace lithogen
