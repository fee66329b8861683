#include "core/columns/weathering.h"

#include <span>

#include "core/base/noise.h"

namespace lithogen::columns {
namespace {

constexpr float kOverrun = 0.6F;       // A column runs this many diameters past its line's ends.
constexpr float kSteep = 0.8F;         // The least upward part of a steep column's axis.
constexpr float kStraight = 0.994F;    // A segment bends by no more than this cosine: 6 degrees.
constexpr float kHangingShare = 0.5F;  // Of the holding limit, for rock with nothing under it.

constexpr float kHacklyLength = 1.3F;  // Of a segment in an entablature.
constexpr float kSwellWidth = 9;       // In diameters: cross-joints rise and fall over this.
constexpr float kSharedJoints =
    0.65F;  // The fraction of columns that part where their neighbours do.

// Cuts one line into segments.
class SegmentCutter {
 public:
  SegmentCutter(uint32_t id, const CentreLine& line, const Landform& land,
                const WeatheringField& field, const Config& config)
      : id_(id),
        line_(line),
        land_(land),
        field_(field),
        parameters_(config.parameters),
        random_(config.Stream(Config::kCuts).Fork(line.key)),
        own_(random_.Fork(0)),
        shared_(config.Stream(Config::kWeather).Fork(line.front)),
        hackly_(config.IsHackly(line.front)),
        benched_(KindOf(config) == v1::ColumnsParameters::LANDFORM_SHORE && !config.frame.carves()),
        floor_(config.box.low.y),
        pitch_(static_cast<float>(parameters_.segment_length()) * line.diameter *
               (hackly_ ? kHacklyLength : 1)),
        phase_(line.depth / pitch_ +
               Noise(line.nodes[0] / (kSwellWidth * line.diameter), Random(shared_).Seed())) {
    // Most columns end near the terrain; a few stand proud or are sunk.
    // The weights of the first and fifth powers of `stray`, and an entablature's share of the lift.
    constexpr float kLinearLift = 0.4F, kOutlierLift = 0.6F, kHacklyLift = 0.3F;
    const float stray = random_.Signed();
    lift_ = static_cast<float>(parameters_.step_height()) * line.diameter * stray *
            (kLinearLift + kOutlierLift * Square(stray * stray)) * (hackly_ ? kHacklyLift : 1);
    if (config.frame.carves()) lift_ = -std::abs(lift_);
  }

  std::vector<Segment> Run() && {
    const float first = -kOverrun * line_.diameter, last = line_.length() - first;
    const int steps = Floor((last - first) / line_.step()) + 1;
    float entry = first, before = first;
    for (int i = 1; i <= steps; ++i) {
      const float place = Lerp(first, last, static_cast<float>(i) / static_cast<float>(steps));
      const float was = Depth(before), is = Depth(place);
      const float crossing = Lerp(before, place, Saturate(was / (was - is)));
      if (was <= 0 && is > 0) entry = crossing;
      if (was > 0 && is <= 0) AddStretch(entry, crossing);
      if (is > 0 && i == steps) AddStretch(entry, last);
      before = place;
    }
    return std::move(segments_);
  }

 private:
  // The column keeps its own offset from the top of the terrain, and a smaller one from the walls.
  float Depth(float place) const {
    constexpr float kWallOffset = 0.1F;  // Of the lift.
    const Vec3 p = line_.At(place);
    return std::min(land_.Depth(p - kUp * lift_) + kWallOffset * lift_,
                    p.y - floor_ + line_.diameter);
  }

  Cut MakeCut(float place, bool open) {
    Cut cut = {place, line_.Tangent(place), open};
    if (!open) return cut;
    constexpr float kTilt = 0.07F;  // Cross-joints are a few degrees off square.
    constexpr float kMinCupScale = 0.5F, kMaxCupScale = 1.2F;  // Factors of `cup_depth`.
    cut.normal = Normalize(cut.normal + random_.InBall() * (hackly_ ? 2 * kTilt : kTilt));
    const float size = random_.Uniform(kMinCupScale, kMaxCupScale) * line_.diameter;
    cut.cup = static_cast<float>(parameters_.cup_depth()) * (random_.Chance(0.5F) ? size : -size);
    return cut;
  }

