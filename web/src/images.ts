// The pictures that have been dropped on the page. The browser keeps the latest ones, so that kept recipes find them.

import { createStore, delMany, entries, set } from "idb-keyval";
import { addImage } from "./library";
import type { Images } from "./protocol";

const MOST_KEPT = 16;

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
    latestFirst.slice(0, MOST_KEPT).forEach(([path, { bytes }]) => use(path, bytes));
    await delMany(
      latestFirst.slice(MOST_KEPT).map(([path]) => path),
      store,
    );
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
