#include "core/landscape/scatter.h"

#include <absl/strings/str_cat.h>

#include "core/base/containers.h"
#include "core/base/noise.h"
#include "core/geometry/decimate.h"
#include "core/landscape/prototypes.h"

namespace lithogen {
namespace {

enum class Kind : uint32_t { kTuft, kShrub, kConifer, kStone };

// One kind in one range of sizes. Each cell of a square grid holds one candidate.
struct SizeClass {
  Kind kind;
  float size;  // The usual one, in metres. They vary by a factor of 1.4 each way.
  float cell;
  uint32_t key;
};

constexpr std::array<SizeClass, 4> kPlants = {{{Kind::kTuft, 0.3F, 0.36F, 0},
                                               {Kind::kShrub, 1.15F, 1.9F, 1},
                                               {Kind::kConifer, 4.5F, 8, 2},
                                               {Kind::kConifer, 10, 6, 3}}};
constexpr uint32_t kVariants = 4, kStoneShapes = 5;
// The prototypes are the variants of the three plants, then conifers from afar, then the stones.
constexpr uint32_t kFirstFarConifer = 3 * kVariants, kFirstStone = 4 * kVariants;
constexpr float kSmallestStone = 0.012F;  // In metres.
constexpr float kStoneCell = 1.35F;       // In sizes.

// An instance is listed while it spans so many pixels, or so many radians from the scene.
constexpr float kMinPixels = 3.5F, kMinConiferPixels = 2.5F, kMinAngle = 0.016F;
constexpr float kFinestPixel = 4e-4F;  // In radians. It bounds the count for a long lens.

float SmallestListed(Kind kind, const Box& scene, const GroundSpacing& spacing, Vec3 p,
                     float reach) {
  const std::optional<Camera>& camera = spacing.camera();
  if (!camera) return kMinAngle * Larger(PlanDistance(scene, p) - reach, 0);
  return (kind == Kind::kConifer ? kMinConiferPixels : kMinPixels) *
         Larger(camera->pixel, kFinestPixel) * Larger(Length(p - camera->eye) - reach, 0);
}

// Plants stand in clumps, which merge as the vegetation thickens. From 0 to 1.
float Clumping(const SizeClass& layer, const GroundModel::Traits& traits, Vec3 p) {
  constexpr float kClumpCells = 7, kStandCells = 42;
  constexpr float kBetweenClumps = 0.04F;  // The density there, as a share of that within one.
  // In values of the noise: the edge of a clump, and how far full vegetation moves it out.
  constexpr float kClumpEdgeStart = 0.25F, kClumpEdgeEnd = 0.95F, kClumpGrowth = 1.2F;
  const Flora& flora = traits.flora;
  const float density = flora.vegetation * (layer.kind == Kind::kTuft    ? flora.tufts
                                            : layer.kind == Kind::kShrub ? flora.shrubs
                                                                         : flora.conifers);
  if (density == 0) return 0;
  // Young conifers keep to the stands of the old.
  const Vec3 q = p * Vec3{1, 0, 1} / kPlants[layer.kind == Kind::kConifer ? 3 : layer.key].cell;
  const uint32_t seed = traits.seed + 20 + static_cast<uint32_t>(layer.kind);
  const float clump = Noise(q / kClumpCells, seed) + Noise(q / kStandCells, ~seed);
  return std::sqrt(density) *
         Lerp(kBetweenClumps, 1.0F,
              SmoothStep(kClumpEdgeStart, kClumpEdgeEnd, clump + kClumpGrowth * density));
}

float Suitability(Kind kind, const GroundPoint& point, const Habitat& habitat) {
  // Each kind thins out from the first slope to the second. They are tangents.
  constexpr float kTuftFullSlope = 0.4F, kTuftMaxSlope = 0.9F;
  constexpr float kShrubFullSlope = 0.4F, kShrubMaxSlope = 1.05F;
  constexpr float kConiferFullSlope = 0.45F, kConiferMaxSlope = 1.05F;
  constexpr float kDryShrubShare = 0.55F, kWetShrubShare = 0.45F;  // Only the second need water.
  const float slope = Length(point.slope);
  switch (kind) {
    case Kind::kTuft:
      return habitat.soil * SmoothStep(kTuftMaxSlope, kTuftFullSlope, slope);
    case Kind::kShrub:
      return habitat.soil * SmoothStep(kShrubMaxSlope, kShrubFullSlope, slope) *
             (kDryShrubShare + kWetShrubShare * habitat.water);
    default:
      return habitat.soil * SmoothStep(kConiferMaxSlope, kConiferFullSlope, slope) * habitat.water;
  }
}

class Placer {
 public:
  Placer(const Landscape& landscape, const ScatterQuery& query)
      : landscape_(landscape), traits_(landscape.traits()), query_(query) {}

