#include "core/output/glb.h"

#include <cstring>

#include "core/base/containers.h"
#include "core/output/gltf_materials.h"

namespace lithogen {
namespace {

using gltf::Json;
using gltf::List;

static_assert(std::endian::native == std::endian::little);

constexpr int kShort = 5123, kWord = 5125, kFloat = 5126;

struct Vertex {
  Vec3 position, normal;
  std::array<uint16_t, 4> color;  // Eight linear bits would band on dark rock.
};
struct FloatVertex {
  Vec3 position, normal, color;
};

// The buffer views before the images. Only the last ones can be empty.
enum Store { kVertices, kIndices, kUvs, kTangents, kStores };

// A primitive, and where it lies in each view.
struct Placed {
  const Mesh& mesh;
  const Shading& shading;
  std::optional<Vec3> gain;
  std::array<size_t, kStores> offsets;

  std::span<const std::byte> Bytes(int store) const {
    if (store == kUvs) return std::as_bytes(std::span(shading.uvs));
    if (store == kTangents) return std::as_bytes(std::span(shading.tangents));
    return mesh.lines.empty() ? std::as_bytes(std::span(shading.TrianglesOf(mesh)))
                              : std::as_bytes(std::span(mesh.lines));
  }
};

// A node that stands at the eye. A glTF camera looks along its -Z.
Json CameraNode(const View& view, const Origin& origin) {
  const Vec3 back = Normalize(view.eye - view.target);
  const float yaw = std::atan2(back.x, back.z) / 2, pitch = -std::asin(back.y) / 2;
  return {{"name", "camera"},
          {"camera", 0},
          {"translation", List(view.eye, origin)},
          {"rotation",
           {std::cos(yaw) * std::sin(pitch), std::sin(yaw) * std::cos(pitch),
            -std::sin(yaw) * std::sin(pitch), std::cos(yaw) * std::cos(pitch)}}};
}

class Document {
 public:
  Document(const Asset& model, const Origin& origin, bool has_float_colors = false)
      : model_(model),
        origin_(origin),
        has_float_colors_(has_float_colors),
        stride_(std::ranges::any_of(model.materials,
                                    [](const PbrMaterial& f) { return f.gain.has_value(); })
                    ? (has_float_colors ? sizeof(FloatVertex) : sizeof(Vertex))
                    : offsetof(Vertex, color)) {
    json_ = {{"asset", {{"version", "2.0"}, {"generator", "Lithogen"}}}, {"scene", 0}};
    json_["scenes"][0] = Json::object();
    for (const Asset::Part& part : model.parts) {
      if (part.mesh->triangles.empty() && part.mesh->lines.empty()) continue;
      Json mesh = {{"name", part.name}};
      for (const Asset::Primitive& primitive : part.primitives)
        mesh["primitives"].push_back(Add(*part.mesh, primitive));
      AddNode({{"name", part.name},
               {"mesh", json_["meshes"].size()},
               {"translation", List(part.pivot, origin)}});
      json_["meshes"].push_back(std::move(mesh));
    }
  }

  void AddCamera(const View& view) {
    AddNode(CameraNode(view, origin_));
    json_["cameras"][0] = {
        {"type", "perspective"},
        {"perspective", {{"yfov", view.field_of_view * kPi / 180}, {"znear", 0.02}}}};
  }

  // The model has no maps, so the instances' buffer view follows the indices.
  void AddInstances(std::span<const Instance> instances) {
    constexpr const char* kExtension = "EXT_mesh_gpu_instancing";
    for (size_t node = 0; !instances.empty(); ++node) {
      const auto own = instances.first(
          std::ranges::upper_bound(instances, node, {}, &Instance::prototype) - instances.begin());
      const auto add = [&](const char* name, const char* type, const auto& value) {
        json_["nodes"][node]["extensions"][kExtension]["attributes"][name] =
            json_["accessors"].size();
        json_["accessors"].push_back({{"bufferView", kIndices + 1},
                                      {"byteOffset", instances_.size()},
                                      {"count", own.size()},
                                      {"componentType", kFloat},
                                      {"type", type}});
        for (const Instance& instance : own) {
          const auto floats = value(instance);
          instances_.append(reinterpret_cast<const char*>(&floats), sizeof(floats));
        }
      };
      add("TRANSLATION", "VEC3", [](const Instance& i) { return i.position; });
      add("ROTATION", "VEC4", [](const Instance& i) { return i.rotation; });
      add("SCALE", "VEC3", [](const Instance& i) { return Splat(i.scale); });
      json_["extensionsUsed"][0] = kExtension;
      instances = instances.subspan(own.size());
    }
  }

