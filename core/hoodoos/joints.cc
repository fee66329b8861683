#include "core/hoodoos/joints.h"

#include "core/base/noise.h"

namespace lithogen::hoodoos {
namespace {

struct Joint {
  float place = 0;  // In joint spacings.
  float skew = 0;   // How far one end is ahead of `place`, and the other behind.
  float frost = 1, seepage = 1;
};

// Joints on both sides of `middle`, as far as `reach`, in order.
std::vector<Joint> DrawJoints(float middle, float reach, float variation, Random random) {
  std::vector<Joint> joints;
  for (const float sense : {-1.0F, 1.0F}) {
    for (float place = 0.5F; place < reach + 2;) {
      joints.push_back({middle + sense * place, 0.15F * variation * random.Signed(),
                        1 + 0.4F * variation * random.Signed(),
                        1 + variation * (2.2F * Square(random.Uniform()) - 0.7F)});
      place += 1 + variation * (1.15F * Square(random.Uniform()) - 0.38F);
    }
  }
  std::ranges::sort(joints, {}, &Joint::place);
  return joints;
}

// The two sets of joints, in coordinates across and along the main set.
class JointSets {
 public:
  explicit JointSets(const Setting& setting)
      : setting_(setting),
        natural_(setting.parameters.layout() == Parameters::LAYOUT_JOINTS),
        variation_(natural_ ? setting.parameters.joint_variation() : 0),
        along_(Compass(natural_ ? setting.parameters.joint_azimuth() : 0)),
        seed_(setting.Stream(Setting::kJoints).Seed()),
        closeness_(setting.plot.MaskOf("joint_spacing")) {}

  std::vector<Block> Blocks() const {
    const float reach = Length(setting_.box.high * Vec3{1, 0, 1}) / setting_.spacing + 2;
    const Random random = setting_.Stream(Setting::kJoints);
    // A grid starts at the north-west corner.
    const Vec3 corner = natural_ ? Vec3{} : setting_.box.high / setting_.spacing - Splat(0.5F);
    const Vec3 middle = corner - ToVec3(Floor(corner));
    const std::vector<Joint> mains = DrawJoints(-middle.x, reach, variation_, random);
    std::vector<Block> blocks;
    for (size_t i = 0; i + 1 < mains.size(); ++i) {
      const bool central = mains[i].place < 0 && mains[i + 1].place > 0;
      const float shift = natural_ && !central ? random.Fork(i).Fork(0).Signed() : middle.z;
      const std::vector<Joint> crosses = DrawJoints(shift, reach, variation_, random.Fork(i));
      for (size_t j = 0; j + 1 < crosses.size(); ++j) {
        AddSplit({mains[i], mains[i + 1], crosses[j], crosses[j + 1]}, random.Fork(i).Fork(j + 1),
                 blocks);
      }
    }
    return blocks;
  }

 private:
  // The joints curve together, and so fan out and close up.
  Vec3 Position(float across, float along) const {
    const float bend = 2.2F * variation_ * Noise({across / 15, 0, along / 15}, seed_);
    return (Cross(along_, kUp) * (across + bend) + along_ * along) * setting_.spacing;
  }

  // Where a mask closes up the joints, more of them divide the block.
  void AddSplit(const std::array<Joint, Block::kSides>& joints, Random random,
                std::vector<Block>& blocks) const {
    const Block whole = Between(joints);
    if (!setting_.box.Grown(0.9F * setting_.spacing).Contains(whole.core)) return;
    const float parts = 1 / std::max(closeness_.At(whole.core), 1.0F / Setting::kMostSplits);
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
      blocks.back().scale = 1 / std::sqrt(static_cast<float>(count.x * count.z));
    }
  }

  Block Between(const std::array<Joint, Block::kSides>& joints) const {
    // Corner m + 2c lies on main joint m and cross joint c.
    std::array<Vec3, 4> corners;
    Block block;
    for (int i = 0; i < 4; ++i) {
      const Joint& cross = joints[2 + i / 2];
      corners[i] =
          Position(joints[i % 2].place, cross.place + (i % 2 == 0 ? cross.skew : -cross.skew));
      block.core += corners[i] / 4;
    }
    constexpr std::array<std::array<int, 2>, Block::kSides> kEnds = {
        {{0, 2}, {1, 3}, {0, 1}, {2, 3}}};
    for (int i = 0; i < Block::kSides; ++i) {
      const Vec3 from = corners[kEnds[i][0]],
                 normal = Normalize(Cross(corners[kEnds[i][1]] - from, kUp));
      const float distance = Dot(normal, from - block.core);
      const float frost = i < 2 ? 1 : setting_.parameters.cross_joints();
      // Where frost leaves a cross joint shut, water collects in it.
      block.sides[i] = {distance < 0 ? -normal : normal, std::abs(distance),
                        frost * joints[i].frost, (3 - 2 * frost) * joints[i].seepage};
    }
    return block;
  }

  const Setting& setting_;
  const bool natural_;
  const float variation_;
  const Vec3 along_;
  const uint32_t seed_;
  const Mask closeness_;
};

}  // namespace

std::vector<Block> LayOutBlocks(const Setting& setting) { return JointSets(setting).Blocks(); }

}  // namespace lithogen::hoodoos