  std::optional<Instance> Place(const SizeClass& layer, Int3 cell) const {
    constexpr float kSizeSpread = 0.5F;  // In octaves, each way.
    Random random = Random(traits_.seed).Fork(layer.key).Fork(cell.x).Fork(cell.z);
    Vec3 p = (ToVec3(cell) + random.InBox({{}, {1, 0, 1}})) * layer.cell;
    p.y = random.Uniform(traits_.scene.low.y, traits_.scene.high.y);
    const float luck = random.Uniform();
    const bool is_stone = layer.kind == Kind::kStone;
    const float clumping = is_stone ? StoneTrains(layer, p) : Clumping(layer, traits_, p);
    if (luck >= clumping) return std::nullopt;
    // Many plants are young.
    constexpr float kMaxUngrown = 0.55F;  // A share of the full size.
    const float growth = is_stone ? 1 : 1 - kMaxUngrown * Square(random.Uniform());
    const float size = layer.size * growth * std::exp2(kSizeSpread * random.Signed());
    // Whether it is there must not depend on the query, so this reads the ground at its own size.
    const GroundPoint point = landscape_.At(p, Larger(layer.size / 2, kSmallestStone));
    if (point.position.y < traits_.scene.low.y && !traits_.is_outdoors) return std::nullopt;
    if (!IsListed(layer.kind, point.position, size)) return std::nullopt;
    const Habitat habitat = landscape_.model().HabitatAt(point);
    if (luck >= clumping * (is_stone ? StoneChance(size, point, habitat)
                                     : Suitability(layer.kind, point, habitat)))
      return std::nullopt;
    if (!is_stone && BlocksView(point.position, size)) return std::nullopt;
    Instance instance =
        is_stone ? Stone(size, point, habitat, random) : Plant(layer.kind, size, point, random);
    if (!traits_.is_outdoors) return instance;
    // It stands on the mesh, which lacks what is finer than its vertices.
    const float spacing = point.beyond > 0 || query_.spacing.camera()
                              ? query_.spacing.At(point.position)
                              : query_.mesh_spacing;
    if (point.beyond > 0 || spacing > point.spacing)
      instance.position.y += landscape_.At(p, spacing).position.y - point.position.y;
    return instance;
  }

 private:
  // Stones gather in trains and patches, and the small ones lie around the large.
  float StoneTrains(const SizeClass& layer, Vec3 p) const {
    constexpr float kBetweenPatches = 0.12F;  // The density there, as a share of that within one.
    constexpr float kPatchEdgeStart = -0.35F, kPatchEdgeEnd = 0.6F;  // In values of the noise.
    p.y = 0;
    const float patch = Noise(p / (5 * traits_.clasts.largest), traits_.seed + 30) +
                        Noise(p / (9 * layer.size), traits_.seed + layer.key);
    return Lerp(kBetweenPatches, 1.0F, SmoothStep(kPatchEdgeStart, kPatchEdgeEnd, patch));
  }

  // Each octave of sizes covers about the same share of the ground, as in broken rock.
  float StoneChance(float size, const GroundPoint& point, const Habitat& habitat) const {
    // Stones thin out between these sizes, in units of `largest`, and these slopes, as tangents.
    constexpr float kCommonSize = 0.15F, kAbsentSize = 1.3F;
    constexpr float kStableSlope = 0.7F, kMaxSlope = 1.1F;
    const float largest = habitat.coarseness * traits_.clasts.largest;
    return habitat.stones * SmoothStep(kAbsentSize * largest, kCommonSize * largest, size) *
           SmoothStep(kMaxSlope, kStableSlope, Length(point.slope));
  }

  bool IsListed(Kind kind, Vec3 p, float size) const {
    if (query_.window) return query_.window->Contains(p);
    return size >= SmallestListed(kind, traits_.scene, query_.spacing, p, 0);
  }

