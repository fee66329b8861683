#include "core/job/catalog.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <google/protobuf/descriptor.pb.h>

#include "core/base/embedded.h"
#include "core/job/named_inputs.h"
#include "core/job/output_formats.h"
#include "core/job/registry.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"

namespace lithogen {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using ParameterList = google::protobuf::RepeatedPtrField<v1::ParameterInfo>;

// The comments above the fields, by full name. The compiled descriptors have none.
class Comments {
 public:
  Comments() {
    const std::string_view bytes = EmbeddedContents("descriptors.pb");
    google::protobuf::FileDescriptorSet files;
    files.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
    pool_.AllowUnknownDependencies();
    for (const auto& file : files.file()) pool_.BuildFile(file);
  }

  std::string Of(const FieldDescriptor& field) const {
    google::protobuf::SourceLocation location;
    pool_.FindFieldByName(field.full_name())->GetSourceLocation(&location);
    return absl::StrJoin(
        absl::StrSplit(location.leading_comments, absl::ByAnyChar(" \n"), absl::SkipEmpty()), " ");
  }

 private:
  google::protobuf::DescriptorPool pool_;
};

const char* TypeName(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return "number";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "boolean";
    case FieldDescriptor::CPPTYPE_STRING:
      return "string";
    case FieldDescriptor::CPPTYPE_ENUM:
      return "choice";
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return "object";
    default:
      return "integer";
  }
}

void DescribeFields(const Descriptor& type, const Comments& comments, ParameterList& out) {
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor& field = *type.field(i);
    v1::ParameterInfo& info = *out.Add();
    info.set_name(field.name());
    info.set_description(comments.Of(field));
    info.set_type(TypeName(field));
    info.set_repeated(field.is_repeated());
    info.set_maskable(field.options().GetExtension(v1::maskable));
    if (field.options().HasExtension(v1::range)) {
      *info.mutable_range() = field.options().GetExtension(v1::range);
    }
    if (const auto* choices = field.enum_type()) {
      for (const std::string& choice : Choices(*choices)) info.add_choices(choice);
    }
    if (const auto* parts = field.message_type()) {
      DescribeFields(*parts, comments, *info.mutable_fields());
    }
  }
}

v1::PhenomenonInfo DescribePhenomenon(const Phenomenon& phenomenon, const Comments& comments) {
  v1::PhenomenonInfo info;
  info.set_name(phenomenon.name);
  info.set_summary(phenomenon.summary);
  info.set_model_version(phenomenon.model_version);
  for (const Phenomenon::Preset& preset : phenomenon.presets) {
    v1::PresetInfo& out = *info.add_presets();
    out.set_name(preset.name);
    out.set_summary(preset.summary);
    const auto request = PresetRequest(phenomenon, preset.name).value();
    const auto& parameters = request->GetReflection()->GetMessage(
        *request, request->GetDescriptor()->FindFieldByName("parameters"));
    *out.mutable_parameters() = ToStruct(parameters);
    for (const std::string& name : preset.prominent) out.add_prominent_parameters(name);
    for (int i = 0; preset.prominent.empty() && i < parameters.GetDescriptor()->field_count();
         ++i) {
      const FieldDescriptor& field = *parameters.GetDescriptor()->field(i);
      if (field.options().GetExtension(v1::prominent)) out.add_prominent_parameters(field.name());
    }
    const auto unavailable_outputs = phenomenon.unavailable_outputs
                                         ? phenomenon.unavailable_outputs(parameters, {})
                                         : std::vector<std::string>();
    for (const std::string& name : phenomenon.outputs) {
      if (std::ranges::count(unavailable_outputs, name) == 0) out.add_outputs(name);
    }
  }
  const Descriptor& request = *phenomenon.request_prototype->GetDescriptor();
  DescribeFields(*request.FindFieldByName("parameters")->message_type(), comments,
                 *info.mutable_parameters());
  DescribeFields(*v1::OutputOptions::descriptor(), comments, *info.mutable_output_options());
  for (const std::string& name : phenomenon.outputs) info.add_outputs(name);
  for (const OutputFormat& format : OutputFormats()) {
    if (format.source != OutputFormat::Source::kCompanion &&
        std::ranges::count(phenomenon.outputs, format.name) == 0)
      continue;
    v1::FileInfo& file = *info.add_files();
    file.set_name(format.name);
    file.set_description(format.description);
    file.set_media_type(format.media_type);
  }
  for (const std::string& name : phenomenon.default_outputs) info.add_default_outputs(name);
  for (const std::string& name : MaskNames(phenomenon)) info.add_masks(name);
  return info;
}

}  // namespace

const v1::ListPhenomenaResponse& Catalog() {
  static const v1::ListPhenomenaResponse catalog = [] {
    const Comments comments;
    v1::ListPhenomenaResponse response;
    response.set_version(Version());
    for (const Phenomenon& phenomenon : Phenomena()) {
      *response.add_phenomena() = DescribePhenomenon(phenomenon, comments);
    }
    *response.mutable_world() = DescribePhenomenon(Generators().back(), comments);
    return response;
  }();
  return catalog;
}

}  // namespace lithogen
