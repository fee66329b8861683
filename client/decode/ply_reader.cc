#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>

#include <bit>
#include <map>

#include "client/decode/polygon_files.h"
#include "client/decode/tokenizer.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

struct Type {
  int bytes = 0;
  char kind = 0;  // 'i', 'u' or 'f'.
};

struct Property {
  std::string name;
  Type type, count;  // `count` is set only for a list: the type of its length.
};

struct Element {
  std::string name;
  double count = 0;
  std::vector<Property> properties;
};

struct Header {
  std::string format;
  std::vector<Element> elements;
};

absl::StatusOr<Type> TypeOf(absl::string_view name) {
  static const std::map<absl::string_view, Type> types = {
      {"char", {1, 'i'}},   {"int8", {1, 'i'}},   {"uchar", {1, 'u'}},  {"uint8", {1, 'u'}},
      {"short", {2, 'i'}},  {"int16", {2, 'i'}},  {"ushort", {2, 'u'}}, {"uint16", {2, 'u'}},
      {"int", {4, 'i'}},    {"int32", {4, 'i'}},  {"uint", {4, 'u'}},   {"uint32", {4, 'u'}},
      {"int64", {8, 'i'}},  {"uint64", {8, 'u'}}, {"float", {4, 'f'}},  {"float32", {4, 'f'}},
      {"double", {8, 'f'}}, {"float64", {8, 'f'}}};
  if (!types.contains(name))
    return Invalid("its header has the unknown type ", Quoted(std::string(name)));
  return types.at(name);
}

absl::StatusOr<Header> ReadHeader(const std::string& text) {
  Header header;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    Tokenizer tokens(line);
    const absl::string_view keyword = tokens.Next();
    if (keyword == "format") header.format = std::string(tokens.Next());
    if (keyword == "element") {
      Element& element = header.elements.emplace_back();
      element.name = std::string(tokens.Next());
      LITHOGEN_ASSIGN_OR_RETURN(element.count, tokens.Number());
    }
    if (keyword != "property" || header.elements.empty()) continue;
    Property& property = header.elements.back().properties.emplace_back();
    absl::string_view type = tokens.Next();
    if (type == "list") {
      LITHOGEN_ASSIGN_OR_RETURN(property.count, TypeOf(tokens.Next()));
      type = tokens.Next();
    }
    LITHOGEN_ASSIGN_OR_RETURN(property.type, TypeOf(type));
    property.name = std::string(tokens.Next());
  }
  return header;
}

// Reads the values that follow the header.
class BodyReader {
 public:
  BodyReader(absl::string_view data, const std::string& format)
      : data_(data),
        tokens_(data),
        is_text_(format == "ascii"),
        is_big_(format == "binary_big_endian") {}

  absl::StatusOr<double> Read(Type type) {
    if (is_text_ ? tokens_.AtEnd() : std::ssize(data_) < type.bytes)
      return absl::OutOfRangeError("");
    if (is_text_) return tokens_.Number();
    uint64_t bits = 0;
    for (int i = 0; i < type.bytes; ++i)
      bits = bits << 8 | static_cast<uint8_t>(data_[is_big_ ? i : type.bytes - 1 - i]);
    data_.remove_prefix(type.bytes);
    if (type.kind == 'u') return static_cast<double>(bits);
    const int spare = 64 - 8 * type.bytes;
    if (type.kind == 'i') return static_cast<double>(static_cast<int64_t>(bits << spare) >> spare);
    return type.bytes == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                           : std::bit_cast<double>(bits);
  }

 private:
  absl::string_view data_;
  Tokenizer tokens_;
  bool is_text_, is_big_;
};

// The data collected from the elements, which may come in any order.
struct Contents {
  TriangleSoup soup;
  std::vector<Texcoord> vertex_uvs, corner_uvs;
  std::vector<int64_t> corners;
  std::vector<size_t> face_ends;
};

