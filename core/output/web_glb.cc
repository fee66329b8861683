#include "core/output/web_glb.h"

#include <meshoptimizer.h>

#include <mutex>

#include "core/output/gltf_materials.h"

namespace lithogen {
namespace {

using gltf::Json;
using gltf::List;

constexpr size_t kTrianglesInRun = 1 << 17;  // Each run is ordered for the vertex cache by itself.
// The grid is this much finer than a short edge. Normals are kept apart, so the shading stays.
constexpr float kStepsInShortEdge = 6;
constexpr const char* kInstancing = "EXT_mesh_gpu_instancing";
constexpr int kBestQuality = 85, kMinQuality = 25;
constexpr float kUvSteps = 4096;  // In a repeat. Rounded floats compress far better.

// A buffer view. It is compressed, unless it has no filter.
struct Stream {
  std::string bytes;
  size_t stride = 0, count = 0;
  const char* filter = "NONE";
};

// The shaded triangles, reordered so that neighbours follow each other, as the codecs need.
struct Ordered {
  std::vector<uint32_t> indices;
  std::vector<uint32_t> vertices;  // The shading's vertex behind each.
};

Ordered Reorder(const Mesh& mesh, const Shading& shading, const Context& context) {
  const std::vector<Triangle>& triangles = shading.TrianglesOf(mesh);
  Ordered ordered = {std::vector<uint32_t>(3 * triangles.size()), {}};
  context.ParallelRanges(triangles.size(), kTrianglesInRun, [&](size_t begin, size_t end) {
    const std::span<uint32_t> run(&ordered.indices[3 * begin], 3 * (end - begin));
    std::copy_n(triangles[begin].data(), run.size(), run.begin());
    const auto [low, high] = std::ranges::minmax(run);
    for (uint32_t& index : run) index -= low;
    meshopt_optimizeVertexCacheStrip(run.data(), run.data(), run.size(), high - low + 1);
    for (uint32_t& index : run) index += low;
  });
  std::vector<uint32_t> numbers(shading.sources.size(), UINT32_MAX);
  for (uint32_t& index : ordered.indices) {
    if (numbers[index] == UINT32_MAX) {
      numbers[index] = ordered.vertices.size();
      ordered.vertices.push_back(index);
    }
    index = numbers[index];
  }
  return ordered;
}

// The grid's spacing: from the lower quartile of the edges, within 11 to 16 bits.
float LatticeStep(const Mesh& mesh, float span) {
  std::vector<float> edges;
  for (size_t i = 0; i < mesh.triangles.size(); i += mesh.triangles.size() / 4096 + 1) {
    const Triangle& t = mesh.triangles[i];
    edges.push_back(Length(mesh.positions[t[0]] - mesh.positions[t[1]]));
  }
  std::ranges::sort(edges);
  return std::clamp(edges[edges.size() / 4] / kStepsInShortEdge, span / 65535, span / 2047);
}

template <typename T>
Stream Plain(const std::vector<T>& values) {
  return {{reinterpret_cast<const char*>(values.data()), sizeof(T) * values.size()},
          sizeof(T),
          values.size(),
          nullptr};
}

template <typename Pack>
Stream EncodeAttribute(const Ordered& ordered, const Pack& pack, const char* filter) {
  using Packed = decltype(pack(0));
  std::vector<Packed> values(ordered.vertices.size());
  std::ranges::transform(ordered.vertices, values.begin(), pack);
  if (filter == nullptr) return Plain(values);
  std::string bytes(meshopt_encodeVertexBufferBound(values.size(), sizeof(Packed)), 0);
  bytes.resize(meshopt_encodeVertexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                          bytes.size(), values.data(), values.size(),
                                          sizeof(Packed)));
  return {std::move(bytes), sizeof(Packed), values.size(), filter};
}

Stream EncodeIndices(const Ordered& ordered) {
  std::string bytes(meshopt_encodeIndexBufferBound(ordered.indices.size(), ordered.vertices.size()),
                    0);
  bytes.resize(meshopt_encodeIndexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                         bytes.size(), ordered.indices.data(),
                                         ordered.indices.size()));
  return {std::move(bytes), sizeof(uint32_t), ordered.indices.size()};
}

Json DescribeView(const View& view, const Origin& origin) {
  const auto level = [&](std::optional<float> y) { return y ? Json(*y + origin[1]) : Json(); };
  Json lamps = Json::array();
  for (const Lamp& lamp : view.lamps)
    lamps.push_back(
        {{"position", List(lamp.position, origin)}, {"intensity", List(lamp.intensity)}});
  return {{"eye", List(view.eye, origin)},
          {"target", List(view.target, origin)},
          {"field_of_view", view.field_of_view},
          {"inside", view.inside},
          {"to_sun", List(view.to_sun)},
          {"lamps", lamps},
          {"ground_color", List(view.ground_color)},
          {"ground_level", level(view.ground_level)},
          {"sea_level", level(view.sea_level)}};
}

