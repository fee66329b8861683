#include "core/cracks/growth.h"

#include "core/cracks/deposit.h"
#include "core/cracks/half_edge_graph.h"
#include "core/cracks/nucleation.h"

namespace lithogen::cracks {
namespace {

constexpr float kStepsPerCell = 5.2F;
constexpr size_t kMaxPreviewSegments = 24000;  // This many segments make a GLB of about 1.7 MiB.
constexpr double kNodesPerCell = 30;           // An upper bound, for reserving memory.

// Returns the fraction of the buds that are Y-shaped.
double YFraction(const Parameters& p) { return p.impact_rays() > 0 ? 0 : 1 - p.stickiness(); }

// Returns the measured number of cells for each of the paper's regions. It is under 1 because some
// buds find no room, and a free tip closes no cell.
double Yield(const Parameters& p) {
  // The yield with only Y buds and with only T buds, and the exponent of the curve between them.
  constexpr float kExponent = 1.3F;
  constexpr double kYBudYield = 0.185, kTBudYield = 0.88;
  return Lerp(kYBudYield, kTBudYield, std::pow(static_cast<float>(1 - YFraction(p)), kExponent));
}

Mesh PreviewMesh(const Network& network) {
  constexpr float kLineGrey = 0.05F;  // In linear RGB.
  Mesh mesh;
  for (uint32_t i = 0; i < network.segments.size(); ++i) {
    mesh.positions.insert(
        mesh.positions.end(),
        {network.segments[i].start, network.segments[i].start + network.segments[i].span});
    mesh.lines.push_back({2 * i, 2 * i + 1});
  }
  mesh.colors.assign(mesh.positions.size(), Splat(kLineGrey));
  return mesh;
}

// The inputs of one run of the paper's model.
struct GrowthRun {
  std::shared_ptr<const Substrate> substrate;
  const Parameters& parameters;
  uint64_t seed;
  double cells;  // The target number of cells, which sets the length of a step.
  // The paper's count of regions after the last level, if the whole layer were as thin as its
  // thinnest part.
  double regions;
};

// Advances the tips for one level, among regions that are `region` wide.
void RunTips(Tips& tips, const Parameters& p, float region, const Network& network,
             const Context& context) {
  // The scale of the length at a stickiness of 0, and what a stickiness of 1 adds to it.
  constexpr double kLengthScale = 0.62, kStickyLengthGain = 0.8;
  // The length is the paper's r / (2 - stickiness), scaled to reproduce the paper's fraction of
  // free tips.
  const auto steps =
      static_cast<float>(region / (2 - p.stickiness()) *
                         (kLengthScale + kStickyLengthGain * Square(p.stickiness()))) /
      network.step;
  for (int i = 0; static_cast<float>(i) < steps && !tips.empty(); ++i) {
    tips.Advance(region, i == 0 ? 1 : Saturate(steps - static_cast<float>(i)), context);
    if (network.impact) tips.SpendDrive();
  }
}

Network GrowNetwork(const GrowthRun& run, const std::vector<Mask>& masks, Context& context) {
  const Parameters& p = run.parameters;
  const float area = run.substrate->area();
  const auto cell = static_cast<float>(std::sqrt(area / run.cells));
  Network network(run.substrate, std::min(cell / kStepsPerCell, std::sqrt(area) / 30));
  network.nodes.reserve(static_cast<size_t>(kNodesPerCell * run.cells));
  network.segments.reserve(network.nodes.capacity());
  const Deposit deposit(network.substrate, cell, p.unevenness(), run.seed);
  Random random = Random(run.seed).Fork(0);
  Tips tips(network, p, Random(run.seed).Fork(1));
  const Box& box = network.substrate.box();
  if (p.impact_rays() > 0)
    network.impact =
        network.substrate.Nearest(box.low + FromMessage(p.impact_point()) * box.Size());

  const double last = run.regions;
  const int levels = std::max(
      static_cast<int>(std::ceil(std::log(last) / std::log(RegionMultiplier(p)) - 1e-6)), 1);
  double regions = 1;
  for (int level = 0; level < levels; ++level) {
    const double wanted = last / std::pow(RegionMultiplier(p), levels - 1 - level);
    const auto buds =
        static_cast<size_t>(std::max(std::round((wanted - regions) / (1 + YFraction(p) / 2)), 1.0));
    const auto region = static_cast<float>(std::sqrt(area / regions));
    // A region splits until it is too narrow for its thickness.
    const auto probability = [&](Vec3 at) {
      auto open =
          static_cast<float>((last * deposit.CellDensity(at) - regions) / (wanted - regions));
      open = level == 0 ? 1 : Saturate(open);
      for (const Mask& mask : masks) open *= mask.At(at);
      return open;
    };
    Nucleator nucleator(network, tips, p, level, std::sqrt(area / static_cast<float>(buds)));
    if (level == 0 && network.impact) {
      nucleator.AddImpactRays(*network.impact, p.impact_rays(), random);
      regions = p.impact_rays();
    } else if (wanted > regions) {
      nucleator.Place(buds, YFraction(p), probability, random.Fork(level), context);
      regions = wanted;
    }
    RunTips(tips, p, region, network, context);
    context.Advance(wanted / last);
    network.SortSegments(context);
    if (network.segments.size() <= kMaxPreviewSegments && level + 8 >= levels)
      context.Preview([&] { return PreviewMesh(network); });
  }
  network.SortNodes(context);
  return network;
}

// Runs a trial, and returns the number of cells that it makes divided by its target.
double CellCountRatio(const GrowthRun& trial, const Context& job) {
  Context quiet = Context::Within(job);
  return static_cast<double>(CountCells(GrowNetwork(trial, {}, quiet), job)) / trial.cells;
}

// Returns the count of regions that gives the target number of cells. No formula holds for all
// forces and shapes, so trial runs find it. For many cells, smaller trials give the ratio.
double CalibrateRegions(GrowthRun trial, const Context& context) {
  // The most cells in a trial. Such a count varies by a few percent from run to run.
  constexpr double kMaxCellsInTrial = 2000;
  constexpr double kTolerance = 0.08;
  // The budget of cells for all trials. Small counts are noisier, and so get more trials.
  constexpr double kTrialBudget = 12000;
  constexpr int kMaxTrials = 60;
  // The greatest factor between an estimate and the first guess. It bounds the memory.
  constexpr double kMaxFactor = 8;
  constexpr double kMinRegions = 1.1;  // With only one region, no crack would start.
  const Parameters& p = trial.parameters;
  const double cells = trial.cells;
  const double guess = std::max(1 / Yield(p), 2 / cells) * Deposit::MaxThickness(p.unevenness());
  // These are in regions per cell.
  double next = guess, best = guess;
  const auto attempt = [&] {
    trial.regions = std::max(next * trial.cells, kMinRegions);
    const double ratio = CellCountRatio(trial, context);
    next = std::clamp(next / std::clamp(ratio, 0.5, 2.0), guess / kMaxFactor, guess * kMaxFactor);
    return std::abs(ratio - 1);
  };
  trial.cells = std::min(cells, kMaxCellsInTrial);
  Random random(trial.seed);
  double min_error = kInfinity;
  for (int i = 0; i < kMaxTrials && i * trial.cells < kTrialBudget && min_error > kTolerance; ++i) {
    const double error = attempt();
    if (error < min_error) best = cells > trial.cells ? next : trial.regions / cells;
    min_error = std::min(min_error, error);
    // Without this jitter, the search could cycle through the same few values.
    next *= 1 + random.Signed() / std::sqrt(4 * trial.cells);
  }
  // An impact or a mesh has a length scale of its own, so the ratio changes with the number of
  // cells, and larger trials refine it.
  if (p.impact_rays() == 0 && trial.substrate->is_flat()) return best * cells;
  next = best;
  for (const double fraction : {1 / 128.0, 1 / 32.0, 1 / 8.0, 1 / 2.0}) {
    trial.cells = fraction * cells;
    if (trial.cells > kMaxCellsInTrial) attempt();
  }
  return next * cells;
}

}  // namespace

// A Y bud adds one and a half regions, and a T bud one.
double RegionMultiplier(const Parameters& p) { return 1 + p.buds() * (1 + YFraction(p) / 2); }

double FinalCells(const Parameters& p) {
  return p.cells() > 0 ? p.cells()
                       : std::ceil(std::pow(RegionMultiplier(p), p.levels()) * Yield(p));
}

float CellWidth(const Parameters& parameters, float area) {
  return static_cast<float>(std::sqrt(area / FinalCells(parameters)));
}

Network GrowCracks(Substrate substrate, const Parameters& p, const std::vector<Mask>& masks,
                   uint64_t seed, Context& context) {
  GrowthRun run = {std::make_shared<const Substrate>(std::move(substrate)), p, seed, FinalCells(p),
                   std::pow(RegionMultiplier(p), p.levels())};
  if (p.cells() > 0) run.regions = CalibrateRegions(run, context);
  return GrowNetwork(run, masks, context);
}

}  // namespace lithogen::cracks
