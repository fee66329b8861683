import { fromBinary } from "@bufbuild/protobuf";
import { durationMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import { BadRequestSchema, ErrorInfoSchema, RetryInfoSchema } from "./gen/lithogen/v1/errors_pb.js";

/** Any failure of a call. */
export class LithogenError extends Error {
  override name = "LithogenError";
  /** The request's field that is wrong, such as "parameters.width". */
  field?: string;
  /** Set if the call may succeed when retried after this delay. */
  retryAfterMs?: number;

  /** `reason` is a constant to branch on, such as "QUEUE_FULL". */
  constructor(readonly code: Code, readonly reason: string, message: string) {
    super(message);
  }

  static from(cause: unknown): LithogenError {
    if (cause instanceof LithogenError) return cause;
    const status = ConnectError.from(cause);
    const detail = (name: string): Uint8Array | undefined => {
      for (const each of status.details) {
        if ("type" in each && each.type === `google.rpc.${name}`) return each.value;
      }
      return undefined;
    };
    const info = detail("ErrorInfo"), bad = detail("BadRequest"), retry = detail("RetryInfo");
    // The server attaches an ErrorInfo to all its errors, so an error without one comes from the
    // network or a proxy.
    if (!info && [Code.Unknown, Code.Canceled, Code.Internal, Code.InvalidArgument].includes(status.code)) {
      return new LithogenError(Code.Unavailable, "UNREACHABLE", `cannot reach the server: ${status.rawMessage}`);
    }
    const reason = info ? fromBinary(ErrorInfoSchema, info).reason : "";
    const error = new LithogenError(status.code, reason, status.rawMessage);
    error.field = bad && fromBinary(BadRequestSchema, bad).fieldViolations[0]?.field;
    const delay = retry && fromBinary(RetryInfoSchema, retry).retryDelay;
    error.retryAfterMs = delay && durationMs(delay);
    return error;
  }
}
