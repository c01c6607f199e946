// One call of the encoders. It has a worker of its own, so stopping it gives all its memory back.

import { wrap, type Remote } from "comlink";
import { NO_ENCODERS } from "../protocol";
import type { Encoders } from "./encoders";

export async function withEncoders<T>(
  call: (encoders: Remote<Encoders>) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const worker = new Worker(new URL("./encoders.ts", import.meta.url), { type: "module" });
  const stopped = new Promise<never>((_, reject) => {
    signal?.addEventListener("abort", () => reject(new Error("cancelled")));
    worker.onerror = () => reject(new Error(NO_ENCODERS));
  });
  try {
    return await Promise.race([call(wrap<Encoders>(worker)), stopped]);
  } finally {
    worker.terminate();
  }
}
