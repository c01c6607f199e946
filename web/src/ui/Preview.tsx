// The large picture, and the ways to look at it.

import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { MATERIAL_MAPS, messageOf, type Picture, type Request } from "../protocol";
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

export function Preview({ text, children }: { text: string; children: ComponentChildren }) {
  const [view, setView] = useState<View>("Flat");
  const [isPlaying, setPlaying] = useState(false);
  const [shown, setShown] = useState<{ text: string; view: View; fault: string }>();
  const [processor, setProcessor] = useState("");
  const flatCanvas = useRef<HTMLCanvasElement>(null);
  const litCanvas = useRef<HTMLCanvasElement>(null);
  const lit = useRef<Promise<LitView> | undefined>(undefined);
  const isLit = view === "Plane" || view === "Globe";
  const isBusy = shown?.text !== text || shown.view !== view;

  /** A picture that has begun is shown even if it is outdated by then, so that a drag shows its way. */
  const draw = async (signal: AbortSignal) => {
    const side = isPlaying ? PLAYING_SIDE : view === "Globe" ? GLOBE_SIDE : STILL_SIDE;
    const request: Request = { text, side, seconds: isPlaying ? performance.now() / 1000 : undefined };
    const [flat, canvas] = [flatCanvas.current, litCanvas.current];
    const first = await previews.paint(isLit ? { ...request, map: "color", globe: view === "Globe" } : request, signal);
    if (!first || !flat || !canvas) return false;
    if (isLit) {
      const paint = (map: string) => previews.paint({ ...request, map, globe: view === "Globe" });
      const [normal, orm, height] = await Promise.all(MATERIAL_MAPS.slice(1).map(paint));
      lit.current ??= import("../render/lit").then(({ LitView }) => new LitView(canvas));
      if (normal && orm && height) (await lit.current).show(view, { color: first, normal, orm, height });
    } else {
      drawTiles(flat, first, view === "Tiled" ? 2 : 1);
    }
    return true;
  };

  // Draws take turns, and one that is outdated before its turn is dropped.
  const lastDraw = useRef(Promise.resolve());
  useEffect(() => {
    const outdated = new AbortController();
    lastDraw.current = lastDraw.current.then(async () => {
      try {
        while (await draw(outdated.signal)) {
          setShown({ text, view, fault: "" });
          setProcessor((await previews.processor) === "gpu" ? "WebGPU" : "CPU");
          if (!isPlaying) break;
          await new Promise(requestAnimationFrame);
        }
      } catch (error) {
        setShown({ text, view, fault: `No ${isPlaying ? "animation" : "preview"}: ${messageOf(error)}` });
      }
    });
    return () => outdated.abort();
  }, [text, view, isPlaying]);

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
        <span class="processor">{isBusy ? "Rendering…" : processor}</span>
      </div>
      <div class="stage">
        <canvas ref={flatCanvas} hidden={isLit} class="flat" role="img" aria-label="The texture" />
        <canvas ref={litCanvas} hidden={!isLit} tabIndex={0} aria-label="The lit material. Arrow keys turn it" />
      </div>
      <div class="messages">
        {children}
        <p role="alert">{shown?.fault}</p>
      </div>
    </section>
  );
}
