#include "core/job/draft.h"

#include "core/schema/json_writer.h"
#include "core/schema/validate.h"

namespace lithogen {
namespace {

using google::protobuf::Message;

constexpr uint32_t kDraftTextureSize = 512;

void Coarsen(const Phenomenon& phenomenon, const Inputs& inputs, Message& parameters) {
  const std::unique_ptr<Message> trial(parameters.New());
  for (const double factor : {3.6, 3.0, 2.8, 2.5, 2.0, 1.5, 1.35, 1.2, 1.1}) {
    trial->CopyFrom(parameters);
    phenomenon.coarsen(*trial, factor);
    if (!Validate(*trial).ok() || !phenomenon.check(*trial, inputs).ok()) continue;
    parameters.CopyFrom(*trial);
    return;
  }
}

void AddChanges(const google::protobuf::Struct& before, const Message& now, Table& changes) {
  const google::protobuf::Struct after = ToStruct(now);
  for (const auto& [name, value] : after.fields()) {
    const auto old = before.fields().find(name);
    if (value.has_number_value() &&
        (old == before.fields().end() || old->second.number_value() != value.number_value()))
      changes[name] = value.number_value();
  }
}

}  // namespace

Table MakeDraft(const Phenomenon& phenomenon, const Inputs& inputs, Message& parameters,
                v1::OutputOptions& options) {
  const google::protobuf::Struct parameters_before = ToStruct(parameters),
                                 options_before = ToStruct(options);
  Coarsen(phenomenon, inputs, parameters);
  if (options.textures() > v1::OutputOptions::TEXTURES_NONE && options.texture_size() == 0)
    options.set_texture_size(kDraftTextureSize);
  Table changes;
  AddChanges(parameters_before, parameters, changes);
  AddChanges(options_before, options, changes);
  return changes;
}

}  // namespace lithogen
