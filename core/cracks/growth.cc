#include "core/cracks/growth.h"

#include "core/cracks/buds.h"
#include "core/cracks/deposit.h"
#include "core/cracks/topology.h"

namespace lithogen::cracks {
namespace {

constexpr float kStepsPerCell = 5.2F;
constexpr size_t kMostSketched = 24000;  // Segments: about 1.7 MiB as a GLB.
constexpr double kNodesPerCell = 30;     // At the most.

// The share of the buds that are Y-shaped.
double YShare(const Parameters& p) { return p.impact_rays() > 0 ? 0 : 1 - p.stickiness(); }

// Cells for each region, as measured: some buds find no room, and a free tip closes no cell.
double Yield(const Parameters& p) {
  return Lerp(0.185, 0.88, std::pow(static_cast<float>(1 - YShare(p)), 1.3F));
}

Mesh Sketch(const Network& network) {
  Mesh mesh;
  for (uint32_t i = 0; i < network.segments.size(); ++i) {
    mesh.positions.insert(
        mesh.positions.end(),
        {network.segments[i].start, network.segments[i].start + network.segments[i].span});
    mesh.lines.push_back({2 * i, 2 * i + 1});
  }
  mesh.colors.assign(mesh.positions.size(), Splat(0.05F));
  return mesh;
}

// One run of the paper's model.
struct Drying {
  std::shared_ptr<const Substrate> substrate;
  const Parameters& parameters;
  uint64_t seed;
  double cells;    // What it should come to. They set the length of a step.
  double regions;  // The paper's count after the last level, if all were as thin as the thinnest.
};

// Lets the tips run for a level, among regions `region` wide.
void RunTips(Tips& tips, const Parameters& p, float region, const Network& network,
             const Context& context) {
  // The paper's length, r / (2 - stickiness), scaled so that its share of free tips comes out.
  const auto steps =
      static_cast<float>(region / (2 - p.stickiness()) * (0.62 + 0.8 * Square(p.stickiness()))) /
      network.step;
  for (int i = 0; static_cast<float>(i) < steps && !tips.empty(); ++i) {
    tips.Advance(region, i == 0 ? 1 : Saturate(steps - static_cast<float>(i)), context);
    if (network.blow) tips.SpendDrive();
  }
}

Network Dry(const Drying& drying, const std::vector<Mask>& masks, Context& context) {
  const Parameters& p = drying.parameters;
  const float area = drying.substrate->area();
  const auto cell = static_cast<float>(std::sqrt(area / drying.cells));
  Network network(drying.substrate, std::min(cell / kStepsPerCell, std::sqrt(area) / 30));
  network.nodes.reserve(static_cast<size_t>(kNodesPerCell * drying.cells));
  const Deposit deposit(network.substrate, cell, p.unevenness(), drying.seed);
  Random random = Random(drying.seed).Fork(0);
  Tips tips(network, p, Random(drying.seed).Fork(1));
  const Box& box = network.substrate.box();
  if (p.impact_rays() > 0)
    network.blow = network.substrate.Nearest(box.low + FromMessage(p.impact_point()) * box.Size());

  const double last = drying.regions;
  const int levels =
      std::max(static_cast<int>(std::ceil(std::log(last) / std::log(Multiplier(p)) - 1e-6)), 1);
  double regions = 1;
  for (int level = 0; level < levels; ++level) {
    const double wanted = last / std::pow(Multiplier(p), levels - 1 - level);
    const auto buds =
        static_cast<size_t>(std::max(std::round((wanted - regions) / (1 + YShare(p) / 2)), 1.0));
    const auto region = static_cast<float>(std::sqrt(area / regions));
    // A region splits until it is too narrow for its thickness.
    const auto chance = [&](Vec3 at) {
      auto open = static_cast<float>((last * deposit.Crowding(at) - regions) / (wanted - regions));
      open = level == 0 ? 1 : Saturate(open);
      for (const Mask& mask : masks) open *= mask.At(at);
      return open;
    };
    Budder budder(network, tips, p, level, std::sqrt(area / static_cast<float>(buds)));
    if (level == 0 && network.blow) {
      budder.Strike(*network.blow, p.impact_rays(), random);
      regions = p.impact_rays();
    } else if (wanted > regions) {
      budder.Place(buds, YShare(p), chance, random.Fork(level), context);
      regions = wanted;
    }
    RunTips(tips, p, region, network, context);
    context.Advance(wanted / last);
    network.SortSegments(context);
    if (network.segments.size() <= kMostSketched && level + 8 >= levels)
      context.Preview([&] { return Sketch(network); });
  }
  network.SortNodes(context);
  return network;
}

// The cells that a drying comes to, over those that it should.
double Outcome(const Drying& trial, const Context& job) {
  Context quiet = Context::Within(job);
  return static_cast<double>(CountCells(Dry(trial, {}, quiet), job)) / trial.cells;
}

// How far the layer must dry to come to its cells, as a count of regions. No formula holds for all
// forces and shapes, so trials find it. For many cells, trials with fewer give the proportion.
double RegionsFor(Drying trial, const Context& context) {
  constexpr double kMostTried = 2000;  // Cells: chance moves such a count by a few hundredths.
  constexpr double kNearEnough = 0.08;
  constexpr double kTrialCells = 12000;  // In all trials, as chance moves a small count the more.
  constexpr int kMostTrials = 60;
  constexpr double kFurthest = 8;  // From the first guess, as a factor. It bounds the memory.
  const Parameters& p = trial.parameters;
  const double cells = trial.cells;
  const double guess = std::max(1 / Yield(p), 2 / cells) * Deposit::Thickest(p.unevenness());
  // These are regions for each cell.
  double next = guess, best = guess;
  const auto attempt = [&] {
    trial.regions = std::max(next * trial.cells, 1.1);
    const double outcome = Outcome(trial, context);
    next = std::clamp(next / std::clamp(outcome, 0.5, 2.0), guess / kFurthest, guess * kFurthest);
    return std::abs(outcome - 1);
  };
  trial.cells = std::min(cells, kMostTried);
  Random random(trial.seed);
  double least_miss = kInfinity;
  for (int i = 0; i < kMostTrials && i * trial.cells < kTrialCells && least_miss > kNearEnough;
       ++i) {
    const double miss = attempt();
    if (miss < least_miss) best = cells > trial.cells ? next : trial.regions / cells;
    least_miss = std::min(least_miss, miss);
    next *= 1 + random.Signed() / std::sqrt(4 * trial.cells);  // Or the same few could come round.
  }
  // A blow or a mesh has a scale of its own, so there the proportion changes on the way up.
  if (p.impact_rays() == 0 && trial.substrate->is_flat()) return best * cells;
  next = best;
  for (const double share : {1 / 128.0, 1 / 32.0, 1 / 8.0, 1 / 2.0}) {
    trial.cells = share * cells;
    if (trial.cells > kMostTried) attempt();
  }
  return next * cells;
}

}  // namespace

// A Y bud adds one and a half regions, and a T bud one.
double Multiplier(const Parameters& p) { return 1 + p.buds() * (1 + YShare(p) / 2); }

double FinalCells(const Parameters& p) {
  return p.cells() > 0 ? p.cells() : std::ceil(std::pow(Multiplier(p), p.levels()) * Yield(p));
}

float CellWidth(const Parameters& parameters, float area) {
  return static_cast<float>(std::sqrt(area / FinalCells(parameters)));
}

Network Grow(Substrate substrate, const Parameters& p, const std::vector<Mask>& masks,
             uint64_t seed, Context& context) {
  Drying drying = {std::make_shared<const Substrate>(std::move(substrate)), p, seed, FinalCells(p),
                   std::pow(Multiplier(p), p.levels())};
  if (p.cells() > 0) drying.regions = RegionsFor(drying, context);
  return Dry(drying, masks, context);
}

}  // namespace lithogen::cracks
