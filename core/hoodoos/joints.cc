#include "core/hoodoos/joints.h"

namespace lithogen::hoodoos {
namespace {

constexpr float kCoreMargin = 0.9F;  // How far outside the box a core may lie, in joint spacings.

using Joint = JointSets::Joint;

class BlockCutter {
 public:
  explicit BlockCutter(const Config& config)
      : config_(config),
        box_(config.SimulatedBox().Grown(kCoreMargin * config.spacing)),
        sets_(JointSetsOf(config)),
        closeness_(config.frame.MaskOf("joint_spacing")) {}

  std::vector<Block> Blocks() const {
    std::vector<Block> blocks;
    sets_.ForEachBlock(box_, [&](const JointSets::Bounds& joints, Random random) {
      AddSplit(joints, random, blocks);
    });
    return blocks;
  }

 private:
  // Where a mask closes up the joints, more of them divide the block.
  void AddSplit(const std::array<Joint, Block::kSides>& joints, Random random,
                std::vector<Block>& blocks) const {
    const Block whole = Between(joints);
    if (PlanDistance(box_, whole.core) > 0) return;
    const float parts = 1 / std::max(closeness_.At(whole.core), 1.0F / Config::kMaxSplits);
    const Int3 count = Floor(Splat(parts) + Vec3{random.Uniform(), 0, random.Uniform()} * 0.999F);
    const auto part = [&](int pair, int index, int of) {
      const Joint &a = joints[pair], &b = joints[pair + 1];
      const float t = static_cast<float>(index) / static_cast<float>(of);
      return Joint{Lerp(a.place, b.place, t), Lerp(a.skew, b.skew, t) / static_cast<float>(count.x),
                   Lerp(a.frost, b.frost, t), Lerp(a.seepage, b.seepage, t)};
    };
    for (int i = 0; i < count.x * count.z; ++i) {
      const int across = i % count.x, along = i / count.x;
      blocks.push_back(Between({part(0, across, count.x), part(0, across + 1, count.x),
                                part(2, along, count.z), part(2, along + 1, count.z)}));
      blocks.back().key = random.Fork(i).Bits();
      blocks.back().scale = 1 / std::sqrt(static_cast<float>(count.x * count.z));
    }
  }

  Block Between(const std::array<Joint, Block::kSides>& joints) const {
    // Corner m + 2c lies on main joint m and cross joint c.
    std::array<Vec3, 4> corners;
    Block block;
    for (int i = 0; i < 4; ++i) {
      const Joint& cross = joints[2 + i / 2];
      corners[i] = sets_.Position(joints[i % 2].place,
                                  cross.place + (i % 2 == 0 ? cross.skew : -cross.skew));
      block.core += corners[i] / 4;
    }
    constexpr std::array<std::array<int, 2>, Block::kSides> kEnds = {
        {{0, 2}, {1, 3}, {0, 1}, {2, 3}}};
    for (int i = 0; i < Block::kSides; ++i) {
      const Vec3 from = corners[kEnds[i][0]],
                 normal = Normalize(Cross(corners[kEnds[i][1]] - from, kUp));
      const float distance = Dot(normal, from - block.core);
      const float frost = i < 2 ? 1 : config_.parameters.cross_joints();
      // Where frost leaves a cross joint shut, water collects in it.
      block.sides[i] = {distance < 0 ? -normal : normal, std::abs(distance),
                        frost * joints[i].frost, (3 - 2 * frost) * joints[i].seepage};
    }
    return block;
  }

  const Config& config_;
  const Box box_;
  const JointSets sets_;
  const Mask closeness_;
};

}  // namespace

JointSets JointSetsOf(const Config& config) {
  const Parameters& p = config.parameters;
  const Random random = config.Stream(Config::kJoints);
  if (p.layout() == Parameters::LAYOUT_JOINTS) {
    return {{.spacing = config.spacing,
             .azimuth = static_cast<float>(p.joint_azimuth()),
             .variation = static_cast<float>(p.joint_variation())},
            random};
  }
  // A grid starts at the north-west corner.
  const Vec3 corner = config.frame.KnownGround().low + Splat(config.spacing / 2);
  return {{.spacing = config.spacing,
           .azimuth = 0,
           .variation = 0,
           .origin = {corner.x, 0, corner.z},
           .staggered = false},
          random};
}

JointSets MinorJointsOf(const Config& config) {
  constexpr float kSpacing = 0.42F;  // In joint spacings.
  return {{.spacing = kSpacing * config.spacing,
           .azimuth = static_cast<float>(config.parameters.joint_azimuth()),
           .variation = 1},
          config.Stream(Config::kMinorJoints)};
}

std::vector<Block> LayOutBlocks(const Config& config) { return BlockCutter(config).Blocks(); }

}  // namespace lithogen::hoodoos
