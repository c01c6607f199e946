// A curve's points, to drag. It shows values from 0 to 1, and points beyond those stay as the text has them.

import { useRef } from "preact/hooks";
import type { Point } from "../protocol";

const [WIDTH, HEIGHT, MARGIN] = [300, 150, 8];
const STEP = 0.01;
const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

const between = (value: number, low: number, high: number) => Number(Math.min(Math.max(value, low), high).toFixed(3));

export function CurveEditor({ points, line, set }: { points: Point[]; line: number[]; set: (value: string) => void }) {
  const graph = useRef<SVGSVGElement>(null);
  const dragged = useRef<number | undefined>(undefined);
  const write = (changed: Point[]) => set(`[${changed.map((point) => `[${point.join(", ")}]`).join(", ")}]`);

  const under = ({ clientX, clientY }: PointerEvent): Point => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(graph.current?.getScreenCTM()?.inverse());
    return [between(x / WIDTH, 0, 1), between(1 - y / HEIGHT, 0, 1)];
  };

  /** A point stays between its neighbours. */
  const move = (index: number, [x, y]: Point) => {
    const [left, right] = [points[index - 1]?.[0] ?? -STEP, points[index + 1]?.[0] ?? 1 + STEP];
    write(points.with(index, [between(x, left + STEP, right - STEP), between(y, 0, 1)]));
  };

  const grab = (event: PointerEvent, index: number) => {
    event.stopPropagation();
    dragged.current = index;
    (event.target as Element).setPointerCapture(event.pointerId);
  };

  const add = (event: PointerEvent) => {
    const point = under(event);
    if (points.some(([x]) => Math.abs(x - point[0]) < STEP)) return;
    const index = points.filter(([x]) => x < point[0]).length;
    write(points.toSpliced(index, 0, point));
    grab(event, index);
  };

  /** On the curve, in the middle of the widest gap. */
  const addBetween = () => {
    const gaps = points.slice(1).map(([x], index) => x - (points[index]?.[0] ?? x));
    const index = gaps.indexOf(Math.max(...gaps));
    const x = (points[index]?.[0] ?? 0) + Math.max(...gaps) / 2;
    const y = line[Math.round(between(x, 0, 1) * (line.length - 1))] ?? 0;
    write(points.toSpliced(index + 1, 0, [Number(x.toFixed(4)), between(y, 0, 1)]));
  };

  const remove = (index: number) => points.length > 2 && write(points.toSpliced(index, 1));

  const onKey = (event: KeyboardEvent, index: number, [x, y]: Point) => {
    const arrow = ARROWS[event.key];
    if (arrow) move(index, [x + STEP * arrow[0], y + STEP * arrow[1]]);
    else if (["Delete", "Backspace"].includes(event.key)) remove(index);
    else return;
    event.preventDefault();
  };

  return (
    <>
      <svg
        ref={graph}
        class="curve"
        viewBox={[-MARGIN, -MARGIN, WIDTH + 2 * MARGIN, HEIGHT + 2 * MARGIN].join(" ")}
        onPointerDown={add}
        onPointerMove={(event) => dragged.current !== undefined && move(dragged.current, under(event))}
        onLostPointerCapture={() => (dragged.current = undefined)}
      >
        <polyline
          points={line.map((y, step) => `${(WIDTH * step) / (line.length - 1)},${HEIGHT * (1 - y)}`).join(" ")}
        />
        {points.map((point, index) => (
          <circle
            key={index}
            role="button"
            tabindex={0}
            aria-label={`Point ${index + 1}`}
            cx={WIDTH * point[0]}
            cy={HEIGHT * (1 - point[1])}
            r={6}
            onPointerDown={(event) => grab(event, index)}
            onDblClick={() => remove(index)}
            onKeyDown={(event) => onKey(event, index, point)}
          />
        ))}
      </svg>
      <p>
        Drag a point, click to add one, or double-click to remove it. The arrow keys and Delete work too.{" "}
        <button onClick={addBetween}>Add a point</button>
      </p>
    </>
  );
}
