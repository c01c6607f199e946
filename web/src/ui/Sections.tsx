// The list of a recipe's parts: the texture, its layers, its named fields and its material.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { addField, addLayer, describe, duplicateLayer, moveRampUnder, swapLayers } from "../library";
import type { Edit, Section } from "../protocol";
import { ControlRow } from "./ControlRow";
import { Thumbnail } from "./Thumbnail";
import type { Edits } from "./useRecipe";

const THUMBNAIL_SIDE = 64;

interface Props {
  sections: Section[];
  text: string;
  edits: Edits;
  /** The key of the section that is open, or null for none. At first it is the first one. */
  opened: string | null | undefined;
  onOpen: (key: string | null) => void;
  /** The key of the layer that the preview shows alone. */
  solo: string | undefined;
  onSolo: (key: string | undefined) => void;
}

export function Sections({ sections, text, edits, opened, onOpen, solo, onSolo }: Props) {
  const openKey = opened === undefined ? sections[0]?.key : opened;
  const memory = useRef(new Map<string, Edit[]>()).current;
  const [fieldName, setFieldName] = useState("");
  const layers = sections.filter((section) => section.kind === "layer");

  // Opening a section closes another, which may be far taller, and takes away any button in it that had the focus.
  const openHeading = useRef<HTMLButtonElement>(null);
  const isFirstDraw = useRef(true);
  useLayoutEffect(() => {
    if (!isFirstDraw.current) {
      if (document.activeElement === document.body) openHeading.current?.focus({ preventScroll: true });
      openHeading.current?.closest("section")?.scrollIntoView({ block: "nearest" });
      openHeading.current?.scrollIntoView({ block: "nearest" });
    }
    isFirstDraw.current = false;
  }, [openKey]);

  /** A layer's key is its place, so what goes by keys is out of date once the layers have moved. */
  const afterRearranging = (keyToOpen: string | null) => {
    memory.clear();
    onSolo(undefined);
    onOpen(keyToOpen);
  };
  const add = (name: string) => {
    if (!edits.apply((old) => addField(old, name))) return;
    onOpen(`field.${name}`);
    setFieldName("");
  };

  /** The layers under the open one are merged, so it is found again by counting from the top. */
  const moveRamp = () => {
    const fromTop = layers.toReversed().findIndex(({ key }) => key === openKey);
    let merged = text;
    if (!edits.apply((old) => (merged = moveRampUnder(old)))) return;
    const description = describe(merged);
    const left = "form" in description ? description.form.sections.filter(({ kind }) => kind === "layer") : [];
    afterRearranging(left.at(-1 - fromTop)?.key ?? null);
  };

  const actions = (section: Section) => {
    const index = layers.indexOf(section);
    const action = (label: string, change: (old: string) => string, newIndex: number) => (
      <button onClick={() => edits.apply(change) && afterRearranging(`layer[${newIndex}]`)}>{label}</button>
    );
    return (
      <div class="row">
        {index >= 0 && index < layers.length - 1 && action("Move up", (old) => swapLayers(old, index), index + 1)}
        {index > 0 && action("Move down", (old) => swapLayers(old, index - 1), index - 1)}
        {index >= 0 && action("Duplicate", (old) => duplicateLayer(old, index), index + 1)}
        <button onClick={() => edits.set(section.key, "none") && afterRearranging(null)}>Remove</button>
      </div>
    );
  };

  const eyes = ({ key, title, isHidden }: Section) => (
    <>
      <button
        aria-label={`Hide ${title}`}
        aria-pressed={isHidden}
        onClick={() => edits.setAll([[`${key}.hidden`, isHidden ? "none" : "true"]])}
      >
        Hide
      </button>
      <button
        aria-label={`Solo ${title}`}
        title="Previews this layer alone"
        aria-pressed={solo === key}
        onClick={() => onSolo(solo === key ? undefined : key)}
      >
        Solo
      </button>
    </>
  );

  const group = ({ title, folded, controls }: Section["groups"][number]) => {
    const rows = controls.map((control) => (
      <ControlRow
        key={control.key + control.label}
        control={control}
        edits={edits}
        memory={memory}
        onMoveRamp={moveRamp}
      />
    ));
    if (!title) return rows;
    return (
      <details key={title} open={!folded}>
        <summary>{title}</summary>
        {rows}
      </details>
    );
  };

  const panel = (section: Section) => {
    const [isOpen, isPart] = [section.key === openKey, section.kind !== "settings"];
    return (
      <section key={section.key} aria-label={section.title}>
        <div class="title">
          <button
            class="heading"
            ref={isOpen ? openHeading : null}
            aria-expanded={isOpen}
            onClick={() => onOpen(isOpen ? null : section.key)}
          >
            {isPart && <Thumbnail text={text} part={section.key} side={THUMBNAIL_SIDE} />}
            {section.title}
          </button>
          {section.kind === "layer" && eyes(section)}
        </div>
        {isOpen && isPart && actions(section)}
        {isOpen && section.groups.map(group)}
      </section>
    );
  };
  const panels = (kind: Section["kind"]) => sections.filter((section) => section.kind === kind).map(panel);

  return (
    <>
      {panels("settings")}
      <h2>Layers, with the top one first</h2>
      <button class="add" onClick={() => edits.apply(addLayer) && onOpen(`layer[${layers.length}]`)}>
        Add a layer
      </button>
      {panels("layer").toReversed()}
      <h2>Named fields, for masks and formulas</h2>
      {panels("field")}
      <form
        class="row"
        onSubmit={(event) => {
          event.preventDefault();
          add(fieldName.trim().toLowerCase());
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
