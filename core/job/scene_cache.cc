#include "core/job/scene_cache.h"

#include "core/job/memory.h"
#include "core/schema/json_writer.h"

namespace lithogen {
namespace {

std::string KeyOf(const std::string& owner, const Plan& plan) {
  google::protobuf::Struct request = ToStruct(*plan.request);
  for (const char* name : {"outputs", "output_options"}) request.mutable_fields()->erase(name);
  return absl::StrCat(owner, " ", plan.phenomenon->name, " ", ToJson(request));
}

}  // namespace

absl::StatusOr<std::unique_ptr<SceneCache::Grown>> SceneCache::Take(const std::string& owner,
                                                                    const Plan& plan,
                                                                    Context& context) {
  const std::string key = KeyOf(owner, plan);
  std::unique_ptr<Grown> grown = Find(key);
  if (grown && !plan.job.skip_cache()) return grown;
  grown = std::make_unique<Grown>(Grown{plan, {}, key});
  const Plan& own = grown->plan;
  LITHOGEN_ASSIGN_OR_RETURN(
      grown->scene, own.phenomenon->generate(*own.parameters, own.inputs, own.seed, context));
  grown->bytes = SceneMemory(own.phenomenon->estimate(*own.parameters, own.inputs));
  return grown;
}

void SceneCache::Leave(std::unique_ptr<Grown> grown) {
  if (grown->bytes > most_bytes_) return;
  const std::unique_ptr<Grown> twin = Find(grown->key);
  {
    const absl::MutexLock lock(&mutex_);
    kept_.push_front(std::move(grown));
  }
  ShrinkTo(most_bytes_);
}

void SceneCache::ShrinkTo(double most_bytes) {
  std::list<std::unique_ptr<Grown>> dropped;  // They are freed outside the lock.
  const absl::MutexLock lock(&mutex_);
  double bytes = 0;
  const auto first = std::ranges::find_if(
      kept_, [&](const auto& kept) { return (bytes += kept->bytes) > most_bytes; });
  dropped.splice(dropped.end(), kept_, first, kept_.end());
}

std::unique_ptr<SceneCache::Grown> SceneCache::Find(const std::string& key) {
  const absl::MutexLock lock(&mutex_);
  const auto kept = std::ranges::find(kept_, key, &Grown::key);
  if (kept == kept_.end()) return nullptr;
  std::unique_ptr<Grown> grown = std::move(*kept);
  kept_.erase(kept);
  return grown;
}

}  // namespace lithogen
