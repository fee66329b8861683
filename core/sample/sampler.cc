#include "core/sample/sampler.h"

#include "absl/strings/str_format.h"
#include "core/base/containers.h"
#include "core/geometry/adaptive_mesh.h"
#include "core/geometry/bisection.h"
#include "core/geometry/depth_buffer.h"
#include "core/geometry/displacement.h"
#include "core/geometry/mesh.h"
#include "core/geometry/mesh_validation.h"
#include "core/geometry/self_intersection_repair.h"
#include "core/sample/refinement.h"
#include "core/sample/relief.h"

namespace lithogen {
namespace {

constexpr size_t kGrain = 16384;

Region RegionOf(const RockModel& model, const Sampling& sampling, Fidelity fidelity) {
  const Box& bounds = model.traits().bounds;
  if (!sampling.window) return {bounds, sampling.voxel, false, fidelity};
  const Box box = sampling.window->Moved(-sampling.shift).Within(bounds);
  if (MinComponent(box.Size()) <= 0) {
    const Box scene = bounds.Moved(sampling.shift);
    throw EmptyRegion(absl::StrFormat(
        "output_options.window: it lies outside the scene, which spans [%.4g, %.4g, %.4g, %.4g, "
        "%.4g, %.4g]",
        scene.low.x, scene.low.y, scene.low.z, scene.high.x, scene.high.y, scene.high.z));
  }
  return {box, sampling.voxel,
          sampling.is_buried || box.low != bounds.low || box.high != bounds.high, fidelity,
          sampling.is_buried};
}

SizeField Moved(SizeField size, Vec3 shift) {
  if (size.camera) size.camera->eye += shift;
  return size;
}

// Floats must resolve a small fraction of each edge.
SizeField WithinPrecision(SizeField size, Vec3 place) {
  constexpr float kMinRelativeEdge = 0x1p-19F;
  size.detail = std::max({size.detail, kFinestDetail, kMinRelativeEdge * MaxComponent(Abs(place))});
  return size;
}

void Translate(Vec3 shift, Surface& surface, const Context& context) {
  if (shift == Vec3{}) return;
  surface.box = surface.box.Moved(shift);
  context.ParallelFor(surface.states.size(), kGrain, [&](size_t v) {
    surface.mesh.positions[v] += shift;
    surface.states[v].fallback += shift;
  });
}

// A copy of the surface's mesh with colours and bindings.
Mesh Colored(const Surface& surface, bool with_blends, const Context& context) {
  Mesh mesh = surface.mesh;
  Resize(mesh.colors, mesh.positions.size(), context);
  Resize(mesh.bindings, mesh.positions.size(), context);
  Resize(mesh.blends, with_blends ? mesh.positions.size() : 0, context);
  context.ParallelFor(mesh.positions.size(), kGrain, [&](size_t v) {
    const MaterialBlend& blend = surface.states[v].blend;
    mesh.colors[v] = blend.MeanColor();
    mesh.bindings[v] = blend.MainBinding();
    if (with_blends) mesh.blends[v] = blend;
  });
  return mesh;
}

void DisplaceBy(std::vector<Vec3> offsets, Mesh& mesh, const Context& context) {
  offsets.resize(mesh.positions.size());
  context.ParallelFor(offsets.size(), kGrain, [&](size_t v) { offsets[v] += mesh.positions[v]; });
  Displace(mesh, std::move(offsets), context);
}

std::vector<Vec3> Fallbacks(const Surface& surface, const Context& context) {
  std::vector<Vec3> fallbacks;
  Resize(fallbacks, surface.states.size(), context);
  context.ParallelFor(fallbacks.size(), kGrain,
                      [&](size_t v) { fallbacks[v] = surface.states[v].fallback; });
  return fallbacks;
}

// Thins out the displaced `mesh` of a surface, and its `fallbacks` with it.
void Adapt(const Surface& surface, float voxel, Mesh& mesh, std::vector<Vec3>& fallbacks,
           const Context& context) {
  constexpr float kFlatness = 0.25F, kMaxEdge = 5;  // In voxels.
  constexpr float kColorError = 0.12F;              // As a fraction of the colour.
  // Both tolerances grow by this factor in a crevice, as its ambient visibility falls.
  constexpr float kHiddenGain = 3, kHiddenVisibility = 0.3F, kOpenVisibility = 0.8F;
  std::vector<VertexTolerance> tolerances(surface.states.size());
  context.ParallelFor(tolerances.size(), kGrain, [&](size_t v) {
    const VertexState& state = surface.states[v];
    const float gain = Lerp(kHiddenGain, 1.0F,
                            SmoothStep(kHiddenVisibility, kOpenVisibility, state.point.visibility));
    tolerances[v] = {gain * kFlatness * voxel, gain * kColorError, state.point.on_cut};
  });
  const std::vector<uint32_t> former =
      RemoveFlatVertices(mesh, tolerances, kMaxEdge * voxel, context);
  for (size_t v = 0; v < former.size(); ++v) fallbacks[v] = fallbacks[former[v]];
  fallbacks.resize(former.size());
}

// Repairs the base mesh, whose plain subdivision then is a fallback with no self-intersections.
void RepairBase(Surface& surface, const Context& context) {
  const std::vector<Vec3> before = surface.mesh.positions;
  RepairSelfIntersections(surface.mesh, Fallbacks(surface, context), context);
  context.ParallelFor(before.size(), kGrain, [&](size_t v) {
    VertexState& state = surface.states[v];
    state.point.position += surface.mesh.positions[v] - before[v];
    state.fallback = surface.mesh.positions[v];
  });
}

// The `active` triangles and those that touch them, as a surface of their own. No vertex of its
// border is active, so it still fits the rest once it is refined. `active` becomes its own, and
// `rest` gets the other triangles.
Surface Extract(const Surface& whole, std::vector<uint8_t>& active, std::vector<Triangle>& rest,
                const Context& context) {
  const std::vector<Triangle>& triangles = whole.mesh.triangles;
  std::vector<uint8_t> is_active(whole.states.size());
  for (size_t t = 0; t < triangles.size(); ++t) {
    for (const uint32_t v : triangles[t]) is_active[v] |= active[t];
  }
  Surface part = {{}, {}, whole.box};
  part.mesh.crease_degrees = whole.mesh.crease_degrees;
  part.mesh.positions = whole.mesh.positions;
  size_t kept = 0;
  for (size_t t = 0; t < triangles.size(); ++t) {
    const auto [a, b, c] = triangles[t];
    const bool touches = (is_active[a] | is_active[b] | is_active[c]) != 0;
    (touches ? part.mesh.triangles : rest).push_back(triangles[t]);
    if (touches) active[kept++] = active[t];
  }
  active.resize(kept);
  const std::vector<uint32_t> former = RenumberByFirstUse(part.mesh);
  part.mesh.positions.resize(former.size());
  Resize(part.states, former.size(), context);
  context.ParallelFor(former.size(), kGrain, [&](size_t v) {
    part.mesh.positions[v] = whole.mesh.positions[former[v]];
    part.states[v] = whole.states[former[v]];
  });
  return part;
}

// Some triangles of a surface, moved by `shift`, with their colours and smooth normals.
Asset::Part PlainPart(const Surface& whole, std::vector<Triangle> triangles, Vec3 shift,
                      const Context& context) {
  const auto mesh = std::make_shared<Mesh>();
  const auto shading = std::make_shared<Shading>();
  mesh->triangles = std::move(triangles);
  mesh->positions = whole.mesh.positions;
  const std::vector<uint32_t> former = RenumberByFirstUse(*mesh);
  mesh->positions.resize(former.size());
  Resize(mesh->colors, former.size(), context);
  Resize(mesh->bindings, former.size(), context);
  Resize(shading->normals, former.size(), context);
  context.ParallelFor(former.size(), kGrain, [&](size_t v) {
    const VertexState& state = whole.states[former[v]];
    mesh->positions[v] = whole.mesh.positions[former[v]] + shift;
    mesh->colors[v] = state.blend.MeanColor();
    mesh->bindings[v] = state.blend.MainBinding();
    shading->normals[v] = state.point.normal;
  });
  return {"unseen", {}, mesh, {{0, shading}}};
}

}  // namespace

Sampling Overview(const Sampling& sampling, double vertices) {
  const double voxel = std::exp2(std::ceil(std::log2(sampling.surface_area / vertices)) / 2);
  return {.voxel = std::max(static_cast<float>(voxel), sampling.range.finest),
          .range = sampling.range,
          .surface_area = sampling.surface_area,
          .window = sampling.window ? std::optional(sampling.window->Moved(-sampling.shift))
                                    : std::nullopt};
}

Sampler::Sampler(std::shared_ptr<const RockModel> model, const Sampling& sampling,
                 Fidelity fidelity)
    : model_(std::move(model)),
      sampling_(sampling),
      region_(RegionOf(*model_, sampling, fidelity)),
      is_parametric_(model_->traits().parametric && !sampling.window && !sampling.size.refines()) {
  // Each captures a copy that has only the ones before it, so there is no cycle.
  sdf_ = Lazy<SampledSdf>::From(
      [self = *this](Context& job) { return SampleSdf(*self.model_, self.region_, job); });
  base_ = Lazy<Surface>::From([self = *this](Context& job) { return self.MakeBase(job); });
  details_ =
      Lazy<std::vector<Mesh>>::From([self = *this](Context& job) { return self.MakeDetails(job); });
}

LazySdf Sampler::SdfFunction() const {
  return [sdf = sdf_](const Context& job) -> const SparseSdf& { return *sdf.Get(job).sdf; };
}

Surface Sampler::MakeBase(Context& context) const {
  if (is_parametric_)
    return ParametricSurface(*model_, model_->ParametricMesh(context), sampling_.range.finest,
                             context);
  if (auto grid = terrain() != nullptr ? GridSurface(*terrain(), region_, context) : std::nullopt)
    return *std::move(grid);
  Surface surface = ContourSurface(*model_, region_, sdf_.Get(context), context);
  if (surface.mesh.triangles.empty() && sampling_.window && !sampling_.is_buried)
    throw EmptyRegion("output_options.window: it holds no rock; move it, or make it larger");
  return surface;
}

void Sampler::Refine(SizeField size, size_t max_triangles, std::vector<uint8_t>& active,
                     Surface& surface, Context& context) const {
  constexpr int kMaxTrials = 8;
  constexpr float kMinGain = 1.5F;
  const auto limit =
      static_cast<double>(std::max(max_triangles, 2 * surface.mesh.triangles.size()));
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    const double count = PredictTriangles(surface, Moved(size, -sampling_.shift), active, context);
    if (count <= limit) break;
    size.scale *= static_cast<float>(1.05 * std::sqrt(count / limit));
  }
  surface.mesh.uvs.clear();
  if (!is_parametric_ && region_.voxel >= kMinGain * sampling_.range.finest) {
    RefineOnModel(*model_, region_, Moved(size, -sampling_.shift), sampling_.range.finest, active,
                  surface, context);
  }
  Translate(sampling_.shift, surface, context);
  Subdivide(size, model_->traits().faceted, active, surface, context);
}

