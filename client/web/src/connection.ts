import { Code, createClient, type Client, type Interceptor } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { LithogenError } from "./errors.js";
import { CatalogService } from "./gen/lithogen/v1/catalog_pb.js";
import { GeneratorService } from "./gen/lithogen/v1/generator_pb.js";
import { InputService } from "./gen/lithogen/v1/input_pb.js";
import { JobService } from "./gen/lithogen/v1/job_service_pb.js";
import { WorldService } from "./gen/lithogen/v1/world_service_pb.js";

export interface LithogenOptions {
  apiKey?: string;
  /** How long to keep retrying a server that has answered before. The default is a minute. */
  patienceMs?: number;
  /** Called with the error before each retry, and with nothing once that call has got through or ended. */
  onRetry?: (error?: LithogenError) => void;
  fetch?: typeof fetch;
}

function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener("abort", wake);
  });
}

// A browser does not let a page tell an unreachable server from a CORS refusal, so the advice
// covers both.
function adviceFor(url: string): string {
  const origin = (globalThis.location as Location | undefined)?.origin;
  const crossOrigin = origin !== undefined && !`${url}/`.startsWith(`${origin}/`);
  return `Is lithogen-server at ${url}${crossOrigin ? `, with --allow-origin ${origin}` : ""}?`;
}

/** The generated stubs for one server, and the retry policy. */
export class Connection {
  readonly catalog: Client<typeof CatalogService>;
  readonly generator: Client<typeof GeneratorService>;
  readonly inputs: Client<typeof InputService>;
  readonly jobs: Client<typeof JobService>;
  readonly worlds: Client<typeof WorldService>;
  private hasConnected = false;

  constructor(readonly url: string, private readonly options: LithogenOptions) {
    const authorize: Interceptor = (next) => async (request) => {
      if (options.apiKey) request.header.set("authorization", `Bearer ${options.apiKey}`);
      const response = await next(request);
      this.hasConnected = true;
      return response;
    };
    const transport = createGrpcWebTransport({ baseUrl: url, interceptors: [authorize], fetch: options.fetch });
    this.catalog = createClient(CatalogService, transport);
    this.generator = createClient(GeneratorService, transport);
    this.inputs = createClient(InputService, transport);
    this.jobs = createClient(JobService, transport);
    this.worlds = createClient(WorldService, transport);
  }

  /** Yields from `attempt`, and restarts it with backoff after each retryable error. */
  async *streamWithRetry<T>(attempt: () => AsyncIterable<T>, signal?: AbortSignal): AsyncGenerator<T> {
    let waited = 0;
    for (;;) {
      try {
        for await (const item of attempt()) {
          if (waited > 0) this.options.onRetry?.();
          waited = 0;
          yield item;
        }
        return;
      } catch (cause) {
        if (waited > 0) this.options.onRetry?.();
        if (signal?.aborted) throw new LithogenError(Code.Canceled, "ABORTED", "the call was aborted");
        const error = LithogenError.from(cause);
        const retryable = error.retryAfterMs !== undefined || (error.code === Code.Unavailable && this.hasConnected);
        const delay = error.retryAfterMs ?? Math.min(100 + waited / 2, 1000);
        waited += delay;
        if (error.reason === "UNREACHABLE" && !this.hasConnected) error.message += `. ${adviceFor(this.url)}`;
        if (!retryable || waited > (this.options.patienceMs ?? 60_000)) throw error;
        this.options.onRetry?.(error);
        await sleep(delay, signal);
      }
    }
  }

  /** Makes a unary call with the same retry policy. */
  async callWithRetry<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const once = async function* (): AsyncGenerator<T> {
      yield await call();
    };
    return (await this.streamWithRetry(once, signal).next()).value as T;
  }
}
