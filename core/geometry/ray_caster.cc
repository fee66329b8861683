#include "core/geometry/ray_caster.h"

#if LITHOGEN_EMBREE >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <tbb/task_arena.h>

#include <cstring>
#include <stdexcept>

namespace lithogen {
namespace {

RTCDevice Device() {
  // One instruction set on every machine, so that the same rays hit the same triangles.
  static RTCDevice device = rtcNewDevice("max_isa=sse4.2");
  if (device == nullptr) throw std::runtime_error("Embree does not start on this processor");
  return device;
}

RTCRay MakeRay(Vec3 from, Vec3 direction, float reach) {
  return {from.x, from.y, from.z, 0, direction.x, direction.y, direction.z, 0, reach, ~0U, 0, 0};
}

alignas(16) constexpr std::array<int, 4> kAllRays = {-1, -1, -1, -1};

#if LITHOGEN_EMBREE >= 4
void Intersect(RTCScene scene, RTCRayHit& query) { rtcIntersect1(scene, &query); }

void Intersect(RTCScene scene, RTCRayHit4& query) {
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect4(kAllRays.data(), scene, &query, &arguments);
}

void Occlude(RTCScene scene, RTCRay& ray) { rtcOccluded1(scene, &ray); }
#else
void Intersect(RTCScene scene, RTCRayHit& query) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene, &context, &query);
}

void Intersect(RTCScene scene, RTCRayHit4& query) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect4(kAllRays.data(), scene, &context, &query);
}

void Occlude(RTCScene scene, RTCRay& ray) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  rtcOccluded1(scene, &context, &ray);
}
#endif

bool KeepBuilding(void* context, double /*fraction*/) {
  try {
    static_cast<const Context*>(context)->StopIfCancelled();
    return true;
  } catch (const Cancelled&) {
    return false;
  }
}

using ScenePointer = std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy*)>;

void Attach(RTCGeometry geometry, RTCScene scene) {
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene, geometry);
  rtcReleaseGeometry(geometry);
}

void Attach(const Mesh& mesh, RTCBuildQuality quality, RTCScene scene) {
  RTCGeometry geometry = rtcNewGeometry(Device(), RTC_GEOMETRY_TYPE_TRIANGLE);
  // Embree reads past the last vertex, so it gets a padded copy.
  void* vertices = rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                           sizeof(Vec3), mesh.positions.size());
  if (vertices != nullptr) std::ranges::copy(mesh.positions, static_cast<Vec3*>(vertices));
  rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                             mesh.triangles.data(), 0, sizeof(Triangle), mesh.triangles.size());
  rtcSetGeometryBuildQuality(geometry, quality);
  Attach(geometry, scene);
}

void Attach(const Instance& instance, RTCScene prototype, RTCScene scene) {
  const auto axis = [&](Vec3 unit) { return instance.rotation(unit * instance.scale); };
  const std::array<Vec3, 4> columns = {axis({1, 0, 0}), axis(kUp), axis({0, 0, 1}),
                                       instance.position};
  RTCGeometry geometry = rtcNewGeometry(Device(), RTC_GEOMETRY_TYPE_INSTANCE);
  rtcSetGeometryInstancedScene(geometry, prototype);
  rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, columns.data());
  Attach(geometry, scene);
}

void Build(RTCScene scene, RTCBuildQuality quality, const Context& context) {
  rtcSetSceneBuildQuality(scene, quality);
  rtcSetSceneProgressMonitorFunction(scene, KeepBuilding, const_cast<Context*>(&context));
  // The scene keeps a task group. As the child of a loop that has since ended, it would crash the
  // next cancellation of any job. Entering the arena anew leaves it without a parent.
  tbb::task_arena(tbb::task_arena::attach()).execute([&] {
    tbb::this_task_arena::isolate([&] { rtcCommitScene(scene); });
  });
  const RTCError error = rtcGetDeviceError(Device());
  context.StopIfCancelled();
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
}

}  // namespace

