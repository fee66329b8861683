#include "server/flags.h"

#include <CLI/CLI.hpp>
#include <filesystem>

#include "core/job/registry.h"
#include "core/schema/program_folder.h"

namespace lithogen::server {
namespace {

constexpr int kBadUsage = 2;

// Declares flags in groups, each with its LITHOGEN_* environment variable.
class FlagBuilder {
 public:
  explicit FlagBuilder(CLI::App& app) : app_(app) {}

  void Group(const std::string& name) { group_ = name; }

  template <typename T>
  CLI::Option* Value(const std::string& name, T& value, const std::string& help) {
    return Finish(name, app_.add_option("--" + name, value, help));
  }

  void List(const std::string& name, std::vector<std::string>& values, const std::string& help) {
    Value(name, values, help)->delimiter(',');
  }

  void Switch(const std::string& name, bool& value, const std::string& help) {
    Finish(name, app_.add_flag("--" + name, value, help));
  }

  void Count(const std::string& name, int& value, int min, int max, const std::string& help) {
    Value(name, value, help)->check(CLI::Range(min, max))->capture_default_str();
  }

  // Sets `value` to the flag's number multiplied by `unit`.
  template <typename T>
  void Amount(const std::string& name, T& value, T unit, double default_value, double min,
              const std::string& help) {
    value = unit * default_value;
    const auto set = [&value, unit, name](double number) {
      if (std::isnan(number)) throw CLI::ValidationError("--" + name, "it is not a number");
      value = unit * number;
    };
    Finish(name, app_.add_option_function<double>("--" + name, set, help))
        ->check(CLI::Range(min, 1e9).description(""))
        ->default_str(absl::StrCat(default_value));
  }

 private:
  CLI::Option* Finish(const std::string& name, CLI::Option* option) {
    std::string variable = "LITHOGEN_" + name;
    for (char& c : variable) c = c == '-' ? '_' : static_cast<char>(std::toupper(c));
    return option->envname(variable)->group(group_);
  }

