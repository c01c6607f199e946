// A layer's key is its place. This gives it a name that follows it through moves, edits and undo.

import type { Section } from "./protocol";

/** From the surest sign that two layers are the same one, to none. */
const LIKENESSES: ((old: Section, now: Section) => boolean)[] = [
  (old, now) => old.content === now.content && old.key === now.key,
  (old, now) => old.content === now.content,
  (old, now) => old.title === now.title,
  () => true,
];

let layerCount = 0;

export function identified(sections: Section[], earlier: Section[]): Section[] {
  const isLayer = ({ kind }: Section) => kind === "layer";
  const unmatched = new Set(earlier.filter(isLayer));
  const ids = new Map<Section, string>();
  for (const isAlike of LIKENESSES) {
    for (const now of sections.filter((section) => isLayer(section) && !ids.has(section))) {
      const old = [...unmatched].find((layer) => isAlike(layer, now));
      if (!old) continue;
      ids.set(now, old.id);
      unmatched.delete(old);
    }
  }
  return sections.map((section) => ({
    ...section,
    id: ids.get(section) ?? (isLayer(section) ? `layer ${++layerCount}` : section.key),
  }));
}
