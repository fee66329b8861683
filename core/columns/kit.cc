#include "core/columns/kit.h"

#include "core/columns/model.h"
#include "core/columns/rock_sdf.h"
#include "core/scene/kit_items.h"

namespace lithogen::columns {
namespace {

// An upright column's highest standing point.
struct ColumnTop {
  uint32_t line;
  Vec3 top;
};

// Some of a list of stones, and the box that cuts them.
struct StoneGroup {
  size_t first, end;
  Box box;
};

// Those that stand over the ground, the highest first.
std::vector<ColumnTop> FindColumnTops(const Outcrop& outcrop) {
  constexpr float kMinUpright = 0.8F;  // A cosine.
  std::vector<ColumnTop> tops;
  for (const Segment& segment : outcrop.segments.all) {
    const CentreLine& line = outcrop.lines.lines[segment.line];
    if (segment.collapsed || outcrop.config.IsHackly(line.front) ||
        std::abs(line.Tangent(segment.Middle()).y) < kMinUpright)
      continue;
    const Vec3 cold = line.At(segment.cold.place), warm = line.At(segment.warm.place),
               top = cold.y > warm.y ? cold : warm;
    if (tops.empty() || tops.back().line != segment.line) tops.push_back({segment.line, top});
    if (top.y > tops.back().top.y) tops.back().top = top;
  }
  std::erase_if(tops, [&](const ColumnTop& own) {
    return own.top.y < outcrop.land.ground.Sample(own.top) ||
           PlanDistance(outcrop.config.box, own.top) > 0;
  });
  std::ranges::stable_sort(tops, std::greater(), [](const ColumnTop& own) { return own.top.y; });
  return tops;
}

// The columns within an ellipse around one. They are cut off some way under their lowest top.
StoneGroup AddModule(const Outcrop& outcrop, const std::vector<ColumnTop>& tops, Vec3 middle,
                     Random random, std::vector<Stone>& stones) {
  // In diameters.
  constexpr float kMinWidth = 0.9F, kMaxWidth = 1.9F, kMinFoot = 0.6F, kMaxFoot = 5,
                  kMaxHeight = 12;
  constexpr float kMaxStretch = 2.2F;
  const float d = outcrop.config.diameter, width = d * random.Uniform(kMinWidth, kMaxWidth);
  const float length = width * Lerp(1.0F, kMaxStretch, Square(random.Uniform()));
  const Vec3 along = Compass(random.Uniform(0, 180));
  std::vector<uint32_t> lines;
  Box box;
  for (const auto& [line, top] : tops) {
    if (std::hypot(Dot(top - middle, along) / length, Cross(top - middle, along).y / width) > 1)
      continue;
    lines.push_back(line);
    box.Add(top);
  }
  const float floor = std::max({box.low.y - d * Lerp(kMinFoot, kMaxFoot, Square(random.Uniform())),
                                box.high.y - kMaxHeight * d, outcrop.config.box.low.y});
  StoneGroup group = {stones.size(), 0, {}};
  for (const uint32_t line : lines) {
    for (uint32_t i = outcrop.segments.first_of_line[line];
         i < outcrop.segments.first_of_line[line + 1]; ++i) {
      if (outcrop.segments.all[i].collapsed) continue;
      Stone stone = ShapeStone(outcrop.segments.all[i], outcrop.segments, outcrop.lines,
                               outcrop.land, outcrop.config);
      if (stone.shape.empty() || stone.shape.Bounds().high.y < floor) continue;
      stone.state = Stone::State::kExposed;
      for (const Vec3 corner : stone.shape.corners()) group.box.Add(corner);
      stones.push_back(std::move(stone));
    }
  }
  group.end = stones.size();
  group.box = group.box.Grown(d / 4);
  group.box.low.y = floor;
  return group;
}

// Segments lie on their sides, as they come to rest.
std::vector<StoneGroup> AddBoulders(const Outcrop& outcrop, int count, std::vector<Stone>& stones) {
  std::vector<const Stone*> loose;
  for (const Stone& stone : outcrop.stones) {
    if (stone.state != Stone::State::kBuried && !stone.hackly) loose.push_back(&stone);
  }
  // The highest third, which the sea has not stained.
  std::ranges::stable_sort(loose, std::greater(),
                           [](const Stone* stone) { return stone->shape.Center().y; });
  loose.resize((loose.size() + 2) / 3);
  std::ranges::stable_sort(loose, std::greater(),
                           [](const Stone* stone) { return stone->segment.Length(); });
  std::vector<StoneGroup> groups;
  for (const size_t i : SpreadIndices(loose.size(), count)) {
    Stone& stone = stones.emplace_back(*loose[i]);
    stone.state = Stone::State::kFallen;
    const auto faces = stone.shape.faces();
    const Vec3 down = std::ranges::max_element(faces, {},
                                               [](const Polyhedron::Face&face) {
                                                 return face.tag >= 0 ? face.corners.size() : 0;
                                               })
                          ->plane.normal,
               aside = Perpendicular(down);
    stone.shape.Move({aside, -down, Cross(aside, -down)}, {Vec3{1, 0, 0}, kUp, {0, 0, 1}}, {});
    groups.push_back({stones.size() - 1, stones.size(),
                      stone.shape.Bounds().Grown(outcrop.config.diameter / 4)});
  }
  return groups;
}

}  // namespace

Kit MakeKit(const std::shared_ptr<const Outcrop>& outcrop, const v1::ColumnsParameters& colored,
            int count) {
  constexpr float kFinestVoxel = 1.0F / 48, kCoarsestVoxel = 1.0F / 14;  // In diameters.
  const auto stones = std::make_shared<std::vector<Stone>>();
  const std::vector<ColumnTop> tops = FindColumnTops(*outcrop);
  std::vector<StoneGroup> modules;
  for (const size_t i : SpreadIndices(tops.size(), count)) {
    modules.push_back(AddModule(*outcrop, tops, tops[i].top,
                                outcrop->config.Stream(Config::kShapes).Fork(modules.size()),
                                *stones));
  }
  const std::vector<StoneGroup> boulders = AddBoulders(*outcrop, count, *stones);
  const auto model = std::make_shared<const Model>(outcrop, colored, stones);
  const std::shared_ptr<const MaterialSet> materials(model, &model->materials());
  const auto items = [&](const char* kind, const std::vector<StoneGroup>& groups,
                         RockModel::Keep keep) {
    std::vector<Kit::Item> list;
    for (const StoneGroup& group : groups) {
      RockModel::Traits traits = model->traits();
      traits.bounds = group.box;
      traits.keep = keep;
      const float d = outcrop->config.diameter;
      list.push_back(ItemOf(kind,
                            {traits,
                             [=](SparseSdf& sdf, Context& context) {
                               return FillStonesSdf(*outcrop, *stones, group.first, group.end, sdf,
                                                    context);
                             },
                             [=](const SurfacePoint& point) { return model->SampleSurface(point); },
                             {kFinestVoxel * d, kCoarsestVoxel * d}},
                            materials));
    }
    return list;
  };
  return {*materials, Interleave({items("module", modules, RockModel::Keep::kOnFloor),
                                  items("boulder", boulders, RockModel::Keep::kLargest)},
                                 {0, 0, 1, 0}, count)};
}

}  // namespace lithogen::columns
