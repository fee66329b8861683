#include "core/output/usd_meshes.h"

#include <absl/strings/str_cat.h>

#include "core/output/numbers.h"
#include "core/output/records.h"
#include "core/output/usd_materials.h"

namespace lithogen::usd {
namespace {

// Appends a tuple and a comma. Normals and colours are `rounded` to keep the text short.
void AppendTuple(std::string& out, std::initializer_list<float> values, bool rounded = false) {
  constexpr float kSteps = 1e4;
  char before = '(';
  for (const float value : values) {
    out += std::exchange(before, ',');
    AppendNumber(out, rounded ? std::round(value * kSteps) / kSteps : value);
  }
  out += "),";
}

class MeshWriter {
 public:
  MeshWriter(const Asset& model, const Asset::Part& part, const Context& context)
      : model_(model), part_(part), mesh_(*part.mesh), context_(context) {}

  std::string Write() && {
    absl::StrAppend(&out_, "def Mesh \"", part_.name,
                    "\" (prepend apiSchemas = [\"MaterialBindingAPI\"])\n{\n"
                    "float3 xformOp:translate = ",
                    Tuple(part_.pivot),
                    "\nuniform token[] xformOpOrder = [\"xformOp:translate\"]\n"
                    "uniform token subdivisionScheme = \"none\"\n");
    if (model_.materials[part_.primitives[0].material].double_sided)
      out_ += "uniform bool doubleSided = true\n";
    WritePoints();
    WriteFaces();
    WriteShading();
    WriteBindings();
    out_ += "}\n";
    return std::move(out_);
  }

 private:
  // `fill` appends the items, each with a comma after it.
  template <typename Fill>
  void Array(std::string_view declaration, std::string_view interpolation, const Fill& fill) {
    absl::StrAppend(&out_, std::string(declaration), " = [");
    fill();
    if (out_.back() == ',') out_.pop_back();
    out_ += ']';
    if (!interpolation.empty())
      out_.append(" (interpolation = \"").append(interpolation).append("\")");
    out_ += '\n';
  }

  void AppendVectors(const std::vector<Vec3>& list, bool rounded) {
    AppendRecords(out_, list.size(), context_, [&](size_t i, std::string& text) {
      AppendTuple(text, {list[i].x, list[i].y, list[i].z}, rounded);
    });
  }

  // For each corner of each face: its point, or its place among the vertices of all the shadings.
  void AppendCorners(bool points) {
    size_t first = 0;
    for (const Asset::Primitive& primitive : part_.primitives) {
      const Shading& shading = *primitive.shading;
      const std::vector<Triangle>& triangles = shading.TrianglesOf(mesh_);
      AppendRecords(out_, triangles.size(), context_, [&](size_t t, std::string& text) {
        for (const uint32_t v : triangles[t])
          absl::StrAppend(&text, points ? shading.sources[v] : first + v, ",");
      });
      first += shading.sources.size();
    }
  }

  size_t CountFaces(const Asset::Primitive& primitive) const {
    return primitive.shading->TrianglesOf(mesh_).size();
  }

  void WritePoints() {
    Box box;
    for (const Vec3 position : mesh_.positions) box.Add(position);
    Array("float3[] extent", "", [&] { AppendVectors({box.low, box.high}, false); });
    Array("point3f[] points", "", [&] { AppendVectors(mesh_.positions, false); });
    if (!mesh_.colors.empty())
      Array("color3f[] primvars:displayColor", "vertex",
            [&] { AppendVectors(mesh_.colors, true); });
  }

  void WriteFaces() {
    Array("int[] faceVertexCounts", "", [&] {
      for (const Asset::Primitive& primitive : part_.primitives) {
        for (size_t left = CountFaces(primitive); left > 0; --left) out_ += "3,";
      }
    });
    Array("int[] faceVertexIndices", "", [&] { AppendCorners(/*points=*/true); });
  }

  void WriteShading() {
    const Shading& first = *part_.primitives[0].shading;
    const bool split = !first.split.empty();
    const char* interpolation = split ? "faceVarying" : "vertex";
    const auto write_indices = [&](const char* declaration) {
      if (split) Array(declaration, "", [&] { AppendCorners(/*points=*/false); });
    };
    Array("normal3f[] primvars:normals", interpolation, [&] {
      for (const Asset::Primitive& primitive : part_.primitives)
        AppendVectors(primitive.shading->normals, true);
    });
    write_indices("int[] primvars:normals:indices");
    if (first.uvs.empty()) return;
    Array("texCoord2f[] primvars:st", interpolation, [&] {
      for (const Asset::Primitive& primitive : part_.primitives) {
        const std::vector<Uv>& uvs = primitive.shading->uvs;
        AppendRecords(out_, uvs.size(), context_, [&](size_t i, std::string& text) {
          AppendTuple(text, {uvs[i][0], 1 - uvs[i][1]});  // In USD, t runs up.
        });
      }
    });
    write_indices("int[] primvars:st:indices");
  }

  void Bind(const Asset::Primitive& primitive) {
    absl::StrAppend(&out_, "rel material:binding = <",
                    MaterialPath(model_.materials[primitive.material]), ">\n");
  }

  void WriteBindings() {
    if (part_.primitives.size() == 1) return Bind(part_.primitives[0]);
    out_ += "uniform token subsetFamily:materialBind:familyType = \"partition\"\n";
    size_t first = 0;
    for (const Asset::Primitive& primitive : part_.primitives) {
      absl::StrAppend(&out_, "def GeomSubset \"", model_.materials[primitive.material].name,
                      "\" (prepend apiSchemas = [\"MaterialBindingAPI\"])\n{\n"
                      "uniform token elementType = \"face\"\n"
                      "uniform token familyName = \"materialBind\"\n");
      Array("int[] indices", "", [&] {
        AppendRecords(out_, CountFaces(primitive), context_,
                      [&](size_t t, std::string& text) { absl::StrAppend(&text, first + t, ","); });
      });
      Bind(primitive);
      out_ += "}\n";
      first += CountFaces(primitive);
    }
  }

  const Asset& model_;
  const Asset::Part& part_;
  const Mesh& mesh_;
  const Context& context_;
  std::string out_;
};

}  // namespace

std::string Tuple(Vec3 v) {
  std::string text;
  AppendTuple(text, {v.x, v.y, v.z});
  text.pop_back();
  return text;
}

void AppendMeshes(std::string& out, const Asset& model, const Context& context) {
  std::vector<std::string> prims(model.parts.size());
  context.ParallelFor(prims.size(), 1, [&](size_t i) {
    if (!model.parts[i].mesh->triangles.empty())
      prims[i] = MeshWriter(model, model.parts[i], context).Write();
  });
  size_t size = out.size();
  for (const std::string& prim : prims) size += prim.size();
  out.reserve(size + 2);  // And the brace that closes the layer.
  for (const std::string& prim : prims) out += prim;
}

}  // namespace lithogen::usd
