#include <absl/strings/escaping.h>
#include <absl/strings/match.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "client/cli/connection.h"
#include "client/cli/describe.h"
#include "client/cli/generate.h"
#include "client/cli/jobs.h"
#include "client/cli/uploads.h"
#include "client/cli/worlds.h"
#include "core/job/registry.h"
#include "core/schema/program_folder.h"

namespace lithogen::cli {
namespace {

constexpr int kFailed = 1, kBadInput = 2, kInterrupted = 130;
constexpr const char* kDefaultServer = "127.0.0.1:50051";

constexpr const char* kExamples = R"(Examples:
  lithogen generate columns -o out --for film
  lithogen generate hoodoos -o asset --for game --set max_triangles=30000
  lithogen generate columns -o out --preset tower --seed 7 --set maturity=0.9
  lithogen generate columns -o out --outputs mesh.obj,pieces.glb --set max_triangles=200000
  lithogen generate columns -o again --request out/report.json
  lithogen generate speleothems -o kit --preset stalactite --seeds 1..100
  lithogen generate fan --server 127.0.0.1:50051 --detach
  lithogen jobs fetch JOB_ID -o out

Exit status: 0 done, 1 failed, 2 bad input, 130 interrupted.)";

std::string PhenomenonNames() {
  std::string names;
  for (const Phenomenon& phenomenon : Generators())
    names += (names.empty() ? "" : " | ") + phenomenon.name;
  return names;
}

void DeclareFileOptions(CLI::App& command, v1::FileOptions& options) {
  using Options = v1::FileOptions;
  using Numbers = std::vector<double>;
  const auto add = [&]<typename T>(const std::string& flag, const std::string& type,
                                   const std::string& help,
                                   const std::function<void(const T&)>& set) {
    return command.add_option_function<T>(flag, set, help)
        ->type_name(type)
        ->group("Units and layout, for an input file that does not record them")
        ->allow_extra_args(false);
  };
  const auto number = [&](void (Options::*set)(double)) {
    return std::function([&options, set](const double& value) { (options.*set)(value); });
  };
  const auto text = [](std::string* field) {
    return std::function([field](const std::string& value) { *field = absl::CEscape(value); });
  };
  const auto list = [](auto* field) {
    return std::function(
        [field](const Numbers& values) { field->Assign(values.begin(), values.end()); });
  };
  add("--cell-size", "METRES", "Terrain: the width of a cell", number(&Options::set_cell_size))
      ->check(CLI::PositiveNumber);
  add("--height-range", "LOW,HIGH", "Terrain: the metres for which black and white stand",
      list(options.mutable_height_range()))
      ->delimiter(',');
  add("--height-unit", "METRES", "Terrain: the length of its heights' unit; negative for depths",
      number(&Options::set_height_unit));
  add("--crop", "WEST,SOUTH,EAST,NORTH", "Terrain: the part to read, in the file's coordinates",
      list(options.mutable_crop()))
      ->delimiter(',');
  add("--encoding", "NAME",
      "Terrain: gray, terrarium or mapbox; for a raw file r8, r16, r16be, r32 or r32be",
      text(options.mutable_encoding()));
  add("--raw-size", "COLUMNSxROWS", "Terrain: the size of a raw file that is not square",
      list(options.mutable_raw_size()))
      ->delimiter('x')
      ->check(CLI::Range(1, 1 << 20).description(""));
  add("--channel", "NAME", "Terrain: red, green, blue or alpha, if only that holds the heights",
      text(options.mutable_channel()));
  add("--scale", "METRES", "Mesh: the length of its unit; default 1", number(&Options::set_scale))
      ->check(CLI::PositiveNumber);
  add("--up", "AXIS", "Mesh: y or z, whichever points up; default y", text(options.mutable_up()));
}

CLI::App* DeclareGenerate(CLI::App& app, GenerateFlags& flags, int& threads) {
  CLI::App* command = app.add_subcommand("generate", "Grow a landform and write its files");
  command->add_option("phenomenon", flags.phenomenon, PhenomenonNames())->required();
  command->add_option("-o,--out", flags.folder, "Folder for the files")->type_name("DIR");
  command->add_flag("--detach", flags.detach,
                    "With --server: print the job's id, and leave it running");
  command->add_option("--preset", flags.preset, "Starting values; see `lithogen presets`")
      ->type_name("NAME");
  command
      ->add_option("--for", flags.purpose,
                   "Picks the files and options: film, game, web, print, level, kit or material")
      ->type_name("PURPOSE");
  command->add_option("--seed", flags.seed, "Another seed gives another rock of the same kind")
      ->type_name("N");
  command
      ->add_option("--seeds", flags.seeds,
                   "Make a batch, into DIR/seed-N; finished seeds are skipped")
      ->type_name("1..100")
      ->excludes("--seed");
  command->add_option("--parallel", flags.parallel, "How many jobs of a batch run at once")
      ->check(CLI::Range(1, 256))
      ->needs("--seeds")
      ->capture_default_str();
  command
      ->add_option("--request", flags.request_file,
                   "A JSON request, or a report.json; flags override it")
      ->type_name("FILE");
  command
      ->add_option("--set", flags.settings, "A parameter or output option; see `lithogen describe`")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  command->add_option("--outputs", flags.outputs, "The files to make; see `lithogen describe`")
      ->type_name("FILE,FILE")
      ->delimiter(',')
      ->allow_extra_args(false);
  command->add_option("--threads", threads, "Threads, without --server; default: one for each core")
      ->check(CLI::Range(0, 1024));
  command->add_option("--surface", flags.surface_files, "Your own mesh: OBJ, PLY, STL, FBX or glTF")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      ->add_option("--terrain", flags.terrain_files,
                   "Your own terrain: GeoTIFF, PNG, or another grid; repeat it for tiles")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      ->add_option("--weathering-map", flags.weathering_files,
                   "Columns: a heightmap that is high where they should weather most")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      ->add_option("--site", flags.site,
                   "Grow on the terrain at true scale, this far east and south of its middle")
      ->type_name("X,Z");
  command
      ->add_option("--mask", flags.masks,
                   "An image or polygons: where `rock` grows, or a factor of a parameter")
      ->type_name("NAME=FILE")
      ->allow_extra_args(false);
  command->add_option("--palette", flags.palette_file, "Take the rock's colours from a photograph")
      ->type_name("PHOTO");
  DeclareFileOptions(*command, flags.file_options);
  return command;
}

void DeclareServer(CLI::App& command, ConnectionFlags& flags) {
  const auto add = [&](const std::string& name, std::string& value, const char* variable,
                       const char* type, const std::string& help) {
    return command.add_option(name, value, help)
        ->envname(variable)
        ->type_name(type)
        ->group("Server");
  };
  add("--server", flags.server, "LITHOGEN_SERVER", "HOST:PORT", "The server to call");
  add("--api-key", flags.api_key, "LITHOGEN_API_KEY", "KEY",
      "Your API key; use the variable to keep it out of the process list");
  command.add_flag("--tls", flags.tls, "Use TLS, and trust the system's authorities")
      ->group("Server");
  add("--tls-ca", flags.tls_ca, "LITHOGEN_CLIENT_TLS_CA", "FILE",
      "Use TLS, and trust this PEM authority");
  CLI::Option* certificate = add("--tls-cert", flags.tls_cert, "LITHOGEN_CLIENT_TLS_CERT", "FILE",
                                 "Your PEM certificate, for mutual TLS");
  certificate->needs(
      add("--tls-key", flags.tls_key, "LITHOGEN_CLIENT_TLS_KEY", "FILE", "Its PEM key")
          ->needs(certificate));
}

CLI::App* DeclareJobs(CLI::App& app, JobsFlags& flags, ConnectionFlags& connection) {
  CLI::App* jobs = app.add_subcommand(
      "jobs", "Work with the jobs on a server; default: " + std::string(kDefaultServer));
  jobs->require_subcommand(1)->fallthrough();
  DeclareServer(*jobs, connection);
  const auto action = [&](const std::string& name, const std::string& help) {
    CLI::App* command =
        jobs->add_subcommand(name, help)->callback([&flags, name] { flags.action = name; });
    if (name != "list")
      command->add_option("job_id", flags.job_ids)
          ->required()
          ->expected(1, name == "fetch" ? 1 : -1);
    return command;
  };
  action("list", "List your jobs, the newest first")
      ->add_option("--state", flags.state, "Only those in this state")
      ->check(CLI::IsMember({"queued", "running", "succeeded", "failed", "cancelled"}));
  action("show", "Print a job as JSON");
  action("watch", "Follow a job to its end");
  action("cancel", "Stop a job");
  action("fetch", "Wait for a job, and write its files")
      ->add_option("-o,--out", flags.folder, "Folder for the files")
      ->type_name("DIR")
      ->required();
  action("delete", "Stop a job, and delete it with its files");
  return jobs;
}

// Adds the list and delete subcommands for a resource that a server stores. If `to_delete` is empty
// after parsing, the command was list.
CLI::App* DeclareListAndDelete(CLI::App* command, std::vector<std::string>& to_delete,
                               ConnectionFlags& connection) {
  command->require_subcommand(1)->fallthrough();
  DeclareServer(*command, connection);
  command->add_subcommand("list", "List them, the newest first");
  command->add_subcommand("delete", "Delete them from the server")
      ->add_option("name", to_delete, "As `list` prints it")
      ->required();
  return command;
}

void DeclareTiles(CLI::App& command, ExportFlags& flags) {
  CLI::Option* tiles =
      command
          .add_option("--tiles", flags.error, "Also write DIR/tiles, down to this geometric error")
          ->type_name("METRES")
          ->check(CLI::PositiveNumber)
          ->group("A world's tiles");
  command.add_option("--tiles-within", flags.region, "Refine them only within this circle")
      ->type_name("X,Z,RADIUS")
      ->delimiter(',')
      ->expected(3)
      ->needs(tiles)
      ->group("A world's tiles");
  command
      .add_flag("--tiles-estimate", flags.estimate, "Print their number and size, and write none")
      ->needs(tiles)
      ->group("A world's tiles");
}

int ReportStatus(const absl::Status& status, const std::string& server) {
  if (status.ok()) return 0;
  std::cerr << "lithogen: ";
  // A cancellation from the server has a message that starts with "the job". Any other comes from
  // Ctrl-C or SIGTERM.
  if (absl::IsCancelled(status) && !absl::StartsWith(status.message(), "the job")) {
    std::cerr << "interrupted\n";
    return kInterrupted;
  }
  if (absl::IsUnavailable(status)) std::cerr << "server " << server << " is unavailable: ";
  std::cerr << status.message();
  if (absl::IsUnauthenticated(status)) std::cerr << " (set LITHOGEN_API_KEY)";
  if (absl::StrContains(status.message(), "Socket closed"))
    std::cerr << " (if it uses TLS, give --tls or --tls-ca)";
  std::cerr << "\n";
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) ? kBadInput : kFailed;
}