  bool BlocksView(Vec3 p, float size) const {
    constexpr float kMaxAngle = 0.14F;            // No plant looks taller from the eye, in radians.
    constexpr float kCorridor = 0.3F;             // Its half width, as a tangent.
    constexpr float kCorridorLength = 0.6F;       // A share of the way to the target.
    constexpr float kMaxAngleInCorridor = 0.04F;  // In radians.
    if (!query_.sightline) return false;
    const auto [eye, target] = *query_.sightline;
    const Vec3 offset = p + kUp * size - eye, way = Normalize(target - eye);
    const float ahead = Dot(offset, way);
    return size > kMaxAngle * Length(offset) ||
           (ahead > 0 && ahead < kCorridorLength * Length(target - eye) &&
            Length(offset - way * ahead) < kCorridor * ahead && size > kMaxAngleInCorridor * ahead);
  }

  Instance Stone(float size, const GroundPoint& point, const Habitat& habitat,
                 Random& random) const {
    constexpr float kTilt = 0.45F;
    constexpr float kToneSpread = 0.25F;  // A share of the rock's colour, each way.
    // Of its middle over the ground, in sizes.
    constexpr float kMinLift = -0.04F, kMaxLift = 0.12F;
    const std::vector<Vec3>& colors = traits_.clasts.colors;
    const Vec3 wanted = habitat.rock_color * (1 + kToneSpread * random.Signed());
    const auto color = static_cast<uint32_t>(
        std::ranges::min_element(colors, {}, [&](Vec3 c) { return LengthSquared(c - wanted); }) -
        colors.begin());
    const uint32_t prototype = kFirstStone + color * kStoneShapes + random.Below(kStoneShapes);
    const Vec3 up = Normalize(point.Normal() + random.InBall() * kTilt);
    const Rotation rotation = Rotation::Upright(up, random.Uniform(0, 2 * kPi));
    return {prototype, point.position + kUp * (size * random.Uniform(kMinLift, kMaxLift)), rotation,
            size};
  }

  Instance Plant(Kind kind, float size, const GroundPoint& point, Random& random) const {
    constexpr float kFarHeights = 8;  // In a file, a conifer this far from the scene is simple.
    constexpr float kMaxRandomLean = 0.09F;  // A tangent.
    const bool afar =
        kind == Kind::kConifer && !query_.spacing.camera() && point.beyond > kFarHeights * size;
    const uint32_t prototype = (afar ? kFirstFarConifer : static_cast<uint32_t>(kind) * kVariants) +
                               random.Below(kVariants);
    const float leans = kind == Kind::kConifer ? 0 : 0.5F;
    const Vec3 up = Normalize(kUp - point.slope * leans + random.InBall() * kMaxRandomLean);
    return {prototype, point.position, Rotation::Upright(up, random.Uniform(0, 2 * kPi)), size};
  }

