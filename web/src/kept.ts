// Work that outlasts the page: this tab's own, over a reload, and a short list of recent recipes for every tab.

import type { Work } from "./editor";

const KEY = "perlin-studio";
const MOST_RECENT = 12;

export interface Kept extends Work {
  /** Tells a piece of work from the others, through all its edits. */
  id: number;
  /** The last text that had no fault. */
  goodText: string;
}

type Area = "sessionStorage" | "localStorage";

// A browser may refuse to store anything. The address is then all there is.
function write(area: Area, value: unknown): void {
  try {
    window[area].setItem(KEY, JSON.stringify(value));
  } catch (error) {
    console.info(error);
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
  return (read("localStorage") as Kept[] | undefined) ?? [];
}

/** A preset as it came stays in the list only while it is the latest, so that browsing pushes no work out. */
export function keep({ id, name, text, goodText }: Kept, isPreset: (text: string) => boolean): void {
  write("sessionStorage", { id, name, text, goodText, hash: location.hash });
  const others = recent().filter((other) => other.id !== id && !isPreset(other.text));
  // Work that was only opened again stays the one that it was, so that editing it here leaves that as it is.
  const latest = others.find((other) => other.text === text) ?? { id, name, text, goodText };
  write("localStorage", [latest, ...others.filter((other) => other !== latest)].slice(0, MOST_RECENT));
}

/** With the end of the address that the tab had then. */
export function keptByTab(): (Kept & { hash: string }) | undefined {
  return read("sessionStorage") as ReturnType<typeof keptByTab>;
}
