// Recipes with bakes. Their worker holds the bakes, and is thrown away when it is busy with one that is no longer wanted.

import { needsBaking } from "../library";
import { isRecipeFault, type Picture, type Request } from "../protocol";
import { Queue } from "./queue";
import { Thread } from "./thread";

/** A draft has at most this many texels a side. */
const DRAFT_SIDE = 320;
/** A bake waits until a slider has come to rest. */
const REST_MS = 200;

class Baker {
  private thread: Thread | undefined;
  private drafts: Queue | undefined;
  /** The last request that the worker has finished, and the one whose bakes it is making. */
  private baked: Request | undefined;
  private baking: Request | undefined;
  private last: Promise<unknown> = Promise.resolve();

  /** Stops the bakes that are under way, unless `request` needs them too. */
  dropUnwanted(request: Request): void {
    if (!this.baking || (needsBaking(request) && !needsBaking(request, this.baking))) return;
    this.thread?.stop();
    this.thread = this.baked = this.baking = undefined;
  }

  /** A draft if there is baking to do, and then the true pictures. It gives no more once `signal` is aborted. */
  async *paint(request: Request, signal: AbortSignal): AsyncGenerator<Picture[]> {
    const isSlow = needsBaking(request, this.baked);
    if (isSlow) {
      const rest = new Promise((resolve) => setTimeout(resolve, REST_MS));
      yield await (this.drafts ??= new Queue("cpu")).paint({ ...request, isDraft: true, side: DRAFT_SIDE }, signal);
      await rest;
    }
    const pictures = this.last.then(() => (signal.aborted ? [] : this.paintNow(request, isSlow)));
    this.last = pictures.catch(() => undefined);
    yield await pictures;
  }

  private async paintNow(request: Request, isSlow: boolean): Promise<Picture[]> {
    const thread = (this.thread ??= new Thread("cpu"));
    this.baking = isSlow ? request : undefined;
    try {
      const pictures = await thread.run(request.pictures, (remote) => remote.paint(request));
      if (isSlow) this.baked = request;
      return pictures;
    } catch (error) {
      if (!isRecipeFault(error)) {
        thread.stop();
        this.thread = this.baked = undefined;
      }
      throw error;
    } finally {
      this.baking = undefined;
    }
  }
}

export const baker = new Baker();
