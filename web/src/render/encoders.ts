// The worker that makes downloads and shaders. Neither it nor its wasm is loaded before the first export.

import { expose, transfer } from "comlink";
import { strToU8, zipSync } from "fflate";
import init, * as wasm from "../../generated/perlin_encoders";
import type { Images } from "../protocol";

interface Download {
  order: string;
  name: string;
  endings: string[];
  text: string;
  images: Images;
}

const calls = {
  /** One file, or else a ZIP of them with their recipe and its images. */
  async download({ order, name, endings, text, images }: Download, onProgress: (share: number) => void) {
    await init();
    const files = wasm.encode(order, images, onProgress);
    const named = files.map((file, index) => [name + (endings[index] ?? ""), file] as const);
    const all = Object.fromEntries<Uint8Array>([...images, [`${name}.toml`, strToU8(text)], ...named]);
    const bytes = files.length === 1 && files[0] ? files[0] : zipSync(all, { level: 0 });
    return transfer(bytes, [bytes.buffer]);
  },

  async shader(text: string, language: string): Promise<string> {
    await init();
    return wasm.shader(text, language);
  },
};

export type Encoders = typeof calls;
expose(calls);
