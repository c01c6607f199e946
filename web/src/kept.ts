// Work that outlasts the page: this tab's own, over a reload, and a list of all works for every tab.

import type { Work } from "./work";

const KEY = "perlin-studio";

export interface Kept extends Work {
  /** The last text that had no fault. */
  goodText: string;
  /** Of its last edit. The first release kept none, nor which pictures a work has. */
  time?: number;
}

/** The entry in the list that a work of this tab is written to, and how the tab last saw that. */
interface Entry {
  id: number;
  time: number | undefined;
  contents: string;
}

type Area = "sessionStorage" | "localStorage";

const entries = new Map<number, Entry>();

const contentsOf = ({ text, pictures }: Work) => JSON.stringify([text, pictures]);
const withPictures = <T>(stored: T) => ({ pictures: {}, ...stored });

/** Says whether the browser took it. */
function write(area: Area, value: unknown): boolean {
  try {
    window[area].setItem(KEY, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

function read(area: Area): unknown {
  try {
    return JSON.parse(window[area].getItem(KEY) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** The latest first. */
export function recent(): Kept[] {
  return ((read("localStorage") as Kept[] | undefined) ?? []).map(withPictures);
}

/** With the end of the address that the tab had then. */
export function keptByTab(): (Kept & { hash: string }) | undefined {
  const own = read("sessionStorage") as ReturnType<typeof keptByTab>;
  return own && withPictures(own);
}

/** Has this tab go on with a work that was kept. */
export function resume(kept: Kept): Kept {
  entries.set(kept.id, { id: kept.id, time: kept.time, contents: contentsOf(kept) });
  return kept;
}

/** Says whether the browser took it. Only an edit moves a work up the list, and a preset as it came is not listed. */
export function keep(work: Kept, isPreset: boolean): boolean {
  const { name, text, pictures, goodText } = work;
  const [all, contents] = [recent(), contentsOf(work)];
  let entry = entries.get(work.id) ?? { id: work.id, time: undefined, contents: "" };
  const listed = all.find(({ id }) => id === entry.id);
  let isKept = true;
  if (listed ? contents !== entry.contents : !isPreset) {
    // If another tab has changed it since, each keeps its own.
    const id = listed && listed.time !== entry.time ? Math.random() : entry.id;
    const edited = { id, name, text, pictures, goodText, time: Date.now() };
    isKept = write("localStorage", [edited, ...all.filter((other) => other.id !== id)]);
    if (isKept) entries.set(work.id, (entry = { id, time: edited.time, contents }));
  }
  const own = { id: entry.id, time: entry.time, name, text, pictures, goodText, hash: location.hash };
  return write("sessionStorage", own) && isKept;
}

export function forget(id: number): void {
  write(
    "localStorage",
    recent().filter((other) => other.id !== id),
  );
}
