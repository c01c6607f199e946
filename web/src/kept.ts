// The work of this tab, kept over a reload. The address has it too, but may lag, and holds only the text.

import type { Work } from "./editor";

const KEY = "perlin-studio";

export interface Kept extends Work {
  /** The last text that had no fault. */
  goodText: string;
}

export function keep({ name, text, goodText }: Kept): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ name, text, goodText, hash: location.hash }));
  } catch {
    // A browser may refuse to store anything. The address is then all there is.
  }
}

/** With the end of the address that the tab had then. */
export function kept(): (Kept & { hash: string }) | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(KEY) ?? "null") as ReturnType<typeof kept> | null) ?? undefined;
  } catch {
    return undefined;
  }
}