  CLI::App& app_;
  std::string group_;
};

void DeclareJobs(FlagBuilder& add, Flags& flags) {
  Settings& settings = flags.settings;
  const absl::Duration second = absl::Seconds(1);
  add.Group("Jobs");
  add.Count("workers", settings.workers = 2, 1, 1024, "Jobs that run at once");
  add.Count("threads", settings.threads, 0, 1024, "Threads for each job; 0 is one for each core");
  add.Count("queue-length", settings.queue_length, 0, 10000, "Jobs that may wait");
  add.Amount("memory-mib", settings.memory, 0x1p20, 0, 0,
             "Memory for all running jobs and tiles, and their caches; 0 is 80% of what there is");
  add.Amount("job-memory-mib", settings.job_memory, 0x1p20, 0, 0,
             "Memory for one job; 0 is all of --memory-mib");
  add.Amount("scene-memory-mib", settings.scene_memory, 0x1p20, 1024, 0,
             "For scenes that are kept, in case other outputs of them are asked for");
  add.Amount("run-limit-seconds", settings.run_limit, second, 600, 0.1,
             "A job that runs longer fails");
  add.Amount("grace-seconds", settings.grace, second, 3, 0.1,
             "For a job's last watcher to come back");
  add.Amount("drain-seconds", flags.drain, second, 20, 0,
             "For running jobs, tiles and downloads to finish after SIGTERM");
  add.Count("max-interruptions", settings.max_interruptions, 1, 1000,
            "A job fails once its server has been killed this often");
  add.Group("Reading users' files");
  add.Value("decode-files", settings.decodes_files = true,
            "Whether to run lithogen-decode on uploaded files")
      ->default_str("true");
  add.Amount("decoder-memory-mib", settings.decoder_memory, 0x1p20, 1024, 64,
             "Memory for reading one upload");
  add.Amount("decoder-seconds", settings.decoder_time, second, 60, 0.01,
             "Time for reading one upload");
}

void DeclareStore(FlagBuilder& add, Flags& flags) {
  Settings& settings = flags.settings;
  const absl::Duration second = absl::Seconds(1);
  add.Group("Store");
  add.Value("data-dir", flags.storage.data_dir,
            "Keeps jobs, files and uploads; default: a temporary folder");
  add.Value(
      "object-store", flags.storage.object_store,
      "s3://BUCKET/PREFIX, for files, uploads, worlds and tiles; it reads the AWS_* variables");
  add.Amount("redirect-mib", flags.redirect_bytes, 0x1p20, 0, 0,
             "Redirect HTTP downloads of at least this size to the object store; 0 is never");
  add.Value("redirect-endpoint", flags.storage.redirect_endpoint,
            "The object store's URL for those redirects, if clients know it by another");
  add.Amount("store-mib", settings.store_bytes, 0x1p20, 10240, 1, "The cap on files and uploads");
  add.Amount("tile-cache-mib", settings.tile_bytes, 0x1p20, 2048, 1,
             "The cap on the tiles that are kept");
  add.Amount("tile-memory-mib", settings.tile_memory, 0x1p20, 600, 1,
             "For the worlds, rock and materials that tiles share, within --memory-mib");
  add.Amount("tile-seconds", settings.tile_limit, second, 120, 1e-3,
             "A tile that takes longer fails");
  add.Count("max-tile-deaths", settings.max_tile_deaths, 1, 1000,
            "A tile fails once this many workers have died while making it");
  add.Amount("disk-wait-seconds", settings.disk_wait, second, 30, 0,
             "How long a job waits for a full store, and a tile for a full or unreachable one");
  add.Amount("retention-hours", settings.retention, absl::Hours(1), 168, 1e-4,
             "How long a finished job or an unused upload is kept");
  add.Amount("world-retention-hours", settings.world_retention, absl::Hours(1), 0, 0,
             "How long an unused world is kept; 0 is for ever");
  add.Amount("orphan-grace-hours", settings.orphan_grace, absl::Hours(1), 24, 0,
             "How long the files of jobs are kept after the job records are lost");
}

void DeclareAccess(FlagBuilder& add, Flags& flags) {
  add.Group("Network");
  add.Value("grpc-address", flags.grpc_address, "HOST:PORT for gRPC")->capture_default_str();
  add.Value("http-address", flags.http_address,
            "HOST:PORT for the studio, gRPC-Web, files, metrics and probes")
      ->capture_default_str();
  add.Value("studio-dir", flags.studio_dir,
            "The studio's files; default: ../share/lithogen/studio from this program");
  add.Count("max-connections", flags.max_connections, 1, 1000000, "On each port");
  add.Amount("stall-seconds", flags.stall_timeout, absl::Seconds(1), 120, 0.1,
             "A reader that takes no message for this long is dropped");
  add.Group("Access");
  add.Value("keys-file", flags.access.path, "Lines of \"TENANT KEY\"; read again when it changes");
  add.Switch("allow-anonymous", flags.access.allow_anonymous,
             "Serve callers without a key, beyond loopback too");
  add.List("allow-origin", flags.policy.origins,
           "Web origins whose pages may call, such as https://example.com");
  add.List("allow-host", flags.policy.hosts,
           "Names by which a browser may reach a server without keys");
  CLI::Option* certificate =
      add.Value("tls-cert", flags.tls_cert, "A PEM certificate chain, for both ports");
  certificate->needs(add.Value("tls-key", flags.tls_key, "Its PEM key")->needs(certificate));
  add.Value("tls-client-ca", flags.tls_client_ca,
            "Require client certificates from this PEM authority")
      ->needs(certificate);
  add.Group("Quotas for each tenant");
  Quotas& quotas = flags.access.quotas;
  add.Count("tenant-jobs", quotas.jobs, 0, INT_MAX, "Jobs waiting or running; 0 is no limit");
  add.Count("tenant-rate", quotas.rate, 0, INT_MAX, "New jobs a minute; 0 is no limit");
  add.Count("tenant-storage-mib", quotas.storage_mib, 0, INT_MAX,
            "Files, uploads and worlds; 0 is no limit");
  add.Count("tenant-worlds-mib", quotas.worlds_mib, 0, INT_MAX,
            "Worlds; with keys, 0 is half of the room that other tenants leave");
  add.Count("tenant-tile-waits", quotas.tile_waits, 0, INT_MAX,
            "Requests of tiles_only keys that wait for a new tile; 0 is no limit");
  add.Count("tenant-tile-rate", quotas.tile_rate, 0, INT_MAX,
            "Such requests a minute; 0 is no limit");
  add.Count("max-streams", flags.max_streams, 1, 1000000, "Streaming calls at once");
}

#ifdef LITHOGEN_NO_NATS
constexpr bool kHasNats = false;
#else
constexpr bool kHasNats = true;
#endif
constexpr const char* kNoNats =
    "This server was built without NATS, so it runs alone. For a cluster, use the archive, the "
    ".deb or the image, or install nats.c and build again";

void DeclareCluster(FlagBuilder& add, ClusterOptions& cluster, std::string& role) {
  add.Group("Cluster");
  add.List(
      "nats", cluster.urls,
      kHasNats
          ? "URLs of NATS servers with JetStream; the servers share --data-dir or --object-store"
          : kNoNats);
  add.Value("role", role, "With --nats: take calls, run jobs, or both")
      ->check(CLI::IsMember({"front-end", "worker", "both"}))
      ->capture_default_str();
  add.Value("nats-name", cluster.name, "Starts the name of every stream and subject")
      ->capture_default_str();
  add.Count("nats-replicas", cluster.replicas, 1, 5,
            "Copies of the streams, when they are created");
  add.Value("nats-creds", cluster.credentials, "A NATS credentials file");
  add.Value("nats-tls-ca", cluster.tls_authority, "Use TLS, and trust this PEM authority");
  CLI::Option* certificate =
      add.Value("nats-tls-cert", cluster.tls_certificate, "A PEM certificate to show to NATS");
  certificate->needs(add.Value("nats-tls-key", cluster.tls_key, "Its PEM key")->needs(certificate));
}

void DeclareCommands(CLI::App& app, Flags& flags) {
  app.require_subcommand(0, 1)->fallthrough();
  app.add_subcommand("backup", "Copy the jobs, files, uploads and worlds into a new folder")
      ->add_option("FOLDER", flags.backup_to)
      ->required();
  app.add_subcommand("import", "Add those of a backup, or of a stopped server's data folder")
      ->add_option("FOLDER", flags.import_from)
      ->required()
      ->check(CLI::ExistingDirectory);
}

void CheckStorage(const Flags& flags) {
  const StorageOptions& storage = flags.storage;
  const bool has_bucket = !storage.object_store.empty();
  if (flags.redirect_bytes > 0 && !has_bucket)
    throw CLI::RequiresError("--redirect-mib", "--object-store");
  if (!storage.data_dir.empty() || (storage.is_cluster() && has_bucket)) return;
  if (storage.is_cluster()) throw CLI::RequiresError("--nats", "--data-dir or --object-store");
  if (has_bucket)
    throw CLI::RequiresError("--object-store", "--data-dir or --nats, for the job records");
  if (!flags.backup_to.empty() || !flags.import_from.empty()) {
    throw CLI::RequiresError(flags.backup_to.empty() ? "import" : "backup",
                             "the service's storage flags: --data-dir, --nats, --object-store");
  }
}

// Sets what follows from other flags.
void DeriveSettings(Flags& flags) {
  Settings& settings = flags.settings;
  if (settings.world_retention == absl::ZeroDuration())
    settings.world_retention = absl::InfiniteDuration();
  if (!flags.storage.object_store.empty()) settings.scan_interval = absl::Seconds(10);
  settings.has_keys = !flags.access.path.empty();
  settings.max_public_waits = std::max(flags.max_connections / 2, 1);
  if (flags.studio_dir.empty())
    flags.studio_dir = ProgramFolder().parent_path() / "share/lithogen/studio";
}

void ApplyRole(const std::string& role, Flags& flags) {
  if (!kHasNats && flags.storage.is_cluster()) throw CLI::ValidationError("--nats", kNoNats);
  const std::string& name = flags.storage.cluster.name;
  if (name.empty() ||
      !std::ranges::all_of(name, [](unsigned char c) { return std::isalnum(c) != 0 || c == '-'; }))
    throw CLI::ValidationError("--nats-name", "use letters, digits and \"-\"");
  if (!flags.storage.is_cluster() && role != "both") throw CLI::RequiresError("--role", "--nats");
  if (role == "front-end") flags.settings.workers = 0;
  flags.settings.front_end = role != "worker";
}

}  // namespace

std::optional<int> ParseFlags(int argc, char** argv, Flags& flags) {
  CLI::App app("Serves Lithogen's generators over gRPC and gRPC-Web.", "lithogen-server");
  app.set_version_flag("--version", Version());
  FlagBuilder add(app);
  DeclareJobs(add, flags);
  DeclareStore(add, flags);
  DeclareAccess(add, flags);
  std::string role = "both";
  DeclareCluster(add, flags.storage.cluster, role);
  DeclareCommands(app, flags);
  try {
    app.parse(argc, argv);
    ApplyRole(role, flags);
    CheckStorage(flags);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }
  DeriveSettings(flags);
  return std::nullopt;
}

}  // namespace lithogen::server
