import { Code } from "@connectrpc/connect";
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import type { Connection } from "./connection.js";
import { LithogenError } from "./errors.js";
import type { Report } from "./gen/lithogen/v1/job_pb.js";

/**
 * Returns the SHA-256 in hex. Web Crypto is far faster than the fallback, but pages on plain HTTP
 * do not have it.
 */
export async function checksum(bytes: Uint8Array): Promise<string> {
  const subtle = globalThis.crypto?.subtle;
  return bytesToHex(subtle ? new Uint8Array(await subtle.digest("SHA-256", bytes as BufferSource)) : sha256(bytes));
}

/** A job that has succeeded. Its files stay on the server until they are asked for. */
export class Result {
  constructor(private readonly connection: Connection, readonly jobId: string, readonly report: Report) {}

  /** The file's download URL. If the server requires API keys, send the `authorization` header. */
  url(name: string): string {
    return `${this.connection.url}/v1/jobs/${this.jobId}/artifacts/${encodeURIComponent(name)}`;
  }

  /** The URL of a world's tileset, or of its "terrain.json" or "color.json". */
  worldUrl(path = "tileset.json"): string {
    return `${this.connection.url}/v1/worlds/${this.report.worldId}/${path}`;
  }

  /** Reads a file, resumes it if the connection breaks, and checks it against the report. */
  async bytes(name: string, { signal }: { signal?: AbortSignal } = {}): Promise<Uint8Array<ArrayBuffer>> {
    const parts: Uint8Array[] = [];
    let size = 0;
    const read = () => this.connection.jobs.readArtifact({ jobId: this.jobId, name, offset: BigInt(size) }, { signal });
    for await (const chunk of this.connection.streamWithRetry(read, signal)) {
      parts.push(chunk.data);
      size += chunk.data.length;
    }
    const bytes = new Uint8Array(size);
    let offset = 0;
    for (const part of parts) {
      bytes.set(part, offset);
      offset += part.length;
    }
    const expected = this.report.artifacts.find((artifact) => artifact.name === name)?.sha256;
    if (expected && expected !== (await checksum(bytes))) {
      throw new LithogenError(Code.DataLoss, "DATA_LOSS", `${name} does not match its checksum`);
    }
    return bytes;
  }
}
