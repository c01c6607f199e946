// The list of a recipe's parts: the texture, its layers, its named fields and its material.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Section } from "../protocol";
import { ControlRow } from "./ControlRow";
import { Thumbnail } from "./Thumbnail";
import type { Edits } from "./useRecipe";

const THUMBNAIL_SIDE = 64;

interface Props {
  sections: Section[];
  text: string;
  edits: Edits;
}

export function Sections({ sections, text, edits }: Props) {
  const [openKey, setOpenKey] = useState<string | undefined>("texture");
  const [fieldName, setFieldName] = useState("");
  const layers = sections.filter((section) => section.kind === "layer");

  // Opening a section closes another, which may be far taller, and takes away any button in it that had the focus.
  const openHeading = useRef<HTMLButtonElement>(null);
  const isFirstDraw = useRef(true);
  useLayoutEffect(() => {
    if (!isFirstDraw.current) {
      if (document.activeElement === document.body) openHeading.current?.focus({ preventScroll: true });
      openHeading.current?.scrollIntoView({ block: "nearest" });
    }
    isFirstDraw.current = false;
  }, [openKey]);

  const addLayer = () => edits.addLayer() && setOpenKey(`layer[${layers.length}]`);
  const addField = (name: string) => {
    if (!edits.addField(name)) return;
    setOpenKey(`field.${name}`);
    setFieldName("");
  };
  const move = (from: number, to: number) => {
    edits.swapLayers(Math.min(from, to));
    setOpenKey(`layer[${to}]`);
  };

  const actions = (section: Section) => {
    const index = layers.indexOf(section);
    return (
      <div class="row">
        {index > 0 && <button onClick={() => move(index, index - 1)}>Paint earlier</button>}
        {index >= 0 && index < layers.length - 1 && <button onClick={() => move(index, index + 1)}>Paint later</button>}
        <button onClick={() => edits.set(section.key, "none")}>Remove</button>
      </div>
    );
  };

  const panel = (section: Section) => {
    const [isOpen, isPart] = [section.key === openKey, section.kind !== "settings"];
    return (
      <section key={section.key} aria-label={section.title}>
        <button
          class="heading"
          ref={isOpen ? openHeading : null}
          aria-expanded={isOpen}
          onClick={() => setOpenKey(isOpen ? undefined : section.key)}
        >
          {isPart && <Thumbnail text={text} part={section.key} side={THUMBNAIL_SIDE} />}
          {section.title}
        </button>
        {isOpen &&
          section.groups.map(({ title, folded, controls }) => (
            <details key={title} open={!folded}>
              <summary>{title}</summary>
              {controls.map((control) => (
                <ControlRow
                  key={control.label}
                  control={control}
                  set={(value) => edits.set(control.key, value, control.replaces)}
                />
              ))}
            </details>
          ))}
        {isOpen && isPart && actions(section)}
      </section>
    );
  };
  const panels = (kind: Section["kind"]) => sections.filter((section) => section.kind === kind).map(panel);

  return (
    <>
      {panels("settings")}
      <h2>Layers, in the order that they are painted</h2>
      {panels("layer")}
      <button onClick={addLayer}>Add a layer</button>
      <h2>Named fields, for formulas</h2>
      {panels("field")}
      <form
        class="row"
        onSubmit={(event) => {
          event.preventDefault();
          addField(fieldName.trim().toLowerCase());
        }}
      >
        <input
          required
          type="text"
          aria-label="New field's name"
          placeholder="name"
          data-draft={fieldName !== ""}
          value={fieldName}
          onInput={(event) => setFieldName(event.currentTarget.value)}
        />
        <button>Add a field</button>
      </form>
    </>
  );
}
