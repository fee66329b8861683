import { Code, Lithogen, LithogenError, requestFromJson, type Result } from "../src/index.js";
import { ask, byId, h, renderSegmentedControl, title } from "./dom.js";
import { WorldView } from "./world_view.js";

interface Landmark {
  kind: string;
  view: { eye: number[]; target: number[] };
}

const NAMES: Record<string, string> = { speleothems: "Cave", cracks: "Mud" };
const preset = byId<HTMLSelectElement>("preset"), seed = byId<HTMLInputElement>("seed"), progress = byId<HTMLProgressElement>("progress");
let size = { x: 1, z: 1 };
let shown: string | undefined;
let running: AbortController | undefined;

const key = (): string | undefined => sessionStorage.getItem("key") ?? undefined;
const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: key() });
const view = new WorldView(byId("view"), (loading) => {
  const { position, rotation } = view.camera;
  if (progress.hidden) byId("status").textContent = loading ? "Loading tiles" : `At ${position.toArray().map(Math.round).join(", ")}`;
  Object.assign(byId("marker").style, {
    left: `${50 + (100 * position.x) / size.x}%`, top: `${50 + (100 * position.z) / size.z}%`, rotate: `${-rotation.y}rad`,
  });
});

function setWalking(walking: boolean): void {
  view.controls.walking = walking;
  renderSegmentedControl(byId("tools"), ["Fly", "Walk"], Number(walking), (choice) => {
    setWalking(choice === 1);
    if (choice === 1 && view.tiles) view.controls.snapToGround(view.tiles.group);
    view.redraw();
  });
  byId("view").focus();
}

async function show(result: Result): Promise<void> {
  size = result.report.statistics?.size as typeof size;
  const landmarks = JSON.parse(new TextDecoder().decode(await result.bytes("landmarks.json"))) as Landmark[];
  const map = byId<HTMLImageElement>("geology"), counts = new Map<string, number>();
  URL.revokeObjectURL(map.src);
  map.src = URL.createObjectURL(new Blob([await result.bytes("geology.png")], { type: "image/png" }));
  map.onclick = ({ offsetX, offsetY }) => {
    const x = (offsetX / map.clientWidth - 0.5) * size.x, z = (offsetY / map.clientHeight - 0.5) * size.z;
    const over = view.camera.position.clone().set(x, 10_000, z);
    const y = over.y - Math.min(view.tiles ? view.controls.distance(view.tiles.group, over) : Infinity, over.y);
    view.setView([x, y + 500, z + 400], [x, y, z]);
    setWalking(false);
  };
  byId("landmarks").replaceChildren(...landmarks.map(({ kind, view: { eye, target } }) => {
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    const go = (): void => {
      view.setView(eye, target);
      setWalking(true);
    };
    return h("button", { onclick: go }, `${NAMES[kind] ?? title(kind)} ${counts.get(kind)}`);
  }));
  if (result.report.worldId === shown) return;
  shown = result.report.worldId;
  view.open(result.worldUrl(), key() ? { authorization: `Bearer ${key()}` } : {});
  view.setView([0, 0.4 * size.z, 0.75 * size.z], [0, 0, 0]);
  setWalking(false);
}

// The URL hash is #PRESET?seed=N, optionally with NAME=JSON for any parameter, and view=[EYE,
// TARGET].
async function generate(): Promise<void> {
  const [name, query] = location.hash.slice(1).split("?"), values = new URLSearchParams(query);
  const { world } = await connect().listPhenomena();
  preset.replaceChildren(...(world?.presets ?? []).map((each) => h("option", { title: each.summary, selected: each.name === name }, each.name)));
  seed.value = values.get("seed") ?? "1";
  const parameters = Object.fromEntries([...values].filter(([field]) => !["seed", "view"].includes(field)).map(([field, json]) => [field, JSON.parse(json)]));
  const request = requestFromJson("world", { preset: preset.value, seed: seed.value, parameters, outputs: ["geology.png", "landmarks.json"] });
  running?.abort();
  const job = connect().generate("world", request, running = new AbortController());
  for await (const update of job) {
    if (update.kind !== "progress") continue;
    Object.assign(progress, { hidden: false, value: update.fraction });
    byId("status").textContent = title(update.stage);
  }
  await show(await job.result());
  progress.hidden = true;
  if (values.has("view")) view.setView(...JSON.parse(values.get("view") ?? "") as [number[], number[]]);
}

function generateAndReport(): void {
  byId("notice").hidden = true;
  generate().catch(async (error: unknown) => {
    if (error instanceof LithogenError && error.reason === "ABORTED") return;
    const needsKey = error instanceof LithogenError && error.code === Code.Unauthenticated;
    const answers = needsKey && await ask("API key", "This server needs a key. It is kept until this tab closes.", { Key: { type: "password" } });
    if (answers) sessionStorage.setItem("key", answers[0].trim());
    if (answers) return generateAndReport();
    progress.hidden = true;
    Object.assign(byId("notice"), { hidden: false, textContent: error instanceof Error ? error.message : String(error) });
  });
}

byId("run").onsubmit = (event) => {
  event.preventDefault();
  location.hash = `${preset.value}?seed=${seed.value}`;
};
onhashchange = generateAndReport;
generateAndReport();
