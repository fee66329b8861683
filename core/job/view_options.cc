#include "core/job/view_options.h"

#include "absl/strings/str_format.h"
#include "core/geometry/ray_caster.h"
#include "core/sample/sampler.h"

namespace lithogen {
namespace {

constexpr float kDegrees = 180 / kPi;

Vec3 PointOf(const google::protobuf::RepeatedField<double>& xyz, const Origin& origin) {
  return {static_cast<float>(xyz[0] - origin[0]), static_cast<float>(xyz[1] - origin[1]),
          static_cast<float>(xyz[2] - origin[2])};
}

float AzimuthOf(Vec3 way) { return std::fmod(std::atan2(way.x, -way.z) * kDegrees + 360, 360.0F); }
float ElevationOf(Vec3 way) { return std::asin(std::clamp(way.y, -1.0F, 1.0F)) * kDegrees; }

// In the dark, the first lamp goes with the camera, and is turned down to suit its distance.
void CarryLamp(View& view) {
  constexpr Vec3 kLight = {0.36F, 0.33F, 0.28F};
  if (view.lamps.empty()) return;
  const Camera camera(view.eye, view.target, view.field_of_view, 1, 1);
  const float reach = Length(view.target - view.eye);
  view.lamps[0] = {
      view.eye + (camera.right * 0.55F + camera.up * 0.15F + camera.forward * 0.35F) * reach,
      kLight * (Square(reach) + Square(view.lamp_radius))};
}

// Looks at the rock's own surface within the window, and not at the faces where it is cut.
void FrameWindow(const Sampler& sampler, View& view, const Context& context) {
  constexpr float kVoxelsAcross = 24, kDistance = 0.9F;
  constexpr float kSunAside = 55;  // In degrees from the camera.
  const Sampler coarse = sampler.Coarser(MinComponent(sampler.region().box.Size()) / kVoxelsAcross);
  const Surface& surface = coarse.base().Get(context);
  Box box;
  Vec3 facing;
  float area = 0;
  for (const Triangle& t : surface.mesh.triangles) {
    if (surface.IsWall(t)) continue;
    facing += surface.mesh.AreaNormal(t);
    area += Length(surface.mesh.AreaNormal(t));
    box.Add(surface.mesh.positions[t[0]]);
  }
  if (area == 0) box = surface.box;
  const Vec3 usual = Normalize((view.eye - view.target) * Vec3{1, 0, 1}, {0, 0, 1});
  const Vec3 back =
      Normalize(facing / std::max(area, 1e-20F) * Vec3{3, 0.5F, 3} + usual * 0.5F + kUp * 0.2F);
  view.target = box.Center() + sampler.sampling().shift;
  view.eye = view.target + back * (kDistance * Length(box.Size()) / 2 /
                                   std::tan(view.field_of_view / 2 / kDegrees));
  view.to_sun = Compass(AzimuthOf(back) - kSunAside) * std::sqrt(1 - Square(view.to_sun.y)) +
                kUp * view.to_sun.y;
}

// Moves the camera to `distance` metres before the rock that lies nearest to the middle of its
// picture. In a cave, that is the nearest formation around the middle, and not the wall behind it.
// `caster` is in a frame that `shift` leads from.
void MoveCloser(const RayCaster& caster, Vec3 shift, float distance, View& view) {
  constexpr int kProbeRays = 400;
  const Camera camera(view.eye, view.target, view.field_of_view, 1, 1);
  const int compared = view.inside ? kProbeRays / 4 : 1;
  const Vec3 eye = view.eye;
  float nearest = kInfinity;
  for (int i = 0; i < kProbeRays && (i < compared || nearest == kInfinity); ++i) {
    // A spiral, outward from the middle.
    const Vec3 aside = Compass(137.5F * static_cast<float>(i)) *
                       (std::sqrt(static_cast<float>(i) / kProbeRays) * view.field_of_view / 100);
    const Vec3 way = Normalize(camera.forward + camera.right * aside.x + camera.up * aside.z);
    const auto hit = caster.Cast(eye - shift, way);
    if (!hit || hit->distance >= nearest || (nearest < kInfinity && hit->distance < distance))
      continue;
    nearest = hit->distance;
    view.target = eye + way * nearest;
    view.eye = view.target - way * std::min(distance, nearest);
  }
}

}  // namespace

Camera CameraOf(const View& view, const v1::OutputOptions& options) {
  return {view.eye, view.target, view.field_of_view, static_cast<int>(options.preview_width()),
          static_cast<int>(options.preview_height())};
}

void ApplyViewOptions(const v1::OutputOptions& options, Scene& scene, const Context& context) {
  View& view = scene.view;
  const Vec3 default_eye = view.eye;
  if (options.has_field_of_view()) view.field_of_view = static_cast<float>(options.field_of_view());
  if (scene.sampler && scene.sampler->region().is_window) {
    FrameWindow(*scene.sampler, view, context);
    view.ground_level = std::nullopt;
  }
  if (!options.camera_position().empty())
    view.eye = PointOf(options.camera_position(), scene.origin);
  if (!options.camera_target().empty())
    view.target = PointOf(options.camera_target(), scene.origin);
  if (view.eye == view.target) view.target += Compass(0) * std::max(Length(view.eye), 1.0F);
  if (const auto distance = static_cast<float>(options.preview_distance()); distance > 0) {
    const Mesh& mesh =
        scene.sampler ? scene.sampler->base().Get(context).mesh : scene.mesh.Get(context);
    MoveCloser(RayCaster(mesh, context), scene.voxels.shift, distance, view);
  }
  if (view.eye != default_eye) CarryLamp(view);
  view.is_stated = !options.camera_position().empty() || options.screen_error() > 0;
  if (options.has_sun_azimuth() || options.has_sun_elevation()) {
    const float azimuth = options.has_sun_azimuth() ? static_cast<float>(options.sun_azimuth())
                                                    : AzimuthOf(view.to_sun),
                elevation = options.has_sun_elevation()
                                ? static_cast<float>(options.sun_elevation())
                                : ElevationOf(view.to_sun);
    view.to_sun =
        Compass(azimuth) * std::cos(elevation / kDegrees) + kUp * std::sin(elevation / kDegrees);
  }
  if (options.screen_error() == 0) return;
  scene.sampler = scene.sampler->WithCamera(CameraOf(view, options));
  scene.mesh =
      Lazy<Mesh>::From([sampler = *scene.sampler](Context& job) { return sampler.MakeMesh(job); });
}

google::protobuf::Struct DescribeView(const View& view, const Origin& origin) {
  const auto decimal = [](float v) { return std::stod(absl::StrFormat("%.7g", v)); };
  google::protobuf::Struct described;
  auto& fields = *described.mutable_fields();
  for (int axis = 0; axis < 3; ++axis) {
    for (const auto& [name, p] :
         {std::pair{"camera_position", view.eye}, {"camera_target", view.target}})
      fields[name].mutable_list_value()->add_values()->set_number_value(origin[axis] +
                                                                        decimal(p[axis]));
  }
  fields["field_of_view"].set_number_value(decimal(view.field_of_view));
  fields["sun_azimuth"].set_number_value(decimal(AzimuthOf(view.to_sun)));
  fields["sun_elevation"].set_number_value(decimal(ElevationOf(view.to_sun)));
  return described;
}

}  // namespace lithogen
