#pragma once

#include <absl/strings/str_cat.h>

#include "core/fan/terrain_state.h"
#include "tests/fixtures/requests.h"

namespace lithogen::fan {

// Generates a small, quick scene. `parameters` and `fields` add to the parameters and to the
// request, each written as the inside of a JSON object.
inline Scene Quick(const std::string& parameters, const std::string& fields = R"("seed": 1)") {
  return SceneOf("fan", absl::StrCat(fields, R"(, "parameters": {"resolution": 257, "steps": 100)",
                                     parameters.empty() ? "" : ", ", parameters, "}"));
}

inline double Entry(const Scene& scene, const std::string& table, const std::string& name) {
  return std::get<Table>(scene.statistics.at(table)).at(name);
}

inline const std::vector<Table>& FansOf(const Scene& scene) {
  return std::get<std::vector<Table>>(scene.statistics.at("fans"));
}

inline Heightfield RasterOf(const Scene& scene, const std::string& name) {
  return scene.maps.rasters.at(name)();
}

inline Vec3 ApexOf(const Table& fan, const Heightfield& grid) {
  return grid.Position(fan.at("apex_column"), fan.at("apex_row"));
}

// The sum over a raster's nodes of `term(position, value)`.
template <typename Term>
double SumOver(const Heightfield& field, const Term& term) {
  double sum = 0;
  for (int row = 0; row < field.rows; ++row) {
    for (int column = 0; column < field.columns; ++column)
      sum += term(field.Position(column, row), field.At(column, row));
  }
  return sum;
}

}  // namespace lithogen::fan
