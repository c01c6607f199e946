import { useEffect, useRef } from "preact/hooks";
import type { Request } from "../protocol";
import { thumbnails } from "../render/queue";

/** Thumbnails wait until a slider has come to rest. */
const DELAY_MS = 120;

export function Thumbnail(request: Request) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const outdated = new AbortController();
    const paint = async () => {
      // The preview is where a fault is told.
      const [picture] = await thumbnails.paint({ ...request, isDraft: true }, outdated.signal).catch(() => []);
      if (!picture || !canvas.current) return;
      Object.assign(canvas.current, { width: picture.image.width, height: picture.image.height });
      canvas.current.getContext("2d", { willReadFrequently: true })?.putImageData(picture.image, 0, 0);
    };
    const timer = setTimeout(() => void paint(), DELAY_MS);
    return () => {
      clearTimeout(timer);
      outdated.abort();
    };
  }, [JSON.stringify(request)]);
  return <canvas class="thumbnail" ref={canvas} aria-hidden="true" />;
}
