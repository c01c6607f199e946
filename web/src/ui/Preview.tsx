// The large picture, and the ways to look at it.

import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { needsBaking } from "../library";
import { MATERIAL_MAPS, messageOf, type Picture, type Request } from "../protocol";
import { baker } from "../render/baker";
import type { LitView } from "../render/lit";
import { previews } from "../render/queue";

const VIEWS = ["Flat", "Tiled", "Plane", "Globe"] as const;
type View = (typeof VIEWS)[number];

const STILL_SIDE = 768;
const PLAYING_SIDE = 384;
const GLOBE_SIDE = 1024;

function drawTiles(canvas: HTMLCanvasElement, { image }: Picture, tilesPerSide: number): void {
  Object.assign(canvas, { width: image.width * tilesPerSide, height: image.height * tilesPerSide });
  // A canvas on the CPU does not wait for a GPU that is compiling.
  const context = canvas.getContext("2d", { willReadFrequently: true });
  for (let y = 0; y < canvas.height; y += image.height) {
    for (let x = 0; x < canvas.width; x += image.width) context?.putImageData(image, x, y);
  }
}

interface Props {
  /** With no text there is no picture. */
  subject: Pick<Request, "text" | "pictures" | "part" | "points"> & { workId: number };
  /** Buttons that stay in reach while the page scrolls. */
  tools: ComponentChildren;
  children: ComponentChildren;
}

export function Preview({ subject, tools, children }: Props) {
  const [view, setView] = useState<View>("Flat");
  const [isPlaying, setPlaying] = useState(false);
  const [shown, setShown] = useState<{ subject: Props["subject"]; view: View; fault: string }>();
  const [drawnWork, setDrawnWork] = useState<number>();
  const [isBaking, setBaking] = useState(false);
  const [processor, setProcessor] = useState("");
  const flatCanvas = useRef<HTMLCanvasElement>(null);
  const litCanvas = useRef<HTMLCanvasElement>(null);
  const lit = useRef<Promise<LitView> | undefined>(undefined);
  const isLit = view === "Plane" || view === "Globe";
  const isOfOtherWork = drawnWork !== subject.workId;
  const isBusy = shown?.subject !== subject || shown.view !== view;

  const openLitView = (canvas: HTMLCanvasElement) =>
    (lit.current ??= import("../render/lit").then(({ LitView }) => new LitView(canvas))).catch(() => {
      lit.current = undefined;
      throw new Error("the lit views need WebGL, and their code from the network; use Flat or Tiled");
    });

  /** Says whether there was a picture. */
  const show = async ([color, normal, orm, height, emission]: Picture[]): Promise<boolean> => {
    if (!color || !flatCanvas.current || !litCanvas.current) return false;
    if (isLit && normal && orm && height)
      (await openLitView(litCanvas.current)).show(view, { color, normal, orm, height, emission });
    else drawTiles(flatCanvas.current, color, view === "Tiled" ? 2 : 1);
    return true;
  };

  /**
   * Says whether it drew. A draw that is outdated before its turn is dropped. One that has begun is shown even if it is
   * outdated by then, so that a drag shows its way.
   */
  const draw = async (signal: AbortSignal): Promise<boolean> => {
    const side = isPlaying ? PLAYING_SIDE : view === "Globe" ? GLOBE_SIDE : STILL_SIDE;
    const request: Request = {
      ...subject,
      side,
      seconds: isPlaying ? performance.now() / 1000 : undefined,
      ...(isLit && { maps: MATERIAL_MAPS, globe: view === "Globe" }),
    };
    baker.dropUnwanted(request);
    const hasBakes = needsBaking(request);
    setBaking(false);
    for await (const pictures of hasBakes ? baker.paint(request, signal) : [previews.paint(request, signal)]) {
      if (!(await show(pictures))) return false;
      setDrawnWork(subject.workId);
      setBaking(hasBakes);
    }
    setProcessor(!hasBakes && (await previews.processor) === "gpu" ? "WebGPU" : "CPU");
    return true;
  };

  const keepDrawing = async (signal: AbortSignal) => {
    try {
      if (!subject.text) setShown({ subject, view, fault: "" });
      while (subject.text && (await draw(signal))) {
        setShown({ subject, view, fault: "" });
        if (!isPlaying) break;
        await new Promise(requestAnimationFrame);
      }
    } catch (error) {
      if (signal.aborted) return;
      setShown({ subject, view, fault: `No ${isPlaying ? "animation" : "preview"}: ${messageOf(error)}` });
    }
  };

  useEffect(() => {
    const outdated = new AbortController();
    void keepDrawing(outdated.signal);
    return () => outdated.abort();
  }, [subject, view, isPlaying]);

  return (
    <section class="preview" aria-label="Preview" aria-busy={isBusy}>
      <div class="row">
        {VIEWS.map((name) => (
          <button key={name} aria-pressed={name === view} onClick={() => setView(name)}>
            {name}
          </button>
        ))}
        <button aria-pressed={isPlaying} onClick={() => setPlaying(!isPlaying)}>
          Play
        </button>
        <span class="gap" />
        <span class="processor">{isBusy ? (isBaking ? "Baking…" : "Rendering…") : processor}</span>
        {tools}
      </div>
      <div class="stage">
        <canvas ref={flatCanvas} hidden={isLit || isOfOtherWork} class="flat" role="img" aria-label="The texture" />
        <canvas
          ref={litCanvas}
          hidden={!isLit || isOfOtherWork}
          tabIndex={0}
          aria-label="The lit material. Arrow keys turn it"
        />
      </div>
      <div class="messages">
        {children}
        <p role="alert">{shown?.fault}</p>
      </div>
    </section>
  );
}