absl::Status ReadItem(const Element& element, BodyReader& body, Contents& all) {
  const bool vertex = element.name == "vertex", face = element.name == "face";
  if (vertex) all.soup.points.emplace_back();
  for (const auto& [name, type, count_type] : element.properties) {
    LITHOGEN_ASSIGN_OR_RETURN(const double count, count_type.bytes > 0 ? body.Read(count_type) : 1);
    for (size_t i = 0; static_cast<double>(i) < count; ++i) {
      LITHOGEN_ASSIGN_OR_RETURN(const double value, body.Read(type));
      const auto coordinate = static_cast<float>(std::clamp(value, -1e30, 1e30));
      if (vertex && (name == "x" || name == "y" || name == "z")) {
        all.soup.points.back()[name[0] - 'x'] = value;
      } else if (vertex &&
                 (name == "s" || name == "u" || name == "texture_u" || name == "texture_s")) {
        all.vertex_uvs.resize(all.soup.points.size());
        all.vertex_uvs.back()[0] = coordinate;
      } else if (vertex &&
                 (name == "t" || name == "v" || name == "texture_v" || name == "texture_t")) {
        all.vertex_uvs.resize(all.soup.points.size());
        all.vertex_uvs.back()[1] = 1 - coordinate;
      } else if (face && name.starts_with("vertex_ind")) {
        all.corners.push_back(value >= 0 && value < 0x1p32 ? static_cast<int64_t>(value) : -1);
      } else if (face && name == "texcoord") {
        (i % 2 == 0 ? all.corner_uvs.emplace_back()[0] : all.corner_uvs.back()[1]) =
            i % 2 == 0 ? coordinate : 1 - coordinate;
      }
    }
  }
  if (face) all.face_ends.push_back(all.corners.size());
  return absl::OkStatus();
}

absl::StatusOr<TriangleSoup> Assemble(Contents all) {
  if (all.corner_uvs.size() != all.corners.size()) {
    all.corner_uvs.clear();
    for (const int64_t corner : all.corners) {
      if (corner >= 0 && corner < std::ssize(all.vertex_uvs))
        all.corner_uvs.push_back(all.vertex_uvs[corner]);
    }
  }
  const bool mapped = all.corner_uvs.size() == all.corners.size();
  size_t begin = 0;
  for (const size_t end : all.face_ends) {
    LITHOGEN_RETURN_IF_ERROR(all.soup.AddPolygon(
        std::span(all.corners).subspan(begin, end - begin),
        mapped ? std::span(all.corner_uvs).subspan(begin, end - begin) : std::span<Texcoord>()));
    begin = end;
  }
  return std::move(all.soup);
}

}  // namespace

absl::StatusOr<TriangleSoup> ReadPly(const std::string& bytes) {
  constexpr size_t kMaxHeaderBytes = 1 << 20;
  constexpr const char* kEnd = "end_header";
  std::string head = absl::AsciiStrToLower(bytes.substr(0, kMaxHeaderBytes)), text;
  const bool binary = absl::StrContains(head.substr(0, head.find(kEnd)), "_endian");
  if (!binary) {
    LITHOGEN_ASSIGN_OR_RETURN(text, NormalizeText(bytes));
    head = absl::AsciiStrToLower(text.substr(0, kMaxHeaderBytes));
  }
  size_t start = head.find(kEnd);
  if (start == std::string::npos)
    return Invalid("not a PLY file, or truncated: it has no end_header");
  LITHOGEN_ASSIGN_OR_RETURN(const Header header,
                            ReadHeader(NormalizeText(head.substr(0, start)).value_or("")));
  if (binary == (header.format == "ascii") || header.format.empty())
    return Invalid("its format, ", Quoted(header.format),
                   ", is none of ascii, binary_little_endian and binary_big_endian");
  // Skip exactly one line ending, of the kind that the header uses, because binary data may start
  // with bytes that look like another.
  const bool two_bytes = start >= 2 && head.compare(start - 2, 2, "\r\n") == 0;
  start = std::min(head.find_first_of("\r\n", start), head.size());
  start += two_bytes && head.compare(start, 2, "\r\n") == 0 ? 2 : 1;
  const absl::string_view whole = binary ? bytes : text;
  BodyReader body(whole.substr(std::min(start, whole.size())), header.format);
  Contents all;
  for (const Element& element : header.elements) {
    for (size_t i = 0; static_cast<double>(i) < element.count && !element.properties.empty(); ++i) {
      const absl::Status status = ReadItem(element, body, all);
      if (absl::IsOutOfRange(status)) {
        return Invalid("the file is truncated: its header promises ",
                       absl::StrFormat("%.0f", element.count), " of ", Quoted(element.name),
                       ", and it holds ", i);
      }
      if (!status.ok()) return Invalid(Quoted(element.name), " ", i + 1, ": ", status.message());
    }
  }
  return Assemble(std::move(all));
}

}  // namespace lithogen::decode
