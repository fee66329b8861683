// lithogen-decode reads a user's mesh, terrain or mask for `lithogen` and for the server. It is a
// separate program so that its large libraries do not slow their start, so that a damaged file that
// crashes one of them still gives a clear error, and so that it can be confined.

#include <absl/strings/escaping.h>
#include <google/protobuf/io/zero_copy_stream_impl.h>
#include <google/protobuf/util/delimited_message_util.h>
#include <google/protobuf/wrappers.pb.h>
#include <unistd.h>

#include <cmath>
#include <iostream>

#include "client/decode/file_set.h"
#include "client/decode/mask_reader.h"
#include "client/decode/mesh_reader.h"
#include "client/decode/palette_reader.h"
#include "client/decode/sandbox.h"
#include "client/decode/terrain_reader.h"
#include "core/schema/decoder_protocol.h"
#include "core/schema/input.h"
#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

absl::Status CheckOptions(const Options& options) {
  const auto &range = options.height_range(), &crop = options.crop();
  if (!range.empty() && (range.size() != 2 || !(range[0] < range[1])))
    return Invalid("--height-range: write LOW,HIGH with LOW under HIGH");
  if (!crop.empty() && (crop.size() != 4 || !(crop[0] < crop[2] && crop[1] < crop[3])))
    return Invalid("--crop: write WEST,SOUTH,EAST,NORTH, with the first two the smaller");
  if (!options.raw_size().empty() && options.raw_size_size() != 2)
    return Invalid("--raw-size: write COLUMNSxROWS");
  if (!(options.cell_size() >= 0 && options.scale() >= 0) ||
      !std::isfinite(options.cell_size() + options.scale() + options.height_unit()))
    return Invalid("--cell-size and --scale must be positive numbers, and --height-unit a number");
  const auto among = [](const char* flag, const std::string& value,
                        const std::vector<std::string>& known) {
    return value.empty() || std::ranges::count(known, value) > 0
               ? absl::OkStatus()
               : UnknownName(flag, "choice", value, known);
  };
  LITHOGEN_RETURN_IF_ERROR(
      among("--encoding", options.encoding(),
            {"gray", "terrarium", "mapbox", "r8", "r16", "r16be", "r32", "r32be"}));
  LITHOGEN_RETURN_IF_ERROR(
      among("--channel", options.channel(), {"red", "green", "blue", "alpha"}));
  return among("--up", options.up(), {"y", "z"});
}

absl::Status Decode(const std::vector<File>& given, const Options& options,
                    const v1::TerrainInput& terrain, v1::Input& input) {
  LITHOGEN_RETURN_IF_ERROR(CheckOptions(options));
  LITHOGEN_ASSIGN_OR_RETURN(const std::vector<File> files, ChooseFiles(given, options.mask()));
  if (options.palette()) return ReadPalette(files, input);
  const File& first = files[0];
  if (first.extension() == ".binpb") {
    if (!input.ParseFromArray(first.bytes.data(),
                              static_cast<int>(std::min(first.bytes.size(), kMaxInputBytes))))
      return Invalid("it is not a lithogen.v1.Input, as `lithogen convert` writes");
  } else {
    LITHOGEN_RETURN_IF_ERROR(IsMesh(first)    ? ReadMesh(first, options, input)
                             : options.mask() ? ReadMask(files, options, terrain, input)
                                              : ReadTerrain(files, options, input));
  }
  if (options.mask() && input.has_mesh())
    return Invalid("it is a mesh; a mask is a picture, a raster or polygons");
  return CheckInput(input);
}

absl::Status DecodeStandardInput(bool is_confined, v1::Input& input) {
  google::protobuf::io::FileInputStream stream(STDIN_FILENO);
  const auto read = [&](google::protobuf::Message& message) {
    return google::protobuf::util::ParseDelimitedFromZeroCopyStream(&message, &stream, nullptr);
  };
  v1::DecodeFileRequest request;
  v1::TerrainInput terrain;
  if (!read(request) || !read(terrain) || request.files().empty())
    return Invalid("no file was given");
  std::vector<File> files;
  std::map<std::filesystem::path, std::string> contents;
  for (const v1::UploadedFile& file : request.files()) {
    if (is_confined) {
      google::protobuf::BytesValue bytes;
      if (!read(bytes)) return Invalid("its bytes did not arrive");
      contents[file.name()] = std::move(*bytes.mutable_value());
      continue;
    }
    // `lithogen` escapes a path, since it need not be UTF-8.
    std::string path;
    absl::CUnescape(file.name(), &path);
    absl::StatusOr<File> opened = OpenOnDisk(path);
    if (!opened.ok())
      return Invalid(request.files_size() > 1 ? path + ": " : "", opened.status().message());
    files.push_back(*std::move(opened));
  }
  if (is_confined) {
    // Tiles keep their order, as the first gives the grid.
    const std::vector<File> held = InMemory(std::move(contents));
    for (const v1::UploadedFile& file : request.files())
      files.push_back(*std::ranges::find(held, std::filesystem::path(file.name()), &File::path));
  }
  return Decode(files, request.options(), terrain, input);
}

int Main(const std::vector<std::string>& arguments) {
  if ((!arguments.empty() && arguments.size() != 2) || isatty(STDIN_FILENO) != 0) {
    std::cout << "This program reads files for lithogen and lithogen-server. Use `lithogen inspect "
                 "FILE`.\n";
    return kUnreadable;
  }
  if (!arguments.empty()) {
    if (const absl::Status status =
            EnterSandbox(std::stoull(arguments[0]), std::stoull(arguments[1]));
        !status.ok()) {
      std::cout << status.message();
      return kNoSandbox;
    }
  }
  v1::Input input;
  const absl::Status status = DecodeStandardInput(!arguments.empty(), input);
  if (status.ok()) return input.SerializeToOstream(&std::cout) ? kDecoded : kOutOfMemory;
  std::cout << status.message();
  return kUnreadable;
}

}  // namespace
}  // namespace lithogen::decode

int main(int argc, char** argv) try {
  return lithogen::decode::Main({argv + 1, argv + argc});
} catch (const std::bad_alloc&) {
  return lithogen::kOutOfMemory;
} catch (const std::exception& error) {
  std::cout << error.what();
  return lithogen::kUnreadable;
}
