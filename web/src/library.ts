// The crate as wasm, compiled once for the page and all its workers.

import init, * as wasm from "../generated/perlin_studio";
import address from "../generated/perlin_studio_bg.wasm?url";
import type { Description, Plan, Preset, Request } from "./protocol";

export const compiled = fetch(address).then(async (response) => WebAssembly.compile(await response.arrayBuffer()));

export async function load(): Promise<void> {
  await init({ module_or_path: await compiled });
}

export function describe(text: string): Description {
  return JSON.parse(wasm.describe(text)) as Description;
}

/** None for a text with a fault. */
export function imagePathsOf(text: string): string[] {
  const description = describe(text);
  return "form" in description ? description.form.images : [];
}

export function plan(text: string, choices: Record<string, string>, name: string): Plan {
  return JSON.parse(wasm.plan(text, JSON.stringify(choices), name)) as Plan;
}

/** Whether a request needs a bake that the `earlier` one has not made; or with none, any bake. */
export function needsBaking(request: Request, earlier?: Request): boolean {
  const hasSamePictures = JSON.stringify(request.pictures) === JSON.stringify(earlier?.pictures);
  return wasm.needsBaking(JSON.stringify(request), hasSamePictures ? JSON.stringify(earlier) : undefined);
}

// The crate keeps a preset's meaning. Its file has the comments too.
const files = import.meta.glob<string>("../../presets/*.toml", { query: "?raw", import: "default", eager: true });

export function presets(): (Preset & { text: string })[] {
  const listed = JSON.parse(wasm.presets()) as Preset[];
  return listed.map((preset) => ({ ...preset, text: files[`../../presets/${preset.name}.toml`] ?? "" }));
}

export {
  addField,
  addLayer,
  addScatter,
  duplicateLayer,
  forShader,
  freeName,
  moveRampUnder,
  openFile,
  pickSource,
  setKey,
  setSource,
  swapLayers,
} from "../generated/perlin_studio";
