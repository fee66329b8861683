// Random requests, valid and not, must give a sound result or a clean refusal.
// LITHOGEN_PROPERTY_CASES sets how many are tried for each phenomenon.

#include <absl/synchronization/notification.h>
#include <gmock/gmock.h>

#include <thread>

#include "core/base/random.h"
#include "core/geometry/mesh_validation.h"
#include "core/job/registry.h"
#include "core/job/run.h"
#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "tests/fixtures/coarse_presets.h"
#include "tests/fixtures/requests.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr double kMemoryLimit = 256 * 0x1p20;
// Only against a hang: a job that is cancelled fails the test.
constexpr absl::Duration kPatience = absl::Seconds(120);

double PickNumber(const v1::Range& range, double present, Random& random) {
  const std::array<double, 4> wrong = {NAN, INFINITY, range.min() - 1, range.max() * 2 + 1};
  const float kind = random.Uniform();
  if (kind < 0.04F) return wrong.at(random.Below(wrong.size()));
  if (kind < 0.24F) return range.min();
  if (kind < 0.44F) return range.max();
  if (kind < 0.64F) return std::lerp(range.min(), range.max(), double{random.Uniform()});
  return std::clamp(present * std::exp2(4 * random.Uniform() - 2), range.min(), range.max());
}

// Changes one value, at any depth.
void Mutate(Message& message, Random& random) {
  const auto& type = *message.GetDescriptor();
  const auto& reflection = *message.GetReflection();
  const FieldDescriptor* field = type.field(random.Below(type.field_count()));
  const v1::Range& range = field->options().GetExtension(v1::range);
  if (field->is_repeated()) {
    const int size = reflection.FieldSize(message, field);
    Mutate(size == 0 || random.Uniform() < 0.2F
               ? *reflection.AddMessage(&message, field)
               : *reflection.MutableRepeatedMessage(&message, field, random.Below(size)),
           random);
  } else if (field->message_type() != nullptr) {
    Mutate(*reflection.MutableMessage(&message, field), random);
  } else if (field->enum_type() != nullptr) {
    reflection.SetEnumValue(&message, field, 1 + random.Below(field->enum_type()->value_count()));
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_BOOL) {
    reflection.SetBool(&message, field, !reflection.GetBool(message, field));
  } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE) {
    reflection.SetDouble(&message, field,
                         PickNumber(range, reflection.GetDouble(message, field), random));
  } else {
    // A count of steps or samples stays near the preset's, so that every job runs to its end.
    const double present = reflection.GetUInt32(message, field),
                 picked = PickNumber(range, present, random);
    const double number = picked <= range.max() ? std::min(picked, 3 * present + 8) : picked;
    reflection.SetUInt32(
        &message, field,
        number >= 0 && number < UINT32_MAX ? static_cast<uint32_t>(number) : UINT32_MAX);
  }
}

std::unique_ptr<Message> RandomRequest(const Phenomenon& phenomenon, int index) {
  Random random(index);
  const std::string& preset = phenomenon.presets[index % phenomenon.presets.size()].name;
  auto request = PresetRequest(phenomenon, preset).value();
  EXPECT_TRUE(MergeJson(absl::StrCat(
                            R"({"seed": )", index, R"(, "parameters": {)", kCoarse.at(preset),
                            R"(}, "output_options": {"preview_width": 32, "preview_height": 20}})"),
                        *request)
                  .ok());
  Message& parameters = *request->GetReflection()->MutableMessage(
      request.get(), request->GetDescriptor()->FindFieldByName("parameters"));
  for (uint32_t changes = 1 + random.Below(6); changes > 0; --changes) Mutate(parameters, random);
  return request;
}

absl::Status RunAndCheck(Plan plan) {
  Phenomenon checked = *plan.phenomenon;
  checked.simulate = [&own = *plan.phenomenon](const Message&, const Inputs& inputs, uint64_t seed,
                                               Context&) -> SceneBuilder<Message> {
    return [&, seed](const Message& parameters, Context& context) {
      absl::StatusOr<Scene> scene = own.Generate(parameters, inputs, seed, context);
      if (!scene.ok()) return scene;
      const Mesh& mesh = scene->mesh.Get(context);
      EXPECT_FALSE(mesh.triangles.empty());
      EXPECT_EQ(FindDefects(mesh), MeshDefects{});
      return scene;
    };
  };
  plan.phenomenon = &checked;
  Context context;
  absl::Notification done;
  const std::jthread watchdog([&] {
    if (!done.WaitForNotificationWithTimeout(kPatience)) context.Cancel();
  });
  absl::Status status = Run(plan, context).status();
  done.Notify();
  return status;
}

using AnyRequest = testing::TestWithParam<size_t>;
INSTANTIATE_TEST_SUITE_P(Properties, AnyRequest, testing::Range(size_t{0}, Phenomena().size()),
                         [](const auto& info) { return Phenomena()[info.param].name; });

TEST_P(AnyRequest, GivesASoundResultOrACleanStatus) {
  const char* wanted = std::getenv("LITHOGEN_PROPERTY_CASES");
  const int cases = wanted != nullptr ? std::stoi(wanted) : 40;
  std::map<absl::StatusCode, int> outcomes;
  for (int index = 0; index < cases; ++index) {
    const auto request = RandomRequest(Phenomena()[GetParam()], index);
    SCOPED_TRACE(ToJson(*request, -1));
    const auto plan = MakePlan(*request, kMemoryLimit, nullptr);
    const absl::Status status = plan.ok() ? RunAndCheck(*plan) : plan.status();
    ++outcomes[status.code()];
    if (status.ok()) continue;
    EXPECT_THAT(status.ToString(), testing::StartsWith("INVALID_ARGUMENT: parameters"));
  }
  EXPECT_GT(outcomes[absl::StatusCode::kOk], 0);
  EXPECT_GT(outcomes[absl::StatusCode::kInvalidArgument], 0);
}

}  // namespace
}  // namespace lithogen
