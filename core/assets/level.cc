#include "core/assets/level.h"

#include <absl/strings/str_cat.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "core/assets/engine_layout.h"
#include "core/assets/level_chunk.h"
#include "core/assets/level_seams.h"
#include "core/assets/level_terrain.h"
#include "core/bake/tiling.h"
#include "core/output/engines.h"
#include "core/output/glb.h"
#include "core/output/gltf_materials.h"
#include "core/output/material_files.h"
#include "core/output/png.h"
#include "core/output/rasters.h"
#include "core/output/scatter_csv.h"

namespace lithogen {
namespace {

using gltf::Json;
using gltf::List;

constexpr float kMinTexelsPerMetre = 256;
constexpr int kMaxTextureSide = 2048;

struct PlacedChunk {
  std::string name;
  Box square;
  std::unique_ptr<LevelChunk> chunk = nullptr;
};

// The level's zero is the middle of its floor, in whole metres.
Vec3 ZeroOf(const Scene& scene) {
  const Vec3 shift = scene.sampler->sampling().shift;
  const Box box = scene.sampler->region().box.Moved(shift);
  return ToVec3(Floor(Vec3{box.Center().x, box.low.y, box.Center().z} + Splat(0.5F))) - shift;
}

class LevelWriter {
 public:
  LevelWriter(const Scene& scene, const v1::OutputOptions& options, Context& context)
      : scene_(scene),
        options_(options),
        context_(context),
        zero_(ZeroOf(scene)),
        ground_(LevelHeights(scene, context)),
        materials_(scene.model->materials()),
        brightest_(materials_.materials.size()),
        files_(1) {}

  AssetFiles Write() && {
    json_ = {{"version", 1},
             {"origin", List(zero_ + scene_.sampler->sampling().shift, scene_.origin)}};
    if (scene_.sampler->needs_sdf()) SampleChunks();
    const GroundCoverMaps cover = PaintLevelGround(scene_, ground_, context_);
    WriteMaterials(cover);
    WriteTerrain(cover);
    json_["chunks"] = Json::array();
    for (PlacedChunk& placed : chunks_) WriteChunk(placed);
    WriteScatter();
    if (const std::optional<float> sea = scene_.landscape->traits().sea_level)
      json_["sea_level"] = *sea - zero_.y;
    files_[0] = {"level.json", json_.dump(1) + "\n"};
    return {std::move(files_),
            {{"chunk_count", static_cast<double>(chunks_.size())},
             {"texels_per_metre", json_["texels_per_metre"].get<double>()}}};
  }

 private:
  // The seams keep off the planes of the voxels, on which the middles of many triangles lie.
  void LayOutChunks() {
    constexpr float kSeamOffset = 0.3183F;  // In voxels.
    const Sampling& sampling = scene_.sampler->sampling();
    const Box box = scene_.sampler->region().box.Plan();
    const float side = options_.chunk_size() > 0 ? static_cast<float>(options_.chunk_size())
                                                 : DefaultChunkSize(sampling);
    const Int3 count = Int3{1, 0, 1} + Floor((box.Size() - Splat(sampling.voxel)) / side);
    const Vec3 first = box.low + Vec3{1, 0, 1} * (kSeamOffset * sampling.voxel);
    for (int i = 0; i < count.x * count.z; ++i) {
      const Int3 at = {i % count.x, 0, i / count.x};
      Box square = {first + ToVec3(at) * side, first + ToVec3(at + Int3{1, 0, 1}) * side};
      for (const int axis : {0, 2}) {
        if (at[axis] == 0) square.low[axis] -= sampling.voxel;
        if (at[axis] == count[axis] - 1) square.high[axis] = box.high[axis] + sampling.voxel;
      }
      chunks_.push_back({absl::StrCat("chunk_x", at.x, "_y", at.z), square});
    }
  }