Mesh Sampler::MakeMesh(Context& context) const {
  const Surface* surface = &base_.Compute(context);
  Surface refined;
  if (sampling_.size.refines()) {
    refined = *std::exchange(surface, &refined);
    const Box box = region_.box.Moved(sampling_.shift);
    const SizeField size =
        WithinPrecision(sampling_.size, sampling_.size.camera ? sampling_.size.camera->eye
                                                              : Max(Abs(box.low), Abs(box.high)));
    if (size.camera) Coarsen(refined, Moved(size, -sampling_.shift), context);
    RepairBase(refined, context);
    std::vector<uint8_t> active;
    Refine(size, sampling_.max_refined_triangles, active, refined, context);
  } else if (sampling_.shift != Vec3{}) {
    refined = *std::exchange(surface, &refined);
    Translate(sampling_.shift, refined, context);
  }
  Mesh mesh = Colored(*surface, /*with_blends=*/false, context);
  // A parametric mesh is too uneven for one filter width, so its relief stays in the normal map.
  if (mesh.uvs.empty())
    DisplaceBy(ReliefOffsets(*surface, {}, model_->materials(), sampling_.shift, context), mesh,
               context);
  std::vector<Vec3> fallbacks =
      mesh.uvs.empty() ? Fallbacks(*surface, context) : std::vector<Vec3>();
  if (sampling_.is_adaptive && !sampling_.size.refines() && !is_parametric_ &&
      region_.fidelity == Fidelity::kFull)
    Adapt(*surface, region_.voxel, mesh, fallbacks, context);
  if (terrain() != nullptr && !region_.is_window && !sampling_.size.refines()) {
    FixDegeneracies(mesh, context);
  } else if (region_.is_window) {
    RepairAllSelfIntersections(mesh, context, fallbacks);
  } else {
    RepairSelfIntersections(mesh, fallbacks, context);
  }
  return mesh;
}

