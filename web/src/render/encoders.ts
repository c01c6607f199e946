// The worker that makes downloads and shaders, and looks at dropped pictures. Neither it nor its wasm is loaded before then.

import { expose, transfer } from "comlink";
import { strToU8, zipSync } from "fflate";
import type { Images } from "../protocol";
import { loadEncoders } from "./loadEncoders";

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
    const files = (await loadEncoders()).encode(order, images, onProgress);
    const named = files.map((file, index) => [name + (endings[index] ?? ""), file] as const);
    const all = Object.fromEntries<Uint8Array>([...images, [`${name}.toml`, strToU8(text)], ...named]);
    const bytes = files.length === 1 && files[0] ? files[0] : zipSync(all, { level: 0 });
    return transfer(bytes, [bytes.buffer]);
  },

  async shader(text: string, language: string): Promise<string> {
    return (await loadEncoders()).shader(text, language);
  },

  /** The recipe that a picture remembers, if any. It refuses a file that is no picture. */
  async inspect(path: string, bytes: Uint8Array): Promise<string | undefined> {
    return (await loadEncoders()).inspect(path, bytes);
  },
};

export type Encoders = typeof calls;
expose(calls);
