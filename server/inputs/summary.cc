#include "server/inputs/summary.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <nlohmann/json.hpp>

#include "core/geometry/mesh_validation.h"
#include "core/scene/inputs.h"

namespace lithogen::server {

namespace {

using Json = nlohmann::ordered_json;

// The shortest decimal that is the same float.
Json Number(float value) { return Json::parse(absl::StrFormat("%.7g", value)); }

Json Summary(const v1::MeshInput& input) {
  const Mesh mesh = Weld(input);
  const Box box = Bounds(mesh);
  double area = 0;
  for (const Triangle& t : mesh.triangles) area += Length(mesh.AreaNormal(t)) / 2;
  const auto list = [&](Vec3 v) {
    Json place = {Number(v.x), Number(v.y), Number(v.z)};
    for (int axis = 0; axis < input.origin_size(); ++axis)
      place[axis] = place[axis].get<double>() + input.origin(axis);
    return place;
  };
  return {{"kind", "mesh"},
          {"triangles", input.indices_size() / 3},
          {"vertices", mesh.positions.size()},
          {"parts", CountComponents(mesh)},
          {"closed", FindDefects(mesh).unpaired_edges == 0},
          {"has_uvs", !mesh.uvs.empty()},
          {"area", Number(static_cast<float>(area))},
          {"min", list(box.low)},
          {"max", list(box.high)}};
}

Json Summary(const v1::TerrainInput& terrain) {
  const auto [low, high] = std::ranges::minmax(terrain.heights());
  Json json = {{"kind", "terrain"},         {"columns", terrain.columns()},
               {"rows", terrain.rows()},    {"cell_size", terrain.cell_size()},
               {"min_height", Number(low)}, {"max_height", Number(high)}};
  if (terrain.place().epsg() != 0) json["crs"] = absl::StrCat("EPSG:", terrain.place().epsg());
  if (terrain.has_place())
    json.update({{"west", terrain.place().west()}, {"north", terrain.place().north()}});
  if (const v1::Georeference& file = terrain.georeference(); file.file_transform_size() == 6) {
    const auto& t = file.file_transform();
    const double east = t[0] + t[1] * file.file_columns() + t[2] * file.file_rows(),
                 south = t[3] + t[4] * file.file_columns() + t[5] * file.file_rows();
    json["file_bounds"] = {std::min(t[0], east), std::min(t[3], south), std::max(t[0], east),
                           std::max(t[3], south)};
  }
  return json;
}

Json Summary(const v1::Palette& palette) {
  Json json = {{"kind", "palette"}};
  for (const v1::Color& color : palette.colors())
    json["colors"].push_back({color.r(), color.g(), color.b()});
  return json;
}

}  // namespace

std::string Summarize(const v1::Input& input) {
  Json json = input.has_mesh()      ? Summary(input.mesh())
              : input.has_palette() ? Summary(input.palette())
                                    : Summary(input.terrain());
  json["warnings"] = std::vector<std::string>(input.notes().begin(), input.notes().end());
  return json.dump(2);
}

}  // namespace lithogen::server
