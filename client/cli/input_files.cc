#include "client/cli/input_files.h"

#include <absl/strings/str_format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

#include "core/geometry/mesh_validation.h"
#include "core/scene/inputs.h"
#include "core/schema/program_folder.h"
#include "core/schema/status.h"

#ifdef __APPLE__
extern char** environ;
#endif

namespace lithogen::cli {
namespace {

using Json = nlohmann::ordered_json;

struct ProcessResult {
  int status = 0;  // As from waitpid.
  std::string output;
};

absl::StatusOr<ProcessResult> RunProgram(std::vector<std::string> command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  std::array<int, 2> ends;
  if (pipe(ends.data()) != 0) return absl::ErrnoToStatus(errno, "cannot open a pipe");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addclose(&actions, ends[0]);
  // This process blocks SIGINT; the child must not.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child = 0;
  const int error =
      posix_spawn(&child, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  close(ends[1]);
  ProcessResult result;
  std::array<char, 65536> buffer;
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) > 0;)
    result.output.append(buffer.data(), count);
  close(ends[0]);
  if (error != 0)
    return absl::InternalError(
        absl::StrCat("cannot run ", command[0], ": ", std::generic_category().message(error)));
  waitpid(child, &result.status, 0);
  return result;
}

// The shortest decimal that is the same float.
Json Number(float value) { return Json::parse(absl::StrFormat("%.7g", value)); }

Json Summary(const v1::MeshInput& input) {
  const Mesh mesh = Weld(input);
  const Box box = Bounds(mesh);
  double area = 0;
  for (const Triangle& t : mesh.triangles) area += Length(mesh.AreaNormal(t)) / 2;
  const auto list = [&](Vec3 v) {
    Json place = {Number(v.x), Number(v.y), Number(v.z)};
    for (int axis = 0; axis < input.origin_size(); ++axis)
      place[axis] = place[axis].get<double>() + input.origin(axis);
    return place;
  };
  return {{"kind", "mesh"},
          {"triangles", input.indices_size() / 3},
          {"vertices", mesh.positions.size()},
          {"parts", CountComponents(mesh)},
          {"closed", FindDefects(mesh).unpaired_edges == 0},
          {"has_uvs", !mesh.uvs.empty()},
          {"area", Number(static_cast<float>(area))},
          {"min", list(box.low)},
          {"max", list(box.high)}};
}

Json Summary(const v1::TerrainInput& terrain) {
  const auto [low, high] = std::ranges::minmax(terrain.heights());
  Json json = {{"kind", "terrain"},         {"columns", terrain.columns()},
               {"rows", terrain.rows()},    {"cell_size", terrain.cell_size()},
               {"min_height", Number(low)}, {"max_height", Number(high)}};
  if (terrain.place().epsg() != 0) json["crs"] = absl::StrCat("EPSG:", terrain.place().epsg());
  if (terrain.has_place())
    json.update({{"west", terrain.place().west()}, {"north", terrain.place().north()}});
  return json;
}

}  // namespace

absl::StatusOr<v1::Input> DecodeFile(const std::string& path, const Hints& hints) {
  std::vector<std::string> command = {ProgramFolder() / "lithogen-decode"};
  for (const auto& [flag, value] : hints) {
    if (!value.empty()) command.push_back(absl::StrCat(flag, "=", value));
  }
  command.insert(command.end(), {"--", path});
  const absl::StatusOr<ProcessResult> result = RunProgram(std::move(command));
  LITHOGEN_RETURN_IF_ERROR(result.status());
  if (WIFSIGNALED(result->status)) {
    if (WTERMSIG(result->status) == SIGINT) return absl::CancelledError();
    return Invalid(path, ": the file is damaged or too large; its reader crashed");
  }
  if (result->status != 0) return Invalid(path, ": ", result->output);
  v1::Input input;
  if (!input.ParseFromString(result->output)) return Invalid(path, ": too large to read");
  return input;
}

absl::StatusOr<v1::Input> DecodeAndWarn(const std::string& path, const Hints& hints) {
  LITHOGEN_ASSIGN_OR_RETURN(v1::Input input, DecodeFile(path, hints));
  for (const std::string& note : input.notes())
    std::cerr << "lithogen: warning: " << path << ": " << note << "\n";
  input.clear_notes();
  return input;
}

absl::Status Convert(const std::string& path, const Hints& hints, const std::string& out) {
  if (!out.ends_with(".binpb")) return Invalid("-o ", out, ": the name must end in .binpb");
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input input, DecodeAndWarn(path, hints));
  std::ofstream file(out, std::ios::binary);
  if (input.SerializeToOstream(&file) && file.flush()) return absl::OkStatus();
  return absl::ErrnoToStatus(errno, "cannot write " + out);
}

absl::Status Inspect(const std::string& path, const Hints& hints) {
  const absl::StatusOr<v1::Input> input = DecodeFile(path, hints);
  LITHOGEN_RETURN_IF_ERROR(input.status());
  Json json = input->has_mesh() ? Summary(input->mesh()) : Summary(input->terrain());
  json["warnings"] = std::vector<std::string>(input->notes().begin(), input->notes().end());
  std::cout << json.dump(2) << "\n";
  return absl::OkStatus();
}

}  // namespace lithogen::cli
