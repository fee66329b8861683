import { create } from "@bufbuild/protobuf";
import { Code } from "@connectrpc/connect";
import { bytesToHex, randomBytes } from "@noble/hashes/utils";
import type { Connection } from "./connection.js";
import { LithogenError } from "./errors.js";
import { JobOptionsSchema, type JobEvent } from "./gen/lithogen/v1/job_pb.js";
import { methodOf, type Phenomenon, type RequestMessage } from "./requests.js";
import { Result } from "./result.js";

export type JobUpdate =
  | { kind: "accepted"; jobId: string; cached: boolean }
  | { kind: "progress"; stage: string; fraction: number }
  | { kind: "preview"; stage: string; glb: Uint8Array };

type Source = { phenomenon: Phenomenon; request: RequestMessage } | { jobId: string };

/**
 * A job on the server. It starts when it is iterated or asked for its result, and resumes after a
 * broken connection. If this object started the job, leaving the loop or aborting the signal
 * cancels it, unless it is detached.
 */
export class Job implements AsyncIterable<JobUpdate> {
  /** Empty until the job is accepted. */
  id = "";
  private fraction = 0;
  private previews = 0;
  private iterated = false;
  private outcome?: Result | LithogenError;
  private readonly updates: AsyncGenerator<JobUpdate>;

  constructor(private readonly connection: Connection, private readonly source: Source, private readonly signal?: AbortSignal) {
    if ("request" in source) {
      const options = { ...(source.request.job ?? create(JobOptionsSchema)), skipChunks: true };
      options.requestId ||= bytesToHex(randomBytes(16));
      source.request.job = options;
    }
    this.updates = this.follow();
  }

  [Symbol.asyncIterator](): AsyncGenerator<JobUpdate> {
    this.iterated = true;
    return this.updates;
  }

  /**
   * Waits for the job to end, skipping unread updates. If the job is never iterated, the server
   * sends no previews.
   */
  async result(): Promise<Result> {
    while (!(await this.updates.next()).done);
    if (this.outcome instanceof Result) return this.outcome;
    throw this.outcome ?? new LithogenError(Code.Canceled, "ABORTED", "the job's loop was left early");
  }

  private async *follow(): AsyncGenerator<JobUpdate> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    if (this.signal?.aborted) abort();
    this.signal?.addEventListener("abort", abort);
    try {
      yield* this.connection.streamWithRetry(() => this.attempt(controller.signal), controller.signal);
    } catch (cause) {
      throw (this.outcome = LithogenError.from(cause));
    } finally {
      this.signal?.removeEventListener("abort", abort);
      const ended = this.outcome !== undefined && !controller.signal.aborted;
      if (!ended) abort();
      if (!ended && this.id && "request" in this.source && !this.source.request.job?.detach) {
        // Cancel explicitly, or the server would wait a while for this client to reconnect.
        await this.connection.jobs.cancelJob({ jobId: this.id }, { timeoutMs: 2000 }).catch(() => undefined);
      }
    }
  }

  // The request_id is an idempotency key: resending the request attaches to the same job, so a
  // retry needs no other call.
  private open(signal: AbortSignal): AsyncIterable<JobEvent> {
    const skipPreviews = !this.iterated;
    if ("jobId" in this.source) return this.connection.jobs.watchJob({ ...this.source, skipChunks: true, skipPreviews }, { signal });
    if (this.source.request.job) this.source.request.job.skipPreviews ||= skipPreviews;
    const name = methodOf(this.source.phenomenon).localName as keyof Connection["generator"];
    return this.connection.generator[name](this.source.request as never, { signal });
  }

  private async *attempt(signal: AbortSignal): AsyncGenerator<JobUpdate> {
    let previews = 0; // Each new stream repeats the previews so far.
    for await (const { event } of this.open(signal)) {
      if (event.case === "accepted") {
        const first = !this.id;
        this.id = event.value.jobId;
        if (first) yield { kind: "accepted", jobId: this.id, cached: event.value.cached };
      } else if (event.case === "progress" && event.value.fraction >= this.fraction) {
        this.fraction = event.value.fraction;
        yield { kind: "progress", stage: event.value.stage, fraction: this.fraction };
      } else if (event.case === "preview" && ++previews > this.previews) {
        this.previews = previews;
        yield { kind: "preview", stage: event.value.stage, glb: event.value.data };
      } else if (event.case === "finished") {
        this.outcome = new Result(this.connection, this.id, event.value);
      }
    }
  }
}
