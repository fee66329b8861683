#pragma once

#include <vector>

#include "core/columns/centre_lines.h"
#include "core/columns/landform.h"

namespace lithogen::columns {

// Where a column is, or could be, parted.
struct Cut {
  float place = 0;
  Vec3 normal;        // Toward the warm end.
  bool open = false;  // A cross-joint or an end; otherwise only a bend of the column.
  float cup = 0;      // How far its middle bulges along `normal`, in metres.
};

// The part of a column between two cuts.
struct Segment {
  uint32_t line = 0;
  Cut cold, warm;
  bool collapsed = false;

  float Middle() const { return (cold.place + warm.place) / 2; }
  float Length() const { return warm.place - cold.place; }
};

// The segments within the terrain, line by line from cold to warm.
struct Segments {
  std::vector<Segment> all;
  std::vector<uint32_t> first_of_line;  // And one past the last.

  // Whether the line stands, unbroken by a gap, over the places from `from` to `to`.
  bool Stands(uint32_t line, float from, float to) const;
};

// The paper's degree of weathering: high at the surface and toward the weather, with 1/f patches.
class WeatheringField {
 public:
  WeatheringField(const Landform& land, const Config& config);
  float At(Vec3 p) const;

 private:
  const Landform& land_;
  const Config& config_;
  const Vec3 toward_weather_;
  const uint32_t seed_;
  const Mask mask_;
};

// Cuts each line where it meets the terrain, then across, and marks what collapses.
Segments Weather(const CentreLines& lines, const Landform& land, const Config& config,
                 const Context& context);

}  // namespace lithogen::columns
