#include "core/output/web_glb.h"

#include <meshoptimizer.h>

#include <mutex>
#include <nlohmann/json.hpp>

#include "core/output/glb.h"
#include "core/output/jpeg.h"

namespace lithogen {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t kTrianglesInRun = 1 << 17;  // Each run is ordered for the vertex cache by itself.
// The lattice is this much finer than a short edge. Normals are kept apart, so the shading stays.
constexpr float kStepsInShortEdge = 6;
constexpr int kJpegQuality = 85;

// A buffer view, compressed.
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
  context.ParallelRuns(triangles.size(), kTrianglesInRun, [&](size_t begin, size_t end) {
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

// The lattice's spacing: from the lower quartile of the edges, within 11 to 16 bits.
float LatticeStep(const Mesh& mesh, float span) {
  std::vector<float> edges;
  for (size_t i = 0; i < mesh.triangles.size(); i += mesh.triangles.size() / 4096 + 1) {
    const Triangle& t = mesh.triangles[i];
    edges.push_back(Length(mesh.positions[t[0]] - mesh.positions[t[1]]));
  }
  std::ranges::sort(edges);
  return std::clamp(edges[edges.size() / 4] / kStepsInShortEdge, span / 65535, span / 2047);
}

template <typename Pack>
Stream EncodeAttribute(const Ordered& ordered, const Pack& pack, const char* filter = "NONE") {
  using Packed = decltype(pack(0));
  std::vector<Packed> values(ordered.vertices.size());
  std::ranges::transform(ordered.vertices, values.begin(), pack);
  std::string bytes(meshopt_encodeVertexBufferBound(values.size(), sizeof(Packed)), 0);
  bytes.resize(meshopt_encodeVertexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                          bytes.size(), values.data(), values.size(),
                                          sizeof(Packed)));
  return {std::move(bytes), sizeof(Packed), values.size(), filter};
}

Stream EncodeIndices(const Ordered& ordered) {
  static std::once_flag chosen;
  std::call_once(chosen, meshopt_encodeIndexVersion, 1);  // The one that the extension names.
  std::string bytes(meshopt_encodeIndexBufferBound(ordered.indices.size(), ordered.vertices.size()),
                    0);
  bytes.resize(meshopt_encodeIndexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                         bytes.size(), ordered.indices.data(),
                                         ordered.indices.size()));
  return {std::move(bytes), sizeof(uint32_t), ordered.indices.size()};
}

Json List(Vec3 v) { return {v.x, v.y, v.z}; }

Json DescribeView(const View& view) {
  Json lamps = Json::array();
  for (const Lamp& lamp : view.lamps)
    lamps.push_back({{"position", List(lamp.position)}, {"intensity", List(lamp.intensity)}});
  return {{"eye", List(view.eye)},
          {"target", List(view.target)},
          {"field_of_view", view.field_of_view},
          {"inside", view.inside},
          {"to_sun", List(view.to_sun)},
          {"lamps", lamps},
          {"ground_color", List(view.plain_color)},
          {"ground_level", view.plain_level ? Json(*view.plain_level) : Json()},
          {"sea_level", view.sea_level ? Json(*view.sea_level) : Json()}};
}

// Buffer 0 is the file's own. Buffer 1 is what the streams unpack into, and has no bytes.
class Document {
 public:
  // Returns the accessor's index.
  size_t Add(const Stream& stream, Json accessor) {
    const bool indices = accessor["type"] == "SCALAR";
    Json view = {{"buffer", 1},
                 {"byteOffset", unpacked_},
                 {"byteLength", stream.stride * stream.count},
                 {"target", indices ? 34963 : 34962}};
    if (!indices) view["byteStride"] = stream.stride;
    Json& packed = view["extensions"]["EXT_meshopt_compression"] = Append(stream.bytes);
    packed.update({{"byteStride", stream.stride},
                   {"count", stream.count},
                   {"mode", indices ? "TRIANGLES" : "ATTRIBUTES"},
                   {"filter", stream.filter}});
    unpacked_ += stream.stride * stream.count;
    accessor.update({{"bufferView", json["bufferViews"].size()}, {"count", stream.count}});
    json["bufferViews"].push_back(view);
    json["accessors"].push_back(accessor);
    return json["accessors"].size() - 1;
  }

  void AddTexture(const std::string& jpeg) {
    json["textures"][0]["source"] = 0;
    json["images"][0] = {{"bufferView", json["bufferViews"].size()}, {"mimeType", "image/jpeg"}};
    json["bufferViews"].push_back(Append(jpeg));
  }

