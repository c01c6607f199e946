// One control. It hands back its value as it would stand in a recipe file.

import type { Control, Span } from "../protocol";
import { RampEditor } from "./RampEditor";
import { Slider } from "./Slider";
import { useDraft } from "./useDraft";

/** Says whether the recipe took the value. */
type Set = (value: string) => boolean;

function TextBox({ value, set }: { value: string; set: Set }) {
  const box = useDraft(value, (typed) => set(JSON.stringify(typed)));
  return <input type="text" spellcheck={false} {...box.attributes} />;
}

function Choice({ label, value, choices, set }: { label: string; value: string; choices: string[]; set: Set }) {
  const list = useDraft(value, (chosen) => set(/^\d+$/.test(chosen) ? chosen : JSON.stringify(chosen)));
  return (
    <select aria-label={label} {...list.attributes} onBlur={list.discard}>
      {(choices.includes(value) ? choices : [...choices, value]).map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}

function Sliders(props: { label: string; help: string; values: number[]; parts: string[]; span: Span; set: Set }) {
  const { values, set } = props;
  const change = (index: number, value: string) =>
    set(values.length === 1 ? value : `[${values.map(String).with(index, value).join(", ")}]`);
  return (
    <>
      {values.map((value, index) => (
        <Slider
          key={index}
          label={`${props.label} ${props.parts[index] ?? ""}`.trim()}
          help={props.help}
          value={value}
          span={props.span}
          onChange={(changed) => change(index, changed)}
        />
      ))}
    </>
  );
}

export function ControlRow({ control, set }: { control: Control; set: Set }) {
  const labelled = (input: preact.JSX.Element) => (
    <label class="control" title={control.help}>
      <span>{control.label}</span>
      {input}
    </label>
  );
  switch (control.kind) {
    case "sliders":
      return <Sliders {...control} key={undefined} set={set} />;
    case "ramp":
      return <RampEditor stops={control.stops} names={control.names} set={set} />;
    case "color":
      return labelled(
        <input
          type="color"
          value={control.value}
          onInput={(event) => set(JSON.stringify(event.currentTarget.value))}
        />,
      );
    case "text":
      return labelled(<TextBox value={control.value} set={set} />);
    case "switch":
      return labelled(
        <input
          type="checkbox"
          checked={control.value}
          onChange={() => set(control.value ? control.off : control.on)}
        />,
      );
    case "choice":
      return labelled(<Choice label={control.label} value={control.value} choices={control.choices} set={set} />);
  }
}
