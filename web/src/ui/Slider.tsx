import { useRef } from "preact/hooks";
import type { Span } from "../protocol";
import { useDraft } from "./useDraft";

interface Props {
  label: string;
  help: string;
  /** As in a recipe file. */
  value: string;
  span: Span;
  /** The least and the greatest that the key takes. */
  range: [number, number] | null;
  /** Each says whether the recipe took it. */
  onChange: (value: string) => boolean;
  onRefuse: (reason: string) => false;
}

const ARROWS: Partial<Record<string, number>> = { ArrowUp: 1, ArrowDown: -1 };
/** A seed may have more digits than a JavaScript number holds. */
const isWhole = (digits: string) => /^\d+$/.test(digits);

/** A slider, and a box for a number that is more exact or beyond its ends. */
export function Slider({ label, help, value, span: usual, range, onChange, onRefuse }: Props) {
  // Its ends may grow to take the value in, and never move in again while it is shown.
  const span = useRef({ ...usual }).current;
  span.min = Math.min(span.min, usual.min);
  span.max = Math.max(span.max, usual.max);

  const offer = (typed: string) => {
    const digits = typed.trim().replace(/^(-?\d*),(\d+)$/, "$1.$2");
    const [number, [least, greatest]] = [Number(digits), range ?? [-Infinity, Infinity]];
    if (digits !== "" && Number.isFinite(number) && number >= least && number <= greatest) {
      return onChange(String(isWhole(digits) ? BigInt(digits) : number));
    }
    return onRefuse(`${label} takes a number${range ? ` from ${least} to ${greatest}` : ""}`);
  };
  const box = useDraft(value, offer);

  /** The arrow keys take the slider's steps, and stop at its ends. */
  const onKeyDown = (event: KeyboardEvent) => {
    const way = ARROWS[event.key];
    if (way === undefined) return box.attributes.onKeyDown(event);
    event.preventDefault();
    const number = Number(value);
    const stepped = Math.min(
      Math.max(number + way * span.step, Math.min(span.min, number)),
      Math.max(span.max, number),
    );
    const isLong = isWhole(value) && !Number.isSafeInteger(number);
    return offer(String(isLong ? BigInt(value) + BigInt(way) : Number(stepped.toPrecision(15))));
  };

  return (
    <div class="control" title={help}>
      <span>{label}</span>
      <input
        type="range"
        aria-label={label}
        {...span}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      <input
        type="text"
        class="number"
        aria-label={`${label}, as a number`}
        {...box.attributes}
        onKeyDown={onKeyDown}
        onBlur={box.discard}
      />
    </div>
  );
}
