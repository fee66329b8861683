#include "client/cli/tile_export.h"

#include <absl/strings/str_format.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <thread>

#include "client/cli/progress_display.h"
#include "core/schema/status.h"

namespace lithogen::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

// Typical tile sizes, in MB.
constexpr double kGroundTileMb = 0.08, kRockTileMb = 0.2;
constexpr int kParallel = 6;

absl::Status Save(const fs::path& path, const std::string& bytes) {
  const std::string temp_path = path.string() + ".part";
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  if (std::ofstream file(temp_path, std::ios::binary); !(file << bytes).flush())
    return absl::ErrnoToStatus(errno, "cannot write " + temp_path);
  fs::rename(temp_path, path, error);
  return absl::ErrnoToStatus(error.value(), "cannot write " + path.string());
}

// Prunes a world's tileset to the part that the flags select, and inlines its external tilesets
// into one file.
class TilesetPruner {
 public:
  TilesetPruner(std::string world_id, const ExportFlags& flags, client::Client& client)
      : world_id_(std::move(world_id)), flags_(flags), client_(client) {}

  absl::StatusOr<Json> Read(const std::string& path) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string text, client_.ReadTile(world_id_, path));
    Json tileset = Json::parse(text, nullptr, /*allow_exceptions=*/false);
    if (!tileset.contains("root")) return absl::DataLossError(path + " is no tileset");
    LITHOGEN_RETURN_IF_ERROR(Prune(tileset["root"], fs::path(path).parent_path()));
    return tileset;
  }

  const std::vector<std::string>& tiles() const { return tiles_; }

 private:
  bool IsRefined(const Json& node) const {
    if (node["geometricError"] <= flags_.error) return false;
    if (flags_.region.empty()) return true;
    const std::vector<double> box = node["boundingVolume"]["box"];
    return std::hypot(std::max(std::abs(box[0] - flags_.region[0]) - box[3], 0.0),
                      std::max(std::abs(box[1] + flags_.region[1]) - box[7], 0.0)) <=
           flags_.region[2];
  }

  absl::Status Prune(Json& node, const fs::path& folder) {
    if (node.contains("content")) {
      const std::string path =
          (folder / node["content"]["uri"].get<std::string>()).lexically_normal();
      if (path.starts_with("..") || path.starts_with('/'))
        return absl::DataLossError("the server names a file " + path);
      if (path.ends_with(".json")) {
        LITHOGEN_ASSIGN_OR_RETURN(Json linked, Read(path));
        node = std::move(linked["root"]);
        return absl::OkStatus();
      }
      node["content"]["uri"] = tiles_.emplace_back(path);
    }
    if (!IsRefined(node)) node.erase("children");
    if (!node.contains("children")) return absl::OkStatus();
    for (Json& child : node["children"]) LITHOGEN_RETURN_IF_ERROR(Prune(child, folder));
    return absl::OkStatus();
  }

  const std::string world_id_;
  const ExportFlags& flags_;
  client::Client& client_;
  std::vector<std::string> tiles_;
};

absl::Status Download(const std::string& world_id, const std::vector<std::string>& tiles,
                      const fs::path& folder, client::Client& client,
                      const client::Client::Listener& listener) {
  absl::Mutex mutex;
  absl::Status outcome;
  std::atomic<size_t> next = 0;
  double done = 0;
  const auto work = [&] {
    for (size_t i = next++; i < tiles.size(); i = next++) {
      const absl::StatusOr<std::string> bytes = client.ReadTile(world_id, tiles[i]);
      const absl::Status saved = bytes.ok() ? Save(folder / tiles[i], *bytes) : bytes.status();
      const absl::MutexLock lock(&mutex);
      v1::JobEvent event;
      event.mutable_progress()->set_stage("tiles");
      event.mutable_progress()->set_fraction(++done / static_cast<double>(tiles.size()));
      outcome.Update(saved.ok() ? listener(event) : saved);
      if (!outcome.ok()) return;
    }
  };
  std::vector<std::jthread> threads(kParallel);
  for (std::jthread& thread : threads) thread = std::jthread(work);
  threads.clear();
  return outcome;
}

}  // namespace

absl::Status ExportTiles(const std::string& world_id, const ExportFlags& flags,
                         const std::string& folder, client::Client& client) {
  TilesetPruner pruner(world_id, flags, client);
  LITHOGEN_ASSIGN_OR_RETURN(const Json tileset, pruner.Read("tileset.json"));
  const fs::path mark = fs::path(folder) / "world_id";
  std::string held;
  if (std::ifstream(mark) >> held && held != world_id)
    return Invalid(folder, " holds the tiles of another world; remove it, or give another folder");
  std::vector<std::string> missing;
  double megabytes = 0;
  for (const std::string& tile : pruner.tiles()) {
    megabytes += tile.find("/ground/") != std::string::npos ? kGroundTileMb : kRockTileMb;
    if (std::error_code error; !fs::exists(fs::path(folder) / tile, error)) missing.push_back(tile);
  }
  std::cout << absl::StrFormat("%d tiles, about %.0f MB; %d to make", pruner.tiles().size(),
                               megabytes, missing.size())
            << std::endl;
  if (flags.estimate) return absl::OkStatus();
  LITHOGEN_RETURN_IF_ERROR(Save(mark, world_id + "\n"));
  LITHOGEN_RETURN_IF_ERROR(WithProgress([&](const auto& listener) -> absl::StatusOr<v1::Report> {
                             LITHOGEN_RETURN_IF_ERROR(
                                 Download(world_id, missing, folder, client, listener));
                             return v1::Report();
                           }).status());
  LITHOGEN_RETURN_IF_ERROR(Save(fs::path(folder) / "tileset.json", tileset.dump()));
  std::cout << "  " << folder << "/tileset.json\n";
  return absl::OkStatus();
}

}  // namespace lithogen::cli
