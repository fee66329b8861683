#include "core/job/purpose.h"

#include "core/schema/json_reader.h"

namespace lithogen {

absl::Status ApplyPurpose(const Phenomenon& phenomenon, v1::OutputOptions::Purpose purpose,
                          google::protobuf::Message& request) {
  static const std::map<v1::OutputOptions::Purpose, std::pair<std::string, std::string>> settings =
      {{v1::OutputOptions::PURPOSE_FILM, {"film", R"({"output_options": {"textures": "tiled"}})"}},
       {v1::OutputOptions::PURPOSE_GAME,
        {"game", R"({"outputs": ["mesh.glb", "collision.glb", "preview.png"], "output_options":
           {"textures": "baked", "texture_size": 2048, "max_triangles": 60000, "lods": 2}})"}},
       {v1::OutputOptions::PURPOSE_WEB, {"web", R"({"outputs": ["web.glb"], "output_options":
           {"textures": "baked", "texture_size": 2048, "max_triangles": 60000}})"}},
       {v1::OutputOptions::PURPOSE_PRINT, {"print", R"({"outputs": ["mesh.stl"], "output_options":
           {"print_size": 150, "max_triangles": 500000}})"}},
       {v1::OutputOptions::PURPOSE_LEVEL, {"level", R"({"outputs": ["level.json"], "output_options":
           {"max_triangles": 100000, "lods": 2}})"}},
       {v1::OutputOptions::PURPOSE_KIT, {"kit", R"({"outputs": ["kit.glb"], "output_options":
           {"max_triangles": 10000, "lods": 2}})"}},
       {v1::OutputOptions::PURPOSE_MATERIAL, {"material", R"({"outputs": ["material.mtlx"]})"}}};
  if (!settings.contains(purpose)) return absl::OkStatus();
  const auto& [name, json] = settings.at(purpose);
  LITHOGEN_RETURN_IF_ERROR(MergeJson(json, request));
  const auto own = phenomenon.for_purpose.find(name);
  return own != phenomenon.for_purpose.end() ? MergeJson(own->second, request) : absl::OkStatus();
}

}  // namespace lithogen
