#include "server/store/world_store.h"

#include <absl/strings/str_replace.h>

#include "core/scene/files.h"
#include "core/schema/failure.h"
#include "core/schema/names.h"
#include "core/schema/status.h"
#include "core/world/world.h"

namespace lithogen::server {

std::string WorldStore::PathOf(const std::string& tenant, const std::string& id) {
  return absl::StrCat("worlds/", tenant, "/", id);
}

std::string WorldStore::PathOfTile(const std::string& tenant, const std::string& id,
                                   const std::string& path) {
  // The name includes the model version, because another version generates different tiles for the
  // same world, and they would not match their neighbours.
  return absl::StrCat("tiles/", tenant, "/", id, "/", world::kModelVersion, "-",
                      absl::StrReplaceAll(path, {{"/", "-"}}));
}

absl::Status WorldStore::Put(const std::string& tenant, const std::string& id, std::string bytes) {
  LITHOGEN_RETURN_IF_ERROR(volume_.Write(PathOf(tenant, id), std::move(bytes)));
  return volume_.Flush(PathOf(tenant, id));
}

absl::Status WorldStore::CheckExists(const std::string& tenant, const std::string& id) const {
  if (id.size() == kWorldIdDigits &&
      id.find_first_not_of("0123456789abcdef") == std::string::npos &&
      volume_.Stat(PathOf(tenant, id)))
    return absl::OkStatus();
  return Fail(absl::StatusCode::kNotFound, "WORLD_NOT_FOUND",
              "world_id: the tenant " + Quoted(tenant) + " has no world " + Quoted(id));
}

absl::StatusOr<std::string> WorldStore::Read(const std::string& tenant,
                                             const std::string& id) const {
  const std::optional<Volume::Entry> file = volume_.Stat(PathOf(tenant, id));
  return volume_.Read(PathOf(tenant, id), 0, file ? file->size : 0);
}

v1::ListWorldsResponse WorldStore::List(const std::string& tenant) const {
  std::vector<Volume::Entry> files = volume_.List("worlds/" + tenant);
  std::ranges::sort(files, std::greater(), &Volume::Entry::changed);
  v1::ListWorldsResponse list;
  for (const Volume::Entry& file : files) {
    v1::StoredWorld& world = *list.add_worlds();
    world.set_world_id(file.name.substr(file.name.rfind('/') + 1));
    world.set_size(file.size);
    world.mutable_create_time()->set_seconds(absl::ToUnixSeconds(file.changed));
  }
  return list;
}

uint64_t WorldStore::Bytes(const std::string& tenant) const {
  uint64_t bytes = 0;
  for (const Volume::Entry& file : volume_.List(tenant.empty() ? "worlds" : "worlds/" + tenant))
    bytes += file.size;
  return bytes;
}

absl::Status WorldStore::Remove(const std::string& tenant, const std::string& id) {
  LITHOGEN_RETURN_IF_ERROR(CheckExists(tenant, id));
  volume_.Remove(PathOf(tenant, id));
  const std::string folder = absl::StrCat("tiles/", tenant, "/", id);
  for (const Volume::Entry& tile : volume_.List(folder)) volume_.Remove(tile.name);
  volume_.Remove(folder);
  return absl::OkStatus();
}

void WorldStore::EvictTiles(double max_bytes) {
  std::vector<Volume::Entry> tiles = volume_.List("tiles");
  std::ranges::sort(tiles, std::greater(), &Volume::Entry::changed);
  double bytes = 0;
  for (const Volume::Entry& tile : tiles) {
    bytes += static_cast<double>(tile.size);
    if (bytes > max_bytes) volume_.Remove(tile.name);
  }
}

}  // namespace lithogen::server
