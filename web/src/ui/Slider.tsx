import type { Span } from "../protocol";
import { useDraft } from "./useDraft";

interface Props {
  label: string;
  help: string;
  value: number;
  span: Span;
  /** Takes the number as it would stand in a recipe file, and says whether the recipe took it. */
  onChange: (value: string) => boolean;
}

/** A seed may have more digits than a JavaScript number holds. */
function written(typed: string): string {
  return String(/^\d+$/.test(typed) ? BigInt(typed) : Number(typed));
}

/** A slider, and a box for a number that is more exact or beyond its ends. */
export function Slider({ label, help, value, span, onChange }: Props) {
  const box = useDraft(String(value), (typed) => typed !== "" && onChange(written(typed)));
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
      <input type="number" aria-label={`${label}, as a number`} step="any" {...box.attributes} onBlur={box.discard} />
    </div>
  );
}