CLI::App* DeclareConvert(CLI::App& app, std::vector<std::string>& files, v1::FileOptions& options,
                         std::string& over, std::string& converted) {
  CLI::App* convert =
      app.add_subcommand("convert", "Convert a mesh, terrain or mask to a .binpb input file");
  convert->add_option("file", files, "A mesh, a mask, or a terrain and its adjacent tiles")
      ->type_name("FILE")
      ->required();
  convert->add_option("-o,--out", converted, "The file to write")
      ->type_name("FILE.binpb")
      ->required();
  convert->add_flag_callback(
      "--mask", [&] { options.set_mask(true); }, "Read it as a mask");
  convert->add_flag_callback(
      "--palette", [&] { options.set_palette(true); }, "Read the rock's colours from it");
  convert->add_option("--over", over, "The converted terrain on which that mask is placed")
      ->type_name("FILE.binpb")
      ->needs("--mask");
  DeclareFileOptions(*convert, options);
  return convert;
}

int Main(int argc, char** argv) {
  CLI::App app("Grows geology from the processes that make it.", "lithogen");
  app.set_version_flag("--version", Version());

  GenerateFlags flags;
  JobsFlags jobs_flags;
  ConnectionFlags connection_flags;
  std::string phenomenon, preset, over, converted;
  std::vector<std::string> files, to_delete;
  CLI::App* generate = DeclareGenerate(app, flags, connection_flags.threads);
  CLI::App* jobs = DeclareJobs(app, jobs_flags, connection_flags);
  CLI::App* uploads = DeclareListAndDelete(
      app.add_subcommand("uploads", "Work with your meshes and terrain on a server"), to_delete,
      connection_flags);
  CLI::App* worlds =
      DeclareListAndDelete(app.add_subcommand("worlds", "Work with your worlds on a server"),
                           to_delete, connection_flags);
  DeclareTiles(*generate, flags.tiles);
  generate->footer(kExamples);
  CLI::App* presets = app.add_subcommand("presets", "List the presets");
  presets->add_option("phenomenon", phenomenon, PhenomenonNames());
  CLI::App* describe = app.add_subcommand("describe", "List a phenomenon's parameters and outputs");
  describe->add_option("phenomenon", phenomenon, PhenomenonNames())->required();
  describe->add_option("--preset", preset, "Show this preset's values")->type_name("NAME");
  bool json = false;
  describe->add_flag("--json", json, "Print it all as JSON, with every preset");
  CLI::App* inspect =
      app.add_subcommand("inspect", "Print how a mesh or terrain file is read, as JSON");
  app.footer(kExamples);  // Later subcommands would inherit it.
  inspect->add_option("file", files, "A mesh, or a terrain and its adjacent tiles")
      ->type_name("FILE")
      ->required();
  DeclareFileOptions(*inspect, flags.file_options);
  CLI::App* convert = DeclareConvert(app, files, flags.file_options, over, converted);
  for (CLI::App* command : {generate, presets, describe}) DeclareServer(*command, connection_flags);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return kBadInput;
  }

  if (*inspect) return ReportStatus(Inspect(files, flags.file_options), "");
  if (*convert) return ReportStatus(Convert(files, flags.file_options, over, converted), "");
  if (*generate && flags.detach && connection_flags.server.empty())
    return ReportStatus(Invalid("--detach needs --server, to keep the job"), "");
  if (*generate && flags.detach != flags.folder.empty()) {
    return ReportStatus(
        Invalid(flags.detach
                    ? "--detach writes no files; leave out -o, and use `lithogen jobs fetch`"
                    : "-o DIR is required"),
        "");
  }
  if ((*jobs || *uploads || *worlds) && connection_flags.server.empty())
    connection_flags.server = kDefaultServer;
  const auto connection = Connection::Open(connection_flags);
  if (!connection.ok()) return ReportStatus(connection.status(), connection_flags.server);
  client::Client& client = (*connection)->client();
  if (*jobs) return ReportStatus(RunJobsCommand(jobs_flags, client), connection_flags.server);
  if (*uploads)
    return ReportStatus(to_delete.empty() ? ListUploads(client) : DeleteUploads(to_delete, client),
                        connection_flags.server);
  if (*worlds)
    return ReportStatus(to_delete.empty() ? ListWorlds(client) : DeleteWorlds(to_delete, client),
                        connection_flags.server);
  if (*presets) return ReportStatus(ListPresets(phenomenon, client), connection_flags.server);
  if (*describe)
    return ReportStatus(Describe(phenomenon, preset, json, client), connection_flags.server);
  return ReportStatus(Generate(flags, client), connection_flags.server);
}

}  // namespace
}  // namespace lithogen::cli

int main(int argc, char** argv) try {
  lithogen::UseBundledProjData();
  return lithogen::cli::Main(argc, argv);
} catch (const std::exception& error) {
  std::cerr << "lithogen: " << error.what() << "\n";
  return 1;
}
