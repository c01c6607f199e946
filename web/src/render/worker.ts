// All rendering happens here, off the page's thread.

import { expose, transfer } from "comlink";
import { zipSync, strToU8 } from "fflate";
import init, * as wasm from "../../generated/perlin_studio";
import { MATERIAL_MAPS, type CheckRow, type Picture, type Request } from "../protocol";

let painter: wasm.Painter;
let hasGpu = false;

type OnProgress = (share: number) => void;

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

  png(text: string, onProgress: OnProgress): Uint8Array {
    const bytes = wasm.png(text, undefined, onProgress);
    return transfer(bytes, [bytes.buffer]);
  },

  material(text: string, name: string, onProgress: OnProgress): Uint8Array {
    const files: Record<string, Uint8Array> = { [`${name}.toml`]: strToU8(text) };
    MATERIAL_MAPS.forEach((map, done) => {
      files[`${name}_${map}.png`] = wasm.png(text, map, (share: number) =>
        onProgress((done + share) / MATERIAL_MAPS.length),
      );
    });
    // PNGs are compressed already.
    const bytes = zipSync(files, { level: 0 });
    return transfer(bytes, [bytes.buffer]);
  },

  shader: (text: string, language: string): string => wasm.shader(text, language),

  check: async (text: string): Promise<CheckRow[]> => JSON.parse(await wasm.check(text, hasGpu)) as CheckRow[],
};

export type Calls = typeof calls;
expose(calls);
