#include "client/decode/gltf_reader.h"

#include <draco/compression/decode.h>

#include <bit>
#include <numeric>
#include <set>

#include "client/decode/gltf_data.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

using Json = GltfData::Json;
using Matrix = std::array<double, 16>;  // Column-major.

constexpr Matrix kIdentity = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
constexpr size_t kMaxValues = 160'000'000;  // The most that an upload can hold.
constexpr int kMaxDepth = 500;
constexpr size_t kMaxNameLength = 100;
constexpr double kTriangles = 4, kStrip = 5, kFan = 6;

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product = {};
  for (int i = 0; i < 64; ++i) product[i / 4] += a[i % 4 * 4 + i / 4 % 4] * b[i / 16 * 4 + i % 4];
  return product;
}

Matrix Compose(const Point& t, const std::array<double, 4>& rotation, const Point& s) {
  const auto [x, y, z, w] = rotation;
  const double k = 2 / std::max(x * x + y * y + z * z + w * w, 1e-30);
  return {s[0] * (1 - k * (y * y + z * z)),
          s[0] * k * (x * y + z * w),
          s[0] * k * (x * z - y * w),
          0,
          s[1] * k * (x * y - z * w),
          s[1] * (1 - k * (x * x + z * z)),
          s[1] * k * (y * z + x * w),
          0,
          s[2] * k * (x * z + y * w),
          s[2] * k * (y * z - x * w),
          s[2] * (1 - k * (x * x + y * y)),
          0,
          t[0],
          t[1],
          t[2],
          1};
}

bool Mirrors(const Matrix& m) {
  return m[0] * (m[5] * m[10] - m[6] * m[9]) + m[1] * (m[6] * m[8] - m[4] * m[10]) +
             m[2] * (m[4] * m[9] - m[5] * m[8]) <
         0;
}

const Json* Find(const Json& object, const char* pointer) {
  const Json::json_pointer path(pointer);
  return object.contains(path) ? &object[path] : nullptr;
}

// Material and texture extensions are accepted, because they cannot change the geometry.
bool IsSupported(const std::string& extension) {
  static const std::set<std::string> known = {
      "KHR_mesh_quantization",      "EXT_meshopt_compression", "KHR_meshopt_compression",
      "KHR_draco_mesh_compression", "EXT_mesh_gpu_instancing", "KHR_lights_punctual"};
  return known.contains(extension) || extension.starts_with("KHR_materials_") ||
         extension.starts_with("KHR_texture_") || extension.starts_with("EXT_texture_");
}

struct Primitive {
  std::vector<double> positions, uvs, indices;
};

class SceneReader {
 public:
  explicit SceneReader(GltfData& data) : data_(data) {}

  void AddNode(const Json& index, const Matrix& parent, std::string path, int depth) {
    const Json& node = data_.Item("nodes", index);
    if (depth > kMaxDepth || !seen_.insert(index.get<size_t>()).second)
      throw std::runtime_error("its nodes do not form a tree");
    const Matrix own = node.contains("matrix")
                           ? node["matrix"].get<Matrix>()
                           : Compose(node.value("translation", Point{}),
                                     node.value("rotation", std::array<double, 4>{0, 0, 0, 1}),
                                     node.value("scale", Point{1, 1, 1}));
    if (const std::string name = node.value("name", ""); !name.empty())
      absl::StrAppend(&path, path.empty() ? "" : "/", name.substr(0, kMaxNameLength));
    if (node.contains("mesh")) {
      const Json& mesh = data_.Item("meshes", node["mesh"]);
      soup.BeginPart(node.contains("name")
                         ? path
                         : absl::StrCat(path, path.empty() ? "" : "/", mesh.value("name", "")));
      const auto weights = node.value("weights", mesh.value("weights", std::vector<double>()));

      const std::vector<Matrix> instances = Instances(node);
      for (const Json& description : mesh.at("primitives")) {
        Primitive primitive = Read(description);
        Morph(description, weights, primitive);
        for (const Matrix& instance : instances) Add(primitive, parent * own * instance);
      }
    }
    if (!node.contains("children")) return;
    for (const Json& child : node["children"]) AddNode(child, parent * own, path, depth + 1);
  }

  TriangleSoup soup;