  std::string Encode(const Context& context) && {
    if (placed_.empty()) return gltf::BeginGlb(json_.dump(), 0);
    const std::vector<gltf::EncodedImage> images =
        gltf::EncodeImages(model_, std::nullopt, context);
    std::vector<size_t> starts = {0};
    const auto add_view = [&](size_t bytes) -> Json& {
      json_["bufferViews"].push_back(
          {{"buffer", 0}, {"byteOffset", starts.back()}, {"byteLength", bytes}});
      starts.push_back(starts.back() + (bytes + 3) / 4 * 4);
      return json_["bufferViews"].back();
    };
    const std::array<size_t, kStores> strides = {stride_, 0, sizeof(Uv), sizeof(Tangent)};
    for (int store = 0; store < kStores && sizes_[store] > 0; ++store) {
      Json& view = add_view(sizes_[store]);
      if (store != kIndices) view["byteStride"] = strides[store];
      view["target"] = store == kIndices ? 34963 : 34962;
    }
    if (!instances_.empty()) add_view(instances_.size());
    const size_t stores = starts.size() - 1;
    gltf::DescribeMaterials(model_, images, stores, json_);
    for (const gltf::EncodedImage& image : images) add_view(image.bytes.size());
    json_["buffers"][0]["byteLength"] = starts.back();

    std::string out = gltf::BeginGlb(json_.dump(), starts.back());
    const size_t head = out.size();
    Reserve(out, head + starts.back(), context);
    out.resize(head + sizes_[kVertices]);
    context.ParallelFor(placed_.size(), 16,
                        [&](size_t i) { WriteVertices(placed_[i], &out[head], context); });
    for (int store = kIndices; store < kStores; ++store) {
      for (const Placed& placed : placed_)
        out.append(reinterpret_cast<const char*>(placed.Bytes(store).data()),
                   placed.Bytes(store).size());
    }
    out += instances_;
    for (size_t i = 0; i < images.size(); ++i)
      out.append(images[i].bytes).resize(head + starts[stores + i + 1]);
    return out;
  }

 private:
  void AddNode(Json node) {
    json_["scenes"][0]["nodes"].push_back(json_["nodes"].size());
    json_["nodes"].push_back(std::move(node));
  }

  Json Add(const Mesh& mesh, const Asset::Primitive& primitive) {
    const Shading& shading = *primitive.shading;
    const PbrMaterial& material = model_.materials[primitive.material];
    const Placed& placed = placed_.emplace_back(Placed{
        mesh, shading, material.gain ? std::optional(*material.gain / material.peak) : std::nullopt,
        sizes_});
    Json& accessors = json_["accessors"];
    const auto accessor = [&](Store store, size_t offset, int component, const char* type) {
      accessors.push_back(
          {{"bufferView", store},
           {"byteOffset", sizes_[store] + offset},
           {"count", store == kIndices ? placed.Bytes(store).size() / 4 : shading.sources.size()},
           {"componentType", component},
           {"type", type}});
      return accessors.size() - 1;
    };
    Box box;
    for (const uint32_t v : shading.sources) box.Add(mesh.positions[v]);
    Json attributes = {
        {"POSITION", accessor(kVertices, offsetof(Vertex, position), kFloat, "VEC3")}};
    accessors.back().update({{"min", List(box.low)}, {"max", List(box.high)}});
    attributes["NORMAL"] = accessor(kVertices, offsetof(Vertex, normal), kFloat, "VEC3");
    if (placed.gain && has_float_colors_) {
      attributes["COLOR_0"] = accessor(kVertices, offsetof(FloatVertex, color), kFloat, "VEC3");
    } else if (placed.gain) {
      attributes["COLOR_0"] = accessor(kVertices, offsetof(Vertex, color), kShort, "VEC4");
      accessors.back()["normalized"] = true;
    }
    const size_t indices = accessor(kIndices, 0, kWord, "SCALAR");
    if (!shading.uvs.empty()) attributes["TEXCOORD_0"] = accessor(kUvs, 0, kFloat, "VEC2");
    if (!shading.tangents.empty()) attributes["TANGENT"] = accessor(kTangents, 0, kFloat, "VEC4");
    sizes_[kVertices] += shading.sources.size() * stride_;
    for (int store = kIndices; store < kStores; ++store)
      sizes_[store] += placed.Bytes(store).size();
    return {{"attributes", attributes},
            {"indices", indices},
            {"material", primitive.material},
            {"mode", mesh.lines.empty() ? 4 : 1}};
  }

  void WriteVertices(const Placed& placed, char* view, const Context& context) const {
    const auto quantize = [](float v) { return static_cast<uint16_t>(Saturate(v) * 65535); };
    context.ParallelFor(placed.shading.sources.size(), 16384, [&](size_t i) {
      const uint32_t source = placed.shading.sources[i];
      const Vec3 color = placed.mesh.colors[source] * placed.gain.value_or(Vec3{});
      const Vec3 position = placed.mesh.positions[source], normal = placed.shading.normals[i];
      const auto write = [&](const auto& vertex) {
        std::memcpy(view + placed.offsets[kVertices] + i * stride_, &vertex, stride_);
      };
      if (has_float_colors_) {
        write(FloatVertex{position, normal, Min(color, Splat(1))});
      } else {
        write(Vertex{
            position, normal, {quantize(color.x), quantize(color.y), quantize(color.z), 65535}});
      }
    });
  }

  const Asset& model_;
  const Origin origin_;
  const bool has_float_colors_;
  const size_t stride_;
  Json json_;
  std::vector<Placed> placed_;
  std::string instances_;
  std::array<size_t, kStores> sizes_ = {};
};

}  // namespace

std::string EncodeGlb(const Asset& model, const View& view, const Origin& origin,
                      const Context& context) {
  Document document(model, origin);
  if (view.inside || view.is_stated) document.AddCamera(view);
  return std::move(document).Encode(context);
}

std::string EncodeEngineGlb(const Asset& model, const Context& context) {
  return Document(model, {}, /*has_float_colors=*/true).Encode(context);
}

std::string EncodeInstancedGlb(const Asset& prototypes, std::span<const Instance> instances,
                               const Context& context) {
  Document document(prototypes, {});
  document.AddInstances(instances);
  return std::move(document).Encode(context);
}

std::string EncodePreviewGlb(const Mesh& mesh) {
  const Context context;
  return EncodeGlb({{MakeShadedPart("preview", {}, std::make_shared<const Mesh>(mesh), context)},
                    {PbrMaterial()}},
                   {}, {}, context);
}

}  // namespace lithogen
