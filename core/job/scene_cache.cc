#include "core/job/scene_cache.h"

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/job/memory.h"
#include "core/job/styling.h"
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

std::string KeyOf(const std::string& tenant, const Plan& plan) {
  const std::unique_ptr<Message> bare(plan.request->New());
  bare->CopyFrom(*plan.request);
  const google::protobuf::FieldDescriptor* field =
      bare->GetDescriptor()->FindFieldByName("parameters");
  Message& parameters = *bare->GetReflection()->MutableMessage(bare.get(), field);
  parameters.CopyFrom(*plan.parameters);
  for (const std::string& name : {plan.phenomenon->voxel_parameter, std::string("vegetation")}) {
    if (const auto* unread = parameters.GetDescriptor()->FindFieldByName(name))
      parameters.GetReflection()->ClearField(&parameters, unread);
  }
  ClearColors(*bare);
  google::protobuf::Struct request = ToStruct(*bare);
  for (const char* name : {"outputs", "output_options"}) request.mutable_fields()->erase(name);
  return absl::StrCat(tenant, " ", plan.phenomenon->name, " ", ToJson(request));
}

std::string SceneKeyOf(const Plan& plan) {
  const Sampling& sampling = plan.sampling;
  const StyleOptions style = StyleOptionsOf(plan.output_options);
  std::string key = absl::StrCat(style.material_seed ? int64_t{*style.material_seed} : -1);
  for (const Vec3 v : style.palette) absl::StrAppendFormat(&key, " %a %a %a", v.x, v.y, v.z);
  return absl::StrFormat(
      "%s %a %a %a %s %s %a %a %a %d %d", key, style.cover.x, style.cover.y, style.cover.z,
      ToJson(*plan.parameters),
      absl::StrJoin(plan.output_options.window(), ",",
                    [](std::string* out, double v) { absl::StrAppendFormat(out, "%a", v); }),
      sampling.size.detail, sampling.size.pixels, sampling.size.scale,
      sampling.max_refined_triangles, sampling.is_adaptive);
}

}  // namespace

absl::StatusOr<std::shared_ptr<SceneCache::Entry>> SceneCache::Acquire(const std::string& tenant,
                                                                       const Plan& plan,
                                                                       Context& context) {
  const std::string key = KeyOf(tenant, plan);
  std::shared_ptr<Entry> entry = cache_.Remove<Entry>(key);
  if (!entry || plan.job.skip_cache()) {
    entry = std::make_shared<Entry>(Entry{plan, key});
    const Plan& own = entry->plan;
    LITHOGEN_ASSIGN_OR_RETURN(
        entry->build_scene,
        own.phenomenon->simulate(*own.parameters, own.inputs, own.seed, context));
  }
  if (std::string wanted = SceneKeyOf(plan); wanted != entry->scene_key) {
    entry->scene = Scene();
    if (std::string parameters = ToJson(*plan.parameters); parameters != entry->plain_key) {
      entry->plain = Scene();
      LITHOGEN_ASSIGN_OR_RETURN(entry->plain, entry->build_scene(*plan.parameters, context));
      entry->plain_key = std::move(parameters);
    }
    const Workload work = plan.phenomenon->estimate(*plan.parameters, plan.inputs);
    entry->scene = entry->plain;
    ApplyStyle(StyleOptionsOf(plan.output_options), work.WholeScene(), entry->scene, context);
    Sample(plan.sampling, entry->scene);
    entry->scene.origin = plan.origin;
    entry->default_view = entry->scene.view;
    entry->scene_key = std::move(wanted);
    entry->bytes = static_cast<size_t>(SceneMemory(work, plan.sampling)) + plan.input_bytes;
  }
  entry->scene.view = entry->default_view;
  return entry;
}

void SceneCache::Release(const std::shared_ptr<Entry>& entry) {
  if (entry->bytes <= max_bytes_) cache_.Insert(entry->key, {entry, entry->bytes});
}

void SceneCache::ForgetInput(const std::string& tenant, const std::string& sha256) {
  cache_.EvictIf([&](const std::string& key) {
    return key.starts_with(tenant + " ") && absl::StrContains(key, sha256);
  });
}

}  // namespace lithogen