  void SampleChunks() {
    LayOutChunks();
    const size_t budget = options_.max_triangles() != 0 ? options_.max_triangles() : SIZE_MAX;
    for (size_t first = 0; first < chunks_.size(); first += kChunksAtOnce) {
      context_.ParallelFor(std::min(kChunksAtOnce, chunks_.size() - first), 1, [&](size_t i) {
        Context quiet = Context::Within(context_);
        PlacedChunk& placed = chunks_[first + i];
        placed.chunk = std::make_unique<LevelChunk>(*scene_.sampler, ground_, placed.square, budget,
                                                    options_.lods(), quiet);
      });
      context_.Advance(static_cast<double>(first) / static_cast<double>(chunks_.size()));
    }
    std::erase_if(chunks_, [](const PlacedChunk& placed) { return placed.chunk->lods().empty(); });
    std::vector<LevelChunk*> all(chunks_.size());
    std::ranges::transform(chunks_, all.begin(),
                           [](PlacedChunk& placed) { return placed.chunk.get(); });
    CloseSeams(all, scene_.sampler->region().box.Plan(), scene_.sampler->sampling().voxel);
    for (const PlacedChunk& placed : chunks_) {
      const Mesh& mesh = placed.chunk->lods()[0];
      if (mesh.triangles.size() > budget) {
        throw EmptyRegion(
            absl::StrCat("output_options.max_triangles: ", budget, " is too few for ", placed.name,
                         ", whose seams and holes need ", mesh.triangles.size(),
                         "; raise it, or use a smaller chunk_size or a larger voxel_size"));
      }
      for (size_t v = 0; v < mesh.positions.size(); ++v) {
        const MaterialBinding& binding = materials_.bindings[mesh.bindings[v]];
        for (const uint32_t i : {binding.wall, binding.cap})
          brightest_[i] = Max(brightest_[i].value_or(Vec3{}), mesh.colors[v]);
      }
    }
  }

  // The rock's materials get enough texels. One that would need too many repeats sooner instead.
  int SideOf(uint32_t index) {
    Material& material = materials_.materials[index];
    if (options_.texture_size() != 0) return static_cast<int>(options_.texture_size());
    if (!brightest_[index]) return material.side;
    material.size = std::min(material.size, kMaxTextureSide / kMinTexelsPerMetre);
    return std::max(
        material.side,
        static_cast<int>(std::bit_ceil(static_cast<unsigned>(kMinTexelsPerMetre * material.size))));
  }

  void WriteMaterials(const GroundCoverMaps& cover) {
    shared_.resize(materials_.materials.size());
    descriptions_.resize(shared_.size());
    json_["materials"] = Json::array();
    float of_rock = kInfinity, of_all = kInfinity;
    for (uint32_t i = 0; i < shared_.size(); ++i) {
      const auto layer = std::ranges::find(cover.layers, i, &GroundCoverMaps::Layer::material);
      if (!brightest_[i] && layer == cover.layers.end()) continue;
      const int side = SideOf(i);
      PbrMaterial& material = shared_[i] = TiledMaterial(
          MaterialSampler(materials_, [&](const Material&) { return side; }), i, 0, context_);
      CompleteMaps(material, context_);
      std::ranges::move(EncodeMaps({&material, 1}, context_), std::back_inserter(files_));
      const Vec3 gain = material.gain.value_or(Splat(1));
      material.peak = PeakOf(brightest_[i].value_or(Vec3{}), gain);
      descriptions_[i] = DescribeMaterial(material, layer != cover.layers.end()
                                                        ? Min(layer->mean_color * gain, Splat(1))
                                                        : material.peak);
      descriptions_[i]["gain"] = List(gain);
      json_["materials"].push_back(descriptions_[i]);
      material.has_map_files = true;
      material.maps = nullptr;
      material.texture = std::nullopt;
      float& least = brightest_[i] ? of_rock : of_all;
      least = std::min(least, static_cast<float>(side) / material.repeat);
    }
    json_["texels_per_metre"] = std::round(chunks_.empty() ? of_all : of_rock);
  }

