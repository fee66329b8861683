#include <absl/strings/ascii.h>
#include <absl/strings/match.h>

#include <cstring>

#include "client/decode/polygon_files.h"
#include "client/decode/tokenizer.h"

namespace lithogen::decode {
namespace {

constexpr size_t kHeader = 84, kFacet = 50;

absl::StatusOr<TriangleSoup> ReadText(absl::string_view text) {
  TriangleSoup soup;
  Tokenizer tokens(text);
  std::vector<int64_t> corners;
  bool in_loop = false;
  for (absl::string_view token = tokens.Next(); !token.empty(); token = tokens.Next()) {
    if (token == "loop") in_loop = true;
    if (token == "endloop") {
      LITHOGEN_RETURN_IF_ERROR(soup.AddPolygon(corners));
      corners.clear();
      in_loop = false;
    }
    if (token != "vertex" || !in_loop) continue;
    corners.push_back(std::ssize(soup.points));
    for (double& value : soup.points.emplace_back()) {
      const absl::StatusOr<double> number = tokens.Number();
      if (!number.ok())
        return Invalid("facet ", soup.indices.size() / 3 + 1, ": ", number.status().message());
      value = *number;
    }
  }
  if (in_loop) return Invalid("the file is truncated within facet ", soup.indices.size() / 3 + 1);
  if (!absl::StrContains(text, "endsolid"))
    soup.notes.emplace_back("it has no endsolid, so it may be truncated");
  return soup;
}

}  // namespace

absl::StatusOr<TriangleSoup> ReadStl(const std::string& bytes) {
  uint32_t count = 0;
  if (bytes.size() >= kHeader) std::memcpy(&count, &bytes[kHeader - 4], 4);
  // A binary file may start with "solid" too. A text file is recognized because its letters, read
  // as the facet count, give far too many facets.
  const size_t held = bytes.size() >= kHeader ? (bytes.size() - kHeader) / kFacet : 0;
  if (count == 0 || count > held) {
    const std::string text = absl::AsciiStrToLower(NormalizeText(bytes).value_or(""));
    if (absl::StrContains(text, "endloop")) return ReadText(text);
  }
  if (bytes.size() < kHeader) return Invalid("not an STL file, or truncated: it has no facet");
  if (count > held)
    return Invalid("the file is truncated: its header promises ", count, " facets, and it holds ",
                   held);
  TriangleSoup soup;
  // A streaming writer leaves the count at 0, so the file's size gives it.
  for (size_t corner = 0; corner < 3 * (count > 0 ? count : held); ++corner) {
    std::array<float, 3> p;
    std::memcpy(p.data(), &bytes[kHeader + corner / 3 * kFacet + 12 * (corner % 3 + 1)], 12);
    soup.points.push_back({p[0], p[1], p[2]});
    soup.indices.push_back(corner);
  }
  return soup;
}

}  // namespace lithogen::decode