std::vector<Mesh> Sampler::MakeDetails(Context& context) const {
  if (is_parametric_) return {};
  // A draft, and a mesh for a budget, leave out the parts that are under so many voxels long.
  constexpr float kMinVoxels = 2.6F;
  const bool is_light = sampling_.size.scale > 1 || region_.fidelity == Fidelity::kSimplified;
  std::vector<Mesh> details = model_->ThinParts(region_.box, region_.voxel,
                                                is_light ? kMinVoxels * region_.voxel : 0, context);
  if (details.empty()) return details;
  // A detail is kept if it lies within the region, and is rooted in the rock that is left there.
  const SparseSdf& sdf = *sdf_.Get(context).sdf;
  std::erase_if(details, [&](const Mesh& mesh) {
    const Box box = Bounds(mesh);
    // In an open mesh, a detail belongs to the window that holds its middle.
    if (sampling_.is_buried) return !region_.box.Contains(box.Center());
    return !region_.box.Contains(box.low) || !region_.box.Contains(box.high) ||
           std::ranges::none_of(mesh.positions, [&](Vec3 p) { return sdf.Interpolate(p) < 0; });
  });
  if (!sampling_.is_buried) DropIntersectingShells(details, context);
  for (Mesh& detail : details) {
    for (Vec3& p : detail.positions) p += sampling_.shift;
  }
  return details;
}

