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
  double voxels = 0;            // In the whole box.
  double surface_voxels = 0;    // Those that the surface passes through.
  double other_bytes = 0;       // The simulation's own memory.
  bool mesh_on_demand = false;  // The surface costs nothing unless a file needs it.
  int materials = 0;
  double texels = 0;  // Of all its materials, each at its own side.
  Int3 raster = {};   // The columns and rows of its rasters, as x and z.
};

// Makes the scene of a rock that has been simulated. Its parameters differ from the simulation's
// in their colours at most. Its stages end at kSceneShare.
template <typename P>
using Painter = std::function<absl::StatusOr<Scene>(const P&, Context&)>;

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
  std::vector<std::string> outputs;
  std::vector<std::string> default_outputs = {"mesh.glb", "volume.vdb", "preview.png"};
  // By the name of a purpose: JSON for a request, over what that purpose usually sets.
  std::map<std::string, std::string> for_purpose;

  bool takes_rock_mask = true;
  // The number of the last parameter that the oldest released client knows.
  int last_first_parameter = INT_MAX;

  using Message = google::protobuf::Message;
  // Lets what the request does not state follow what it does, and the inputs. It may be unset.
  std::function<void(const Message& stated, const Message& preset, const Inputs&, Message&)> suit;
  // Refuses values that do not fit together. It is quick.
  std::function<absl::Status(const Message&, const Inputs&)> check;
  std::function<Workload(const Message&, const Inputs&)> estimate;
  // Makes the detail `factor` times as coarse, for a draft.
  std::function<void(Message&, double factor)> coarsen;
  // The outputs that these parameters cannot give. It may be unset.
  std::function<std::vector<std::string>(const Message&, const Inputs&)> withheld;
  // Does what no colour changes. The inputs must outlive its result.
  std::function<absl::StatusOr<Painter<Message>>(const Message&, const Inputs&, uint64_t seed,
                                                 Context&)>
      simulate;

  absl::StatusOr<Scene> Generate(const Message& parameters, const Inputs& inputs, uint64_t seed,
                                 Context& context) const {
    LITHOGEN_ASSIGN_OR_RETURN(const auto paint, simulate(parameters, inputs, seed, context));
    return paint(parameters, context);
  }

  template <typename P>
  void BindSuit(void (*typed)(const P&, const P&, const Inputs&, P&)) {
    suit = [typed](const Message& stated, const Message& preset, const Inputs& inputs,
                   Message& out) {
      typed(dynamic_cast<const P&>(stated), dynamic_cast<const P&>(preset), inputs,
            dynamic_cast<P&>(out));
    };
  }

  template <typename P>
  void Bind(absl::Status (*check_typed)(const P&, const Inputs&),
            Workload (*estimate_typed)(const P&, const Inputs&), void (*coarsen_typed)(P&, double),
            absl::StatusOr<Painter<P>> (*simulate_typed)(const P&, const Inputs&, uint64_t,
                                                         Context&)) {
    const auto bind = [](auto function) {
      return [function](const Message& parameters, auto&&... rest) {
        return function(dynamic_cast<const P&>(parameters), rest...);
      };
    };
    check = bind(check_typed);
    estimate = bind(estimate_typed);
    simulate = [=](const Message& parameters, auto&&... rest) -> absl::StatusOr<Painter<Message>> {
      LITHOGEN_ASSIGN_OR_RETURN(Painter<P> paint, bind(simulate_typed)(parameters, rest...));
      return Painter<Message>(bind(std::move(paint)));
    };
    coarsen = [coarsen_typed](Message& parameters, double factor) {
      coarsen_typed(dynamic_cast<P&>(parameters), factor);
    };
  }
};

// For a phenomenon whose detail is its `voxel_size`.
template <typename P>
void CoarsenVoxels(P& parameters, double factor) {
  parameters.set_voxel_size(parameters.voxel_size() * factor);
}

// A count of samples along a side, for a draft that is `factor` times as coarse.
inline uint32_t FewerSamples(uint32_t count, double factor) {
  constexpr uint32_t kLeast = 96;  // Fewer show no landform.
  return std::max(static_cast<uint32_t>(count / factor), std::min(count, kLeast));
}

// The share of a job's progress that goes to making the scene; the rest is for the files.
inline constexpr double kSceneShare = 0.7;

}  // namespace lithogen
