#include "client/cli/generate.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>
#include <google/protobuf/reflection.h>

#include <chrono>
#include <iostream>

#include "client/cli/batch.h"
#include "client/cli/catalog.h"
#include "client/cli/progress_display.h"
#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "core/schema/text.h"
#include "lithogen/v1/geometry.pb.h"

namespace lithogen::cli {
namespace {

using google::protobuf::Message;

// Returns whether the file is a report.
absl::StatusOr<bool> MergeFile(const std::string& path, const std::string& phenomenon,
                               Message& request, client::Client& client) {
  const absl::StatusOr<std::string> bytes = ReadSmallFile(path);
  LITHOGEN_RETURN_IF_ERROR(bytes.status());
  uint32_t version = 0;
  const absl::Status status = MergeRequestFile(*bytes, request, &version);
  if (!status.ok()) return Invalid(path, ": ", status.message());
  if (version == 0) return false;
  LITHOGEN_ASSIGN_OR_RETURN(const auto catalog, CatalogOf(client));
  for (const v1::PhenomenonInfo& info : catalog.phenomena()) {
    if (info.name() != phenomenon || info.model_version() == version) continue;
    std::cerr << "lithogen: warning: " << path << " is from model_version " << version << " of "
              << phenomenon << ", and this is " << info.model_version()
              << "; the rock will differ\n";
  }
  return true;
}

// A report states every option, and stated options would override a new purpose or outputs.
absl::Status SetPurpose(const GenerateFlags& flags, bool is_report, Message& request) {
  const auto& type = *request.GetDescriptor();
  auto& options = dynamic_cast<v1::OutputOptions&>(
      *request.GetReflection()->MutableMessage(&request, type.FindFieldByName("output_options")));
  const v1::OutputOptions::Purpose before = options.purpose();
  if (flags.purpose)
    LITHOGEN_RETURN_IF_ERROR(SetField("output_options.purpose", *flags.purpose, request));
  if (is_report && options.purpose() != before) {
    request.GetReflection()->ClearField(&request, type.FindFieldByName("outputs"));
    options.clear_max_triangles();
    options.clear_lods();
    options.clear_textures();
    options.clear_texture_size();
    options.clear_print_size();
    options.clear_tile_size();
  }
  const auto may_have_lods = [](const std::string& name) {
    return absl::StrContains(name, ".glb") || absl::StrContains(name, "level.json");
  };
  if ((is_report || flags.purpose) && !flags.outputs.empty() &&
      std::ranges::none_of(flags.outputs, may_have_lods))
    options.set_lods(0);
  return absl::OkStatus();
}

// The full path of a name that may leave out "parameters.", "output_options." or "job.".
absl::StatusOr<std::string> FullPath(const std::string& name, const Message& request) {
  const std::string first = name.substr(0, name.find_first_of(".["));
  const auto& type = *request.GetDescriptor();
  std::vector<std::string> known;
  for (const std::string group : {"", "parameters", "output_options", "job"}) {
    const auto& fields = group.empty() ? type : *type.FindFieldByName(group)->message_type();
    for (int i = 0; i < fields.field_count(); ++i) {
      if (first == fields.field(i)->name() || first == fields.field(i)->json_name())
        return FieldPath(group, name);
      known.emplace_back(fields.field(i)->name());
    }
  }
  return UnknownName("--set", "field", first, known);
}

// A list in a request replaces the preset's whole list. To set only part of a list, the preset's
// list is first copied into the request.
absl::Status CopyPresetList(const std::string& path, const std::string& phenomenon,
                            Message& request, client::Client& client) {
  const auto& type = *request.GetDescriptor();
  const Message& parameters =
      request.GetReflection()->GetMessage(request, type.FindFieldByName("parameters"));
  const std::string prefix = "parameters.";
  if (!path.starts_with(prefix)) return absl::OkStatus();
  const size_t end = path.find_first_of(".[", prefix.size());
  const std::string name = path.substr(prefix.size(), end - prefix.size());
  const auto* field = parameters.GetDescriptor()->FindFieldByName(name);
  if (end == std::string::npos || field == nullptr || !field->is_repeated() ||
      parameters.GetReflection()->FieldSize(parameters, field) > 0) {
    return absl::OkStatus();
  }
  const auto catalog = CatalogOf(client);
  LITHOGEN_RETURN_IF_ERROR(catalog.status());
  const std::string wanted =
      request.GetReflection()->GetString(request, type.FindFieldByName("preset"));
  for (const v1::PhenomenonInfo& info : catalog->phenomena()) {
    for (const v1::PresetInfo& preset : info.presets()) {
      if (info.name() != phenomenon || (!wanted.empty() && preset.name() != wanted)) continue;
      const auto list = preset.parameters().fields().find(name);
      if (list == preset.parameters().fields().end()) return absl::OkStatus();
      return SetField(prefix + name, ToJson(list->second), request);
    }
  }
  return absl::OkStatus();
}

// Uploads the files, if there are any, and names the input in the request's field `name`.
absl::StatusOr<v1::Input> AttachFiles(const std::string& name,
                                      const std::vector<std::string>& paths,
                                      const GenerateFlags& flags, Message& request,
                                      client::Client& client) {
  if (paths.empty()) return v1::Input();
  const auto* field = request.GetDescriptor()->FindFieldByName(name);
  if (field == nullptr) return Invalid(flags.phenomenon, " takes no ", name, " file");
  LITHOGEN_ASSIGN_OR_RETURN(v1::Input input, DecodeAndWarn(paths, flags.file_options));
  LITHOGEN_ASSIGN_OR_RETURN(const std::string sha256, client.Upload(input));
  request.GetReflection()->SetString(&request, field, sha256);
  return input;
}

// The mask replaces any mask of the same name in the request.
absl::Status AttachMask(const std::string& argument, const v1::TerrainInput& terrain,
                        Message& request, client::Client& client) {
  const size_t equals = argument.find('=');
  if (equals == std::string::npos)
    return Invalid("--mask ", Quoted(argument), ": write NAME=FILE, such as rock=", argument);
  v1::Mask mask;
  mask.set_name(argument.substr(0, equals));
  v1::FileOptions options;
  options.set_mask(true);
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input input,
                            DecodeAndWarn({argument.substr(equals + 1)}, options, terrain));
  LITHOGEN_ASSIGN_OR_RETURN(*mask.mutable_input(), client.Upload(input));
  const auto* field = request.GetDescriptor()->FindFieldByName("masks");
  const auto held = request.GetReflection()->GetRepeatedFieldRef<v1::Mask>(request, field);
  int place = 0;
  for (v1::Mask scratch; place < held.size() && held.Get(place, &scratch).name() != mask.name();)
    ++place;
  (place < held.size() ? request.GetReflection()->MutableRepeatedMessage(&request, field, place)
                       : request.GetReflection()->AddMessage(&request, field))
      ->CopyFrom(mask);
  return absl::OkStatus();
}

absl::Status SetPalette(const std::string& photograph, Message& request) {
  v1::FileOptions options;
  options.set_palette(true);
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input input, DecodeAndWarn({photograph}, options));
  return SetField("output_options.palette", ToJson(ToStruct(input.palette()).fields().at("colors")),
                  request);
}

