// Previews are rendered here, off the page's thread.

import { expose, transfer } from "comlink";
import init, * as wasm from "../../generated/perlin_studio";
import type { CheckRow, Picture, Request } from "../protocol";

let painter: wasm.Painter;
let hasGpu = false;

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
    const pictures = (await painter.paint(JSON.stringify(request))).map(toPicture);
    return transfer(
      pictures,
      pictures.map(({ image }) => image.data.buffer),
    );
  },

  addImage: (path: string, bytes: Uint8Array): void => wasm.addImage(path, bytes),

  check: async (text: string): Promise<CheckRow[]> => JSON.parse(await wasm.check(text, hasGpu)) as CheckRow[],
};

export type Calls = typeof calls;
expose(calls);