 private:
  std::vector<Matrix> Instances(const Json& node) {
    const Json* attributes = Find(node, "/extensions/EXT_mesh_gpu_instancing/attributes");
    if (attributes == nullptr) return {kIdentity};
    const auto read = [&](const char* name, size_t width) {
      return attributes->contains(name) ? data_.ReadAccessor((*attributes)[name], width)
                                        : std::vector<double>();
    };
    const auto translations = read("TRANSLATION", 3), rotations = read("ROTATION", 4),
               scales = read("SCALE", 3);
    std::vector<Matrix> instances(
        std::max({translations.size() / 3, rotations.size() / 4, scales.size() / 3}));
    for (size_t i = 0; i < instances.size(); ++i) {
      const auto take = [&](const std::vector<double>& all, auto fallback) {
        if ((i + 1) * fallback.size() <= all.size())
          std::copy_n(&all[i * fallback.size()], fallback.size(), fallback.begin());
        return fallback;
      };
      instances[i] =
          Compose(take(translations, Point{}), take(rotations, std::array<double, 4>{0, 0, 0, 1}),
                  take(scales, Point{1, 1, 1}));
    }
    return instances;
  }

  Primitive DecodeDraco(const Json& extension, const Json& attributes) {
    const std::string_view bytes = data_.ReadBufferView(extension.at("bufferView"));
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) throw std::runtime_error("its Draco data are damaged");
    const draco::Mesh& mesh = *decoded.value();
    const auto read = [&](const char* name, int8_t width) {
      const draco::PointAttribute* attribute =
          extension.at("attributes").contains(name)
              ? mesh.GetAttributeByUniqueId(extension["attributes"][name])
              : nullptr;
      std::vector<double> values(attribute != nullptr ? size_t{mesh.num_points()} * width : 0);
      for (uint32_t v = 0; size_t{v} * width < values.size(); ++v)
        attribute->ConvertValue(attribute->mapped_index(draco::PointIndex(v)), width,
                                &values[size_t{v} * width]);
      if (values.empty() || attribute->normalized()) return values;
      const Json& accessor = data_.Item("accessors", attributes.at(name));
      for (double& value : values)
        value = accessor.value("normalized", false)
                    ? Normalized(value, accessor.at("componentType"))
                    : value;
      return values;
    };
    Primitive primitive = {read("POSITION", 3), read("TEXCOORD_0", 2), {}};
    for (uint32_t corner = 0; corner < 3 * mesh.num_faces(); ++corner)
      primitive.indices.push_back(mesh.face(draco::FaceIndex(corner / 3))[corner % 3].value());
    return primitive;
  }

  Primitive Read(const Json& description) {
    const Json& attributes = description.at("attributes");
    if (!attributes.contains("POSITION")) return {};
    Primitive primitive;
    if (const Json* extension = Find(description, "/extensions/KHR_draco_mesh_compression")) {
      primitive = DecodeDraco(*extension, attributes);
    } else {
      primitive.positions = data_.ReadAccessor(attributes["POSITION"], 3);
      if (attributes.contains("TEXCOORD_0"))
        primitive.uvs = data_.ReadAccessor(attributes["TEXCOORD_0"], 2);
      std::vector<double> order(primitive.positions.size() / 3);
      std::iota(order.begin(), order.end(), 0);
      if (description.contains("indices")) order = data_.ReadAccessor(description["indices"], 1);
      const double mode = description.value("mode", kTriangles);
      for (size_t i = 2; i < order.size() && mode >= kTriangles; i += mode == kTriangles ? 3 : 1) {
        const size_t odd = mode == kStrip ? i % 2 : 0;
        primitive.indices.insert(primitive.indices.end(), {order[mode == kFan ? 0 : i - 2 + odd],
                                                           order[i - 1 - odd], order[i]});
      }
    }
    if (!primitive.uvs.empty()) TransformUvs(description, primitive.uvs);
    return primitive;
  }

  // Adds the morph targets, by their default weights.
  void Morph(const Json& description, const std::vector<double>& weights, Primitive& primitive) {
    const Json targets = description.value("targets", Json::array());
    for (size_t i = 0; i < std::min(weights.size(), targets.size()); ++i) {
      if (weights[i] == 0 || !targets[i].contains("POSITION")) continue;
      const std::vector<double> offsets = data_.ReadAccessor(targets[i]["POSITION"], 3);
      if (offsets.size() != primitive.positions.size())
        throw std::runtime_error("a morph target has another number of vertices than its mesh");
      for (size_t k = 0; k < offsets.size(); ++k) primitive.positions[k] += weights[i] * offsets[k];
    }
  }

  // A quantizer such as gltfpack stores UVs as integers, and puts their scale in the material's
  // KHR_texture_transform.
  void TransformUvs(const Json& description, std::vector<double>& uvs) {
    const Json* transform = nullptr;
    for (const char* texture : {"/pbrMetallicRoughness/baseColorTexture", "/normalTexture",
                                "/pbrMetallicRoughness/metallicRoughnessTexture",
                                "/occlusionTexture", "/emissiveTexture"}) {
      if (transform == nullptr && description.contains("material"))
        transform = Find(data_.Item("materials", description["material"]),
                         absl::StrCat(texture, "/extensions/KHR_texture_transform").c_str());
    }
    using Pair = std::array<double, 2>;
    Pair offset = {}, scale = {1, 1};
    double angle = 0;
    const Json& accessor = data_.Item("accessors", description["attributes"].at("TEXCOORD_0"));
    const double most = std::ranges::max(uvs);
    if (transform != nullptr) {
      offset = transform->value("offset", offset);
      scale = transform->value("scale", scale);
      angle = transform->value("rotation", 0.0);
    } else if (accessor.at("componentType") != 5126 && most > 1 && most < 65536) {
      scale.fill(1.0 / (std::bit_ceil(static_cast<uint32_t>(most) + 1) - 1));
      const std::string note =
          "its UVs are whole numbers with no scale; took them to span the unit square";
      if (std::ranges::count(soup.notes, note) == 0) soup.notes.push_back(note);
    }
    for (size_t i = 0; i + 1 < uvs.size(); i += 2) {
      const double u = uvs[i] * scale[0], v = uvs[i + 1] * scale[1];
      uvs[i] = offset[0] + std::cos(angle) * u + std::sin(angle) * v;
      uvs[i + 1] = offset[1] - std::sin(angle) * u + std::cos(angle) * v;
    }
  }

  void Add(const Primitive& primitive, const Matrix& m) {
    const size_t first = soup.points.size(), count = primitive.positions.size() / 3;
    if (3 * (first + count) + soup.indices.size() + primitive.indices.size() > kMaxValues)
      throw std::runtime_error("with all its instances it is too large; simplify it");
    for (size_t v = 0; v < count; ++v) {
      const double* p = &primitive.positions[3 * v];
      Point& point = soup.points.emplace_back();
      for (int k = 0; k < 3; ++k)
        point[k] = m[k] * p[0] + m[4 + k] * p[1] + m[8 + k] * p[2] + m[12 + k];
    }
    const bool mirrored = Mirrors(m);
    for (size_t i = 0; i < primitive.indices.size(); ++i) {
      const double index = primitive.indices[mirrored ? i - i % 3 + (3 - i % 3) % 3 : i];
      if (!(index >= 0 && index < static_cast<double>(count)))
        throw std::runtime_error(absl::StrCat("index ", index, " is out of range"));
      const auto v = static_cast<size_t>(index);
      soup.indices.push_back(first + v);
      if (2 * v < primitive.uvs.size())
        soup.uvs.push_back({static_cast<float>(primitive.uvs[2 * v]),
                            static_cast<float>(primitive.uvs[2 * v + 1])});
    }
  }

  GltfData& data_;
  std::set<size_t> seen_;
};

