#include "client/decode/gltf_data.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <meshoptimizer.h>

#include <cstring>

#include "core/schema/names.h"
#include "core/schema/text.h"

namespace lithogen::decode {
namespace {

using Json = GltfData::Json;

enum Component { kByte = 5120, kUnsignedByte, kShort, kUnsignedShort, kUnsignedInt = 5125, kFloat };

// Guards against decompression bombs: no compressed view may expand by more than this factor.
constexpr size_t kMaxCompressionRatio = 1024;
// The most elements allowed in an accessor that has no buffer view.
constexpr size_t kMaxViewlessElements = 1 << 22;

template <typename... Parts>
[[noreturn]] void Fail(const Parts&... parts) {
  throw std::runtime_error(absl::StrCat(parts...));
}

size_t Size(const Json& object, const char* name) {
  const double value = object.value(name, 0.0);
  if (value < 0 || value >= 0x1p32) Fail("its ", name, " of ", value, " is out of range");
  return static_cast<size_t>(value);
}

template <typename T>
T At(std::string_view bytes, size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof(T));
  return value;
}

// Reads `count` elements of `width` numbers, `stride` bytes apart or tightly packed.
std::vector<double> Unpack(std::string_view bytes, size_t offset, size_t stride, int type,
                           size_t count, size_t width) {
  const size_t size = type >= kUnsignedInt ? 4 : type >= kShort ? 2 : 1;
  if (type < kByte || type > kFloat || type == 5124)
    Fail("an accessor has the unknown componentType ", type);
  stride = std::max(stride, size * width);
  if (count > 0 && offset + (count - 1) * stride + size * width > bytes.size())
    Fail("the file is truncated or damaged: an accessor promises ", count,
         " elements that its buffer does not hold");
  std::vector<double> values(count * width);
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t at = offset + i / width * stride + i % width * size;
    values[i] = type == kFloat           ? double{At<float>(bytes, at)}
                : type == kUnsignedInt   ? static_cast<double>(At<uint32_t>(bytes, at))
                : type == kUnsignedShort ? At<uint16_t>(bytes, at)
                : type == kShort         ? At<int16_t>(bytes, at)
                : type == kByte          ? At<int8_t>(bytes, at)
                                         : At<uint8_t>(bytes, at);
  }
  return values;
}

std::string Decompress(std::string_view packed, const Json& extension) {
  const size_t count = Size(extension, "count"), stride = Size(extension, "byteStride");
  const std::string mode = extension.at("mode"), filter = extension.value("filter", "NONE");
  const bool attributes = mode == "ATTRIBUTES";
  const bool fits = attributes
                        ? stride > 0 && stride % 4 == 0 && stride <= 256
                        : (stride == 2 || stride == 4) && (mode == "INDICES" || count % 3 == 0);
  if (!fits || count * stride > kMaxCompressionRatio * packed.size())
    Fail("a compressed buffer view is damaged");
  std::string bytes(count * stride, 0);
  using Decoder = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
  const Decoder decode = attributes          ? meshopt_decodeVertexBuffer
                         : mode == "INDICES" ? Decoder{meshopt_decodeIndexSequence}
                                             : Decoder{meshopt_decodeIndexBuffer};
  if (decode(bytes.data(), count, stride, reinterpret_cast<const uint8_t*>(packed.data()),
             packed.size()) != 0)
    Fail("a compressed buffer view is damaged, or of a newer meshopt; export it uncompressed");
  if (filter == "EXPONENTIAL" && attributes) {
    meshopt_decodeFilterExp(bytes.data(), count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(bytes.data(), count, stride);
  } else if (filter != "NONE") {
    Fail("its shape is packed with the filter ", Quoted(filter), ", which is for other data");
  }
  return bytes;
}

std::string Unescaped(const std::string& uri) {
  std::string text;
  for (size_t i = 0; i < uri.size(); ++i) {
    const bool escape = uri[i] == '%' && i + 2 < uri.size() && absl::ascii_isxdigit(uri[i + 1]) &&
                        absl::ascii_isxdigit(uri[i + 2]);
    text += escape ? static_cast<char>(std::stoi(uri.substr(i + 1, 2), nullptr, 16)) : uri[i];
    i += escape ? 2 : 0;
  }
  return text;
}

}  // namespace

double Normalized(double value, int type) {
  const double most = type == kByte           ? 127
                      : type == kUnsignedByte ? 255
                      : type == kShort        ? 32767
                                              : 65535;
  return type >= kUnsignedInt ? value : std::max(value / most, -1.0);
}

