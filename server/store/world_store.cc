#include "server/store/world_store.h"

#include "core/scene/files.h"
#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/names.h"
#include "core/schema/status.h"
#include "server/store/tile_cache.h"
#include "server/telemetry/log.h"

namespace lithogen::server {
namespace {

// The time of a file in this folder is that of its world's last use. The world's own file keeps the
// time of its creation.
constexpr const char* kUseMarksFolder = "used/";

std::string MarkOf(const std::string& tenant, const std::string& id) {
  return absl::StrCat(kUseMarksFolder, tenant, "/", id);
}

}  // namespace

std::string WorldStore::PathOf(const std::string& tenant, const std::string& id) {
  return absl::StrCat(kFolder, tenant, "/", id);
}

std::string WorldStore::IdOf(const Volume::Entry& world) {
  return world.name.substr(world.name.rfind('/') + 1);
}

absl::Status WorldStore::NoSuchWorld(const std::string& tenant, const std::string& id) {
  return Fail(absl::StatusCode::kNotFound, "WORLD_NOT_FOUND",
              "world_id: the tenant " + Quoted(tenant) + " has no world " + Quoted(id));
}

absl::Status WorldStore::Put(const std::string& tenant, const std::string& id, std::string bytes) {
  LITHOGEN_RETURN_IF_ERROR(volume_.Write(PathOf(tenant, id), std::move(bytes)));
  return volume_.Flush(PathOf(tenant, id));
}

absl::Status WorldStore::CheckExists(const std::string& tenant, const std::string& id) const {
  if (!IsId(id, kWorldIdDigits)) return NoSuchWorld(tenant, id);
  const absl::Status status = volume_.Stat(PathOf(tenant, id)).status();
  return absl::IsNotFound(status) ? NoSuchWorld(tenant, id) : status;
}

absl::StatusOr<std::string> WorldStore::Read(const std::string& tenant,
                                             const std::string& id) const {
  absl::StatusOr<Volume::File> file = volume_.ReadAll(PathOf(tenant, id));
  if (absl::IsNotFound(file.status())) return NoSuchWorld(tenant, id);
  LITHOGEN_RETURN_IF_ERROR(file.status());
  if (Sha256(file->bytes).starts_with(id)) return std::move(file->bytes);
  Log(Level::kError, "a stored world is damaged", {{"file", file->entry.name}});
  return Fail(absl::StatusCode::kDataLoss, "WORLD_DAMAGED",
              "the stored world is damaged; send its request again to repair it");
}

absl::StatusOr<v1::ListWorldsResponse> WorldStore::List(const std::string& tenant) const {
  LITHOGEN_ASSIGN_OR_RETURN(auto files, volume_.List(PathOf(tenant, "")));
  std::ranges::sort(files, std::greater(), &Volume::Entry::changed);
  v1::ListWorldsResponse list;
  for (const Volume::Entry& file : files) {
    v1::StoredWorld& world = *list.add_worlds();
    world.set_world_id(IdOf(file));
    world.set_size(file.size);
    world.mutable_create_time()->set_seconds(absl::ToUnixSeconds(file.changed));
  }
  return list;
}

absl::StatusOr<uint64_t> WorldStore::Bytes(const std::string& tenant) const {
  LITHOGEN_ASSIGN_OR_RETURN(const auto files,
                            volume_.List(tenant.empty() ? kFolder : PathOf(tenant, "")));
  return TotalSize(files);
}

absl::Status WorldStore::Remove(const std::string& tenant, const std::string& id) {
  LITHOGEN_RETURN_IF_ERROR(CheckExists(tenant, id));
  LITHOGEN_RETURN_IF_ERROR(volume_.Remove(PathOf(tenant, id)));
  volume_.Remove(MarkOf(tenant, id)).IgnoreError();
  // TileCache::Trim removes any that this leaves.
  TileCache(volume_).RemoveWorld(tenant, id).IgnoreError();
  return absl::OkStatus();
}

void WorldStore::MarkUsed(const std::string& tenant, const std::string& id) {
  const std::string mark = MarkOf(tenant, id);
  const absl::Time now = absl::Now(), stale = now - std::min(retention_ / 10, absl::Hours(1));
  {
    const absl::MutexLock lock(&mutex_);
    if (const auto last = marked_.find(mark); last != marked_.end() && last->second > stale) return;
    absl::erase_if(marked_, [&](const auto& entry) { return entry.second <= stale; });
    marked_[mark] = now;
  }
  volume_.Write(mark, "").IgnoreError();
}

absl::StatusOr<std::vector<Volume::Entry>> WorldStore::ListExpired() {
  std::vector<Volume::Entry> expired;
  if (retention_ == absl::InfiniteDuration()) return expired;
  LITHOGEN_ASSIGN_OR_RETURN(const auto worlds, volume_.List(kFolder));
  LITHOGEN_ASSIGN_OR_RETURN(const auto marks, volume_.List(kUseMarksFolder));
  absl::flat_hash_map<std::string, absl::Time> last_use;
  for (const Volume::Entry& mark : marks) last_use[mark.name] = mark.changed;
  for (const Volume::Entry& world : worlds) {
    const auto use = last_use.find(MarkOf(TenantOf(world), IdOf(world)));
    // An older server kept no marks, so a world without one starts its time now.
    if (use == last_use.end()) {
      MarkUsed(TenantOf(world), IdOf(world));
    } else if (absl::Now() - std::max(use->second, world.changed) > retention_) {
      expired.push_back(world);
    }
  }
  return expired;
}

}  // namespace lithogen::server
