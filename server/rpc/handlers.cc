#include "server/rpc/handlers.h"

#include "core/job/catalog.h"
#include "core/job/registry.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "lithogen/v1/catalog.grpc.pb.h"
#include "lithogen/v1/generator.grpc.pb.h"
#include "lithogen/v1/input.grpc.pb.h"
#include "lithogen/v1/job_service.grpc.pb.h"
#include "lithogen/v1/world_service.grpc.pb.h"
#include "server/inputs/file_decoder.h"
#include "server/jobs/tenant_jobs.h"
#include "server/rpc/reactors.h"
#include "server/tiles/tile_service.h"

namespace lithogen::server {
namespace {

using google::protobuf::Message;
using Events = StreamReactor<v1::JobEvent>;
using Chunks = StreamReactor<v1::Chunk>;
using Unary = grpc::ServerUnaryReactor;

class GeneratorHandler : public v1::GeneratorService::CallbackService {
 public:
  explicit GeneratorHandler(CallManager& calls) : calls_(calls) {}

  Events* GenerateColumns(Call* call, const v1::GenerateColumnsRequest* request) override {
    return Generate(__func__, call, request);
  }
  Events* GenerateHoodoos(Call* call, const v1::GenerateHoodoosRequest* request) override {
    return Generate(__func__, call, request);
  }
  Events* GenerateSpeleothems(Call* call, const v1::GenerateSpeleothemsRequest* request) override {
    return Generate(__func__, call, request);
  }
  Events* GenerateFan(Call* call, const v1::GenerateFanRequest* request) override {
    return Generate(__func__, call, request);
  }
  Events* GenerateCracks(Call* call, const v1::GenerateCracksRequest* request) override {
    return Generate(__func__, call, request);
  }
  Events* GenerateWorld(Call* call, const v1::GenerateWorldRequest* request) override {
    return Generate(__func__, call, request);
  }

 private:
  Events* Generate(const char* method, Call* call, const Message* request) {
    const absl::Time deadline = call->deadline() == std::chrono::system_clock::time_point::max()
                                    ? absl::InfiniteFuture()
                                    : absl::FromChrono(call->deadline());
    return Events::Start(calls_, method, call, [=, this](const Tenant& tenant) -> Events::Opened {
      const auto job = calls_.node().scheduler().Submit(tenant, *request, deadline);
      LITHOGEN_RETURN_IF_ERROR(job.status());
      return ReadEvents(calls_.node().state(), job->job_id,
                        {!job->options.skip_previews(), !job->options.skip_chunks()});
    });
  }

  CallManager& calls_;
};

class JobHandler : public v1::JobService::CallbackService {
 public:
  explicit JobHandler(CallManager& calls) : calls_(calls), state_(calls.node().state()) {}

  Unary* GetJob(Call* call, const v1::GetJobRequest* request, v1::Job* job) override {
    return ServeUnary(calls_, __func__, call, job, [=, this](const Tenant& tenant) {
      return TenantJobs(state_, tenant).Get(request->job_id());
    });
  }

  Unary* ListJobs(Call* call, const v1::ListJobsRequest* request,
                  v1::ListJobsResponse* page) override {
    return ServeUnary(calls_, __func__, call, page, [=, this](const Tenant& tenant) {
      return TenantJobs(state_, tenant).List(*request);
    });
  }

  Unary* CancelJob(Call* call, const v1::CancelJobRequest* request, v1::Job* job) override {
    return ServeUnary(calls_, __func__, call, job, [=, this](const Tenant& tenant) {
      return TenantJobs(state_, tenant).Cancel(request->job_id());
    });
  }

  Unary* DeleteJob(Call* call, const v1::DeleteJobRequest* request,
                   v1::DeleteJobResponse* response) override {
    return ServeUnary(calls_, __func__, call, response, [=, this](const Tenant& tenant) {
      return TenantJobs(state_, tenant).Delete(request->job_id());
    });
  }

  Events* WatchJob(Call* call, const v1::WatchJobRequest* request) override {
    return Events::Start(calls_, __func__, call, [=, this](const Tenant& tenant) -> Events::Opened {
      LITHOGEN_RETURN_IF_ERROR(TenantJobs(state_, tenant).Find(request->job_id()).status());
      return ReadEvents(state_, request->job_id(),
                        {!request->skip_previews(), !request->skip_chunks()});
    });
  }

  Chunks* ReadArtifact(Call* call, const v1::ReadArtifactRequest* request) override {
    return Chunks::Start(calls_, __func__, call, [=, this](const Tenant& tenant) -> Chunks::Opened {
      LITHOGEN_RETURN_IF_ERROR(TenantJobs(state_, tenant).Find(request->job_id()).status());
      return server::ReadArtifact(state_, request->job_id(), request->name(), request->offset(),
                                  request->limit());
    });
  }

 private:
  CallManager& calls_;
  SharedState& state_;
};

class InputHandler : public v1::InputService::CallbackService {
 public:
  explicit InputHandler(CallManager& calls)
      : calls_(calls),
        decoder_(calls.node().state(), calls.node().scheduler(), calls.node().settings()) {}

  Unary* UploadInput(Call* call, const v1::UploadInputRequest* request,
                     v1::UploadInputResponse* response) override {
    return ServeUnary(calls_, __func__, call, response,
                      [=, this](const Tenant& tenant) { return Upload(tenant, *request); });
  }