// Buffer 0 is the file's own. Buffer 1 is what the streams unpack into, and has no bytes.
class Document {
 public:
  explicit Document(bool compressed) : compressed(compressed) {}

  // Returns the accessor's index.
  size_t Add(const Stream& stream, Json accessor, bool is_of_mesh = true) {
    const bool indices = accessor["type"] == "SCALAR";
    Json view = {
        {"buffer", 1}, {"byteOffset", unpacked_}, {"byteLength", stream.stride * stream.count}};
    if (is_of_mesh) view["target"] = indices ? 34963 : 34962;
    if (is_of_mesh && !indices) view["byteStride"] = stream.stride;
    (compressed ? view["extensions"]["EXT_meshopt_compression"] : view)
        .update(Append(stream.bytes));
    if (compressed) {
      view["extensions"]["EXT_meshopt_compression"].update(
          {{"byteStride", stream.stride},
           {"count", stream.count},
           {"mode", indices ? "TRIANGLES" : "ATTRIBUTES"},
           {"filter", stream.filter}});
    }
    unpacked_ += stream.stride * stream.count;
    accessor.update({{"bufferView", json["bufferViews"].size()}, {"count", stream.count}});
    json["bufferViews"].push_back(view);
    json["accessors"].push_back(accessor);
    return json["accessors"].size() - 1;
  }

  void AddImage(const gltf::EncodedImage& image) {
    json["bufferViews"].push_back(Append(image.bytes));
  }
  size_t size() const { return binary_.size(); }

  std::string Finish() {
    json["asset"] = {{"version", "2.0"}, {"generator", "Lithogen"}};
    json["extensionsUsed"] = Json::array({"KHR_mesh_quantization"});
    if (json["nodes"].back().contains("extensions")) json["extensionsUsed"].push_back(kInstancing);
    if (compressed) json["extensionsUsed"].push_back("EXT_meshopt_compression");
    json["extensionsRequired"] = Json(json["extensionsUsed"]);
    json["buffers"][0]["byteLength"] = binary_.size();
    if (compressed) {
      json["buffers"][1]["byteLength"] = unpacked_;
      json["buffers"][1]["extensions"]["EXT_meshopt_compression"]["fallback"] = true;
    }
    return gltf::BeginGlb(json.dump(), binary_.size()) + binary_;
  }

  const bool compressed;
  Json json;

 private:
  Json Append(const std::string& bytes) {
    Json place = {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}};
    binary_ += bytes;
    binary_.resize((binary_.size() + 3) / 4 * 4);
    return place;
  }

  std::string binary_;
  size_t unpacked_ = 0;
};

template <typename T>
T Round(float value) {
  return static_cast<T>(std::floor(value + 0.5F));
}

Json Accessor(int component, const char* type, bool normalized) {
  return {{"componentType", component}, {"type", type}, {"normalized", normalized}};
}

// The positions are whole steps from the corner of a box.
struct Lattice {
  Vec3 corner;
  float step;

  std::array<uint16_t, 4> operator()(Vec3 p) const {
    const Vec3 q = (p - corner) / step;
    return {Round<uint16_t>(q.x), Round<uint16_t>(q.y), Round<uint16_t>(q.z), 0};
  }
};

// Octahedral, or with 0 bits as it is.
std::array<int8_t, 4> PackDirection(Vec3 direction, float sign, int bits) {
  if (bits == 0) {
    const Vec3 scaled = direction * 127;
    return {Round<int8_t>(scaled.x), Round<int8_t>(scaled.y), Round<int8_t>(scaled.z),
            Round<int8_t>(127 * sign)};
  }
  const std::array<float, 4> values = {direction.x, direction.y, direction.z, sign};
  std::array<int8_t, 4> packed = {};
  meshopt_encodeFilterOct(packed.data(), 1, sizeof(packed), bits, values.data());
  return packed;
}

