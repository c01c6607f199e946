// One control.

import type { ComponentChildren } from "preact";
import { pickSource } from "../library";
import type { Control, Edit } from "../protocol";
import { CurveEditor } from "./CurveEditor";
import { RampEditor } from "./RampEditor";
import { Slider } from "./Slider";
import { useDraft } from "./useDraft";
import type { Edits } from "./useRecipe";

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

function Sliders(props: Omit<Control & { kind: "sliders" }, "key"> & { set: Set; refuse: Edits["refuse"] }) {
  const { values, set } = props;
  const change = (index: number, value: string) =>
    set(values.length === 1 ? value : `[${values.with(index, value).join(", ")}]`);
  return (
    <>
      {values.map((value, index) => (
        <Slider
          key={index}
          label={`${props.label} ${props.parts[index] ?? ""}`.trim()}
          help={props.help}
          value={value}
          span={props.span}
          range={props.range}
          onRefuse={props.refuse}
          onChange={(changed) => change(index, changed)}
        />
      ))}
    </>
  );
}

/** For each switch that has been turned, the edits that bring back what it was before. */
export interface Memory {
  get: (control: Control, state: boolean) => Edit[];
  set: (control: Control, state: boolean, edits: Edit[]) => void;
}

interface Props {
  control: Control;
  edits: Edits;
  memory: Memory;
  onMoveRamp: () => void;
  /** For a control that picks a field. */
  solo: ComponentChildren;
}

export function ControlRow(props: Props) {
  return (
    <>
      <Input {...props} />
      {props.control.isRecolored && (
        <p class="hint">
          The texture's gradient recolours every layer, so this colour does not show. Moving it turns the layers under
          this one into named fields. <button onClick={props.onMoveRamp}>Move the gradient under it</button>
        </p>
      )}
    </>
  );
}

function Input({ control, edits, memory, solo }: Props) {
  const set: Set = (value) => edits.set(control.key, value);
  const help = `${control.help}\nIn the text: ${control.key}`;
  const labelled = (input: preact.JSX.Element) => (
    <label class="control" title={help}>
      <span>{control.label}</span>
      {input}
    </label>
  );
  switch (control.kind) {
    case "sliders":
      return <Sliders {...control} key={undefined} help={help} set={set} refuse={edits.refuse} />;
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
    case "curve":
      return <CurveEditor points={control.points} line={control.line} set={set} />;
    case "source":
      return labelled(
        <>
          <select
            aria-label={control.label}
            value={control.value}
            onChange={({ currentTarget: list }) => edits.apply((text) => pickSource(text, control.key, list.value))}
          >
            {control.sources.map(({ value, label }) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
          {solo}
        </>,
      );
    case "switch": {
      const earlier = memory.get(control, !control.value);
      if (control.toggle.length + earlier.length === 0) return null;
      const turn = () => {
        // What it was before may not suit the recipe as it now is.
        if (edits.setAll([...control.toggle, ...earlier]) || edits.setAll(control.toggle)) {
          memory.set(control, control.value, control.restore);
        }
      };
      return labelled(<input type="checkbox" checked={control.value} onChange={turn} />);
    }
    case "choice":
      return labelled(<Choice label={control.label} value={control.value} choices={control.choices} set={set} />);
  }
}
