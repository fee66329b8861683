#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include "client/decode/polygon_files.h"
#include "client/decode/tokenizer.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

class ObjReader {
 public:
  // Vertices are read in the first pass, as some writers put faces before them.
  absl::Status ReadLine(absl::string_view line, bool faces) {
    Tokenizer tokens(line.substr(0, line.find('#')));
    const absl::string_view kind = tokens.Next();
    if (absl::EqualsIgnoreCase(kind, "f")) return faces ? ReadFace(tokens) : absl::OkStatus();
    if (faces && (kind == "o" || kind == "g")) {
      const std::string name(
          absl::StripAsciiWhitespace(absl::StripAsciiWhitespace(line).substr(1)));
      if (kind == "o") object_ = name;
      soup.BeginPart(kind == "o" || object_.empty() ? name : absl::StrCat(object_, "/", name));
    }
    if (absl::EqualsIgnoreCase(kind, "v")) {
      if (faces) ++points_so_far_;
      for (size_t axis = 0; axis < 3 && !faces; ++axis) {
        if (axis == 0) soup.points.emplace_back();
        LITHOGEN_ASSIGN_OR_RETURN(soup.points.back()[axis], tokens.Number());
      }
    } else if (absl::EqualsIgnoreCase(kind, "vt")) {
      if (faces) ++uvs_so_far_;
      if (faces) return absl::OkStatus();
      LITHOGEN_ASSIGN_OR_RETURN(const double u, tokens.Number());
      LITHOGEN_ASSIGN_OR_RETURN(const double v, tokens.AtEnd() ? 0 : tokens.Number());
      uvs_.push_back({static_cast<float>(u), 1 - static_cast<float>(v)});
    }
    return absl::OkStatus();
  }

  TriangleSoup soup;

 private:
  absl::Status ReadFace(Tokenizer& tokens) {
    std::vector<int64_t> corners;
    std::vector<Texcoord> uvs;
    for (absl::string_view token = tokens.Next(); !token.empty(); token = tokens.Next()) {
      const std::pair<absl::string_view, absl::string_view> parts = absl::StrSplit(token, '/');
      int32_t point = 0, uv = 0;
      if (!absl::SimpleAtoi(parts.first, &point))
        return Invalid(Quoted(std::string(token)), " is not a vertex's number");
      // A negative index counts back from the latest vertex read so far.
      corners.push_back(point < 0 ? points_so_far_ + point : point - 1);
      if (!absl::SimpleAtoi(parts.second, &uv)) continue;
      const int64_t place = uv < 0 ? uvs_so_far_ + uv : uv - 1;
      if (place >= 0 && place < std::ssize(uvs_)) uvs.push_back(uvs_[place]);
    }
    if (corners.size() < 3) return Invalid("a face needs three corners or more");
    if (uvs.size() != corners.size()) uvs.clear();
    return soup.AddPolygon(corners, uvs);
  }

  std::string object_;
  std::vector<Texcoord> uvs_;
  int64_t points_so_far_ = 0, uvs_so_far_ = 0;
};

}  // namespace

absl::StatusOr<TriangleSoup> ReadObj(const std::string& bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(std::string text, NormalizeText(bytes));
  absl::StrReplaceAll({{" \\\n", " "}}, &text);
  ObjReader reader;
  for (const bool faces : {false, true}) {
    size_t number = 0;
    for (const absl::string_view line : absl::StrSplit(text, '\n')) {
      ++number;
      const absl::Status status = reader.ReadLine(line, faces);
      if (!status.ok()) return Invalid("line ", number, ": ", status.message());
    }
  }
  return std::move(reader.soup);
}

}  // namespace lithogen::decode
