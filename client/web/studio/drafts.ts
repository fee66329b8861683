import type { JsonObject } from "@bufbuild/protobuf";
import { bytesToHex, randomBytes } from "@noble/hashes/utils";
import type { Lithogen } from "../src/index.js";
import type { Recipe } from "./recipe.js";

/** The prefix of every draft's request id, so that the history can omit drafts. */
export const DRAFT_ID_PREFIX = "draft-";

/** Generates one file quickly at draft quality, and then deletes the job. */
export async function draftFile(lithogen: Lithogen, recipe: Recipe, name: string, options: JsonObject, signal: AbortSignal): Promise<Uint8Array<ArrayBuffer>> {
  const request = recipe.toRequest([name], { lods: 0, tile_size: 0, texture_size: 256, max_triangles: 0, draft: true, ...options });
  const job = lithogen.generate(recipe.name, { ...request, job: { priority: 1, requestId: DRAFT_ID_PREFIX + bytesToHex(randomBytes(16)) } } as never, { signal });
  try {
    return await (await job.result()).bytes(name, { signal });
  } finally {
    if (job.id) lithogen.deleteJob(job.id).catch(() => undefined); // It would expire in time.
  }
}
