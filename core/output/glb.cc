#include "core/output/glb.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <cstring>
#include <numeric>
#include <stdexcept>

#include "core/base/lists.h"

namespace lithogen {
namespace {

static_assert(std::endian::native == std::endian::little);

struct Vertex {
  Vec3 position, normal;
  std::array<uint16_t, 4> color;  // Eight linear bits would band on dark rock.
};

struct Part {
  std::string name;
  Vec3 pivot;
  const Mesh* mesh;
  const Shading* shading;

  bool is_lines() const { return !mesh->lines.empty(); }
  size_t vertex_count() const { return shading->sources.size(); }
  size_t index_count() const {
    return is_lines() ? 2 * mesh->lines.size() : 3 * mesh->triangles.size();
  }
  const void* indices() const {
    return is_lines() ? static_cast<const void*>(mesh->lines.data())
                      : shading->TrianglesOf(*mesh).data();
  }
};

// Nine digits bring a float back exactly.
std::string JsonList(Vec3 v) { return absl::StrFormat("[%.9g,%.9g,%.9g]", v.x, v.y, v.z); }

// A node that stands at the eye. A glTF camera looks along its -Z.
std::string CameraNode(const View& view) {
  const Vec3 back = Normalize(view.eye - view.target);
  const float yaw = std::atan2(back.x, back.z) / 2, pitch = -std::asin(back.y) / 2;
  return absl::StrFormat(
      R"({"name":"camera","camera":0,"translation":%s,"rotation":[%.7g,%.7g,%.7g,%.7g]})",
      JsonList(view.eye), std::cos(yaw) * std::sin(pitch), std::sin(yaw) * std::cos(pitch),
      -std::sin(yaw) * std::sin(pitch), std::cos(yaw) * std::cos(pitch));
}

// The JSON chunk. The parts' vertices are in one buffer view, their indices in a second and their
// UVs in a third; a fourth holds the texture.
class Document {
 public:
  void Add(const Part& part) {
    const Box box = Bounds(*part.mesh);
    const auto attribute = [&](int view, size_t offset, const std::string& rest) {
      accessors_.push_back(absl::StrFormat(
          R"({"bufferView":%d,"byteOffset":%d,"count":%d,%s})", view, bytes_[view] + offset,
          view == 1 ? part.index_count() : part.vertex_count(), rest));
      return accessors_.size() - 1;
    };
    const size_t position =
        attribute(0, offsetof(Vertex, position),
                  absl::StrCat(R"("componentType":5126,"type":"VEC3","min":)", JsonList(box.low),
                               R"(,"max":)", JsonList(box.high)));
    const size_t normal =
        attribute(0, offsetof(Vertex, normal), R"("componentType":5126,"type":"VEC3")");
    const size_t color = attribute(0, offsetof(Vertex, color),
                                   R"("componentType":5123,"normalized":true,"type":"VEC4")");
    const size_t indices = attribute(1, 0, R"("componentType":5125,"type":"SCALAR")");
    const std::string uv =
        part.shading->uvs.empty()
            ? ""
            : absl::StrCat(R"(,"TEXCOORD_0":)",
                           attribute(2, 0, R"("componentType":5126,"type":"VEC2")"));
    nodes_.push_back(absl::StrFormat(R"({"name":"%s","mesh":%d,"translation":%s})", part.name,
                                     meshes_.size(), JsonList(part.pivot)));
    meshes_.push_back(absl::StrFormat(
        R"({"name":"%s","primitives":[{"attributes":{"POSITION":%d,"NORMAL":%d,"COLOR_0":%d%s},)"
        R"("indices":%d,"material":0,"mode":%d}]})",
        part.name, position, normal, color, uv, indices, part.is_lines() ? 1 : 4));
    bytes_[0] += part.vertex_count() * sizeof(Vertex);
    bytes_[1] += part.index_count() * sizeof(uint32_t);
    bytes_[2] += part.shading->uvs.size() * sizeof(Uv);
  }

  void AddCamera(const View& view) {
    nodes_.push_back(CameraNode(view));
    extras_ += absl::StrFormat(
        R"("cameras":[{"type":"perspective","perspective":{"yfov":%.6g,"znear":0.02}}],)",
        view.field_of_view * kPi / 180);
  }

  void AddTexture(size_t bytes) {
    bytes_[3] = bytes;
    extras_ += R"("textures":[{"source":0}],"images":[{"bufferView":3,"mimeType":"image/png"}],)";
  }

  size_t binary_bytes() const {
    return bytes_[0] + bytes_[1] + bytes_[2] + (bytes_[3] + 3) / 4 * 4;
  }

