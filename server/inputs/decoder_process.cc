#include "server/inputs/decoder_process.h"

#include <absl/cleanup/cleanup.h>
#include <google/protobuf/util/delimited_message_util.h>
#include <google/protobuf/wrappers.pb.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "core/schema/decoder_protocol.h"
#include "core/schema/failure.h"
#include "core/schema/input.h"
#include "core/schema/program_folder.h"

namespace lithogen::server {

namespace {

std::string StandardInput(const v1::DecodeFileRequest& request, const v1::TerrainInput& terrain,
                          DecoderSandbox* sandbox) {
  v1::TerrainInput grid;
  grid.set_columns(terrain.columns());
  grid.set_rows(terrain.rows());
  grid.set_cell_size(terrain.cell_size());
  if (terrain.has_place()) *grid.mutable_place() = terrain.place();
  *grid.mutable_georeference() = terrain.georeference();
  std::string bytes;
  google::protobuf::io::StringOutputStream stream(&bytes);
  const auto write = [&](const google::protobuf::Message& message) {
    google::protobuf::util::SerializeDelimitedToZeroCopyStream(message, &stream);
  };
  write(request);
  write(grid);
  for (size_t i = 0; sandbox != nullptr && i < sandbox->contents.size(); ++i) {
    google::protobuf::BytesValue file;
    file.set_value(std::move(sandbox->contents[i]));
    write(file);
  }
  return bytes;
}

std::vector<char*> Pointers(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

// The child has `socket` for its input and its output. It gets none of this process's secrets.
absl::StatusOr<pid_t> Spawn(std::vector<std::string> command, int socket) {
  std::vector<std::string> variables;
  for (const char* name : {"ASAN_OPTIONS", "GDAL_DATA", "GDAL_DRIVER_PATH", "LD_LIBRARY_PATH",
                           "PROJ_DATA", "PROJ_LIB"}) {
    if (const char* value = std::getenv(name)) variables.push_back(absl::StrCat(name, "=", value));
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO})
    posix_spawn_file_actions_adddup2(&actions, socket, stream);
  // This process blocks SIGINT; the child must not.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child = 0;
  const int error = posix_spawn(&child, command[0].c_str(), &actions, &attributes,
                                Pointers(command).data(), Pointers(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (error == 0) return child;
  return absl::InternalError(
      absl::StrCat("cannot run ", command[0], ": ", std::generic_category().message(error)));
}

absl::Status TooSlow(const DecoderSandbox& sandbox) {
  return Fail(absl::StatusCode::kInvalidArgument, "DECODER_LIMIT",
              absl::StrCat("it takes over ", absl::FormatDuration(sandbox.time),
                           " to read, which is this server's limit; use `lithogen convert`"));
}

// Sends `input`, and reads until the child closes its end.
absl::StatusOr<std::string> Exchange(int socket, std::string_view input,
                                     const DecoderSandbox* sandbox) {
  constexpr int kPollMilliseconds = 20;
  const absl::Time began = absl::Now();
  std::string output, block(size_t{1} << 16, 0);
  for (;;) {
    if (sandbox != nullptr && sandbox->is_cancelled()) return absl::CancelledError();
    if (sandbox != nullptr && absl::Now() - began > sandbox->time) return TooSlow(*sandbox);
    pollfd events = {socket, static_cast<int16_t>(POLLIN | (input.empty() ? 0 : POLLOUT)), 0};
    if (poll(&events, 1, kPollMilliseconds) <= 0) continue;
    if ((events.revents & POLLOUT) != 0) {
      const ssize_t sent = send(socket, input.data(), input.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
      input.remove_prefix(sent >= 0 ? sent : errno == EAGAIN ? 0 : input.size());
      if (input.empty()) shutdown(socket, SHUT_WR);
    }
    const ssize_t count = recv(socket, block.data(), block.size(), MSG_DONTWAIT);
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) return output;
    output.append(block, 0, std::max<ssize_t>(count, 0));
    if (output.size() > kMaxInputBytes)
      return Invalid("it is too large; give --crop, or simplify it");
  }
}

// Returns the status as waitpid gives it. A confined child that lingers is killed.
int Reap(pid_t child, absl::Duration patience) {
  int status = 0;
  for (const absl::Time end = absl::Now() + patience; absl::Now() < end;
       absl::SleepFor(absl::Milliseconds(1))) {
    if (waitpid(child, &status, WNOHANG) != 0) return status;
  }
  kill(child, SIGKILL);
  waitpid(child, &status, 0);
  return status;
}

}  // namespace

absl::Status DecoderIsOff(const std::string& why) {
  return Fail(absl::StatusCode::kFailedPrecondition, "DECODER_OFF",
              absl::StrCat("this server reads no files, as ", why,
                           "; run `lithogen convert FILE -o input.binpb`, and give that file"));
}

absl::StatusOr<v1::Input> RunDecoder(const v1::DecodeFileRequest& request,
                                     const v1::TerrainInput& terrain, DecoderSandbox* sandbox) {
  constexpr absl::Duration kExitTime = absl::Seconds(5);
  std::vector<std::string> command = {ProgramFolder() / "lithogen-decode"};
  if (sandbox != nullptr) {
    // The limit on its processor time ends it even if this process has died.
    command.push_back(absl::StrCat(static_cast<uint64_t>(sandbox->memory_bytes)));
    command.push_back(absl::StrCat(absl::ToInt64Seconds(sandbox->time + kExitTime)));
  }
  std::array<int, 2> ends = {};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    return absl::ErrnoToStatus(errno, "cannot start the decoder");
  const absl::Cleanup closer = [&] { close(ends[0]); };
  const absl::StatusOr<pid_t> child = Spawn(std::move(command), ends[1]);
  close(ends[1]);
  if (!child.ok())
    return sandbox != nullptr ? DecoderIsOff("lithogen-decode is not installed beside it")
                              : child.status();
  const absl::StatusOr<std::string> output =
      Exchange(ends[0], StandardInput(request, terrain, sandbox), sandbox);
  const int status = Reap(*child, output.ok() ? kExitTime : absl::ZeroDuration());
  LITHOGEN_RETURN_IF_ERROR(output.status());
  if (WIFSIGNALED(status)) {
    if (WTERMSIG(status) == SIGINT) return absl::CancelledError();
    return Invalid("the file is damaged or too large; its reader crashed");
  }
  switch (WEXITSTATUS(status)) {
    case kDecoded:
      if (v1::Input input; input.ParseFromString(*output)) return input;
      return Invalid("its reader gave no result");
    case kUnreadable:
      return Invalid(*output);
    case kNoSandbox:
      return DecoderIsOff(absl::StrCat("its decoder's sandbox does not work (", *output, ")"));
    case kOutOfMemory:
      return Fail(absl::StatusCode::kInvalidArgument, "DECODER_LIMIT",
                  absl::StrCat("it needs more memory than ",
                               sandbox != nullptr ? "this server allows" : "there is",
                               "; give --crop, or simplify it"));
    default:
      return absl::InternalError(
          absl::StrCat("lithogen-decode did not start; its exit status is ", WEXITSTATUS(status)));
  }
}

}  // namespace lithogen::server
