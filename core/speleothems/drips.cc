#include "core/speleothems/drips.h"

namespace lithogen::speleothems {
namespace {

// The fraction of drips stronger than v goes with v to the power of -1 / kTail.
constexpr float kMinVigour = 0.115F, kTail = 0.49F;
constexpr float kRoomyHeight = 4;  // In metres. Under a lower ceiling, all is smaller.
constexpr float kMeanSupply = 0.55F;

}  // namespace

void Remeasure(const SparseSdf& field, std::vector<Drip>& drips, const Context& context) {
  context.ParallelFor(drips.size(), 256, [&](size_t i) {
    Drip& drip = drips[i];
    const std::optional<Span> span =
        SpanAround(field, drip.span.ceiling - kUp * std::min(drip.span.Height() / 2, 0.5F));
    if (span && span->ceiling.y < drip.span.ceiling.y + 0.5F &&
        span->Height() > 2 * field.voxel_size()) {
      drip.span = *span;
    } else {
      drip.vigour = 0;
    }
  });
  std::erase_if(drips, [](const Drip& drip) { return drip.vigour == 0; });
}

std::vector<Drip> FindDrips(const SparseSdf& field, const Fractures& fractures,
                            const Parameters& parameters, const Random& random,
                            const Context& context) {
  constexpr size_t kBatch = 256;
  constexpr float kTailCutoff = 0.0008F;    // A probability. It bounds the strongest drip.
  constexpr float kMainJointShare = 0.65F;  // Of the drips. The rest follow the cross joints.
  constexpr float kScatter = 0.09F;         // In metres.
  const Box& box = field.bounds();
  const auto trials =
      static_cast<size_t>(parameters.drip_density() * box.Size().x * box.Size().z / kMeanSupply);
  std::vector<std::vector<Drip>> batches(trials / kBatch + 1);
  context.ParallelFor(trials, kBatch, [&](size_t trial) {
    Random chance = random.Fork(trial);
    const float vigour = kMinVigour * std::pow(chance.Uniform() + kTailCutoff, -kTail);
    const Vec3 anywhere = chance.InBox(box);
    // Strong drips keep to the fracture; weak ones also seep from the rock beside it.
    const Vec3 on_line =
        anywhere +
        fractures.joints().CellAt(anywhere).to_joint[chance.Chance(kMainJointShare) ? 0 : 1];
    const Vec3 site = Lerp(on_line, anywhere, chance.Uniform() * kMinVigour / vigour) +
                      chance.InBall() * kScatter;
    if (!chance.Chance(fractures.Supply(site))) return;
    for (const Span& span : SpansAt(field, site)) {
      if (span.Height() < 3 * field.voxel_size()) continue;
      const float scaled = vigour * Saturate(span.Height() / kRoomyHeight);
      const float interval = chance.Uniform(14, 50) / Square(scaled);
      batches[trial / kBatch].push_back({span, scaled, interval, chance.Fork(chance.Bits())});
    }
  });
  std::vector<Drip> drips;
  for (const auto& batch : batches) drips.insert(drips.end(), batch.begin(), batch.end());
  std::ranges::stable_sort(drips, std::greater(), &Drip::vigour);
  return drips;
}

}  // namespace lithogen::speleothems
