#include "core/output/usd_materials.h"

#include <absl/strings/str_format.h>

#include "core/output/material_files.h"

namespace lithogen::usd {
namespace {

std::string Shader(const std::string& name, const char* id, const std::string& body) {
  return absl::StrFormat("def Shader \"%s\"\n{\nuniform token info:id = \"%s\"\n%s}\n", name, id,
                         body);
}

// A texel is multiplied by `scale`, and `bias` is added.
std::string Texture(const std::string& material, const char* name, const std::string& file,
                    const char* color_space, Vec3 scale, float bias = 0) {
  return Shader(
      name, "UsdUVTexture",
      absl::StrFormat(R"(asset inputs:file = @%s@
token inputs:sourceColorSpace = "%s"
float2 inputs:st.connect = <%s/st.outputs:result>
token inputs:wrapS = "repeat"
token inputs:wrapT = "repeat"
float4 inputs:scale = (%.4g, %.4g, %.4g, 1)
float4 inputs:bias = (%g, %g, %g, 0)
float3 outputs:rgb
float outputs:r
float outputs:g
)",
                      file, color_space, material, scale.x, scale.y, scale.z, bias, bias, bias));
}

// What a surface shader takes, and the shaders that it takes it from.
struct Network {
  std::string inputs, shaders;
};

Network FromVertexColors(const PbrMaterial& material) {
  return {absl::StrFormat("color3f inputs:diffuseColor.connect = <%s/color.outputs:result>\n"
                          "float inputs:roughness = %.3g\n",
                          MaterialPath(material), material.roughness),
          Shader("color", "UsdPrimvarReader_float3",
                 "string inputs:varname = \"displayColor\"\nfloat3 outputs:result\n")};
}

// UsdPreviewSurface cannot multiply a map by vertex colours, so their mean, `tint`, stands in.
Network FromMaps(const PbrMaterial& material, Vec3 tint, std::span<const std::string> files) {
  const std::string path = MaterialPath(material);
  std::string inputs =
      absl::StrFormat(R"(color3f inputs:diffuseColor.connect = <%1$s/color.outputs:rgb>
normal3f inputs:normal.connect = <%1$s/normal.outputs:rgb>
float inputs:roughness.connect = <%1$s/orm.outputs:g>
)",
                      path);
  if (!material.maps->occlusion.bytes.empty())
    absl::StrAppendFormat(&inputs, "float inputs:occlusion.connect = <%s/orm.outputs:r>\n", path);
  return {inputs, Shader("st", "UsdPrimvarReader_float2",
                         "string inputs:varname = \"st\"\nfloat2 outputs:result\n") +
                      Texture(path, "color", files[0], "sRGB", tint) +
                      Texture(path, "normal", files[1], "raw", Splat(2), -1) +
                      Texture(path, "orm", files[2], "raw", {1, material.roughness, 1})};
}

}  // namespace

std::string MaterialPath(const PbrMaterial& material) { return "/Rock/Materials/" + material.name; }

std::string DescribeMaterials(const Asset& model, std::span<const std::string> textures) {
  std::string out = "def Scope \"Materials\"\n{\n";
  for (uint32_t i = 0; i < model.materials.size(); ++i) {
    const PbrMaterial& material = model.materials[i];
    const Network network = material.maps ? FromMaps(material, MeanTint(model, i), textures)
                                          : FromVertexColors(material);
    if (material.maps) textures = textures.subspan(3);
    absl::StrAppendFormat(
        &out,
        "def Material \"%s\"\n{\ntoken outputs:surface.connect = <%s/surface.outputs:surface>\n",
        material.name, MaterialPath(material));
    if (const std::optional<Vec3> gain = material.gain; gain && material.maps)
      absl::StrAppendFormat(&out, "float3 inputs:gain = (%.4g, %.4g, %.4g)\n", gain->x, gain->y,
                            gain->z);
    out += Shader("surface", "UsdPreviewSurface",
                  absl::StrFormat("%sfloat inputs:opacity = %g\ntoken outputs:surface\n",
                                  network.inputs, material.opacity));
    out += network.shaders + "}\n";
  }
  return out + "}\n";
}

}  // namespace lithogen::usd