  std::string Json(float roughness) const {
    const std::string asset = R"({"asset":{"version":"2.0","generator":"Lithogen"},"scene":0,)";
    if (meshes_.empty()) return asset + R"("scenes":[{}]})";
    std::vector<size_t> roots(nodes_.size());
    std::iota(roots.begin(), roots.end(), 0);
    constexpr std::array<const char*, 4> kUses = {R"(,"byteStride":32,"target":34962)",
                                                  R"(,"target":34963)",
                                                  R"(,"byteStride":8,"target":34962)", ""};
    static_assert(sizeof(Vertex) == 32);
    std::vector<std::string> views;
    for (size_t i = 0, offset = 0; i < bytes_.size() && bytes_[i] > 0; offset += bytes_[i++]) {
      views.push_back(absl::StrFormat(R"({"buffer":0,"byteOffset":%d,"byteLength":%d%s})", offset,
                                      bytes_[i], kUses[i]));
    }
    return absl::StrFormat(
        R"(%s%s"scenes":[{"nodes":[%s]}],"nodes":[%s],"meshes":[%s],"materials":[{"name":"rock",)"
        R"("pbrMetallicRoughness":{"metallicFactor":0,"roughnessFactor":%g%s}}],"accessors":[%s],)"
        R"("bufferViews":[%s],"buffers":[{"byteLength":%d}]})",
        asset, extras_, absl::StrJoin(roots, ","), absl::StrJoin(nodes_, ","),
        absl::StrJoin(meshes_, ","), roughness,
        bytes_[3] > 0 ? R"(,"baseColorTexture":{"index":0})" : "", absl::StrJoin(accessors_, ","),
        absl::StrJoin(views, ","), binary_bytes());
  }

 private:
  std::vector<std::string> nodes_, meshes_, accessors_;
  std::string extras_;
  std::array<size_t, 4> bytes_ = {};
};

void AppendWord(std::string& out, size_t value) {
  const auto word = static_cast<uint32_t>(value);
  out.append(reinterpret_cast<const char*>(&word), sizeof(word));
}

void AppendVertices(const Part& part, std::string& out, const Context& context) {
  const auto quantize = [](float v) { return static_cast<uint16_t>(Saturate(v) * 65535); };
  const size_t start = out.size();
  out.resize(start + part.vertex_count() * sizeof(Vertex));
  context.ParallelFor(part.vertex_count(), 16384, [&](size_t i) {
    const uint32_t source = part.shading->sources[i];
    const Vec3 color = part.mesh->colors[source];
    const Vertex vertex = {part.mesh->positions[source],
                           part.shading->normals[i],
                           {quantize(color.x), quantize(color.y), quantize(color.z), 65535}};
    std::memcpy(&out[start + i * sizeof(Vertex)], &vertex, sizeof(Vertex));
  });
}

std::string Encode(std::vector<Part> parts, float roughness, const View& view,
                   const Context& context, const std::string& texture = "") {
  std::erase_if(parts, [](const Part& part) { return part.index_count() == 0; });
  Document document;
  for (const Part& part : parts) document.Add(part);
  if (!texture.empty()) document.AddTexture(texture.size());
  if (view.inside) document.AddCamera(view);
  std::string out = BeginGlb(document.Json(roughness), document.binary_bytes());
  const size_t total = out.size() + document.binary_bytes();
  Reserve(out, total, context);
  for (const Part& part : parts) AppendVertices(part, out, context);
  for (const Part& part : parts) {
    out.append(static_cast<const char*>(part.indices()), part.index_count() * sizeof(uint32_t));
  }
  for (const Part& part : parts) {
    out.append(reinterpret_cast<const char*>(part.shading->uvs.data()),
               part.shading->uvs.size() * sizeof(Uv));
  }
  out += texture;
  out.resize(total);
  return out;
}

}  // namespace

std::string BeginGlb(std::string json, size_t binary_bytes) {
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const size_t total = 20 + json.size() + (binary_bytes > 0 ? 8 + binary_bytes : 0);
  if (total > UINT32_MAX) throw std::length_error("a GLB holds at most 4 GiB; set max_triangles");
  std::string out = "glTF";
  AppendWord(out, 2);
  AppendWord(out, total);
  AppendWord(out, json.size());
  absl::StrAppend(&out, "JSON", json);
  if (binary_bytes == 0) return out;
  AppendWord(out, binary_bytes);
  return out.append("BIN", 4);
}

std::string EncodeGlb(const Scene& scene, const Shading& shading, const Mesh& details,
                      const std::string& texture, const Context& context) {
  const Shading detail_shading = SplitCreases(details, context);
  return Encode({{"rock", {}, &scene.mesh.Get(context), &shading},
                 {"details", {}, &details, &detail_shading}},
                scene.roughness, scene.view, context, texture);
}

std::string EncodePiecesGlb(const std::vector<Piece>& pieces, float roughness,
                            const Context& context) {
  std::vector<Shading> shadings(pieces.size());
  std::vector<Part> parts(pieces.size());
  context.ParallelFor(pieces.size(), 64, [&](size_t i) {
    shadings[i] = SplitCreases(pieces[i].mesh, context);
    parts[i] = {pieces[i].name, pieces[i].pivot, &pieces[i].mesh, &shadings[i]};
  });
  return Encode(std::move(parts), roughness, {}, context);
}

std::string EncodePreviewGlb(const Mesh& mesh) {
  const Context context;
  const Shading shading = SplitCreases(mesh, context);
  return Encode({{"preview", {}, &mesh, &shading}}, 1, {}, context);
}

}  // namespace lithogen
