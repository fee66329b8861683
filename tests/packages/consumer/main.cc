// Makes one rock in this process, and the same on the server that is named on the command line.
#include <lithogen/client.h>
#include <lithogen/core.h>
#include <lithogen/v1/columns.pb.h>

#include <iostream>

int main(int argc, char** argv) {
  lithogen::v1::GenerateColumnsRequest request;
  request.set_preset("rosette");
  request.mutable_output_options()->set_draft(true);
  request.add_outputs("mesh.glb");

  const auto here = lithogen::Generate(request);
  lithogen::client::Client client(argc > 1 ? argv[1] : "127.0.0.1:50051");
  const auto there = client.GenerateInto("out", request);
  if (!here.ok() || !there.ok()) {
    std::cerr << here.status() << "\n" << there.status() << "\n";
    return 1;
  }
  std::cout << here->files.at("mesh.glb").size() << " bytes\n";
  return here->report.artifacts(0).sha256() == there->artifacts(0).sha256() ? 0 : 1;
}
