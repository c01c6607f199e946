import type { Span } from "../protocol";

interface Props {
  label: string;
  help: string;
  value: number;
  span: Span;
  onChange: (value: number) => void;
}

/** A slider, and a box for a number that is more exact or beyond its ends. */
export function Slider({ label, help, value, span, onChange }: Props) {
  const change = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    if (Number.isFinite(input.valueAsNumber)) onChange(input.valueAsNumber);
  };
  return (
    <div class="control" title={help}>
      <span>{label}</span>
      <input type="range" aria-label={label} {...span} value={value} onInput={change} />
      <input type="number" aria-label={`${label}, as a number`} step="any" value={value} onChange={change} />
    </div>
  );
}