absl::Status SetSite(const GenerateFlags& flags, Message& request) {
  const auto* field = request.GetDescriptor()->FindFieldByName("site");
  if (field == nullptr)
    return flags.site ? Invalid(flags.phenomenon, " takes no --site") : absl::OkStatus();
  if (flags.site) {
    const std::vector<std::string> parts = absl::StrSplit(*flags.site, ',');
    if (parts.size() != 2)
      return Invalid("--site ", Quoted(*flags.site), ": write X,Z in metres, such as 120,-40");
    LITHOGEN_RETURN_IF_ERROR(SetField("site.x", parts[0], request));
    return SetField("site.z", parts[1], request);
  }
  if (!flags.terrain_files.empty() && !request.GetReflection()->HasField(request, field)) {
    std::cerr << "lithogen: warning: " << flags.terrain_files[0]

              << " is stretched over the scene; give --site X,Z to keep its true scale\n";
  }
  return absl::OkStatus();
}

absl::Status FillRequest(const GenerateFlags& flags, Message& request, client::Client& client) {
  bool is_report = false;
  if (flags.request_file) {
    LITHOGEN_ASSIGN_OR_RETURN(is_report,
                              MergeFile(*flags.request_file, flags.phenomenon, request, client));
  }
  if (flags.preset) LITHOGEN_RETURN_IF_ERROR(SetField("preset", *flags.preset, request));
  LITHOGEN_RETURN_IF_ERROR(SetPurpose(flags, is_report, request));
  if (flags.seed) LITHOGEN_RETURN_IF_ERROR(SetField("seed", *flags.seed, request));
  if (flags.palette_file) LITHOGEN_RETURN_IF_ERROR(SetPalette(*flags.palette_file, request));
  for (const std::string& setting : flags.settings) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos)
      return Invalid("--set ", Quoted(setting), ": write NAME=VALUE");
    const auto path =
        FullPath(std::string(absl::StripAsciiWhitespace(setting.substr(0, equals))), request);
    LITHOGEN_RETURN_IF_ERROR(path.status());
    LITHOGEN_RETURN_IF_ERROR(CopyPresetList(*path, flags.phenomenon, request, client));
    LITHOGEN_RETURN_IF_ERROR(SetField(*path, setting.substr(equals + 1), request));
  }
  const auto* outputs = request.GetDescriptor()->FindFieldByName("outputs");
  if (!flags.outputs.empty()) request.GetReflection()->ClearField(&request, outputs);
  for (const std::string& name : flags.outputs) {
    request.GetReflection()->AddString(&request, outputs,
                                       std::string(absl::StripAsciiWhitespace(name)));
  }
  LITHOGEN_RETURN_IF_ERROR(SetSite(flags, request));
  LITHOGEN_RETURN_IF_ERROR(
      AttachFiles("surface", flags.surface_files, flags, request, client).status());
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input ground,
                            AttachFiles("terrain", flags.terrain_files, flags, request, client));
  LITHOGEN_RETURN_IF_ERROR(
      AttachFiles("weathering_map", flags.weathering_files, flags, request, client).status());
  for (const std::string& mask : flags.masks)
    LITHOGEN_RETURN_IF_ERROR(AttachMask(mask, ground.terrain(), request, client));
  LITHOGEN_RETURN_IF_ERROR(SetField("job.skip_chunks", "false", request));
  return SetField("job.skip_previews", "true", request);
}

}  // namespace

absl::Status Generate(const GenerateFlags& flags, client::Client& client) {
  const auto start = std::chrono::steady_clock::now();
  if (flags.tiles.error > 0 && (flags.phenomenon != "world" || flags.detach || flags.seeds))
    return Invalid("--tiles is for one world that is not detached");
  const auto request = client::NewRequest(flags.phenomenon);
  LITHOGEN_RETURN_IF_ERROR(request.status());
  LITHOGEN_RETURN_IF_ERROR(FillRequest(flags, **request, client));
  if (flags.seeds) return GenerateBatch(flags, **request, client);

  if (flags.detach) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string job_id, client.Submit(**request));
    std::cout << job_id << "\n";
    return absl::OkStatus();
  }
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Report report, WithProgress([&](const auto& listener) {
                              return client.GenerateInto(flags.folder, **request, listener);
                            }));
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::cout << absl::StrFormat("Wrote in %.1f s:\n", elapsed.count());
  ListFiles(flags.folder, report);
  if (flags.tiles.error == 0) return absl::OkStatus();
  return ExportTiles(report.world_id(), flags.tiles, flags.folder + "/tiles", client);
}

}  // namespace lithogen::cli
