// One worker, which can be stopped in the middle of a call.

import { wrap, type Remote } from "comlink";
import { images } from "../images";
import { compiled } from "../library";
import type { Pictures } from "../protocol";
import type { Calls } from "./worker";

export type Processor = "gpu" | "cpu";

export class Thread {
  private readonly worker: Worker;
  private readonly remote: Remote<Calls>;
  private readonly waiting = new Set<(reason: Error) => void>();
  private readonly sentImages = new Set<string>();
  /** The one that it got: the CPU, where the browser has no WebGPU. */
  readonly processor: Promise<Processor>;

  constructor(wanted: Processor) {
    this.worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    this.remote = wrap<Calls>(this.worker);
    this.worker.onerror = () => this.stop(new Error("the renderer stopped; reload the page"));
    this.processor = compiled.then(async (module) =>
      (await this.remote.start(module, wanted === "gpu")) ? "gpu" : "cpu",
    );
  }

  private async sendImages(pictures: Pictures): Promise<void> {
    for (const key of Object.values(pictures)) {
      const bytes = images.get(key);
      if (bytes && !this.sentImages.has(key)) await this.remote.addImage(key, bytes);
      this.sentImages.add(key);
    }
  }

  run<T>(pictures: Pictures, call: (remote: Remote<Calls>) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      void this.processor
        .then(() => this.sendImages(pictures))
        .then(() => call(this.remote))
        .then(resolve, reject)
        .finally(() => this.waiting.delete(reject));
    });
  }

  /** Calls that are under way fail with `reason`. */
  stop(reason = new Error("cancelled")): void {
    this.worker.terminate();
    this.waiting.forEach((reject) => reject(reason));
  }
}
