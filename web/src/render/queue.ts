// Requests for pictures, one at a time, with a limit on how long one may take.

import { isRecipeFault, type Picture, type Request } from "../protocol";
import { Thread, type Processor } from "./thread";

/** On a GPU, this includes compiling. */
const PATIENCE_SECONDS = 20;
const TOO_SLOW = `this recipe needs more than ${PATIENCE_SECONDS} seconds for a preview; use fewer octaves or layers`;

export class Queue {
  private thread: Thread;
  private last: Promise<unknown> = Promise.resolve();
  private isOnCpu: boolean;

  constructor(wanted: Processor) {
    this.thread = new Thread(wanted);
    this.isOnCpu = wanted === "cpu";
    void this.thread.processor.then((got) => (this.isOnCpu ||= got === "cpu"));
  }

  get processor(): Promise<Processor> {
    return this.thread.processor;
  }

  /** Gives a picture for each map, or none if `signal` is aborted before the request's turn. */
  paint(request: Request, signal: AbortSignal): Promise<Picture[]> {
    const pictures = this.last.then(() => (signal.aborted ? [] : this.paintNow(request)));
    this.last = pictures.catch(() => undefined);
    return pictures;
  }

  private async paintNow(request: Request): Promise<Picture[]> {
    const thread = this.thread;
    const timer = setTimeout(() => thread.stop(new Error(TOO_SLOW)), 1000 * PATIENCE_SECONDS);
    try {
      return await thread.run(request.pictures, (remote) => remote.paint(request));
    } catch (error) {
      if (isRecipeFault(error)) throw error;
      thread.stop();
      this.thread = new Thread("cpu");
      if (this.isOnCpu) throw error;
      // A GPU that hangs, is lost or cannot compile gives way to the CPU.
      this.isOnCpu = true;
    } finally {
      clearTimeout(timer);
    }
    return this.paintNow(request);
  }
}

export const previews = new Queue("gpu");
/** Thumbnails are small and all different, so compiling a shader for each would only cost time. */
export const thumbnails = new Queue("cpu");
