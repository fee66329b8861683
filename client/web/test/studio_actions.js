// What a user does on the studio's page.
import { readFileSync } from "node:fs";
import { QUICK } from "./fixtures.js";

export const hash = (path, values) => `#${path}?${new URLSearchParams(values)}`;
export const status = (page, text) => page.locator("#status", { hasText: text }).waitFor();
export const ROCK = hash("columns/causeway", QUICK);
export const TETRAHEDRON = "v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const tab = (page, name) => page.getByRole("tab", { name }).click();

export async function download(page, name) {
  await page.getByRole("tab", { name: "Files" }).click();
  const [saved] = await Promise.all([page.waitForEvent("download"), page.getByLabel(`Download ${name}`).click()]);
  return readFileSync(await saved.path());
}

/** Drops a file, and any `more` as [name, bytes]. */
export async function drop(page, name, bytes, ...more) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, [[name, bytes], ...more].map(([name, bytes]) => [name, [...Buffer.from(bytes)]]));
  await page.dispatchEvent("body", "drop", { dataTransfer });
}
