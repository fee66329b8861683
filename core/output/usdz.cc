#include "core/output/usdz.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "core/output/aligned_zip.h"
#include "core/output/gltf_materials.h"
#include "core/output/usd_materials.h"
#include "core/output/usd_meshes.h"

namespace lithogen {
namespace {

constexpr const char* kLayerHead = R"(#usda 1.0
(
defaultPrim = "Rock"
metersPerUnit = 1
upAxis = "Y"
)

)";

// Adds the model's textures to `files`, but for those that are there. Returns their paths.
std::vector<std::string> AddTextures(const std::string& form, const Asset& model,
                                     std::vector<OutputFile>& files, const Context& context) {
  std::vector<std::string> paths;
  for (gltf::EncodedImage& image : gltf::EncodeImages(model, std::nullopt, context)) {
    auto file = std::ranges::find(files, image.bytes, &OutputFile::bytes);
    if (file == files.end()) {
      const char* ending = image.media_type == "image/png" ? ".png" : ".jpg";
      file = files.insert(file, {form + "/" + image.name + ending, std::move(image.bytes)});
    }
    paths.push_back("./" + file->name);
  }
  return paths;
}

// Adds the layer of a form and its textures to `files`. Returns its variant.
std::string AddForm(const std::string& form, const Asset& model, std::vector<OutputFile>& files,
                    const Context& context) {
  std::string layer = std::string(kLayerHead) + "def Xform \"Rock\"\n{\n" +
                      usd::DescribeMaterials(model, AddTextures(form, model, files, context));
  usd::AppendMeshes(layer, model, context);
  layer += "}\n";
  files.push_back({form + ".usda", std::move(layer)});
  return absl::StrFormat("\"%1$s\" (prepend references = @./%1$s.usda@) {\n}\n", form);
}

// It stands at the eye. A USD camera looks along its -Z, and its lens is in tenths of a unit.
std::string CameraPrim(const View& view) {
  constexpr float kFilmHeight = 0.24F, kFilmWidth = 0.36F;
  const Vec3 back = Normalize(view.eye - view.target);
  const Vec3 angles = Vec3{-std::asin(back.y), std::atan2(back.x, back.z), 0} * (180 / kPi);
  return absl::StrFormat(R"(def Camera "camera"
{
float2 clippingRange = (0.02, 10000)
float focalLength = %g
float horizontalAperture = %g
float verticalAperture = %g
float3 xformOp:translate = %s
float3 xformOp:rotateXYZ = %s
uniform token[] xformOpOrder = ["xformOp:translate", "xformOp:rotateXYZ"]
}
)",
                         kFilmHeight / 2 / std::tan(view.field_of_view * kPi / 360), kFilmWidth,
                         kFilmHeight, usd::Tuple(view.eye), usd::Tuple(angles));
}

}  // namespace

std::string EncodeUsdz(const Asset& whole, const Asset& pieces, const View& view,
                       const Origin& origin, const Context& context) {
  std::vector<OutputFile> files = {{"mesh.usda", ""}};  // The first file is the one that is opened.
  std::string variants = AddForm("whole", whole, files, context);
  if (!pieces.parts.empty()) variants += AddForm("pieces", pieces, files, context);
  files[0].bytes = absl::StrFormat(R"(%sdef Xform "Rock" (
kind = "component"
variants = {
string form = "whole"
}
prepend variantSets = "form"
)
{
double3 xformOp:translate = (%.17g, %.17g, %.17g)
uniform token[] xformOpOrder = ["xformOp:translate"]
variantSet "form" = {
%s}
%s}
)",
                                   kLayerHead, origin[0], origin[1], origin[2], variants,
                                   view.inside || view.is_stated ? CameraPrim(view) : "");
  return EncodeAlignedZip(std::move(files));
}

std::string EncodeInstancedUsdz(const Asset& prototypes, std::span<const Instance> instances,
                                const Context& context) {
  std::string layer = std::string(kLayerHead) + "def Xform \"Rock\"\n{\n" +
                      usd::DescribeMaterials(prototypes, {}) +
                      "def PointInstancer \"scatter\"\n{\n";
  const auto add_array = [&](const char* declaration, const auto& items, const auto& text) {
    const auto format = [&](std::string* out, const auto& item) { *out += text(item); };
    absl::StrAppend(&layer, declaration, " = [", absl::StrJoin(items, ",", format), "]\n");
  };
  add_array("rel prototypes", prototypes.parts, [](const Asset::Part& part) {
    return absl::StrCat("</Rock/scatter/prototypes/", part.name, ">");
  });
  add_array("int[] protoIndices", instances,
            [](const Instance& i) { return absl::StrCat(i.prototype); });
  add_array("point3f[] positions", instances,
            [](const Instance& i) { return usd::Tuple(i.position); });
  add_array("quath[] orientations", instances, [](const Instance& i) {
    const auto [x, y, z] = i.rotation.imaginary;
    return absl::StrFormat("(%.4g,%.4g,%.4g,%.4g)", i.rotation.real, x, y, z);
  });
  add_array("float3[] scales", instances,
            [](const Instance& i) { return absl::StrFormat("(%1$.4g,%1$.4g,%1$.4g)", i.scale); });
  layer += "def Scope \"prototypes\"\n{\n";
  usd::AppendMeshes(layer, prototypes, context);
  layer += "}\n}\n}\n";
  return EncodeAlignedZip({{"scatter.usda", std::move(layer)}});
}

}  // namespace lithogen
