#pragma once

#include "core/output/file.h"
#include "core/scene/scene.h"

namespace lithogen {

// The files of a level, a kit or a material, with what the report says of them.
struct AssetFiles {
  std::vector<OutputFile> files;
  std::map<std::string, Statistic> statistics = {};
};

}  // namespace lithogen