  Cut TerrainCut(float place) {
    constexpr float kLevelCutTilt = 0.05F;  // In radians, roughly.
    Cut cut = MakeCut(place, true);
    if (parameters_.level_cuts() && std::abs(cut.normal.y) > kSteep) {
      cut.normal = Normalize(kUp * cut.normal.y + random_.InBall() * kLevelCutTilt);
    }
    return cut;
  }

  // An isotherm passes all columns at once, so their cross-joints line up.
  float Joint(int number) const {
    // In pitches: the shift that all columns share, and each column's own.
    constexpr float kSharedJitter = 0.22F, kOwnJitter = 0.2F, kHacklyJitter = 0.27F;
    const float jitter = kSharedJitter * shared_.Fork(number).Signed() +
                         (hackly_ ? kHacklyJitter : kOwnJitter) * own_.Fork(number).Signed();
    return (static_cast<float>(number) + jitter - phase_) * pitch_;
  }
  int JointNear(float place) const { return Floor(place / pitch_ + phase_ + 0.5F); }

  void AddStretch(float from, float to) {
    constexpr float kMinStretch = 0.4F;   // In diameters.
    constexpr float kMinSegment = 0.35F;  // In pitches.
    // The sea plucks whole segments, and so leaves benches.
    if (benched_ && from > 0) from = Joint(JointNear(from));
    if (to - from < kMinStretch * line_.diameter) return;
    const size_t first = segments_.size();
    int number = JointNear(from);
    for (Cut cold = TerrainCut(from); cold.place < to; cold = segments_.back().warm) {
      while (Joint(number) < cold.place + kMinSegment * pitch_ && Joint(number - 1) < to) ++number;
      const float place = Joint(number);
      const float chance =
          static_cast<float>(parameters_.cross_joints()) + Square(field_.At(line_.At(place)));
      const bool open =
          (random_.Chance(kSharedJoints) ? shared_ : own_).Fork(number).Fork(0).Chance(chance);
      AddBent(cold, place + pitch_ / 2 > to ? TerrainCut(to) : MakeCut(place, open));
      ++number;
    }
    const std::span stretch = std::span(segments_).subspan(first);
    const bool rises = line_.At(to).y > line_.At(from).y;
    if (!rises) std::ranges::reverse(stretch);
    Collapse(stretch, rises);
    if (!rises) std::ranges::reverse(stretch);
  }

  void AddBent(const Cut& cold, const Cut& warm) {
    constexpr float kMinSplitLength = 1.2F;  // In diameters.
    const bool straight = Dot(line_.Tangent(cold.place), line_.Tangent(warm.place)) > kStraight;
    if (straight || warm.place - cold.place < kMinSplitLength * line_.diameter) {
      segments_.push_back({id_, cold, warm});
      return;
    }
    const Cut middle = MakeCut((cold.place + warm.place) / 2, false);
    AddBent(cold, middle);
    AddBent(middle, warm);
  }

  // From the foot up: each block between open cuts falls if its mean weathering is too high.
  void Collapse(std::span<Segment> upward, bool rises) const {
    const float foot = (rises ? upward[0].cold : upward[0].warm).place;
    const Vec3 base = line_.At(foot);
    bool supported = foot < 0 || foot > line_.length() || base.y < land_.ground.Sample(base);
    for (size_t begin = 0, end = 0; begin < upward.size(); begin = end) {
      float sum = 0, length = 0;
      do {
        sum += field_.At(line_.At(upward[end].Middle())) * upward[end].Length();
        length += upward[end++].Length();
      } while (end < upward.size() && !(rises ? upward[end].cold : upward[end].warm).open);
      const bool hangs = !supported && !hackly_ && !land_.has_body() &&
                         std::abs(upward[begin].cold.normal.y) > kSteep;
      supported = sum / length <= parameters_.holding_limit() * (hangs ? kHangingShare : 1);
      for (size_t i = begin; i < end; ++i) upward[i].collapsed = !supported;
    }
  }