  const Landscape& landscape_;
  const GroundModel::Traits& traits_;
  const ScatterQuery& query_;
};

// A square of a layer's cells, which is `side` of them wide.
struct Patch {
  Int3 corner;
  int side;
};

// Descends a quadtree to the patches that may hold a listed instance.
std::vector<Patch> FindPatches(const Landscape& landscape, const ScatterQuery& query,
                               const SizeClass& layer, int leaf_side) {
  constexpr int kRootSide = 1 << 24;
  constexpr float kMaxSize = 1.42F, kShadowReach = 3;  // In the layer's sizes.
  constexpr float kDiagonal = 1.42F;                   // Of a unit square, rounded up.
  constexpr float kFrustumMargin = 1.3F;               // In reaches of a patch.
  const GroundModel::Traits& traits = landscape.traits();
  const Box limit = query.window         ? query.window->Within(traits.scene)
                    : traits.is_outdoors ? traits.known.Grown(landscape.horizon())
                                         : traits.scene;
  const std::optional<Camera>& camera = query.spacing.camera();
  std::vector<Patch> found, open = {{{-kRootSide / 2, 0, -kRootSide / 2}, kRootSide}};
  while (!open.empty()) {
    const auto [corner, side] = open.back();
    open.pop_back();
    const float half = layer.cell * static_cast<float>(side) / 2;
    Vec3 middle = ToVec3(corner) * layer.cell + Vec3{half, 0, half};
    if (PlanDistance(limit, middle) > kDiagonal * half) continue;
    float reach = kDiagonal * half;
    if (camera && traits.is_outdoors) {
      middle = landscape.At(middle, half).position;
      reach = 2 * half + kShadowReach * layer.size;
      if (camera->OutsideFrustum(middle - camera->eye) > kFrustumMargin * reach) continue;
    } else if (camera) {
      middle.y = camera->eye.y;
    }
    if ((camera || !query.window) &&
        kMaxSize * layer.size <
            SmallestListed(layer.kind, traits.scene, query.spacing, middle, reach))
      continue;
    if (side <= leaf_side) {
      found.push_back({corner, side});
      continue;
    }
    for (int i = 0; i < 4; ++i)
      open.push_back({corner + Int3{i % 2 * side / 2, 0, i / 2 * side / 2}, side / 2});
  }
  return found;
}

std::vector<SizeClass> SizeClassesOf(const GroundModel::Traits& traits, const ScatterQuery& query) {
  constexpr float kSizesAcross = 260, kDetails = 3, kMinOctaves = 2.5F;
  std::vector<SizeClass> layers;
  for (const SizeClass& layer : kPlants) {
    if (Clumping(layer, traits, {}) > 0) layers.push_back(layer);
  }
  const float largest = traits.clasts.largest;
  const float region = PlanSize(query.window.value_or(traits.scene).Within(traits.scene));
  const float smallest = query.tile               ? query.tile->smallest
                         : query.spacing.camera() ? 0
                         : query.detail > 0
                             ? kDetails * query.detail
                             : Smaller(region / kSizesAcross, largest * std::exp2(-kMinOctaves));
  for (float size = largest; size > Larger(smallest, kSmallestStone); size /= 2) {
    const auto octave = static_cast<uint32_t>(std::lround(std::log2(largest / size)));
    layers.push_back({Kind::kStone, size, kStoneCell * size, 10 + octave});
  }
  std::erase_if(layers, [&](const SizeClass& layer) {
    return query.tile && (layer.size <= query.tile->smallest || layer.size > query.tile->largest);
  });
  return layers;
}

// A file has at most so many candidates of a layer in the scene. Beyond that, it takes one cell of
// each square of this side.
int Stride(const Box& region, const SizeClass& layer) {
  constexpr float kMaxCandidates = 160000;
  int stride = 1;
  while (region.Size().x * region.Size().z >
         kMaxCandidates * Square(layer.cell * static_cast<float>(stride)))
    stride *= 2;
  return stride;
}

// The prototype that stands for `index` in a tile, which has two variants of each.
uint32_t PrototypeInTile(uint32_t index) {
  return index >= kFirstStone ? index - (index - kFirstStone) % kStoneShapes / 2 * 2
                              : index - index % kVariants / 2 * 2;
}

Asset::Part Lightened(const Asset::Part& stone, bool is_distant, const Context& context) {
  constexpr size_t kNearTriangles = 120, kFarTriangles = 20;
  const auto mesh = std::make_shared<Mesh>(*stone.mesh);
  Decimate(*mesh, is_distant ? kFarTriangles : kNearTriangles, Decimation::kCareful);
  Compact(*mesh);
  return MakeShadedPart(stone.name, {}, mesh, context);
}

Asset::Part MakePrototype(const GroundModel::Traits& traits, uint32_t index,
                          const std::optional<ScatterQuery::Tile>& tile, const Context& context) {
  const bool afar = tile && tile->is_distant;
  constexpr std::array<const char*, 4> kNames = {"tuft_", "shrub_", "conifer_", "conifer_far_"};
  const uint32_t group = index / kVariants, variant = index % kVariants;
  Random random = Random(traits.seed).Fork(40).Fork(index < kFirstStone ? variant : index);
  if (index >= kFirstStone) {
    const uint32_t number = index - kFirstStone;
    Asset::Part stone =
        MakeStone(traits.clasts, traits.clasts.colors[number / kStoneShapes], random, context);
    stone.name = absl::StrCat("stone_", number);
    return tile ? Lightened(stone, afar, context) : stone;
  }
  // Some are drier, and some greener.
  constexpr Vec3 kTintSpread = {0.3F, 0.12F, 0.2F};  // Shares of the colour, each way.
  constexpr float kMiddleVariant = 1.5F;
  const Vec3 tint = Splat(1) + kTintSpread * (static_cast<float>(variant) / kMiddleVariant - 1);
  Asset::Part plant =
      group == 0 ? MakeTuft(traits.flora.grass_color * tint, random)
      : group == 1
          ? MakeShrub(afar, traits.flora.shrub_color * tint, random)
          : MakeConifer(afar || group == 3, static_cast<float>(variant) / (kVariants - 1), random);
  plant.name = absl::StrCat(kNames[group], variant);
  plant.primitives[0].material = 1;
  return plant;
}

// `smallest_listed` takes a Kind.
template <typename Smallest>
PlantCover CoverOf(const GroundModel& model, const GroundPoint& point,
                   const Smallest& smallest_listed) {
  // What a plant in every cell would hide of the ground, at a low angle, and the light that its own
  // shade leaves.
  constexpr std::array<float, kPlants.size()> kHidden = {0.5F, 0.7F, 0, 1.5F};
  constexpr float kSelfShade = 0.6F;
  // The cover fades in as the smallest listed plant grows between these, in the layer's sizes.
  constexpr float kUnlistedStart = 0.6F, kUnlistedEnd = 1.4F;
  constexpr float kMaxLayerCover = 0.92F;  // A share of the ground.
  const GroundModel::Traits& traits = model.traits();
  if (traits.flora.vegetation == 0) return {};
  const Habitat habitat = model.HabitatAt(point);
  const std::array<Vec3, 3> colors = {traits.flora.grass_color, traits.flora.shrub_color,
                                      kNeedleColor};
  Vec3 weighted;
  float bare = 1;
  for (const SizeClass& layer : kPlants) {
    const float unlisted = SmoothStep(kUnlistedStart * layer.size, kUnlistedEnd * layer.size,
                                      smallest_listed(layer.kind));
    if (unlisted * kHidden[layer.key] == 0) continue;
    const float share =
        Smaller(kHidden[layer.key] * unlisted * Clumping(layer, traits, point.position) *
                    Suitability(layer.kind, point, habitat),
                kMaxLayerCover);
    weighted = Lerp(weighted, colors[static_cast<uint32_t>(layer.kind)] * kSelfShade, share);
    bare *= 1 - share;
  }
  return {bare < 1 ? weighted / (1 - bare) : Vec3{}, 1 - bare};
}

}  // namespace

Scatter ListInstances(const Landscape& landscape, const ScatterQuery& query,
                      const Context& context) {
  constexpr int kPatchSide = 16;
  const GroundModel::Traits& traits = landscape.traits();
  landscape.model().Prepare(context);
  const Placer placer(landscape, query);
  Scatter scatter = {{{}, {{.name = "stone"}, {.name = "plant", .double_sided = true}}}, {}};
  for (const SizeClass& layer : SizeClassesOf(traits, query)) {
    const int stride =
        query.spacing.camera()
            ? 1
            : Stride(query.window.value_or(traits.scene).Within(traits.scene), layer);
    const std::vector<Patch> patches = FindPatches(landscape, query, layer, kPatchSide * stride);
    std::vector<std::vector<Instance>> found(patches.size());
    context.ParallelFor(patches.size(), 4, [&](size_t i) {
      for (int k = 0; k < kPatchSide * kPatchSide; ++k) {
        Int3 cell = patches[i].corner + Int3{k % kPatchSide * stride, 0, k / kPatchSide * stride};
        if (stride > 1) {
          Random random = Random(cell.x).Fork(cell.z);
          cell = cell + Floor(random.InBox({{}, ToVec3({stride, 0, stride})}));
        }
        if (const auto instance = placer.Place(layer, cell)) found[i].push_back(*instance);
      }
    });
    std::ranges::copy(Concatenate(found), std::back_inserter(scatter.instances));
  }
  for (Instance& instance : scatter.instances) {
    if (query.tile) instance.prototype = PrototypeInTile(instance.prototype);
  }
  std::ranges::stable_sort(scatter.instances, {}, &Instance::prototype);
  std::vector<uint32_t> used;
  for (Instance& instance : scatter.instances) {
    if (used.empty() || used.back() != instance.prototype) used.push_back(instance.prototype);
    instance.prototype = used.size() - 1;
  }
  scatter.prototypes.parts.resize(used.size());
  context.ParallelFor(used.size(), 1, [&](size_t i) {
    scatter.prototypes.parts[i] = MakePrototype(traits, used[i], query.tile, context);
  });
  return scatter;
}

PlantCover CoverOfUnlisted(const Landscape& landscape, const GroundPoint& point,
                           const GroundSpacing& spacing) {
  return CoverOf(landscape.model(), point, [&](Kind kind) {
    return SmallestListed(kind, landscape.traits().scene, spacing, point.position, 0);
  });
}

PlantCover CoverOfSmallPlants(const GroundModel& model, const GroundPoint& point, float smallest) {
  return CoverOf(model, point, [&](Kind) { return smallest; });
}

}  // namespace lithogen