  Unary* DecodeFile(Call* call, const v1::DecodeFileRequest* request,
                    v1::DecodeFileResponse* response) override {
    return ServeUnary(calls_, __func__, call, response, [=, this](const Tenant& tenant) {
      return decoder_.Decode(tenant, *request, [call] { return call->IsCancelled(); });
    });
  }

  Unary* ListInputs(Call* call, const v1::ListInputsRequest*,
                    v1::ListInputsResponse* list) override {
    return ServeUnary(calls_, __func__, call, list, [this](const Tenant& tenant) {
      return calls_.node().state().inputs.MakeListResponse(tenant.name);
    });
  }

  Unary* DeleteInput(Call* call, const v1::DeleteInputRequest* request,
                     v1::DeleteInputResponse* response) override {
    return ServeUnary(calls_, __func__, call, response, [=, this](const Tenant& tenant) {
      return calls_.node().scheduler().DeleteInput(tenant, request->sha256());
    });
  }

 private:
  absl::StatusOr<v1::UploadInputResponse> Upload(const Tenant& tenant,
                                                 const v1::UploadInputRequest& chunk) {
    const absl::StatusOr<uint64_t> received = calls_.node().scheduler().Upload(tenant, chunk);
    LITHOGEN_RETURN_IF_ERROR(received.status());
    v1::UploadInputResponse response;
    response.set_received(*received);
    return response;
  }

  CallManager& calls_;
  FileDecoder decoder_;
};

class WorldHandler : public v1::WorldService::CallbackService {
 public:
  explicit WorldHandler(CallManager& calls) : calls_(calls), state_(calls.node().state()) {}

  Chunks* ReadTile(Call* call, const v1::ReadTileRequest* request) override {
    return Chunks::Start(calls_, __func__, call, [=, this](const Tenant& tenant) {
      return calls_.node().tiles().readers().Open(tenant, *request);
    });
  }

  Unary* ListWorlds(Call* call, const v1::ListWorldsRequest*,
                    v1::ListWorldsResponse* list) override {
    return ServeUnary(calls_, __func__, call, list,
                      [this](const Tenant& tenant) { return state_.worlds.List(tenant.name); });
  }

  Unary* DeleteWorld(Call* call, const v1::DeleteWorldRequest* request,
                     v1::DeleteWorldResponse* response) override {
    return ServeUnary(
        calls_, __func__, call, response,
        [=, this](const Tenant& tenant) -> absl::StatusOr<v1::DeleteWorldResponse> {
          LITHOGEN_RETURN_IF_ERROR(state_.DeleteWorld(tenant.name, request->world_id()));
          return v1::DeleteWorldResponse();
        });
  }

 private:
  CallManager& calls_;
  SharedState& state_;
};

class CatalogHandler : public v1::CatalogService::CallbackService {
 public:
  explicit CatalogHandler(CallManager& calls) : calls_(calls) {}

  Unary* ListPhenomena(Call* call, const v1::ListPhenomenaRequest*,
                       v1::ListPhenomenaResponse* response) override {
    return ServeUnary(calls_, __func__, call, response, [this](const Tenant&) {
      v1::ListPhenomenaResponse catalog = Catalog();
      catalog.set_job_memory_limit(static_cast<uint64_t>(calls_.node().settings().job_memory));
      return catalog;
    });
  }

  Unary* EstimateJob(Call* call, const v1::EstimateJobRequest* request,
                     v1::EstimateJobResponse* response) override {
    return ServeUnary(calls_, __func__, call, response, [=, this](const Tenant& tenant) {
      return Estimate(tenant, request->request());
    });
  }

 private:
  absl::StatusOr<v1::EstimateJobResponse> Estimate(const Tenant& tenant,
                                                   const google::protobuf::Any& packed) {
    const auto phenomenon = std::ranges::find_if(Generators(), [&](const Phenomenon& each) {
      return packed.type_url().ends_with(absl::StrCat("/", each.request_prototype->GetTypeName()));
    });
    if (phenomenon == Generators().end())
      return Invalid("request: ", Quoted(packed.type_url()), " is not a Generate...Request");
    const auto request = ParseRequest(phenomenon->name, packed.value());
    LITHOGEN_RETURN_IF_ERROR(request.status());
    const absl::StatusOr<Plan> plan = calls_.node().scheduler().Check(tenant, **request);
    LITHOGEN_RETURN_IF_ERROR(plan.status());
    v1::EstimateJobResponse response;
    response.set_memory_bytes(static_cast<uint64_t>(plan->memory_bytes));
    *response.mutable_request() = ResolvedRequest(*plan);
    return response;
  }

  CallManager& calls_;
};

}  // namespace

std::map<std::string, std::unique_ptr<grpc::Service>> MakeHandlers(CallManager& calls) {
  std::map<std::string, std::unique_ptr<grpc::Service>> handlers;
  handlers[v1::GeneratorService::service_full_name()] = std::make_unique<GeneratorHandler>(calls);
  handlers[v1::JobService::service_full_name()] = std::make_unique<JobHandler>(calls);
  handlers[v1::InputService::service_full_name()] = std::make_unique<InputHandler>(calls);
  handlers[v1::CatalogService::service_full_name()] = std::make_unique<CatalogHandler>(calls);
  handlers[v1::WorldService::service_full_name()] = std::make_unique<WorldHandler>(calls);
  return handlers;
}

}  // namespace lithogen::server
