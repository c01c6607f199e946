// One control. It hands back its value as it would stand in a recipe file.

import type { Control, Span } from "../protocol";
import { RampEditor } from "./RampEditor";
import { Slider } from "./Slider";

type Set = (value: string) => void;

function Sliders(props: { label: string; help: string; values: number[]; parts: string[]; span: Span; set: Set }) {
  const { values, set } = props;
  const change = (index: number, value: number) =>
    set(values.length === 1 ? String(value) : `[${values.with(index, value).join(", ")}]`);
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
  const setText = (event: { currentTarget: { value: string } }) => set(JSON.stringify(event.currentTarget.value));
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
      return labelled(<input type="color" value={control.value} onInput={setText} />);
    case "text":
      return labelled(<input type="text" spellcheck={false} value={control.value} onChange={setText} />);
    case "switch":
      return labelled(
        <input
          type="checkbox"
          checked={control.value}
          onChange={() => set(control.value ? control.off : control.on)}
        />,
      );
    case "choice":
      return labelled(
        <select aria-label={control.label} value={control.value} onChange={setText}>
          {control.choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>,
      );
  }
}
