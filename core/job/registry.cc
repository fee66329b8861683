#include "core/job/registry.h"

#include "core/columns/columns.h"
#include "core/cracks/cracks.h"
#include "core/fan/fan.h"
#include "core/hoodoos/hoodoos.h"
#include "core/job/output_formats.h"
#include "core/speleothems/speleothems.h"
#include "core/world/describe.h"

namespace lithogen {
namespace {

Phenomenon WithOutputs(Phenomenon phenomenon) {
  for (const OutputFormat& format : OutputFormats()) {
    if (NeedsSurface(format.name) || format.source == OutputFormat::Source::kVolume)
      phenomenon.outputs.push_back(format.name);
  }
  for (const std::string& name : phenomenon.own_outputs)
    phenomenon.outputs.push_back(FormatOf(name).name);
  return phenomenon;
}

}  // namespace

const std::vector<Phenomenon>& Phenomena() {
  static const std::vector<Phenomenon> all = {
      WithOutputs(columns::Describe()),     WithOutputs(hoodoos::Describe()),
      WithOutputs(speleothems::Describe()), WithOutputs(fan::Describe()),
      WithOutputs(cracks::Describe()),
  };
  return all;
}

const std::vector<Phenomenon>& Generators() {
  static const std::vector<Phenomenon> all = [] {
    std::vector<Phenomenon> list = Phenomena();
    list.push_back(world::Describe());
    return list;
  }();
  return all;
}

absl::StatusOr<std::unique_ptr<google::protobuf::Message>> ParseRequest(const std::string& name,
                                                                        const std::string& bytes) {
  const auto phenomenon = std::ranges::find(Generators(), name, &Phenomenon::name);
  if (phenomenon == Generators().end()) return Invalid("this version has no phenomenon ", name);
  std::unique_ptr<google::protobuf::Message> request(phenomenon->request_prototype->New());
  if (!request->ParseFromString(bytes))
    return Invalid("request: it is not a ", request->GetTypeName());
  return request;
}

std::string Version() { return LITHOGEN_VERSION; }

}  // namespace lithogen
