#include "core/output/mesh_formats.h"

#include <absl/strings/str_cat.h>

#include <charconv>

#include "core/base/color.h"
#include "core/geometry/mesh_validation.h"
#include "core/output/numbers.h"
#include "core/output/records.h"

namespace lithogen {
namespace {

template <typename T>
void AppendBytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

// Without a `format`, the shortest text that reads back as the same floats.
template <typename... Format>
void AppendText(std::string& out, Vec3 v, Format... format) {
  std::array<char, 32> text = {' '};
  for (int axis = 0; axis < 3; ++axis) {
    out.append(text.data(), std::to_chars(&text[1], text.end(), v[axis], format...).ptr);
  }
}

Vec3 Srgb(Vec3 c) {
  return {LinearToSrgb(Saturate(c.x)), LinearToSrgb(Saturate(c.y)), LinearToSrgb(Saturate(c.z))};
}

void AppendColorBytes(std::string& out, Vec3 linear) {
  const Vec3 color = Srgb(linear);
  for (int i = 0; i < 3; ++i) AppendBytes(out, static_cast<uint8_t>(std::lround(color[i] * 255)));
}

void AppendPosition(std::string& out, Vec3 p, const Origin& origin) {
  if (origin == Origin{}) return AppendBytes(out, p);
  AppendBytes(out, Origin{p.x + origin[0], p.y + origin[1], p.z + origin[2]});
}

std::string PlyHeader(const Mesh& mesh, const Origin& origin, std::string_view normals,
                      std::string_view faces) {
  std::string header = absl::StrCat(
      "ply\nformat binary_little_endian 1.0\ncomment Lithogen: metres, +Y up\nelement vertex ",
      mesh.positions.size(), "\n");
  for (const char* axis : {"x\n", "y\n", "z\n"})
    absl::StrAppend(&header, origin == Origin{} ? "property float " : "property double ", axis);
  header.append(normals).append("property uchar red\nproperty uchar green\nproperty uchar blue\n");
  return header.append(faces).append("end_header\n");
}

// How many positions, normals and UVs an OBJ file has so far.
struct ObjCounts {
  size_t positions = 0, normals = 0, uvs = 0;
};

void AppendFaces(const Mesh& mesh, const Shading& shading, bool with_uvs, ObjCounts& counts,
                 std::string& out, const Context& context) {
  AppendRecords(out, shading.normals.size(), context, [&](size_t n, std::string& text) {
    text += "vn";
    AppendText(text, shading.normals[n], std::chars_format::fixed, 4);
    text += '\n';
  });
  const size_t uvs = with_uvs ? shading.uvs.size() : 0;
  AppendRecords(out, uvs, context, [&](size_t n, std::string& text) {
    text += "vt";
    AppendText(text, {shading.uvs[n][0], 1 - shading.uvs[n][1], 0});
    text += '\n';
  });
  const std::vector<Triangle>& triangles = shading.TrianglesOf(mesh);
  AppendRecords(out, triangles.size(), context, [&](size_t t, std::string& text) {
    text += 'f';
    for (const uint32_t v : triangles[t]) {
      absl::StrAppend(&text, " ", counts.positions + shading.sources[v] + 1, "/");
      if (uvs > 0) absl::StrAppend(&text, counts.uvs + v + 1);
      absl::StrAppend(&text, "/", counts.normals + v + 1);
    }
    text += '\n';
  });
  counts.normals += shading.normals.size();
  counts.uvs += uvs;
}

std::string Stl(const Mesh& mesh, std::string header, const Context& context) {
  std::string out = std::move(header);
  out.resize(80, ' ');
  AppendBytes(out, static_cast<uint32_t>(mesh.triangles.size()));
  AppendRecords(out, mesh.triangles.size(), context, [&](size_t t, std::string& bytes) {
    AppendBytes(bytes, Normalize(mesh.AreaNormal(mesh.triangles[t])));
    for (const uint32_t v : mesh.triangles[t]) AppendBytes(bytes, mesh.positions[v]);
    AppendBytes(bytes, uint16_t{0});
  });
  return out;
}

}  // namespace

std::string EncodeObj(const Asset& model, const std::string& mtl, const Origin& origin,
                      const Context& context) {
  std::string out = "# Lithogen: metres, +Y up\n";
  if (!mtl.empty()) absl::StrAppend(&out, "mtllib ", mtl, "\n");
  ObjCounts counts;
  for (const Asset::Part& part : model.parts) {
    const Mesh& mesh = *part.mesh;
    absl::StrAppend(&out, "o ", part.name, "\n");
    AppendRecords(out, mesh.positions.size(), context, [&](size_t v, std::string& text) {
      text += 'v';
      for (int axis = 0; axis < 3; ++axis)
        AppendNumber(text += ' ', mesh.positions[v][axis], origin[axis]);
      if (model.materials[0].gain)
        AppendText(text, Srgb(mesh.colors[v]), std::chars_format::fixed, 3);
      text += '\n';
    });
    for (const Asset::Primitive& primitive : part.primitives) {
      if (!mtl.empty())
        absl::StrAppend(&out, "usemtl ", model.materials[primitive.material].name, "\n");
      AppendFaces(mesh, *primitive.shading, !mtl.empty(), counts, out, context);
    }
    counts.positions += mesh.positions.size();
  }
  return out;
}

std::string EncodePly(const Mesh& mesh, const Origin& origin, const Context& context) {
  std::string out = PlyHeader(mesh, origin, "",
                              absl::StrCat("element face ", mesh.triangles.size(),
                                           "\nproperty list uchar uint vertex_indices\n"));
  AppendRecords(out, mesh.positions.size(), context, [&](size_t v, std::string& bytes) {
    AppendPosition(bytes, mesh.positions[v], origin);
    AppendColorBytes(bytes, mesh.colors[v]);
  });
  AppendRecords(out, mesh.triangles.size(), context, [&](size_t t, std::string& bytes) {
    AppendBytes(bytes, uint8_t{3});
    AppendBytes(bytes, mesh.triangles[t]);
  });
  return out;
}

std::string EncodePoints(const Mesh& mesh, const Origin& origin, const Context& context) {
  const std::vector<Vec3> normals = VertexNormals(mesh);
  std::string out =
      PlyHeader(mesh, origin, "property float nx\nproperty float ny\nproperty float nz\n", "");
  AppendRecords(out, mesh.positions.size(), context, [&](size_t v, std::string& bytes) {
    AppendPosition(bytes, mesh.positions[v], origin);
    AppendBytes(bytes, normals[v]);
    AppendColorBytes(bytes, mesh.colors[v]);
  });
  return out;
}

std::string EncodeStl(const Mesh& mesh, const Context& context) {
  return Stl(mesh, "Lithogen: metres, +Y up", context);
}

std::string EncodeStlForPrint(const Mesh& mesh, float longest, const Context& context) {
  const Box box = Bounds(mesh);
  const Vec3 foot = {box.Center().x, box.low.y, box.Center().z};
  Mesh print;
  print.triangles = mesh.triangles;
  for (const Vec3 p : mesh.positions) {
    const Vec3 scaled = (p - foot) * (longest / MaxComponent(box.Size()));
    print.positions.push_back({scaled.x, -scaled.z, scaled.y});
  }
  FixDegeneracies(print, context);
  return Stl(print, "Lithogen: millimetres, +Z up", context);
}

}  // namespace lithogen
