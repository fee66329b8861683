#include "server/inputs/file_decoder.h"

#include <google/protobuf/util/json_util.h>

#include "core/schema/failure.h"
#include "core/schema/input.h"
#include "core/schema/names.h"
#include "core/schema/validate.h"
#include "server/inputs/decoder_process.h"
#include "server/inputs/summary.h"

namespace lithogen::server {

namespace {

absl::Status CheckFiles(const v1::DecodeFileRequest& request) {
  constexpr int kMaxFiles = 256;
  constexpr size_t kMaxNameBytes = 1024;
  if (request.files().empty() || request.files_size() > kMaxFiles)
    return Invalid("files: give from 1 to ", kMaxFiles);
  std::set<std::string> names;
  for (const v1::UploadedFile& file : request.files()) {
    if (file.name().empty() || file.name().size() > kMaxNameBytes ||
        !names.insert(file.name()).second)
      return Invalid("files: each needs a name of its own, of at most ", kMaxNameBytes, " bytes");
  }
  return absl::OkStatus();
}

// Takes the nearest cells. It fits in gRPC's usual limit of 4 MiB.
v1::TerrainInput Preview(const v1::TerrainInput& whole) {
  constexpr uint64_t kMaxSteps = 999;
  const uint64_t across = whole.columns() - 1, down = whole.rows() - 1,
                 longer = std::max(across, down), steps = std::min(longer, kMaxSteps);
  const uint64_t east = std::max<uint64_t>(across * steps / longer, 1),
                 south = std::max<uint64_t>(down * steps / longer, 1);
  v1::TerrainInput preview;
  preview.set_columns(east + 1);
  preview.set_rows(south + 1);
  preview.set_cell_size(whole.cell_size() * static_cast<double>(longer) /
                        static_cast<double>(steps));
  for (uint64_t row = 0; row <= south; ++row) {
    for (uint64_t column = 0; column <= east; ++column)
      preview.add_heights(
          whole.heights(static_cast<int>((row * down + south / 2) / south * whole.columns() +
                                         (column * across + east / 2) / east)));
  }
  return preview;
}

}  // namespace

absl::StatusOr<v1::Input> FileDecoder::Read(const std::string& tenant,
                                            const v1::DecodeFileRequest& request,
                                            const std::function<bool()>& is_cancelled) {
  auto terrain = std::make_shared<const v1::Input>();
  if (!request.terrain().empty()) {
    LITHOGEN_ASSIGN_OR_RETURN(terrain, state_.inputs.Find(tenant, request.terrain()));
  }
  if (!terrain)
    return Fail(absl::StatusCode::kNotFound, "INPUT_NOT_FOUND",
                "terrain: no upload has the SHA-256 " + Quoted(request.terrain()));
  DecoderSandbox sandbox = {{}, settings_.decoder_memory, settings_.decoder_time, is_cancelled};
  size_t bytes = 0;
  for (const v1::UploadedFile& file : request.files()) {
    LITHOGEN_ASSIGN_OR_RETURN(sandbox.contents.emplace_back(),
                              state_.inputs.ReadFile(tenant, file.sha256()));
    if ((bytes += sandbox.contents.back().size()) > kMaxInputBytes)
      return Invalid("files: they are over ", kMaxInputBytes, " bytes in all");
  }
  absl::StatusOr<v1::Input> input = RunDecoder(request, terrain->terrain(), &sandbox);
  // The decoder is not trusted.
  if (input.ok())
    LITHOGEN_RETURN_IF_ERROR(input->has_palette() ? Validate(input->palette())
                                                  : CheckInput(*input));
  return input;
}

absl::StatusOr<v1::DecodeFileResponse> FileDecoder::Decode(
    const Tenant& tenant, const v1::DecodeFileRequest& request,
    const std::function<bool()>& is_cancelled) {
  if (!settings_.decodes_files) return DecoderIsOff("its operator has turned that off");
  LITHOGEN_RETURN_IF_ERROR(CheckFiles(request));
  const auto should_stop = [&] { return scheduler_.closed() || is_cancelled(); };
  std::unique_lock lock(running_, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(50))) {
    if (should_stop()) return ShuttingDown();
  }
  absl::StatusOr<v1::Input> input = Read(tenant.name, request, should_stop);
  if (absl::IsCancelled(input.status())) return ShuttingDown();
  if (!absl::IsNotFound(input.status()) && !absl::IsUnavailable(input.status())) {
    for (const v1::UploadedFile& file : request.files())
      state_.inputs.RemoveFile(tenant.name, file.sha256());
  }
  LITHOGEN_RETURN_IF_ERROR(input.status());
  v1::DecodeFileResponse response;
  if (!google::protobuf::util::JsonStringToMessage(Summarize(*input), response.mutable_summary())
           .ok())
    return Invalid("its size is not a number");
  if (input->has_palette()) {
    *response.mutable_palette() = input->palette().colors();
    return response;
  }
  if (request.with_preview() && input->has_terrain())
    *response.mutable_preview() = Preview(input->terrain());
  input->clear_notes();
  LITHOGEN_ASSIGN_OR_RETURN(*response.mutable_sha256(),
                            scheduler_.StoreInput(tenant, input->SerializeAsString()));
  return response;
}

}  // namespace lithogen::server