// Returns the nodes of the default scene, or if there is no scene, every node that has no parent.
std::vector<Json> Roots(const GltfData& data) {
  const Json& json = data.json();
  if (json.contains("scenes"))
    return data.Item("scenes", json.value("scene", Json(0U))).value("nodes", std::vector<Json>());
  const Json nodes = json.value("nodes", Json::array());
  std::set<Json> roots;
  for (size_t i = 0; i < nodes.size(); ++i) roots.insert(i);
  for (const Json& node : nodes) {
    for (const Json& child : node.value("children", Json::array())) roots.erase(child);
  }
  return {roots.begin(), roots.end()};
}

}  // namespace

absl::StatusOr<TriangleSoup> ReadGltf(const std::string& bytes, const File::Opener& open) try {
  GltfData data(bytes, open);
  for (const std::string& name :
       data.json().value("extensionsRequired", std::vector<std::string>())) {
    if (!IsSupported(name))
      return Invalid("it requires the extension ", Quoted(name),
                     ", which is not understood; export it without");
  }
  SceneReader reader(data);
  for (const Json& root : Roots(data)) reader.AddNode(root, kIdentity, "", 0);
  return std::move(reader.soup);
} catch (const Json::exception& error) {
  const std::string text = error.what();
  return Invalid("not a valid glTF file: ", text.substr(text.find(']') + 2));
} catch (const std::runtime_error& error) {
  return Invalid(error.what());
}

}  // namespace lithogen::decode
