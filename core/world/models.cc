#include "core/world/models.h"

#include <bit>
#include "core/columns/columns.h"
#include "core/hoodoos/hoodoos.h"

namespace lithogen::world {
namespace {

constexpr int kSpanSteps = 8;

Box SquareAround(Vec3 p, float side) {
  const Vec3 low = ToVec3(Floor(p / side)) * Vec3{side, 0, side};
  return {low, low + Vec3{side, 0, side}};
}

// Calls `visit` at a grid of points over the plan of `box`. Returns how far any point is from them.
template <typename Visit>
float SamplePlan(const Box& box, const Visit& visit) {
  for (int i = 0; i < (kSpanSteps + 1) * (kSpanSteps + 1); ++i)
    visit(box.Plan().low +
          box.Plan().Size() * ToVec3({i % (kSpanSteps + 1), 0, i / (kSpanSteps + 1)}) / kSpanSteps);
  return Length(box.Plan().Size()) / kSpanSteps / 2;
}

// A window whose rasters are all zero.
WorldWindow BlankWindow(const Ground& ground, const Box& square, float margin, float spacing) {
  const Heightfield zeros(square.Grown(margin).Snapped(spacing), spacing);
  return {.box = square,
          .top = zeros,
          .floor = zeros,
          .inland = zeros,
          .age = zeros,
          .runoff = zeros,
          .strata = ground.rock().strata};
}

template <typename Visit>
void ForEachNode(const Heightfield& grid, const Context& context, const Visit& visit) {
  context.ParallelFor(grid.values.size(), 1024, [&](size_t node) {
    visit(node, grid.Position(static_cast<int>(node % grid.columns),
                              static_cast<int>(node / grid.columns)));
  });
}

void FitHeights(WorldWindow& window) {
  constexpr float kMargin = 6;  // In metres.
  window.box.low.y = std::ranges::min(window.floor.values) - kMargin;
  window.box.high.y = std::ranges::max(window.top.values) + kMargin;
}

// The area in square metres over which rock shows.
double RockArea(const WorldWindow& window) {
  double nodes = 0;
  for (size_t i = 0; i < window.top.values.size(); ++i)
    nodes += window.top.values[i] > window.floor.values[i] && window.inland.values[i] >= 0 ? 1 : 0;
  return nodes * Square(window.top.spacing);
}

}  // namespace

std::optional<std::pair<float, float>> SpanOfHoodoos(const Ground& ground, const Box& box) {
  constexpr float kThinnest = 0.5F, kMargin = 1.5F;  // In metres.
  const Heightfield& rims = ground.land().rims;
  const Int3 first = rims.Node(box.low), last = rims.Node(box.high + Splat(rims.spacing));
  float deepest = 0;
  for (int row = first.z; row <= last.z; ++row) {
    for (int column = first.x; column <= last.x; ++column)
      deepest = Larger(deepest, rims.At(column, row));
  }
  if (deepest <= Ground::kLeastRim) return std::nullopt;
  // Where the samples are further apart than the grid's nodes, they may miss a patch.
  const bool is_sparse = PlanSize(box) > kSpanSteps * rims.spacing / 2;
  float low = kInfinity, high = -kInfinity;
  const float reach = SamplePlan(box, [&](Vec3 p) {
    const Ground::Dissection rock = ground.DissectionAt(p, 1);
    if (!is_sparse && rock.top - rock.floor < kThinnest) return;
    low = std::min(low, is_sparse ? rock.floor - Ground::kHoodooHeight : rock.floor);
    high = std::max(
        high,
        rock.top + (is_sparse && ground.land().has_raised_hoodoos ? Ground::kHoodooHeight : 0));
  });
  if (low > high) return std::nullopt;
  return std::pair(low - kMargin - 2 * reach, high + kMargin + 2 * reach);
}

std::optional<std::pair<float, float>> SpanOfColumns(const Ground& ground, const Box& box) {
  constexpr float kMargin = 1.2F;     // In metres.
  constexpr float kEdgeSlope = 1.6F;  // Of the distance into the lava, at most.
  const float reach = kEdgeSlope * Length(box.Plan().Size()) / kSpanSteps / 2;
  if (std::abs(ground.land().lava.Sample(box.Center())) >
      PlanSize(box) + 2 * Ground::kColumnsReach + ground.land().lava.spacing)
    return std::nullopt;
  float low = kInfinity, high = -kInfinity;
  SamplePlan(box, [&](Vec3 p) {
    const Ground::Flow flow = ground.FlowAt(p);
    if (flow.inland < -kFallenReach - reach || flow.inland > flow.band + reach) return;
    const float floor = ground.Height(p, 1), top = ground.ColumnTop(p, 1);
    low = std::min(
        {low, floor, flow.inland < flow.band - reach ? top - flow.rise : floor - flow.rise});
    high = std::max({high, floor, flow.inland > -reach - 1 ? top : floor});
  });
  if (low > high) return std::nullopt;
  return std::pair(low - kMargin - reach, high + kMargin + reach);
}

template <typename T>
std::shared_ptr<const T> Models::GetOrCreate(
    const std::string& name, const Context& context,
    const std::function<LruCache::Sized<const T>(Context&)>& make) const {
  // A model may refer to its world, so it keeps it alive.
  return cache_.GetOrCreate<T>(id_ + " " + name, context, [&](Context& job) {
    LruCache::Sized<const T> made = make(job);
    const auto both =
        std::make_shared<std::pair<std::shared_ptr<const World>, std::shared_ptr<const T>>>(
            world_, made.value);
    return LruCache::Sized<const T>{{both, made.value.get()}, made.bytes};
  });
}

std::shared_ptr<const Models::Outcrop> Models::Hoodoos(Vec3 p, bool is_distant,
                                                       const Context& context) const {
  constexpr float kSpacing = 1.25F;  // In metres. It is the same for both, so their blocks are.
  // Measured, for each square metre of the window and of its rock.
  const double plan_bytes = is_distant ? 45 : 260, rock_bytes = is_distant ? 140 : 500;
  const Box square = SquareAround(p, is_distant ? kDistantSquare : kNearSquare);
  const auto make = [&](Context& job) {
    const Ground& ground = world_->ground;
    const Rock& rock = ground.rock();
    const auto window = std::make_shared<WorldWindow>(
        BlankWindow(ground, square, hoodoos::WindowMargin(rock.hoodoos), kSpacing));
    window->is_distant = is_distant;
    ForEachNode(window->top, job, [&](size_t node, Vec3 at) {
      // Away from the rock, nothing of the window shows.
      const Ground::Dissection here =
          ground.DissectionAt(at, ground.land().rims.Sample(at) > 0 ? kSpacing : kDistantSquare);
      window->top.values[node] = here.top;
      window->floor.values[node] = here.floor;
      window->age.values[node] = here.age;
      window->runoff.values[node] = here.runoff;
    });
    FitHeights(*window);
    const double bytes =
        plan_bytes * Square(kSpacing) * static_cast<double>(window->top.values.size()) +
        rock_bytes * RockArea(*window);
    return LruCache::Sized<const Outcrop>{
        std::make_shared<const Outcrop>(
            Outcrop{window, hoodoos::CarveWindow(rock.hoodoos, rock.seed, window, job)}),
        static_cast<size_t>(bytes)};
  };
  return GetOrCreate<Outcrop>(
      absl::StrCat("hoodoos ", square.low.x, " ", square.low.z, " ", square.Size().x), context,
      make);
}

std::shared_ptr<const Models::Outcrop> Models::Columns(Vec3 p, const Context& context) const {
  constexpr float kSpacing = 0.5F;  // In metres.
  constexpr double kPlanBytes = 4e6,
                   kRockBytes = 30000;  // Measured; the second for a square metre.
  const Box square = SquareAround(p, kNearSquare);
  const auto make = [&](Context& job) {
    const Ground& ground = world_->ground;
    const Rock& rock = ground.rock();
    const auto window = std::make_shared<WorldWindow>(
        BlankWindow(ground, square, columns::WindowMargin(rock.columns), kSpacing));
    ForEachNode(window->top, job, [&](size_t node, Vec3 at) {
      window->top.values[node] = ground.ColumnTop(at, kSpacing);
      window->floor.values[node] = ground.Height(at, kSpacing);
      window->inland.values[node] = ground.FlowAt(at).inland;
    });
    FitHeights(*window);
    return LruCache::Sized<const Outcrop>{
        std::make_shared<const Outcrop>(
            Outcrop{window, columns::CarveWindow(rock.columns, rock.seed, window, job)}),
        static_cast<size_t>(kPlanBytes + kRockBytes * RockArea(*window))};
  };
  return GetOrCreate<Outcrop>(absl::StrCat("columns ", square.low.x, " ", square.low.z), context,
                              make);
}

std::shared_ptr<const CaveModel> Models::CaveOf(int index, bool has_inside,
                                                const Context& context) const {
  constexpr size_t kCragBytes = 100'000, kInsideBytes = 60'000'000;
  return GetOrCreate<CaveModel>(
      absl::StrCat(has_inside ? "cave " : "crag ", index), context, [&](Context& job) {
        return LruCache::Sized<const CaveModel>{
            std::make_shared<const CaveModel>(world_->caves[index], world_->ground,
                                              world_->CoverOf(kAllMeshed), has_inside, job),
            has_inside ? kInsideBytes : kCragBytes};
      });
}

std::shared_ptr<const CrackedMud> Models::Mud(const Context& context) const {
  constexpr size_t kBytes = 12'000'000;
  return GetOrCreate<CrackedMud>("mud", context, [&](Context& job) {
    return LruCache::Sized<const CrackedMud>{
        std::make_shared<const CrackedMud>(world_->ground.rock().seed, CrackedMud::kTileSide, job),
        kBytes};
  });
}

MaterialSet Models::Cached(MaterialSet materials, const std::string& owner) const {
  constexpr int kUsualSide = 1024;
  constexpr float kFinestTexel = 0.007F;  // In metres. Only a large material has more texels.
  for (Material& material : materials.materials) {
    material.side = std::min(
        material.side, std::max(kUsualSide, static_cast<int>(std::bit_floor(static_cast<unsigned>(
                                                material.size / kFinestTexel)))));
    material.make = [self = *this, name = absl::StrCat(owner, " ", material.name),
                     make = material.make,
                     full = material.side](int wanted, const Context& context) {
      // Tiles have all footprints, so a material is painted at every other size only.
      int side = full;
      while (side >= 4 * wanted) side /= 4;
      return *self.GetOrCreate<MipTexture>(
          absl::StrCat(name, " ", side), context, [&](Context& job) {
            const auto texture = std::make_shared<const MipTexture>(make(side, job));
            return LruCache::Sized<const MipTexture>{texture, texture->bytes()};
          });
    };
  }
  return materials;
}

}  // namespace lithogen::world