  std::string Finish() {
    json["asset"] = {{"version", "2.0"}, {"generator", "Lithogen"}};
    json["extensionsUsed"] = Json::array({"KHR_mesh_quantization", "EXT_meshopt_compression"});
    json["extensionsRequired"] = Json(json["extensionsUsed"]);
    json["buffers"][0]["byteLength"] = binary_.size();
    json["buffers"][1]["byteLength"] = unpacked_;
    json["buffers"][1]["extensions"]["EXT_meshopt_compression"]["fallback"] = true;
    return BeginGlb(json.dump(), binary_.size()) + binary_;
  }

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

}  // namespace

std::string EncodeWebGlb(const Scene& scene, const Mesh& mesh, const Shading& shading,
                         const Picture& texture, const Context& context) {
  const Ordered ordered = Reorder(mesh, shading, context);
  const Box box = Bounds(mesh);
  const float step = LatticeStep(mesh, MaxComponent(box.Size()));
  // Colours are shares of the brightest, or eight linear bits would band on dark rock.
  float brightest = 1e-3F;
  for (const Vec3 color : mesh.colors)
    brightest = std::max(brightest, Saturate(MaxComponent(color)));

  const auto lattice = [&](Vec3 p) {
    const Vec3 q = (p - box.low) / step;
    return std::array<uint16_t, 4>{Round<uint16_t>(q.x), Round<uint16_t>(q.y), Round<uint16_t>(q.z),
                                   0};
  };
  const auto position = [&](uint32_t v) { return lattice(mesh.positions[shading.sources[v]]); };
  const auto normal = [&](uint32_t v) {
    const std::array<float, 4> n = {shading.normals[v].x, shading.normals[v].y,
                                    shading.normals[v].z, 0};
    std::array<int8_t, 4> packed = {};
    meshopt_encodeFilterOct(packed.data(), 1, sizeof(packed), 6, n.data());
    return packed;
  };
  const auto color = [&](uint32_t v) {
    const Vec3 c = mesh.colors[shading.sources[v]] / brightest;
    const auto level = [](float share) { return Round<uint8_t>(255 * Saturate(share)); };
    return std::array<uint8_t, 4>{level(c.x), level(c.y), level(c.z), 255};
  };
  std::array<Stream, 4> streams;
  context.ParallelFor(streams.size(), 1, [&](size_t i) {
    if (i == 0) streams[i] = EncodeIndices(ordered);
    if (i == 1) streams[i] = EncodeAttribute(ordered, position);
    if (i == 2) streams[i] = EncodeAttribute(ordered, normal, "OCTAHEDRAL");
    if (i == 3 && !scene.textured) streams[i] = EncodeAttribute(ordered, color);
    if (i == 3 && scene.textured)
      streams[i] = EncodeAttribute(ordered, [&](uint32_t v) { return shading.uvs[v]; });
  });

  Document document;
  Json primitive = {{"material", 0},
                    {"indices", document.Add(streams[0], Accessor(5125, "SCALAR", false))}};
  Json bounded = Accessor(5123, "VEC3", false);
  const auto top = lattice(box.high);
  bounded.update({{"min", {0, 0, 0}}, {"max", {top[0], top[1], top[2]}}});
  primitive["attributes"]["POSITION"] = document.Add(streams[1], bounded);
  primitive["attributes"]["NORMAL"] = document.Add(streams[2], Accessor(5120, "VEC3", true));
  Json surface = {{"metallicFactor", 0}, {"roughnessFactor", scene.roughness}};
  if (scene.textured) {
    primitive["attributes"]["TEXCOORD_0"] = document.Add(streams[3], Accessor(5126, "VEC2", false));
    document.AddTexture(EncodeJpeg(texture, kJpegQuality));
    surface["baseColorTexture"]["index"] = 0;
  } else {
    primitive["attributes"]["COLOR_0"] = document.Add(streams[3], Accessor(5121, "VEC3", true));
    surface["baseColorFactor"] = {brightest, brightest, brightest, 1};
  }
  Json& json = document.json;
  json["materials"][0] = {{"name", "rock"}, {"pbrMetallicRoughness", surface}};
  json["meshes"][0]["primitives"][0] = primitive;
  json["nodes"][0] = {
      {"name", "rock"}, {"mesh", 0}, {"translation", List(box.low)}, {"scale", List(Splat(step))}};
  json["scenes"][0]["nodes"][0] = 0;
  json["scenes"][0]["extras"]["view"] = DescribeView(scene.view);
  json["scene"] = 0;
  return document.Finish();
}

}  // namespace lithogen
