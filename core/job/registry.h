#pragma once

#include <string>
#include <vector>

#include "core/scene/phenomenon.h"

namespace lithogen {

const std::vector<Phenomenon>& Phenomena();
// All that a request can ask for: the phenomena, and last the world.
const std::vector<Phenomenon>& Generators();

// The serialized Generate...Request of the phenomenon `name`.
absl::StatusOr<std::unique_ptr<google::protobuf::Message>> ParseRequest(const std::string& name,
                                                                        const std::string& bytes);

// The version of Lithogen.
std::string Version();

}  // namespace lithogen
