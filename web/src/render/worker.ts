// Previews are rendered here, off the page's thread.

import { expose, transfer } from "comlink";
import init, * as wasm from "../../generated/perlin_studio";
import { messageOf, RECIPE_FAULT, type CheckRow, type Picture, type Pictures, type Request } from "../protocol";

let painter: wasm.Painter;
let hasGpu = false;
/** The bytes of pictures, by their keys. */
const files = new Map<string, Uint8Array>();

/** Gives the crate the pixels of a recipe's pictures. */
async function decode(text: string, all: Pictures): Promise<void> {
  const pictures = Object.entries(all).filter(([, key]) => files.has(key));
  if (pictures.length === 0) return;
  try {
    const readings = wasm.undecoded(text, JSON.stringify(Object.fromEntries(pictures)));
    for (const reading of JSON.parse(readings) as { key: string; image: string }[]) {
      const encoders = await (await import("./loadEncoders")).loadEncoders();
      const pixels = encoders.decode(reading.image, files.get(reading.key) ?? new Uint8Array());
      wasm.addPixels(JSON.stringify(reading), pixels.width, pixels.height, pixels.values);
      pixels.free();
    }
  } catch (error) {
    throw Object.assign(new Error(messageOf(error)), { name: RECIPE_FAULT });
  }
}

function toPicture(painting: wasm.Painting): Picture {
  const rgba = new Uint8ClampedArray(painting.rgba.buffer as ArrayBuffer);
  const image = new ImageData(rgba, painting.width, painting.height);
  const picture = { image, relief: painting.relief, isGlobe: painting.isGlobe };
  painting.free();
  return picture;
}

const calls = {
  /** Says whether it got a GPU. */
  async start(module: WebAssembly.Module, wantsGpu: boolean): Promise<boolean> {
    await init({ module_or_path: module });
    const onGpu = wantsGpu && "gpu" in navigator ? await wasm.Painter.onGpu().catch(() => undefined) : undefined;
    painter = onGpu ?? wasm.Painter.onCpu();
    hasGpu = onGpu !== undefined;
    return hasGpu;
  },

  async paint(request: Request): Promise<Picture[]> {
    await decode(request.text, request.pictures);
    const pictures = (await painter.paint(JSON.stringify(request))).map(toPicture);
    return transfer(
      pictures,
      pictures.map(({ image }) => image.data.buffer),
    );
  },

  addImage: (key: string, bytes: Uint8Array): void => void files.set(key, bytes),

  async check(text: string, pictures: Pictures): Promise<CheckRow[]> {
    await decode(text, pictures);
    return JSON.parse(await wasm.check(text, JSON.stringify(pictures), hasGpu)) as CheckRow[];
  },
};

export type Calls = typeof calls;
expose(calls);
