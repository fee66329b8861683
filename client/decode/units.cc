#include "client/decode/units.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include <map>

#include "client/decode/gdal_files.h"
#include "client/decode/tokenizer.h"

namespace lithogen::decode {
namespace {

constexpr double kFoot = 0.3048, kSurveyFoot = 1200.0 / 3937;

// In an old ESRI .prj, it is a name, NO, or the units in a metre.
std::optional<double> Zunits(const File& file) {
  const std::string text =
      absl::AsciiStrToLower(NormalizeText(file.Sidecar(".prj").value_or("")).value_or(""));
  for (Tokenizer tokens(text); !tokens.AtEnd();) {
    if (tokens.Next() != "zunits") continue;
    const std::string word(tokens.Next());
    if (double per_metre = 0; absl::SimpleAtod(word, &per_metre) && per_metre > 0)
      return 1 / per_metre;
    return UnitIn(word);
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> UnitIn(std::string_view text) {
  const std::map<std::string, double> known = {{"m", 1},
                                               {"metre", 1},
                                               {"meter", 1},
                                               {"masl", 1},
                                               {"mm", 1e-3},
                                               {"millimetre", 1e-3},
                                               {"millimeter", 1e-3},
                                               {"cm", 0.01},
                                               {"centimetre", 0.01},
                                               {"centimeter", 0.01},
                                               {"dm", 0.1},
                                               {"decimetre", 0.1},
                                               {"decimeter", 0.1},
                                               {"km", 1e3},
                                               {"kilometre", 1e3},
                                               {"kilometer", 1e3},
                                               {"ft", kFoot},
                                               {"foot", kFoot},
                                               {"feet", kFoot},
                                               {"ftus", kSurveyFoot},
                                               {"usft", kSurveyFoot},
                                               {"inch", kFoot / 12},
                                               {"inches", kFoot / 12},
                                               {"yard", 3 * kFoot},
                                               {"fathom", 6 * kFoot}};
  const std::vector<std::string> words = absl::StrSplit(
      absl::AsciiStrToLower(std::string(text)), absl::ByAnyChar(" _-()[]/."), absl::SkipEmpty());
  for (const std::string& word : words) {
    auto unit = known.find(word);
    if (unit == known.end() && word.size() > 4 && word.ends_with('s'))
      unit = known.find(word.substr(0, word.size() - 1));
    if (unit == known.end()) continue;
    return unit->second == kFoot && std::ranges::count(words, "us") > 0 ? kSurveyFoot
                                                                        : unit->second;
  }
  return std::nullopt;
}

double HeightUnit(const File& file, const Options& options, Raster& raster) {
  if (options.height_unit() != 0) return options.height_unit();
  const OGRSpatialReference crs = CrsOf(raster.crs);
  std::optional<double> unit = raster.unit;
  OGRAxisOrientation sense = OAO_Up;
  if (crs.IsCompound() != 0) {
    if (!unit) unit = crs.GetTargetLinearUnits("VERT_CS");
    crs.GetAxis("VERT_CS", 0, &sense);
  }
  if (!unit) unit = Zunits(file);
  if (!unit && (crs.IsProjected() != 0 || crs.IsLocal() != 0) && crs.GetLinearUnits() != 1) {
    raster.notes.emplace_back(
        "its heights name no unit; assumed that of its coordinates, which is not the metre; give "
        "--height-unit if not");
    unit = crs.GetLinearUnits();
  }
  return unit.value_or(1) * (raster.is_depth || sense == OAO_Down ? -1 : 1);
}

}  // namespace lithogen::decode
