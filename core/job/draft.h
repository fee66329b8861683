#pragma once

#include "core/scene/phenomenon.h"

namespace lithogen {

// Coarsens `parameters`, which have passed the phenomenon's check, as far as they still pass it.
void MakeDraft(const Phenomenon& phenomenon, const Inputs& inputs,
               google::protobuf::Message& parameters);

}  // namespace lithogen