  void WriteTerrain(const GroundCoverMaps& cover) {
    Heightfield heights = ground_;
    for (float& height : heights.values) height -= zero_.y;
    Json& terrain = json_["terrain"];
    Maps maps;
    maps.rasters["height"] = [&] { return heights; };
    for (const auto& [key, name] :
         {std::pair("heights", "height.png"), {"r16", "height.r16"}, {"raw", "height.raw"}}) {
      files_.push_back(std::move(EncodeRaster(maps, name, 0, context_)[0]));
      terrain[key] = files_.back().name.insert(0, "terrain_");
    }
    terrain["position"] = List((ground_.Position(0, 0) - zero_) * Vec3{1, 0, 1});
    for (const auto& [name, figures] : EngineScales(heights, 0)) {
      for (const auto& [key, value] : std::get<Table>(figures))
        (name == "heightmap" ? terrain : terrain[name])[key] =
            value == std::floor(value) ? Json(static_cast<int64_t>(value)) : Json(value);
    }
    const auto add = [&](const std::string& name, const Image& image) {
      return files_.emplace_back(OutputFile{"terrain_" + name + ".png", EncodePng(image, context_)})
          .name;
    };
    terrain["color"] = add("color", cover.color);
    if (!cover.masks.bytes.empty()) terrain["masks"] = add("masks", cover.masks);
    for (const GroundCoverMaps::Layer& layer : cover.layers) {
      terrain["layers"].push_back(descriptions_[layer.material]);
      terrain["layers"].back()["weights"] =
          add(materials_.materials[layer.material].name + "_weights", layer.weights);
    }
  }

  // It frees the chunk's meshes.
  void WriteChunk(PlacedChunk& placed) {
    const LevelChunk chunk = std::move(*placed.chunk);
    // A power of two of a metre, so that neighbours add up to the same seam.
    constexpr float kPivotStep = 0.25F;
    const Vec3 middle = {placed.square.Center().x, Bounds(chunk.lods()[0]).low.y,
                         placed.square.Center().z};
    const Vec3 pivot = ToVec3(Floor(middle / kPivotStep)) * kPivotStep;
    std::vector<Asset> lods(chunk.lods().size());
    context_.ParallelFor(lods.size(), 1, [&](size_t i) {
      Asset::Part part = chunk.Shaded(i, placed.name, pivot, context_);
      AddTiledUvs(materials_, part, context_);
      part.pivot = {};
      Append({{part}, shared_}, lods[i]);
    });
    Mesh shape = chunk.collision();
    for (Vec3& p : shape.positions) p += -pivot;
    const Asset collision = CollisionAsset(placed.name, {}, std::move(shape), context_);
    lods[0] = LayOutForEngine(options_.engine(), lods, collision, context_);
    const auto add = [&](const std::string& suffix, const Asset& asset) {
      return files_
          .emplace_back(OutputFile{placed.name + suffix + ".glb", EncodeEngineGlb(asset, context_)})
          .name;
    };
    Json json = {{"name", placed.name}, {"position", List(pivot - zero_)}};
    for (size_t i = 0; i < lods.size(); ++i) {
      json["lods"].push_back(add(i == 0 ? "" : absl::StrCat("_lod", i), lods[i]));
      json["triangles"].push_back(chunk.lods()[i].triangles.size());
    }
    json["collision"] = add("_collision", collision);
    json_["chunks"].push_back(std::move(json));
  }

  void WriteScatter() {
    const Landscape& landscape = *scene_.landscape;
    const Sampling& sampling = scene_.sampler->sampling();
    Scatter scatter = ListInstances(landscape,
                                    {.spacing = GroundSpacing(landscape, sampling.size.scale),
                                     .window = scene_.sampler->region().box,
                                     .detail = sampling.size.detail,
                                     .mesh_spacing = ground_.spacing},
                                    context_);
    for (Instance& instance : scatter.instances) instance.position += -zero_;
    files_.push_back({"scatter.csv", EncodeScatterCsv(scatter, context_)});
    files_.push_back({"prototypes.glb", EncodeEngineGlb(scatter.prototypes, context_)});
    json_["scatter"] = {{"points", "scatter.csv"}, {"prototypes", "prototypes.glb"}};
  }

  const Scene& scene_;
  const v1::OutputOptions& options_;
  Context& context_;
  const Vec3 zero_;  // In the model's frame.
  const Heightfield ground_;
  MaterialSet materials_;
  std::vector<PlacedChunk> chunks_;
  // By material: its brightest vertex if the rock has it, and the material as the files share it.
  std::vector<std::optional<Vec3>> brightest_;
  std::vector<PbrMaterial> shared_;
  std::vector<Json> descriptions_;
  Json json_;
  std::vector<OutputFile> files_;
};

}  // namespace

AssetFiles MakeLevel(const Scene& scene, const v1::OutputOptions& options, Context& context) {
  return LevelWriter(scene, options, context).Write();
}

}  // namespace lithogen
