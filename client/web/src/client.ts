import type { MessageInitShape } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { Connection, type LithogenOptions } from "./connection.js";
import { LithogenError } from "./errors.js";
import type { ListPhenomenaResponse } from "./gen/lithogen/v1/catalog_pb.js";
import type { DecodeFileResponse, StoredInput } from "./gen/lithogen/v1/input_pb.js";
import type { Job as JobRecord, ListJobsRequestSchema, ListJobsResponse } from "./gen/lithogen/v1/job_service_pb.js";
import type { StoredWorld } from "./gen/lithogen/v1/world_service_pb.js";
import { serialize, type FileOptions, type Mesh, type NamedFile, type Terrain } from "./inputs.js";
import { Job } from "./job.js";
import { toMessage, type Phenomenon, type Request } from "./requests.js";
import { checksum } from "./result.js";

export type { LithogenOptions };

interface CallOptions {
  signal?: AbortSignal;
}

const CHUNK_BYTES = 1 << 20;

/** Calls a Lithogen server over gRPC-Web. Every failure is a LithogenError. */
export class Lithogen {
  private readonly connection: Connection;

  /** `url` is the server's HTTP address, such as "http://127.0.0.1:8080". */
  constructor(url: string, options: LithogenOptions = {}) {
    this.connection = new Connection(url.replace(/\/+$/, ""), options);
  }

  generate<P extends Phenomenon>(phenomenon: P, request?: Request<P>, { signal }: CallOptions = {}): Job {
    return new Job(this.connection, { phenomenon, request: toMessage(phenomenon, request ?? {}) }, signal);
  }

  /** Follows a job that the server already has. */
  watch(jobId: string, { signal }: CallOptions = {}): Job {
    return new Job(this.connection, { jobId }, signal);
  }

  /** Returns the SHA-256 by which a request's `terrain`, `surface` or mask names the input. */
  upload(input: Terrain | Mesh, { signal }: CallOptions = {}): Promise<string> {
    return this.send(serialize(input), false, signal);
  }

  /**
   * Has the server read a file with its companions, or the tiles of a terrain, as `lithogen` would.
   * The response has the input's SHA-256, and a summary with the warnings.
   */
  async uploadFile(files: NamedFile | NamedFile[], { signal, terrain, withPreview, ...options }: FileOptions & CallOptions = {}): Promise<DecodeFileResponse> {
    const uploaded: { name: string; sha256: string }[] = [], all = [files].flat();
    for (const file of all) {
      const bytes = new Uint8Array(await file.arrayBuffer());
      if (bytes.length > 0) uploaded.push({ name: file.name, sha256: await this.send(bytes, true, signal) });
    }
    if (uploaded.length === 0) throw new LithogenError(Code.InvalidArgument, "INVALID_ARGUMENT", "the file is empty");
    return this.connection.callWithRetry(() => this.connection.inputs.decodeFile({ files: uploaded, options, terrain, withPreview }, { signal }), signal);
  }

  /** Lists the uploads, most recently used first. */
  async listUploads(): Promise<StoredInput[]> {
    return (await this.connection.callWithRetry(() => this.connection.inputs.listInputs({}))).inputs;
  }

  async deleteUpload(sha256: string): Promise<void> {
    await this.connection.callWithRetry(() => this.connection.inputs.deleteInput({ sha256 }));
  }

  listPhenomena(): Promise<ListPhenomenaResponse> {
    return this.connection.callWithRetry(() => this.connection.catalog.listPhenomena({}));
  }

  listJobs(request: MessageInitShape<typeof ListJobsRequestSchema> = {}): Promise<ListJobsResponse> {
    return this.connection.callWithRetry(() => this.connection.jobs.listJobs(request));
  }

  getJob(jobId: string): Promise<JobRecord> {
    return this.connection.callWithRetry(() => this.connection.jobs.getJob({ jobId }));
  }

  cancelJob(jobId: string): Promise<JobRecord> {
    return this.connection.callWithRetry(() => this.connection.jobs.cancelJob({ jobId }));
  }

  async deleteJob(jobId: string): Promise<void> {
    await this.connection.callWithRetry(() => this.connection.jobs.deleteJob({ jobId }));
  }

  /** The worlds that the server keeps for this key, the newest first. */
  async listWorlds(): Promise<StoredWorld[]> {
    return (await this.connection.callWithRetry(() => this.connection.worlds.listWorlds({}))).worlds;
  }

  private async send(bytes: Uint8Array, isFile: boolean, signal?: AbortSignal): Promise<string> {
    const whole = { sha256: await checksum(bytes), size: BigInt(bytes.length), isFile };
    let offset = 0;
    let data = bytes.subarray(0, 0); // The first call only asks how many bytes the server has.
    do {
      const chunk = { ...whole, offset: BigInt(offset), data };
      offset = Number((await this.connection.callWithRetry(() => this.connection.inputs.uploadInput(chunk, { signal }), signal)).received);
      data = bytes.subarray(offset, offset + CHUNK_BYTES);
    } while (data.length > 0);
    return whole.sha256;
  }
}
