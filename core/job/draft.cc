#include "core/job/draft.h"

#include <memory>

#include "core/schema/validate.h"

namespace lithogen {

void MakeDraft(const Phenomenon& phenomenon, const Inputs& inputs,
               google::protobuf::Message& parameters) {
  const std::unique_ptr<google::protobuf::Message> trial(parameters.New());
  for (const double factor : {3.6, 3.0, 2.8, 2.5, 2.0, 1.5, 1.35, 1.2, 1.1}) {
    trial->CopyFrom(parameters);
    phenomenon.coarsen(*trial, factor);
    if (!Validate(*trial).ok() || !phenomenon.check(*trial, inputs).ok()) continue;
    parameters.CopyFrom(*trial);
    return;
  }
}

}  // namespace lithogen
