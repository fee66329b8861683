#pragma once

#include <google/protobuf/message.h>

#include <climits>
#include <functional>
#include <string>
#include <vector>

#include "core/scene/files.h"
#include "core/scene/inputs.h"
#include "core/scene/scene.h"
#include "core/schema/status.h"

namespace lithogen {

// The size of a job, as far as it can be told from the parameters.
struct Workload {
  // The voxel size that the parameters ask for, and those that suit the model. With a voxel size of
  // 0, the scene has no model, and cannot be sampled in windows.
  float voxel = 0;
  VoxelRange range = {};
  Vec3 size = {};             // Of the box.
  double voxels = 0;          // In the whole box, at that voxel size.
  double surface_voxels = 0;  // Those that the surface passes through.
  double sdf_bytes = 0;       // What filling them takes, beyond the narrow band.
  double other_bytes = 0;     // The simulation's own memory.
  std::vector<Material> materials = {};
  Int3 raster = {};  // The columns and rows of its rasters, as x and z.

  // All of the scene, at that voxel size.
  Sampling WholeScene() const {
    return {.voxel = voxel, .range = range, .surface_area = surface_voxels * voxel * voxel};
  }
};

// Builds the scene from a finished simulation. Its parameters differ from the simulation's in their
// colours and their `voxel_parameter` at most.
template <typename P>
using SceneBuilder = std::function<absl::StatusOr<Scene>(const P&, Context&)>;

// Parameters that have no effect in a job, and why: "only a cave has it".
struct IdleParameters {
  std::vector<std::string> names;
  const char* reason;
};

// One kind of landform. Its functions take its own parameters message, with every field set and
// within its range.
struct Phenomenon {
  struct Preset {
    std::string name;  // The values are presets/NAME.json over presets/defaults.json.
    std::string summary;
    // What a form shows first, if not the fields that the proto file marks as prominent.
    std::vector<std::string> prominent = {};
  };

  std::string name;
  std::string summary;
  uint32_t model_version = 0;
  const google::protobuf::Message* request_prototype = nullptr;
  std::vector<Preset> presets;  // The first is the default.
  // The files that it offers beyond those of any mesh and volume. See core/job/output_formats.cc.
  std::vector<std::string> own_outputs;
  std::vector<std::string> outputs;  // All that it offers. The registry fills this in.
  std::vector<std::string> default_outputs = {"mesh.glb", "volume.vdb", "preview.png"};
  // By the name of a purpose: JSON for a request, over what that purpose usually sets.
  std::map<std::string, std::string> for_purpose;

  bool takes_rock_mask = true;
  // The parameter that only sets Workload::voxel, if there is one. The simulation never reads it.
  std::string voxel_parameter;
  // The number of the last parameter that the oldest released client knows.
  int last_parameter_of_first_release = INT_MAX;

  using Message = google::protobuf::Message;
  // Adapts the parameters that the request leaves unset to those that it sets, and to the inputs.
  // Optional.
  std::function<void(const Message& stated, const Message& preset, const Inputs&, Message&)>
      adapt_defaults;
  // Refuses values that do not fit together. It is quick.
  std::function<absl::Status(const Message&, const Inputs&)> check;
  std::function<Workload(const Message&, const Inputs&)> estimate;
  // Makes the detail `factor` times as coarse, for a draft.
  std::function<void(Message&, double factor)> coarsen;
  // The outputs that these parameters cannot give. It may be unset.
  std::function<std::vector<std::string>(const Message&, const Inputs&)> unavailable_outputs;
  // The parameters that cannot apply beside the others' values. It may be unset.
  std::function<std::vector<IdleParameters>(const Message&, const Inputs&)> idle_parameters;
  // Runs all that does not depend on a colour. The inputs must outlive the result.
  std::function<absl::StatusOr<SceneBuilder<Message>>(const Message&, const Inputs&, uint64_t seed,
                                                      Context&)>
      simulate;

  absl::StatusOr<Scene> Generate(const Message& parameters, const Inputs& inputs, uint64_t seed,
                                 Context& context) const {
    LITHOGEN_ASSIGN_OR_RETURN(const auto paint, simulate(parameters, inputs, seed, context));
    LITHOGEN_ASSIGN_OR_RETURN(Scene scene, paint(parameters, context));
    Sample(estimate(parameters, inputs).WholeScene(), scene);
    return scene;
  }

  template <typename P>
  void BindAdaptDefaults(void (*typed)(const P&, const P&, const Inputs&, P&)) {
    adapt_defaults = [typed](const Message& stated, const Message& preset, const Inputs& inputs,
                             Message& out) {
      typed(dynamic_cast<const P&>(stated), dynamic_cast<const P&>(preset), inputs,
            dynamic_cast<P&>(out));
    };
  }

  template <typename P>
  void BindIdleParameters(std::vector<IdleParameters> (*typed)(const P&, const Inputs&)) {
    idle_parameters = [typed](const Message& parameters, const Inputs& inputs) {
      return typed(dynamic_cast<const P&>(parameters), inputs);
    };
  }

  template <typename P>
  void Bind(absl::Status (*check_typed)(const P&, const Inputs&),
            Workload (*estimate_typed)(const P&, const Inputs&), void (*coarsen_typed)(P&, double),
            absl::StatusOr<SceneBuilder<P>> (*simulate_typed)(const P&, const Inputs&, uint64_t,
                                                              Context&)) {
    const auto bind = [](auto function) {
      return [function](const Message& parameters, auto&&... rest) {
        return function(dynamic_cast<const P&>(parameters), rest...);
      };
    };
    check = bind(check_typed);
    estimate = bind(estimate_typed);
    simulate = [=](const Message& parameters,
                   auto&&... rest) -> absl::StatusOr<SceneBuilder<Message>> {
      LITHOGEN_ASSIGN_OR_RETURN(SceneBuilder<P> paint, bind(simulate_typed)(parameters, rest...));
      return SceneBuilder<Message>(bind(std::move(paint)));
    };
    coarsen = [coarsen_typed](Message& parameters, double factor) {
      coarsen_typed(dynamic_cast<P&>(parameters), factor);
    };
  }
};

// The files of a scene's landscape, after `others`.
inline std::vector<std::string> LandscapeOutputs(std::vector<std::string> others = {}) {
  others.insert(others.end(), {"surroundings.glb", "scatter.csv", "scatter.glb", "scatter.usdz"});
  return others;
}

// The `unavailable_outputs` of a phenomenon that has a landscape unless it grows on a user's mesh.
inline std::vector<std::string> UnlessOnMesh(const google::protobuf::Message&,
                                             const Inputs& inputs) {
  return inputs.surface ? LandscapeOutputs({"level.json", "kit.glb"}) : std::vector<std::string>();
}

// For a phenomenon whose detail is its `voxel_size`.
template <typename P>
void CoarsenVoxels(P& parameters, double factor) {
  parameters.set_voxel_size(parameters.voxel_size() * factor);
}

// A count of samples along a side, for a draft that is `factor` times as coarse.
inline uint32_t DraftSamples(uint32_t count, double factor) {
  constexpr uint32_t kMin = 96;  // Fewer show no landform.
  return std::max(static_cast<uint32_t>(count / factor), std::min(count, kMin));
}

// The fraction of a job's progress that goes to making the scene; the rest is for the files.
inline constexpr double kSceneProgress = 0.7;

}  // namespace lithogen
