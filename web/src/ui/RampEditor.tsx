// A ramp's stops: a colour and a position each, under the gradient that they make.

import { useRef, useState } from "preact/hooks";
import type { Stop } from "../protocol";

const OPAQUE_LENGTH = "#rrggbb".length;

export function RampEditor({ stops, names, set }: { stops: Stop[]; names: string[]; set: (value: string) => void }) {
  // The list keeps its place while it has the focus, so that the arrow keys can go through it.
  const [chosenName, setChosenName] = useState("");
  const write = (changed: Stop[]) =>
    set(`[${changed.map(({ color, position }) => `"${color} ${position}"`).join(", ")}]`);

  const beforeDrag = useRef<Stop[] | undefined>(undefined);

  /** A stop pushes those in its way, which is how both sides of a hard edge move. They go back if the drag does. */
  const move = (moved: number, wanted: number) => {
    const pushed = (position: number, index: number) =>
      index === moved ? wanted : index < moved ? Math.min(position, wanted) : Math.max(position, wanted);
    write((beforeDrag.current ?? stops).map((stop, index) => ({ ...stop, position: pushed(stop.position, index) })));
  };

  /** Halfway to the next stop, in the colour of this one. */
  const addAfter = (index: number, stop: Stop) => {
    const position = Number(((stop.position + (stops[index + 1]?.position ?? 1)) / 2).toFixed(3));
    write(stops.toSpliced(index + 1, 0, { ...stop, position }));
  };

  const gradient = stops.map(({ color, position }) => `${color} ${100 * position}%`).join(", ");
  return (
    <div class="ramp">
      <div class="gradient" style={{ background: `linear-gradient(to right, ${gradient})` }} />
      {stops.map((stop, index) => (
        <div class="row" key={index}>
          <input
            type="color"
            aria-label={`Colour of stop ${index + 1}`}
            value={stop.color.slice(0, OPAQUE_LENGTH)}
            onInput={({ currentTarget: input }) =>
              write(stops.with(index, { ...stop, color: input.value + stop.color.slice(OPAQUE_LENGTH) }))
            }
          />
          <input
            type="range"
            aria-label={`Position of stop ${index + 1}`}
            min={0}
            max={1}
            step={0.005}
            value={stop.position}
            onPointerDown={() => (beforeDrag.current = stops)}
            onKeyDown={() => (beforeDrag.current = undefined)}
            onChange={() => (beforeDrag.current = undefined)}
            onInput={({ currentTarget: input }) => move(index, input.valueAsNumber)}
          />
          <button aria-label={`Add a stop after stop ${index + 1}`} onClick={() => addAfter(index, stop)}>
            +
          </button>
          <button aria-label={`Remove stop ${index + 1}`} onClick={() => write(stops.toSpliced(index, 1))}>
            −
          </button>
        </div>
      ))}
      <select
        aria-label="Ready-made ramp"
        value={chosenName}
        onChange={({ currentTarget: list }) => {
          setChosenName(list.value);
          set(JSON.stringify(list.value));
        }}
        onBlur={() => setChosenName("")}
      >
        <option value="" disabled>
          Use a ready-made ramp
        </option>
        {names.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </div>
  );
}
