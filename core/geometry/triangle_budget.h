#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/simplifier.h"
#include "core/geometry/sparse_sdf.h"

namespace lithogen {

inline constexpr size_t kMinTriangleBudget = 1000;

// Simplifies `mesh`, the isosurface of `sdf` moved by `shift`, to at most `budget` triangles, and
// keeps it a closed manifold. If its genus needs more, the SDF is meshed again with larger voxels.
Mesh ReduceToBudget(const Mesh& mesh, const LazySdf& sdf, Vec3 shift, size_t budget,
                    const Context& context, SimplifyOptions options = {});

// The same for a mesh that has no SDF, and may be open. Its UVs are dropped.
Mesh ReduceToBudgetWithoutSdf(const Mesh& mesh, size_t budget, const Context& context,
                              SimplifyOptions options = {});

// Simplifies the detail meshes, and drops the smallest, so that they take what `rock` leaves of the
// budget, or up to two fifths of it.
std::vector<Mesh> ReduceDetails(const std::vector<Mesh>& details, const Mesh& rock, size_t budget,
                                const Context& context);

// A coarse isosurface of `field` in one colour, small enough for a preview event.
Mesh PreviewMesh(const SparseSdf& field, Vec3 color, const Context& context);

}  // namespace lithogen