  const uint32_t id_;
  const CentreLine& line_;
  const Landform& land_;
  const WeatheringField& field_;
  const v1::ColumnsParameters& parameters_;
  Random random_;
  const Random own_, shared_;  // The second serves all columns of this front.
  const bool hackly_, benched_;
  const float floor_;
  const float pitch_, phase_;  // Of the places where it can break.
  float lift_ = 0;
  std::vector<Segment> segments_;
};

}  // namespace

bool Segments::Stands(uint32_t line, float from, float to) const {
  const auto end = all.begin() + first_of_line[line + 1];
  auto at = std::partition_point(all.begin() + first_of_line[line], end,
                                 [&](const Segment& s) { return s.warm.place <= from; });
  for (; at != end && !at->collapsed && at->cold.place <= from; from = at++->warm.place) {
    if (at->warm.place >= to) return true;
  }
  return false;
}

WeatheringField::WeatheringField(const Landform& land, const Config& config)
    : land_(land),
      config_(config),
      toward_weather_(Compass(config.parameters.weathering_azimuth())),
      seed_(config.Stream(Config::kWeather).Seed()),
      mask_(config.frame.MaskOf("weathering")) {}

float WeatheringField::At(Vec3 p) const {
  constexpr float kPatchWidth = 5, kBrink = 7;  // In diameters.
  constexpr float kPatchContrast = 0.7F;        // A share of the mean weathering.
  const v1::ColumnsParameters& parameters = config_.parameters;
  const float d = config_.diameter;
  const float reach = static_cast<float>(parameters.weathering_depth()) * d;
  const float nearness = Saturate(1 - land_.Depth(p) / reach);
  if (nearness == 0 || p.y < land_.ground.Sample(p)) return 0;
  const float facing = Dot(land_.Outward(p, d), toward_weather_);
  const float patches = 1 + kPatchContrast * FractalNoise(p / (kPatchWidth * d), 3, seed_);
  // Along its brink, a wall is open from above too.
  const float brink = land_.has_body() ? 0
                                       : Saturate(1 - (land_.top.Sample(p) - p.y) / (kBrink * d)) *
                                             Saturate(1 - land_.Behind(p) / (2 * reach));
  constexpr float kNotchGain = 4.5F;  // At the foot, on the side toward the weather.
  const float windward =
      Saturate(0.5F + Dot(p, toward_weather_) / Dot(config_.box.Size(), Abs(toward_weather_)));
  const float low =
      land_.has_body() ? 1 - p.y / land_.height : 1 - (p.y - land_.foot.Sample(p)) / land_.height;
  const float notch = Lerp(1.0F, kNotchGain * windward * Square(Saturate(low)),
                           static_cast<float>(parameters.undercutting()));
  return notch *
         static_cast<float>(parameters.weathering() * (1 + parameters.weathering_bias() * facing)) *
         nearness * std::max(patches, 0.0F) * (1 + 0.5F * brink) * (2 * land_.exposure.Sample(p)) *
         mask_.At(p);
}

Segments Weather(const CentreLines& lines, const Landform& land, const Config& config,
                 const Context& context) {
  const WeatheringField field(land, config);
  std::vector<std::vector<Segment>> by_line(lines.lines.size());
  context.ParallelFor(by_line.size(), 16, [&](uint32_t id) {
    by_line[id] = SegmentCutter(id, lines.lines[id], land, field, config).Run();
  });
  Segments segments;
  for (const std::vector<Segment>& line : by_line) {
    segments.first_of_line.push_back(segments.all.size());
    segments.all.insert(segments.all.end(), line.begin(), line.end());
  }
  segments.first_of_line.push_back(segments.all.size());
  return segments;
}

}  // namespace lithogen::columns
