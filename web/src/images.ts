// The pictures that have been dropped on the page. The browser keeps the latest ones, so that kept recipes find them.

import { createStore, del, entries, set } from "idb-keyval";
import { recent } from "./kept";
import { addImage } from "./library";
import type { Images } from "./protocol";

const MOST_KEPT = 16;
const SOFT_SIDE = 14;

interface Stored {
  bytes: Uint8Array;
  time: number;
}

export const images: Images = new Map();
const store = createStore("perlin-studio", "images");

function use(path: string, bytes: Uint8Array): void {
  images.set(path, bytes);
  addImage(path, bytes);
}

/** A browser may refuse to store anything. A picture then lasts as long as the page. */
export async function loadImages(): Promise<void> {
  try {
    const latestFirst = (await entries<string, Stored>(store)).toSorted(([, a], [, b]) => b.time - a.time);
    const isNamed = (path: string) => recent().some(({ text }) => text.includes(path));
    for (const [index, [path, { bytes }]] of latestFirst.entries()) {
      if (index < MOST_KEPT || isNamed(path)) use(path, bytes);
      else await del(path, store);
    }
  } catch (error) {
    console.info(error);
  }
}

export async function keepImage(path: string, bytes: Uint8Array): Promise<void> {
  use(path, bytes);
  await set(path, { bytes, time: Date.now() } satisfies Stored, store).catch(console.info);
}

export function imagesAt(paths: string[]): Images {
  return new Map([...images].filter(([path]) => paths.includes(path)));
}

/** The file's name, or one like it if another picture has that. */
export function freePath(name: string, bytes: Uint8Array): string {
  const isTaken = (path: string) => images.has(path) && indexedDB.cmp(images.get(path), bytes) !== 0;
  let path = name;
  for (let number = 2; isTaken(path); number++) path = name.replace(/(\.[^.]*)?$/, `-${number}$1`);
  return path;
}

/** Keeps a copy with so few pixels that hard edges become slopes, and gives its path. */
export async function softened(path: string): Promise<string> {
  const whole = await createImageBitmap(new Blob([images.get(path) as Uint8Array<ArrayBuffer>]));
  const canvas = new OffscreenCanvas(SOFT_SIDE, SOFT_SIDE);
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (context) context.imageSmoothingQuality = "high";
  context?.drawImage(whole, 0, 0, SOFT_SIDE, SOFT_SIDE);
  const bytes = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
  const softPath = freePath(path.replace(/(\.[^.]*)?$/, "-soft.png"), bytes);
  await keepImage(softPath, bytes);
  return softPath;
}
