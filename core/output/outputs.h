#pragma once

#include <string>
#include <vector>

#include "core/scene/scene.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

struct OutputFile {
  std::string name;
  std::string bytes;
  std::string sha256;
};

// The files that any scene with a mesh and a field can give.
const std::vector<std::string>& SolidOutputs();

// Whether the file is made from the scene's mesh.
bool NeedsMesh(const std::string& name);

// Whether the file also comes in coarser copies.
inline bool HasLods(const std::string& name) { return name == "mesh.glb" || name == "web.glb"; }

// Encodes the scene as each of the files `names`, in parallel. Every option must be set.
std::vector<OutputFile> EncodeOutputs(const Scene& scene, const std::vector<std::string>& names,
                                      const v1::OutputOptions& options, const Context& context);

}  // namespace lithogen
