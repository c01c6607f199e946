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

/** Nothing if the tab has since gone to another address, such as a link. */
export function kept(): Kept | undefined {
  try {
    const stored = JSON.parse(sessionStorage.getItem(KEY) ?? "null") as (Kept & { hash: string }) | null;
    return stored?.hash === location.hash ? stored : undefined;
  } catch {
    return undefined;
  }
}
