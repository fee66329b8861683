#include "client/decode/fbx_reader.h"

#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>

#include "client/decode/tokenizer.h"

namespace lithogen::decode {
namespace {

void AddNode(const aiScene& scene, const aiNode& node, const aiMatrix4x4& transform,
             const std::string& path, TriangleSoup& soup) {
  soup.BeginPart(path);
  const bool mirrored = transform.Determinant() < 0;  // Mirroring reverses the winding order.
  for (unsigned i = 0; i < node.mNumMeshes; ++i) {
    const aiMesh& part = *scene.mMeshes[node.mMeshes[i]];
    if (const std::string note = "its blend shapes were left out";
        part.mNumAnimMeshes > 0 && std::ranges::count(soup.notes, note) == 0)
      soup.notes.push_back(note);
    const size_t first = soup.points.size();
    for (unsigned v = 0; v < part.mNumVertices; ++v) {
      const aiVector3D p = transform * part.mVertices[v];
      soup.points.push_back({p.x, p.y, p.z});
    }
    for (unsigned f = 0; f < part.mNumFaces; ++f) {
      if (part.mFaces[f].mNumIndices != 3) continue;
      for (const int corner : {0, mirrored ? 2 : 1, mirrored ? 1 : 2}) {
        const unsigned v = part.mFaces[f].mIndices[corner];
        soup.indices.push_back(first + v);
        if (part.HasTextureCoords(0))
          soup.uvs.push_back({part.mTextureCoords[0][v].x, 1 - part.mTextureCoords[0][v].y});
      }
    }
  }
  for (unsigned i = 0; i < node.mNumChildren; ++i) {
    const aiNode& child = *node.mChildren[i];
    AddNode(scene, child, transform * child.mTransformation,
            absl::StrCat(path, path.empty() ? "" : "/", child.mName.C_Str()), soup);
  }
}

// Converts the file's unit and axes. This replaces the root node's transform, which only some
// versions of Assimp set to the same matrix.
aiMatrix4x4 ToMetres(const aiScene& scene) {
  const auto setting = [&](const std::string& name, auto value) {
    if (scene.mMetaData != nullptr) scene.mMetaData->Get(name, value);
    return value;
  };
  const auto centimetres =
      static_cast<float>(setting("UnitScaleFactor", double{setting("UnitScaleFactor", 1.0F)}));
  aiMatrix4x4 matrix(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1);
  const std::array<std::string, 3> axes = {"CoordAxis", "UpAxis", "FrontAxis"};
  for (int32_t row = 0; row < 3; ++row) {
    matrix[row][static_cast<uint32_t>(setting(axes[row], row)) % 3] =
        centimetres / 100 * (setting(axes[row] + "Sign", int32_t{1}) < 0 ? -1.0F : 1.0F);
  }
  return matrix;
}

}  // namespace

absl::StatusOr<TriangleSoup> ReadFbx(const std::string& bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::string plain,
                            bytes.starts_with("Kaydara") ? bytes : NormalizeText(bytes));
  Assimp::Importer importer;
  const aiScene* scene = importer.ReadFileFromMemory(
      plain.data(), plain.size(), aiProcess_ValidateDataStructure | aiProcess_Triangulate, "fbx");
  if (scene == nullptr || scene->mRootNode == nullptr)
    return Invalid("not a valid FBX file of 2011 or later: ", importer.GetErrorString());
  TriangleSoup soup;
  AddNode(*scene, *scene->mRootNode, ToMetres(*scene), "", soup);
  return soup;
}

}  // namespace lithogen::decode