Asset::Part Sampler::ForRays(const SizeField& size, Context& context) const {
  if (!size.refines() && sampling_.shift == Vec3{})
    return FinishForRays(base_.Get(context), {}, context);
  Surface surface = base_.Get(context);
  std::vector<uint8_t> active;
  if (size.refines()) {
    Refine(size, sampling_.max_refined_triangles, active, surface, context);
  } else {
    Translate(sampling_.shift, surface, context);
  }
  return FinishForRays(surface, active, context);
}

std::array<Asset::Part, 2> Sampler::ForPicture(const SizeField& size, Context& context) const {
  constexpr size_t kMaxTrianglesPerPixel = 4;
  const Surface& whole = base_.Get(context);
  const Camera camera = *Moved(size, -sampling_.shift).camera;
  const float margin = std::min(region_.voxel, model_->traits().bounds.Size().y / 100);
  std::vector<uint8_t> active =
      FindVisibleTriangles(whole.mesh, camera, terrain() != nullptr ? 0.1F : margin, context);
  std::vector<Triangle> rest;
  Surface seen = Extract(whole, active, rest, context);
  const auto pixels = static_cast<size_t>(camera.size.x * camera.size.y);
  Refine(WithinPrecision(size, size.camera->eye),
         seen.mesh.triangles.size() + kMaxTrianglesPerPixel * pixels, active, seen, context);
  return {FinishForRays(seen, active, context),
          PlainPart(whole, std::move(rest), sampling_.shift, context)};
}

Asset::Part Sampler::FinishForRays(const Surface& surface, const std::vector<uint8_t>& active,
                                   Context& context) const {
  const std::vector<Vec3> offsets =
      is_parametric_
          ? std::vector<Vec3>()
          : ReliefOffsets(surface, active, model_->materials(), sampling_.shift, context);
  const auto mesh = std::make_shared<Mesh>(Colored(surface, /*with_blends=*/true, context));
  mesh->uvs.clear();
  for (const Mesh& detail : details_.Get(context)) Append(detail, *mesh);
  Asset::Part part = MakeShadedPart("rock", {}, mesh, context);
  std::vector<Vec3> rest = mesh->positions;
  DisplaceBy(offsets, *mesh, context);
  mesh->rest_positions = std::move(rest);
  return part;
}

Sampler Sampler::WithCamera(const Camera& camera) const {
  Sampler copy = *this;
  copy.sampling_.size.camera = camera;
  return copy;
}

std::optional<Sampler> Sampler::ForBudget(size_t budget, const Context& context) const {
  // The simplifier gets this many triangles for each that it keeps, so that it has a choice.
  constexpr double kOversampling = 4;
  constexpr double kCheap = 100000;  // Up to so many triangles, it gets twice as many.
  constexpr double kOversamplingWithCamera = 1.3;  // The simplifier knows nothing of the camera.
  const double least = static_cast<double>(budget) * kOversampling,
               wanted = std::clamp(kCheap, least, 2 * least);
  const auto with_area = [&](double area) -> std::optional<Sampler> {
    const auto voxel = static_cast<float>(std::sqrt(kTrianglesPerVoxel * area / wanted));
    const double factor = sampling_.size.camera ? kOversamplingWithCamera : kOversampling;
    Sampler sampler = *this;
    // Narrow cracks stay open if the budget comes near the full mesh.
    if (!is_parametric_ && voxel > sampling_.voxel) {
      Sampling coarser = sampling_;
      coarser.voxel = std::max(std::min(voxel, coarser.range.coarsest), coarser.voxel);
      sampler = Sampler(model_, coarser, Fidelity::kSimplified);
    } else if (!sampling_.size.refines()) {
      return std::nullopt;
    }
    sampler.sampling_.max_refined_triangles = std::min(
        sampling_.max_refined_triangles, static_cast<size_t>(factor * static_cast<double>(budget)));
    return sampler;
  };
  std::optional<Sampler> sampler = with_area(sampling_.surface_area);
  if (!sampler || sampler->sampling_.voxel == sampling_.voxel) return sampler;
  const size_t triangles = sampler->base_.Get(context).mesh.triangles.size();
  if (2 * triangles > 3 * budget) return sampler;
  // The estimate of the area was far too high.
  return with_area(static_cast<double>(triangles) / kTrianglesPerVoxel *
                   Square(sampler->sampling_.voxel));
}

Sampler Sampler::Coarser(float voxel) const {
  constexpr float kMinFactor = 1.25F;
  Sampling sampling = sampling_;
  sampling.voxel = std::min(voxel, sampling.range.coarsest);
  if (is_parametric_ || sampling.voxel < kMinFactor * sampling_.voxel) return *this;
  return {model_, sampling};
}

}  // namespace lithogen
