#include "core/columns/statistics.h"

namespace lithogen::columns {
namespace {

struct Section {
  int sides = 0;
  double diameter = 0;  // Of the circle with the same area.
};

Section Measure(const Segment& segment, const CentreLines& lines) {
  const CentreLine& line = lines.lines[segment.line];
  Polyhedron cell = MakeCell(segment, line, FindJoints(segment, lines), 0);
  cell.Cut(Plane::Through(line.At(segment.Middle()), line.Tangent(segment.Middle())), kChip);
  if (cell.empty() || cell.faces().back().tag != kChip) return {};
  const auto& corners = cell.faces().back().corners;
  const auto at = [&](size_t i) { return cell.corners()[corners[i]] - cell.corners()[corners[0]]; };
  double area = 0;
  for (size_t i = 2; i < corners.size(); ++i) area += Length(Cross(at(i - 1), at(i))) / 2;
  return {static_cast<int>(corners.size()), 2 * std::sqrt(area / kPi)};
}

}  // namespace

std::map<std::string, Statistic> ComputeStatistics(const Segments& segments,
                                                   const std::vector<Stone>& stones,
                                                   const CentreLines& lines, const Landform& land,
                                                   const Context& context) {
  std::vector<Section> sections(lines.lines.size());
  context.ParallelFor(sections.size(), 64, [&](size_t id) {
    std::vector<const Segment*> standing;
    for (size_t i = segments.first_of_line[id]; i < segments.first_of_line[id + 1]; ++i) {
      const Segment& segment = segments.all[i];
      const Vec3 cold = lines.lines[id].At(segment.cold.place),
                 warm = lines.lines[id].At(segment.warm.place);
      if (!segment.collapsed && std::max(cold.y, warm.y) > land.ground.Sample(cold))
        standing.push_back(&segment);
    }
    if (!standing.empty()) sections[id] = Measure(*standing[standing.size() / 2], lines);
  });

  std::map<std::string, double> sides;
  std::vector<double> diameters;
  for (const Section& section : sections) {
    if (section.sides == 0) continue;
    ++sides[std::to_string(section.sides)];
    diameters.push_back(section.diameter);
  }
  return {{"column_count", static_cast<double>(diameters.size())},
          {"diameters", Spread(diameters)},
          {"sides", sides},
          {"segment_count", static_cast<double>(segments.all.size())},
          {"collapsed_count",
           static_cast<double>(std::ranges::count(segments.all, true, &Segment::collapsed))},
          {"talus_count",
           static_cast<double>(std::ranges::count(stones, Stone::State::kFallen, &Stone::state))}};
}

}  // namespace lithogen::columns