// Colours are fractions of `brightest`, or eight linear bits would band on dark rock.
Json AddPrimitive(const Mesh& mesh, const Shading& shading, const PbrMaterial& material,
                  float brightest, const Lattice& lattice, Document& document,
                  const Context& context) {
  const Ordered ordered = Reorder(mesh, shading, context);
  const bool baked = !material.gain;
  // Baked normals make up for exactly these vectors.
  const int bits = !document.compressed ? 0 : baked ? 8 : 6;
  const bool narrow = !document.compressed && ordered.vertices.size() < UINT16_MAX;
  struct Attribute {
    const char* name;
    Json accessor;
    std::function<Stream()> encode;
    Stream stream = {};
  };
  std::vector<Attribute> all = {
      {"", Accessor(narrow ? 5123 : 5125, "SCALAR", false), [&] {
         if (narrow)
           return Plain(std::vector<uint16_t>(ordered.indices.begin(), ordered.indices.end()));
         return document.compressed ? EncodeIndices(ordered) : Plain(ordered.indices);
       }}};
  const auto add = [&](const char* name, Json accessor, const char* filter, auto pack) {
    if (!document.compressed) filter = nullptr;
    all.push_back({name, std::move(accessor),
                   [=, &ordered] { return EncodeAttribute(ordered, pack, filter); }});
  };
  add("POSITION", Accessor(5123, "VEC3", false), "NONE",
      [&](uint32_t v) { return lattice(mesh.positions[shading.sources[v]]); });
  Box box;
  for (const uint32_t v : ordered.vertices) box.Add(mesh.positions[shading.sources[v]]);
  const auto low = lattice(box.low), high = lattice(box.high);
  all.back().accessor.update(
      {{"min", {low[0], low[1], low[2]}}, {"max", {high[0], high[1], high[2]}}});
  add("NORMAL", Accessor(5120, "VEC3", true), "OCTAHEDRAL",
      [&](uint32_t v) { return PackDirection(shading.normals[v], 0, bits); });
  if (material.maps) {
    add("TANGENT", Accessor(5120, "VEC4", true), "OCTAHEDRAL", [&](uint32_t v) {
      return PackDirection(shading.tangents[v].direction, shading.tangents[v].sign, bits);
    });
  }
  if (baked) {
    add("TEXCOORD_0", Accessor(5123, "VEC2", true), "NONE", [&](uint32_t v) {
      return std::array{Round<uint16_t>(65535 * shading.uvs[v][0]),
                        Round<uint16_t>(65535 * shading.uvs[v][1])};
    });
  } else if (material.maps) {
    add("TEXCOORD_0", Accessor(5126, "VEC2", false), "NONE", [&](uint32_t v) {
      const float steps = material.repeat > 0 ? kUvSteps : 16 * kUvSteps;
      return Uv{Round<float>(steps * shading.uvs[v][0]) / steps,
                Round<float>(steps * shading.uvs[v][1]) / steps};
    });
  }
  if (!baked) {
    add("COLOR_0", Accessor(5121, "VEC3", true), "NONE", [&](uint32_t v) {
      const Vec3 c = mesh.colors[shading.sources[v]] * *material.gain / brightest;
      return std::array<uint8_t, 4>{UnitByte(c.x), UnitByte(c.y), UnitByte(c.z), 255};
    });
  }
  context.ParallelFor(all.size(), 1, [&](size_t i) { all[i].stream = all[i].encode(); });
  Json primitive = {{"indices", document.Add(all[0].stream, all[0].accessor)}};
  for (size_t i = 1; i < all.size(); ++i)
    primitive["attributes"][all[i].name] = document.Add(all[i].stream, all[i].accessor);
  return primitive;
}

// For each finish, of its vertex colours.
std::vector<float> Brightest(const Asset& model) {
  std::vector<float> brightest(model.materials.size(), 1e-3F);
  for (const Asset::Part& part : model.parts) {
    for (const auto& [material, shading] : part.primitives) {
      const std::optional<Vec3> gain = model.materials[material].gain;
      for (const uint32_t v : shading->sources)
        brightest[material] = std::max(
            brightest[material], gain ? Saturate(MaxComponent(part.mesh->colors[v] * *gain)) : 1);
    }
  }
  return brightest;
}

std::vector<gltf::EncodedImage> ImagesWithin(const Asset& model, size_t max_bytes,
                                             const Context& context) {
  for (int quality = kBestQuality;; quality -= 10) {
    std::vector<gltf::EncodedImage> images = gltf::EncodeImages(model, quality, context);
    size_t bytes = 0;
    for (const gltf::EncodedImage& image : images) bytes += image.bytes.size();
    if (bytes <= max_bytes || quality <= kMinQuality) return images;
  }
}

void AddModel(const Asset& model, const Origin& origin, size_t max_bytes, Document& document,
              const Context& context) {
  constexpr size_t kJsonBytes = 20'000;
  Box box;
  for (const Asset::Part& part : model.parts) {
    for (const Vec3 p : part.mesh->positions) box.Add(p);
  }
  const float span = MaxComponent(box.Size());
  // Close-ups of maps would show a coarse grid.
  const Lattice lattice = {box.low, std::min(LatticeStep(*model.parts[0].mesh, span),
                                             model.materials[0].maps ? span / 16383 : kInfinity)};
  const std::vector<float> brightest = Brightest(model);
  Json primitives;
  for (const Asset::Part& part : model.parts) {
    for (const auto& [material, shading] : part.primitives) {
      primitives.push_back(AddPrimitive(*part.mesh, *shading, model.materials[material],
                                        brightest[material], lattice, document, context));
      primitives.back()["material"] = material;
    }
  }
  const std::vector<gltf::EncodedImage> images =
      ImagesWithin(model, max_bytes - std::min(max_bytes, document.size() + kJsonBytes), context);
  Json& json = document.json;
  gltf::DescribeMaterials(model, images, json["bufferViews"].size(), json);
  for (const gltf::EncodedImage& image : images) document.AddImage(image);
  for (size_t i = 0; i < brightest.size(); ++i)
    json["materials"][i]["pbrMetallicRoughness"]["baseColorFactor"] = {
        brightest[i], brightest[i], brightest[i], model.materials[i].opacity};
  json["meshes"][0]["primitives"] = primitives;
  json["nodes"][0] = {{"name", "rock"},
                      {"mesh", 0},
                      {"translation", List(box.low, origin)},
                      {"scale", List(Splat(lattice.step))}};
  json["scenes"][0]["nodes"][0] = 0;
  json["scene"] = 0;
}

