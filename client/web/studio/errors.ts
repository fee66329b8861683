import { Code, LithogenError } from "../src/index.js";

const FREE_ROOM = "Delete some results or files under History";

// The server words its errors for a program's author. These are for the page's user, by their reason.
const WORDING: Partial<Record<string, string>> = {
  UNREACHABLE: "The server cannot be reached.",
  SHUTTING_DOWN: "The server is restarting.",
  KEY_MISSING: "This server needs a key. Give it with the API key button.",
  KEY_UNKNOWN: "This server does not know your key. Give another with the API key button.",
  KEY_TILES_ONLY: "Your key only lets you look at worlds. Ask the server's operator for one that can generate.",
  STORAGE_QUOTA: `Your storage on this server is full. ${FREE_ROOM}.`,
  TOO_MANY_INPUTS: `You have too many files on this server. ${FREE_ROOM}.`,
  STORE_FULL: `The server's storage is full. ${FREE_ROOM}, or try later.`,
  JOB_QUOTA: "You have as many jobs running as this server allows. Wait for one, or delete it under History.",
  RATE_QUOTA: "You have started as many jobs this minute as this server allows.",
  QUEUE_FULL: "The server is busy with other jobs.",
  INPUT_IN_USE: "A running job needs that file. Cancel it first.",
  JOB_NOT_FOUND: "The server no longer has that result. Generate it again.",
};

export function explain(error: unknown): string {
  if (!(error instanceof LithogenError)) return error instanceof Error ? error.message : String(error);
  if (error.code === Code.NotFound && error.message.includes("SHA-256")) {
    const what = error.field?.startsWith("masks") ? "a mask" : "a file";
    return `The server no longer has ${what} that this rock was made from. Drop it here again, or remove it above the tabs.`;
  }
  return WORDING[error.reason] ?? error.message;
}