RayCaster::RayCaster(std::vector<const Mesh*> meshes, std::vector<const Mesh*> prototypes,
                     std::span<const Instance> instances, Tree tree, const Context& context)
    : meshes_(std::move(meshes)),
      prototypes_(std::move(prototypes)),
      instances_(instances),
      scene_(rtcNewScene(Device()), rtcReleaseScene) {
  const RTCBuildQuality quality =
      tree == Tree::kSah ? RTC_BUILD_QUALITY_MEDIUM : RTC_BUILD_QUALITY_LOW;
  for (const Mesh* mesh : meshes_) Attach(*mesh, quality, scene_.get());
  std::vector<ScenePointer> scenes;  // Each instance keeps its own alive.
  for (const Mesh* prototype : prototypes_) {
    RTCScene scene = scenes.emplace_back(rtcNewScene(Device()), rtcReleaseScene).get();
    Attach(*prototype, RTC_BUILD_QUALITY_MEDIUM, scene);
    Build(scene, RTC_BUILD_QUALITY_MEDIUM, context);
  }
  for (const Instance& instance : instances) {
    context.StopIfCancelled();
    Attach(instance, scenes[instance.prototype].get(), scene_.get());
  }
  Build(scene_.get(), quality, context);
}

std::optional<RayCaster::Hit> RayCaster::Cast(Vec3 from, Vec3 direction, float reach) const {
  RTCRayHit query = {MakeRay(from, direction, reach), {}};
  query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
  Intersect(scene_.get(), query);
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;

  return Measure(query.hit.geomID, query.hit.instID[0], query.hit.primID, from, direction);
}

std::array<std::optional<RayCaster::Hit>, 4> RayCaster::Cast(
    Vec3 from, const std::array<Vec3, 4>& directions) const {
  RTCRayHit4 query = {};
  for (int i = 0; i < 4; ++i) {
    query.ray.org_x[i] = from.x;
    query.ray.org_y[i] = from.y;
    query.ray.org_z[i] = from.z;
    query.ray.dir_x[i] = directions[i].x;
    query.ray.dir_y[i] = directions[i].y;
    query.ray.dir_z[i] = directions[i].z;
    query.ray.tfar[i] = kInfinity;
    query.ray.mask[i] = ~0U;
    query.hit.geomID[i] = query.hit.instID[0][i] = RTC_INVALID_GEOMETRY_ID;
  }
  Intersect(scene_.get(), query);
  std::array<std::optional<Hit>, 4> hits;
  for (int i = 0; i < 4; ++i) {
    if (query.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID)
      hits[i] = Measure(query.hit.geomID[i], query.hit.instID[0][i], query.hit.primID[i], from,
                        directions[i]);
  }
  return hits;
}

// Embree's own figures come from approximate reciprocals, which differ between processors.
RayCaster::Hit RayCaster::Measure(uint32_t geometry, uint32_t instance, uint32_t triangle,
                                  Vec3 from, Vec3 direction) const {
  const Instance* placed =
      instance != RTC_INVALID_GEOMETRY_ID ? &instances_[instance - meshes_.size()] : nullptr;
  const uint32_t index = placed != nullptr ? placed->prototype : geometry;
  const Mesh& mesh = *(placed != nullptr ? prototypes_ : meshes_)[index];
  const Triangle& t = mesh.triangles[triangle];
  Vec3 a = mesh.positions[t[0]], ab = mesh.positions[t[1]] - a, ac = mesh.positions[t[2]] - a;
  if (placed != nullptr) {
    a = placed->Place(a);
    ab = placed->rotation(ab * placed->scale);
    ac = placed->rotation(ac * placed->scale);
  }
  a = a - from;
  const float facing = Dot(direction, Cross(ab, ac));
  if (facing == 0) return Hit{triangle, Length(a), {1, 0, 0}, index, placed};
  const Vec3 side = Cross(direction, a);
  const float u = Saturate(-Dot(side, ac) / facing), v = Saturate(Dot(side, ab) / facing);
  return Hit{triangle, Dot(a + ab * u + ac * v, direction), {1 - u - v, u, v}, index, placed};
}

bool RayCaster::IsBlocked(Vec3 from, Vec3 direction, float reach) const {
  RTCRay ray = MakeRay(from, direction, reach);
  Occlude(scene_.get(), ray);
  return ray.tfar < 0;
}

}  // namespace lithogen