// A node for each prototype. Its instances' transforms also undo the quantisation.
void AddScatter(const Scatter& scatter, const Origin& origin, Document& document,
                const Context& context) {
  constexpr float kSteps = 4095;  // Across a prototype.
  Json& json = document.json;
  const std::vector<float> brightest = Brightest(scatter.prototypes);
  const size_t first_material = json["materials"].size();
  gltf::DescribeMaterials(scatter.prototypes, {}, 0, json);
  for (size_t i = 0; i < brightest.size(); ++i)
    json["materials"][first_material + i]["pbrMetallicRoughness"]["baseColorFactor"] = {
        brightest[i], brightest[i], brightest[i], 1};
  const Vec3 shift = {static_cast<float>(origin[0]), static_cast<float>(origin[1]),
                      static_cast<float>(origin[2])};
  for (uint32_t index = 0; index < scatter.prototypes.parts.size(); ++index) {
    const Asset::Part& part = scatter.prototypes.parts[index];
    const auto& [material, shading] = part.primitives[0];
    const Box box = Bounds(*part.mesh);
    const Lattice lattice = {box.low, MaxComponent(box.Size()) / kSteps};
    Json primitive = AddPrimitive(*part.mesh, *shading, scatter.prototypes.materials[material],
                                  brightest[material], lattice, document, context);
    primitive["material"] = first_material + material;
    std::vector<Vec3> places, scales;
    std::vector<Rotation> rotations;
    for (const Instance& instance : scatter.instances) {
      if (instance.prototype != index) continue;
      places.push_back(instance.position - shift + instance.rotation(box.low * instance.scale));
      rotations.push_back(instance.rotation);
      scales.push_back(Splat(instance.scale * lattice.step));
    }
    const auto add = [&](const auto& values, const char* type) {
      return document.Add(Plain(values), Accessor(5126, type, false), /*is_of_mesh=*/false);
    };
    Json node = {
        {"name", part.name}, {"mesh", json["meshes"].size()}, {"translation", List({}, origin)}};
    node["extensions"][kInstancing]["attributes"] = {{"TRANSLATION", add(places, "VEC3")},
                                                     {"ROTATION", add(rotations, "VEC4")},
                                                     {"SCALE", add(scales, "VEC3")}};
    json["meshes"].push_back({{"primitives", Json::array({primitive})}});
    const size_t number = json["nodes"].size();
    json["nodes"].push_back(std::move(node));
    json["scenes"][0]["nodes"].push_back(number);
  }
  json["scene"] = 0;
}

}  // namespace

std::string EncodeWebGlb(const Asset& model, const View& view, const Origin& origin,
                         size_t max_bytes, const Context& context) {
  // EXT_meshopt_compression allows only these codec versions, and the library's defaults change.
  static std::once_flag versions_pinned;
  std::call_once(versions_pinned, [] {
    meshopt_encodeVertexVersion(0);
    meshopt_encodeIndexVersion(1);
  });
  Document document(/*compressed=*/true);
  AddModel(model, origin, max_bytes, document, context);
  document.json["scenes"][0]["extras"]["view"] = DescribeView(view, origin);
  return document.Finish();
}

std::string EncodeTileGlb(const Asset& model, const Scatter& scatter, const Origin& origin,
                          const Context& context) {
  if (model.parts.empty() && scatter.instances.empty()) {
    return gltf::BeginGlb(R"({"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],)"
                          R"("nodes":[{"name":"nothing"}]})",
                          0);
  }
  Document document(/*compressed=*/false);
  if (!model.parts.empty()) AddModel(model, origin, SIZE_MAX, document, context);
  if (!scatter.instances.empty()) AddScatter(scatter, origin, document, context);
  if (document.json.contains("samplers")) {
    for (Json& sampler : document.json["samplers"]) sampler["wrapS"] = sampler["wrapT"] = 33071;
  }
  return document.Finish();
}

}  // namespace lithogen
