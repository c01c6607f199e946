// The pictures that have been dropped on the page. Each has a key of its own, and a work names its keys.

import { createStore, del, entries, set } from "idb-keyval";
import { keptByTab, recent } from "./kept";
import type { Images, Pictures } from "./protocol";

/** No path starts so. The first release kept each picture under its path. */
const KEY_START = "//";
/** A picture that no kept work has may still be in the history of another tab. */
const UNUSED_MS = 7 * 24 * 3600 * 1000;

interface Stored {
  bytes: Uint8Array;
  time: number;
}

/** By their keys. */
export const images: Images = new Map();
const store = createStore("perlin-studio", "images");

/** A browser may refuse to store anything. A picture then lasts as long as the page. */
export async function loadImages(): Promise<void> {
  try {
    const used = [...recent(), keptByTab()].flatMap((work) => Object.values(work?.pictures ?? {}));
    for (const [key, { bytes, time }] of await entries<string, Stored>(store)) {
      if (used.includes(key) || !key.startsWith(KEY_START)) images.set(key, bytes);
      else if (Date.now() - time > UNUSED_MS) await del(key, store);
    }
  } catch (error) {
    console.info(error);
  }
}

/** Gives its key. `onRefusal` hears if the browser does not keep it. */
export async function keepImage(bytes: Uint8Array, onRefusal: () => void): Promise<string> {
  const key = KEY_START + String(Math.random());
  images.set(key, bytes);
  try {
    await set(key, { bytes, time: Date.now() } satisfies Stored, store);
  } catch {
    onRefusal();
  }
  return key;
}

/**
 * A work's `own` pictures, with those of its `paths` that it lacks where there is no doubt which is meant. So a bookmark finds
 * its picture, and a work of the first release does.
 */
export function withKnownPictures(own: Pictures, paths: string[]): Pictures {
  const found = paths.flatMap((path) => {
    if (Object.hasOwn(own, path)) return [];
    const [only, other] = new Set(
      recent().flatMap(({ pictures }) => (Object.hasOwn(pictures, path) ? pictures[path] : [])),
    );
    const key = images.has(path) ? path : other === undefined ? only : undefined;
    return key === undefined ? [] : [[path, key] as const];
  });
  return found.length === 0 ? own : { ...own, ...Object.fromEntries(found) };
}

/** The bytes at these paths. */
export function imagesAt(pictures: Pictures, paths: string[]): Images {
  const found = paths.map((path) => [path, images.get(pictures[path] ?? "")] as const);
  return new Map(found.filter((entry): entry is [string, Uint8Array] => entry[1] !== undefined));
}
