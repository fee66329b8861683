#include "core/output/drawings.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include "core/base/containers.h"
#include "core/output/numbers.h"

namespace lithogen {
namespace {

// Appends the texts that `write(i, out)` gives for the indices below `count`. A few runs of them
// are made at a time, in parallel, so the whole is held only once.
template <typename Write>
void AppendAll(size_t count, const Context& context, const Write& write, std::string& out) {
  constexpr size_t kGrain = 1024, kRuns = 32;
  std::vector<std::string> runs(kRuns);
  for (size_t first = 0; first < count; first += kRuns * kGrain) {
    std::atomic<size_t> bytes = 0;
    context.ParallelRanges(std::min(count - first, kRuns * kGrain), kGrain,
                           [&](size_t begin, size_t end) {
                             // It is apart from its neighbours, which other threads are writing.
                             std::string run = std::move(runs[begin / kGrain]);
                             for (size_t i = begin; i < end; ++i) write(first + i, run);
                             bytes += run.size();
                             runs[begin / kGrain] = std::move(run);
                           });
    Reserve(out, out.size() + bytes, context);
    for (std::string& run : runs) {
      out += run;
      run.clear();
    }
  }
}

// Writes the points of a drawing with as many decimals as its precision needs.
class PathWriter {
 public:
  // On a square, y is z times `south`.
  PathWriter(const Drawing& drawing, float south, const Origin& origin)
      : drawing_(drawing),
        south_(south),
        origin_(origin),
        decimals_(std::clamp(-Floor(std::log10(Larger(2 * drawing.precision, 1e-9F))), 1, 9)),
        scale_(std::pow(10.0, decimals_)) {}

  // More than the text of all paths takes, but for a distant origin.
  size_t MaxBytes() const {
    constexpr size_t kPerPath = 128, kPerNumber = 9;
    return 3 * (kPerNumber + decimals_) * drawing_.indices.size() +
           kPerPath * (drawing_.lines.size() + drawing_.cells.size());
  }

  // Each point is "x,y" or "x,y,z", with `between` them.
  void Append(const Drawing::Path& path, std::string_view between, std::string& out) const {
    for (uint32_t i = path.begin; i < path.end; ++i) {
      const Vec3 p = drawing_.points[drawing_.indices[i]];
      std::array<char, 96> text;
      char* end = i > path.begin ? std::ranges::copy(between, text.data()).out : text.data();
      end = Write(p.x + origin_[0], end);
      *end++ = ',';
      end = Write((drawing_.side > 0 ? south_ * p.z : p.y) + origin_[1], end);
      if (drawing_.side == 0) {
        *end++ = ',';
        end = Write(p.z + origin_[2], end);
      }
      out.append(text.data(), end - text.data());
    }
  }

 private:
  // Whole numbers format several times faster than floats.
  char* Write(double value, char* at) const {
    constexpr int kMaxDigits = 20;
    *at = '-';
    at += static_cast<int>(value * scale_ <= -0.5);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is not negative, and lround is a slow call.
    const auto units = static_cast<uint64_t>(std::abs(value) * scale_ + 0.5),
               one = static_cast<uint64_t>(scale_);
    at = std::to_chars(at, at + kMaxDigits, units / one).ptr;
    // The leading 1 keeps the zeros, and the point replaces it.
    char* end = std::to_chars(at, at + kMaxDigits, one + units % one).ptr;
    *at = '.';
    return end;
  }

  const Drawing& drawing_;
  const float south_;
  const Origin origin_;
  const int decimals_;
  const double scale_;
};

}  // namespace

std::string EncodeGeoJson(const Drawing& drawing, const Origin& origin, const Context& context) {
  // Without a system of its own, GeoJSON is in degrees.
  std::string file = R"({"type":"FeatureCollection","crs":{"type":"name","properties":)"
                     R"({"name":"LOCAL_CS[\"Lithogen\",UNIT[\"metre\",1]]"}},"features":[)";
  const PathWriter paths(drawing, -1, origin);
  file.reserve(paths.MaxBytes());
  const auto write = [&](size_t i, std::string& out) {
    const bool is_line = i < drawing.lines.size();
    const Drawing::Path& path =
        is_line ? drawing.lines[i] : drawing.cells[i - drawing.lines.size()];
    absl::StrAppend(&out, i > 0 ? ",\n" : "\n", R"({"type":"Feature","properties":{)");
    if (is_line) absl::StrAppend(&out, R"("level":)", path.level, ",");
    out += is_line ? R"("width":)" : R"("area":)";
    AppendNumber(out, path.measure);
    out += is_line ? R"(},"geometry":{"type":"LineString","coordinates":[[)"
                   : R"(},"geometry":{"type":"Polygon","coordinates":[[[)";
    paths.Append(path, "],[", out);
    out += is_line ? "]]}}" : "]]]}}";
  };
  AppendAll(drawing.lines.size() + drawing.cells.size(), context, write, file);
  file += "\n]}\n";
  return file;
}

std::string EncodeSvg(const Drawing& drawing, const Context& context) {
  const float side = drawing.side;
  std::string file = absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%gmm" height="%gmm" viewBox="%g %g %g %g">)"
      "\n"
      R"(<g id="cracks" fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">)"
      "\n",
      1000 * side, 1000 * side, -side / 2, -side / 2, side, side);
  const PathWriter paths(drawing, 1, {});
  const auto write = [&](size_t i, std::string& out) {
    absl::StrAppend(&out, R"(<polyline stroke-width=")", drawing.lines[i].measure, R"(" points=")");
    paths.Append(drawing.lines[i], " ", out);
    out += "\"/>\n";
  };
  AppendAll(drawing.lines.size(), context, write, file);
  file += "</g>\n";
  // What runs off one edge comes in at the other.
  for (int i = 0; i < 9 && drawing.wraps; ++i) {
    const Vec3 shift = ToVec3({i % 3 - 1, i / 3 - 1, 0}) * side;
    if (shift != Vec3{})
      absl::StrAppendFormat(&file, "<use xlink:href=\"#cracks\" x=\"%g\" y=\"%g\"/>\n", shift.x,
                            shift.y);
  }
  file += "</svg>\n";
  return file;
}

}  // namespace lithogen
