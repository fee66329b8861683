#include "core/output/drawings.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include "core/base/containers.h"
#include "core/output/numbers.h"

namespace lithogen {
namespace {

// The texts that `write(i, out)` adds for the indices below `count`, in runs, made in parallel.
template <typename Write>
void AppendRuns(std::vector<std::string>& runs, size_t count, const Context& context,
                const Write& write) {
  constexpr size_t kGrain = 4096;
  const size_t first = runs.size();
  runs.resize(first + count / kGrain + 1);
  context.ParallelRanges(count, kGrain, [&](size_t begin, size_t end) {
    std::string run;  // Apart from its neighbours, which other threads are writing.
    for (size_t i = begin; i < end; ++i) write(i, run);
    run.shrink_to_fit();
    runs[first + begin / kGrain] = std::move(run);
  });
}

// The points of a path, as "x,y" or "x,y,z" with `between` them. On a square, y is z times `south`.
void AppendPath(std::string& out, const Drawing& drawing, const Drawing::Path& path,
                const char* between, float south, const Origin& origin = {}) {
  for (uint32_t i = path.begin; i < path.end; ++i) {
    const Vec3 p = drawing.points[drawing.indices[i]];
    if (i > path.begin) out += between;
    AppendNumber(out, p.x, origin[0]);
    out += ',';
    AppendNumber(out, drawing.side > 0 ? south * p.z : p.y, origin[1]);
    if (drawing.side > 0) continue;
    out += ',';
    AppendNumber(out, p.z, origin[2]);
  }
}

}  // namespace

std::string EncodeGeoJson(const Drawing& drawing, const Origin& origin, const Context& context) {
  // Without a system of its own, GeoJSON is in degrees.
  std::vector<std::string> runs = {
      R"({"type":"FeatureCollection","crs":{"type":"name","properties":)"
      R"({"name":"LOCAL_CS[\"Lithogen\",UNIT[\"metre\",1]]"}},"features":[)"};
  AppendRuns(runs, drawing.lines.size() + drawing.cells.size(), context,
             [&](size_t i, std::string& out) {
               const bool is_line = i < drawing.lines.size();
               const Drawing::Path& path =
                   is_line ? drawing.lines[i] : drawing.cells[i - drawing.lines.size()];
               absl::StrAppend(&out, i > 0 ? ",\n" : "\n", R"({"type":"Feature","properties":{)");
               if (is_line) absl::StrAppend(&out, R"("level":)", path.level, ",");
               out += is_line ? R"("width":)" : R"("area":)";
               AppendNumber(out, path.measure);
               out += is_line ? R"(},"geometry":{"type":"LineString","coordinates":[[)"
                              : R"(},"geometry":{"type":"Polygon","coordinates":[[[)";
               AppendPath(out, drawing, path, "],[", -1, origin);
               out += is_line ? "]]}}" : "]]]}}";
             });
  runs.emplace_back("\n]}\n");
  return Concatenate(runs, context);
}

std::string EncodeSvg(const Drawing& drawing, const Context& context) {
  const float side = drawing.side;
  std::vector<std::string> runs = {absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%gmm" height="%gmm" viewBox="%g %g %g %g">)"
      "\n"
      R"(<g id="cracks" fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">)"
      "\n",
      1000 * side, 1000 * side, -side / 2, -side / 2, side, side)};
  AppendRuns(runs, drawing.lines.size(), context, [&](size_t i, std::string& out) {
    absl::StrAppend(&out, R"(<polyline stroke-width=")", drawing.lines[i].measure, R"(" points=")");
    AppendPath(out, drawing, drawing.lines[i], " ", 1);
    out += "\"/>\n";
  });
  runs.emplace_back("</g>\n");
  // What runs off one edge comes in at the other.
  for (int i = 0; i < 9 && drawing.wraps; ++i) {
    const Vec3 shift = ToVec3({i % 3 - 1, i / 3 - 1, 0}) * side;
    if (shift != Vec3{})
      runs.push_back(
          absl::StrFormat("<use xlink:href=\"#cracks\" x=\"%g\" y=\"%g\"/>\n", shift.x, shift.y));
  }
  runs.emplace_back("</svg>\n");
  return Concatenate(runs, context);
}

}  // namespace lithogen
