export { Lithogen, type LithogenOptions } from "./client.js";
export { LithogenError } from "./errors.js";
export { type FileOptions, type Mesh, type NamedFile, parseInput, type Terrain } from "./inputs.js";
export { Job, type JobUpdate } from "./job.js";
export { type Phenomenon, type Request, requestFromJson } from "./requests.js";
export { Result } from "./result.js";
export { JobState, OutputOptions_Purpose as Purpose, OutputOptions_Textures as Textures } from "./gen/lithogen/v1/job_pb.js";
export { Code } from "@connectrpc/connect";
