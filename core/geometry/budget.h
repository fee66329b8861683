#pragma once

#include "core/base/lazy.h"
#include "core/geometry/mesh.h"
#include "core/geometry/simplifier.h"
#include "core/geometry/sparse_field.h"

namespace lithogen {

inline constexpr size_t kLeastTriangleBudget = 1000;

// `mesh`, the coloured surface of `field`, with at most `budget` triangles and still sound.
// Where its holes and crevices need more than that, the field is meshed again with larger voxels.
// With `care.apart`, none of its triangles cross.
Mesh MeetBudget(const Mesh& mesh, const Lazy<SparseField>& field, size_t budget,
                const Context& context, Care care = {});

// The same for a mesh that has no field, and may be open. It loses its UVs.
Mesh MeetBudgetWithoutField(const Mesh& mesh, size_t budget, const Context& context,
                            Care care = {});

// The details, simplified and the last left out, so that they take what `rock` leaves of the
// budget, or up to two fifths of it.
std::vector<Mesh> LightenDetails(const std::vector<Mesh>& details, const Mesh& rock, size_t budget,
                                 const Context& context);

// A rough surface of `field` in one colour, small enough for a preview.
Mesh SketchField(const SparseField& field, Vec3 color, const Context& context);

}  // namespace lithogen
