#include "client/cli/input_files.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_join.h>

#include <filesystem>
#include <fstream>
#include <iostream>

#include "core/schema/status.h"
#include "server/inputs/decoder_process.h"
#include "server/inputs/summary.h"

namespace lithogen::cli {
namespace {

absl::StatusOr<v1::Input> DecodeFiles(const std::vector<std::string>& paths,
                                      const v1::FileOptions& options,
                                      const v1::TerrainInput& terrain) {
  v1::DecodeFileRequest request;
  *request.mutable_options() = options;
  for (std::string path : paths) {
    const size_t colon = path.rfind(':');
    if (std::error_code error;
        options.mask() && colon != path.npos && !std::filesystem::exists(path, error)) {
      request.mutable_options()->set_channel(absl::CEscape(path.substr(colon + 1)));
      path.resize(colon);
    }
    request.add_files()->set_name(absl::CEscape(path));
  }
  absl::StatusOr<v1::Input> input = server::RunDecoder(request, terrain, nullptr);
  if (!absl::IsInvalidArgument(input.status())) return input;
  return Invalid(absl::StrJoin(paths, ", "), ": ", input.status().message());
}

}  // namespace

absl::StatusOr<v1::Input> DecodeAndWarn(const std::vector<std::string>& paths,
                                        const v1::FileOptions& options,
                                        const v1::TerrainInput& terrain) {
  LITHOGEN_ASSIGN_OR_RETURN(v1::Input input, DecodeFiles(paths, options, terrain));
  for (const std::string& note : input.notes())
    std::cerr << "lithogen: warning: " << absl::StrJoin(paths, ", ") << ": " << note << "\n";
  input.clear_notes();
  return input;
}

absl::Status Convert(const std::vector<std::string>& paths, const v1::FileOptions& options,
                     const std::string& over, const std::string& out) {
  if (!out.ends_with(".binpb")) return Invalid("-o ", out, ": the name must end in .binpb");
  v1::Input ground;
  if (std::ifstream file(over, std::ios::binary);
      !over.empty() && (!ground.ParseFromIstream(&file) || !ground.has_terrain()))
    return Invalid("--over ", over, ": give a terrain that `lithogen convert` has written");
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input input, DecodeAndWarn(paths, options, ground.terrain()));
  std::ofstream file(out, std::ios::binary);
  if (input.SerializeToOstream(&file) && file.flush()) return absl::OkStatus();
  return absl::ErrnoToStatus(errno, "cannot write " + out);
}

absl::Status Inspect(const std::vector<std::string>& paths, const v1::FileOptions& options) {
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Input input, DecodeFiles(paths, options, {}));
  std::cout << server::Summarize(input) << "\n";
  return absl::OkStatus();
}

}  // namespace lithogen::cli
