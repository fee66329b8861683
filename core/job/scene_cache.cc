#include "core/job/scene_cache.h"

#include "core/job/memory.h"
#include "core/schema/json_writer.h"
#include "lithogen/v1/geometry.pb.h"

namespace lithogen {
namespace {

using google::protobuf::Message;

void ClearColors(Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->message_type() == v1::Color::descriptor()) {
      reflection.ClearField(&message, field);
    } else if (field->message_type() != nullptr && field->is_repeated()) {
      for (int i = 0; i < reflection.FieldSize(message, field); ++i)
        ClearColors(*reflection.MutableRepeatedMessage(&message, field, i));
    } else if (field->message_type() != nullptr) {
      ClearColors(*reflection.MutableMessage(&message, field));
    }
  }
}

std::string KeyOf(const std::string& owner, const Plan& plan) {
  const std::unique_ptr<Message> bare(plan.request->New());
  bare->CopyFrom(*plan.request);
  ClearColors(*bare);
  google::protobuf::Struct request = ToStruct(*bare);
  for (const char* name : {"outputs", "output_options"}) request.mutable_fields()->erase(name);
  return absl::StrCat(owner, " ", plan.phenomenon->name, " ", ToJson(request));
}

}  // namespace

absl::StatusOr<std::unique_ptr<SceneCache::Grown>> SceneCache::Take(const std::string& owner,
                                                                    const Plan& plan,
                                                                    Context& context) {
  const std::string key = KeyOf(owner, plan);
  std::unique_ptr<Grown> grown = Find(key);
  if (!grown || plan.job.skip_cache()) {
    grown = std::make_unique<Grown>(Grown{plan, key});
    const Plan& own = grown->plan;
    LITHOGEN_ASSIGN_OR_RETURN(
        grown->paint, own.phenomenon->simulate(*own.parameters, own.inputs, own.seed, context));
    grown->bytes = SceneMemory(own.phenomenon->estimate(*own.parameters, own.inputs));
  }
  if (std::string wanted = ToJson(*plan.parameters); wanted != grown->painted_as) {
    grown->scene = {};
    LITHOGEN_ASSIGN_OR_RETURN(grown->scene, grown->paint(*plan.parameters, context));
    grown->painted_as = std::move(wanted);
  }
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