GltfData::GltfData(const std::string& bytes, File::Opener open) : open_(std::move(open)) {
  constexpr uint32_t kJsonChunk = 0x4e4f534a, kBinaryChunk = 0x004e4942;
  std::string text;
  if (!bytes.starts_with("glTF")) {
    text = DecodeText(bytes).value_or("");
  } else if (bytes.size() >= 12 && At<uint32_t>(bytes, 4) != 2) {
    Fail("it is glTF ", At<uint32_t>(bytes, 4), "; export it as glTF 2");
  }
  for (size_t at = 12;
       bytes.starts_with("glTF") &&
       at + 8 <= std::min<size_t>(bytes.size(), bytes.size() < 12 ? 0 : At<uint32_t>(bytes, 8));) {
    const size_t size = At<uint32_t>(bytes, at);
    if (at + 8 + size > bytes.size())
      Fail("the file is truncated: its header promises ", at + 8 + size, " bytes, and it holds ",
           bytes.size());
    if (At<uint32_t>(bytes, at + 4) == kJsonChunk) text = bytes.substr(at + 8, size);
    if (At<uint32_t>(bytes, at + 4) == kBinaryChunk) binary_ = bytes.substr(at + 8, size);
    at += 8 + size;
  }
  json_ = Json::parse(text);
  if (!json_.is_object() ||
      !json_.value("/asset/version"_json_pointer, std::string()).starts_with('2'))
    Fail("not a glTF 2 file: it has no asset.version of 2");
}

const Json& GltfData::Item(const char* kind, const Json& index) const {
  if (!index.is_number_unsigned() || !json_.contains(kind) ||
      index.get<size_t>() >= json_[kind].size())
    Fail("an index into its ", kind, " is out of range");
  return json_[kind].at(index.get<size_t>());
}

std::string GltfData::Load(const std::string& uri) const {
  if (uri.starts_with("data:")) {
    std::string bytes;
    if (!absl::Base64Unescape(uri.substr(uri.find(',') + 1), &bytes))
      Fail("a buffer's base64 is damaged");
    return bytes;
  }
  const std::filesystem::path name = std::filesystem::path(Unescaped(uri)).lexically_normal();
  if (name.empty() || name.is_absolute() || *name.begin() == ".." ||
      uri.find(':') != std::string::npos)
    Fail("its buffer ", Quoted(uri), " is not in its own folder; put it there, or export a GLB");
  const std::optional<std::string_view> bytes = open_(name);
  if (!bytes) Fail("its buffer ", Quoted(name.string()), " is missing; put it beside the file");
  return std::string(*bytes);
}

std::string_view GltfData::Slice(const Json& place) {
  const Json& buffer = Item("buffers", place.at("buffer"));
  const size_t index = place.at("buffer"), offset = Size(place, "byteOffset"),
               size = Size(place, "byteLength");
  if (buffer.contains("uri") && !buffers_.contains(index)) buffers_[index] = Load(buffer["uri"]);
  const std::string_view bytes = buffer.contains("uri") ? buffers_[index] : binary_;
  if (offset + size > bytes.size())
    Fail("the file is truncated: a view needs ", offset + size, " bytes of a buffer that holds ",
         bytes.size());
  return bytes.substr(offset, size);
}

std::string_view GltfData::ReadBufferView(const Json& index) {
  const Json& view = Item("bufferViews", index);
  for (const char* name : {"EXT_meshopt_compression", "KHR_meshopt_compression"}) {
    if (!view.contains("extensions") || !view["extensions"].contains(name)) continue;
    const Json& extension = view["extensions"][name];
    if (!unpacked_.contains(index)) unpacked_[index] = Decompress(Slice(extension), extension);
    return unpacked_[index];
  }
  return Slice(view);
}

std::vector<double> GltfData::ReadAccessor(const Json& index, size_t width) {
  const Json& accessor = Item("accessors", index);
  const size_t count = Size(accessor, "count");
  const int type = static_cast<int>(Size(accessor, "componentType") & 0xffff);
  if (accessor.at("type").get<std::string>() !=
      (width == 1 ? "SCALAR" : absl::StrCat("VEC", width)))
    Fail("an accessor is of the wrong type for its use");
  std::vector<double> values;
  if (accessor.contains("bufferView")) {
    const size_t stride = Size(Item("bufferViews", accessor["bufferView"]), "byteStride") & 0xffff;
    values = Unpack(ReadBufferView(accessor["bufferView"]), Size(accessor, "byteOffset"), stride,
                    type, count, width);
  } else {
    if (count > kMaxViewlessElements)
      Fail("an accessor promises ", count, " elements, and has no buffer");
    values.resize(count * width);
  }
  if (accessor.contains("sparse")) {
    const Json &sparse = accessor["sparse"], &where = sparse.at("indices"),
               &what = sparse.at("values");
    const auto places =
        Unpack(ReadBufferView(where.at("bufferView")), Size(where, "byteOffset"), 0,
               static_cast<int>(Size(where, "componentType") & 0xffff), Size(sparse, "count"), 1);
    const auto others = Unpack(ReadBufferView(what.at("bufferView")), Size(what, "byteOffset"), 0,
                               type, places.size(), width);
    for (size_t i = 0; i < others.size(); ++i) {
      if (!(places[i / width] >= 0 && places[i / width] < static_cast<double>(count)))
        Fail("a sparse accessor's index is out of range");
      values[static_cast<size_t>(places[i / width]) * width + i % width] = others[i];
    }
  }
  if (accessor.value("normalized", false)) {
    for (double& value : values) value = Normalized(value, type);
  }
  return values;
}

}  // namespace lithogen::decode
