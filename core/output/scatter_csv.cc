#include "core/output/scatter_csv.h"

#include "core/output/numbers.h"
#include "core/output/records.h"

namespace lithogen {

std::string EncodeScatterCsv(const Scatter& scatter, const Context& context) {
  std::string out = "prototype,x,y,z,qx,qy,qz,qw,scale\n";
  AppendRecords(out, scatter.instances.size(), context, [&](size_t i, std::string& text) {
    const auto& [prototype, p, rotation, scale] = scatter.instances[i];
    const Vec3 q = rotation.imaginary;
    text += scatter.prototypes.parts[prototype].name;
    for (const float value : {p.x, p.y, p.z, q.x, q.y, q.z, rotation.real, scale})
      AppendNumber(text += ',', value);
    text += '\n';
  });
  return out;
}

}  // namespace lithogen
