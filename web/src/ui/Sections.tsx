// The list of a recipe's parts: the texture, its material, its layers, its named fields and its scatters.

import { useLayoutEffect, useRef } from "preact/hooks";
import { addField, addLayer, addScatter, duplicateLayer, moveRampUnder, swapLayers } from "../library";
import type { Control, Edit, Pictures, Request, Section } from "../protocol";
import { ControlRow, type Memory } from "./ControlRow";
import { NameForm } from "./NameForm";
import { Thumbnail } from "./Thumbnail";
import { useKeptFocus } from "./useKeptFocus";
import type { Edits } from "./useRecipe";

const THUMBNAIL_SIDE = 64;

/** A part of a recipe: a section, and the rest of the key of a field inside it. */
export interface Part {
  id: string;
  inner: string;
}

/** What the artist is looking at. Sections go by their ids. */
export interface Focus {
  opened: string | null;
  /** What the preview shows alone. */
  solo?: Part | undefined;
  /** The scatter whose points it marks. */
  marked?: string | undefined;
}

/** What to ask the preview for. A part that is gone counts as none. */
export function shownBy({ solo, marked }: Focus, sections: Section[]): Pick<Request, "part" | "points"> {
  const section = sections.find(({ id }) => id === solo?.id);
  const key = section && solo && (section.kind === "settings" ? solo.inner : section.key + solo.inner);
  const controls = section?.groups.flatMap((group) => group.controls) ?? [];
  const isThere = solo?.inner === "" || controls.some((control) => control.key === key && picksField(control));
  return { part: isThere ? key : undefined, points: sections.find(({ id }) => id === marked)?.title };
}

function picksField(control: Control): boolean {
  return control.kind === "source" && control.value !== "none" && !/\.(stamp|formula)$/.test(control.key);
}

/** A key without its section's, which for a layer is only its place. */
function within({ kind, key }: Section, whole: string): string {
  return kind === "settings" ? whole : whole.slice(key.length);
}

function memoryOf(section: Section, all: Map<string, Edit[]>): Memory {
  const name = ({ key, label }: Control, state: boolean) =>
    JSON.stringify([section.id, within(section, key), label, state]);
  const start = section.kind === "settings" ? "" : section.key;
  return {
    get: (control, state) => (all.get(name(control, state)) ?? []).map(([key, value]) => [start + key, value]),
    set: (control, state, edits) =>
      all.set(
        name(control, state),
        edits.map(([key, value]) => [within(section, key), value]),
      ),
  };
}

interface Props {
  sections: Section[];
  text: string;
  pictures: Pictures;
  edits: Edits;
  focus: Focus;
  onFocus: (change: Partial<Focus>) => void;
}

export function Sections({ sections, text, pictures, edits, focus, onFocus }: Props) {
  const memories = useRef(new Map<string, Edit[]>()).current;
  const layers = sections.filter((section) => section.kind === "layer");
  const root = useRef<HTMLDivElement>(null);
  const onFocusIn = useKeptFocus(root);
  const open = (key: string) => {
    onFocus({ opened: edits.idAt(key) });
    return true;
  };

  // Opening a section closes another, which may be far taller.
  const openHeading = useRef<HTMLButtonElement>(null);
  const isFirstDraw = useRef(true);
  useLayoutEffect(() => {
    if (!isFirstDraw.current) {
      openHeading.current?.closest("section")?.scrollIntoView({ block: "nearest" });
      openHeading.current?.scrollIntoView({ block: "nearest" });
    }
    isFirstDraw.current = false;
  }, [focus.opened]);

  const actions = (section: Section) => {
    const index = layers.indexOf(section);
    const swap = (label: string, lower: number) => (
      <button onClick={() => edits.apply((old) => swapLayers(old, lower))}>{label}</button>
    );
    const duplicate = () => edits.apply((old) => duplicateLayer(old, index)) && open(`layer[${index + 1}]`);
    return (
      <div class="row">
        {index >= 0 && index < layers.length - 1 && swap("Move up", index)}
        {index > 0 && swap("Move down", index - 1)}
        {index >= 0 && <button onClick={duplicate}>Duplicate</button>}
        <button onClick={() => edits.set(section.key, "none")}>Remove</button>
      </div>
    );
  };

  const soloButton = (part: Part, title: string) => {
    const isSolo = focus.solo?.id === part.id && focus.solo.inner === part.inner;
    return (
      <button
        aria-label={`Solo ${title}`}
        title="Previews this alone"
        aria-pressed={isSolo}
        onClick={() => onFocus({ solo: isSolo ? undefined : part })}
      >
        Solo
      </button>
    );
  };

  const eyes = ({ id, key, kind, title, isHidden }: Section) => (
    <>
      {kind === "layer" && (
        <button
          aria-label={`Hide ${title}`}
          aria-pressed={isHidden}
          onClick={() => edits.setAll([[`${key}.hidden`, isHidden ? "none" : "true"]])}
        >
          Hide
        </button>
      )}
      {(kind === "layer" || kind === "field") && soloButton({ id, inner: "" }, title)}
      {kind === "scatter" && (
        <button
          aria-label={`Show ${title}`}
          title="Marks its points on the picture"
          aria-pressed={focus.marked === id}
          onClick={() => onFocus({ marked: focus.marked === id ? undefined : id })}
        >
          Show
        </button>
      )}
    </>
  );

  const group = (section: Section, { title, folded, controls }: Section["groups"][number]) => {
    const rows = controls.map((control) => (
      <ControlRow
        key={within(section, control.key) + control.label}
        control={control}
        edits={edits}
        memory={memoryOf(section, memories)}
        solo={
          picksField(control) &&
          soloButton({ id: section.id, inner: within(section, control.key) }, `the ${control.label.toLowerCase()}`)
        }
        onMoveRamp={() => edits.apply(moveRampUnder)}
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
    const [isOpen, isPart] = [section.id === focus.opened, section.kind !== "settings"];
    const shown = section.kind === "scatter" ? { points: section.title } : { part: section.key };
    return (
      <section key={section.id} aria-label={section.title}>
        <div class="title">
          <button
            class="heading"
            ref={isOpen ? openHeading : null}
            aria-expanded={isOpen}
            onClick={() => onFocus({ opened: isOpen ? null : section.id })}
          >
            {isPart && <Thumbnail text={text} pictures={pictures} side={THUMBNAIL_SIDE} {...shown} />}
            {section.title}
          </button>
          {eyes(section)}
        </div>
        {isOpen && isPart && actions(section)}
        {isOpen && section.groups.map((own) => group(section, own))}
      </section>
    );
  };
  const panels = (kind: Section["kind"]) => sections.filter((section) => section.kind === kind).map(panel);

  const addScatterCalled = (name: string) => {
    if (!edits.apply((old) => addScatter(old, name))) return false;
    onFocus({ marked: `scatter.${name}` });
    return open(`scatter.${name}`);
  };

  return (
    <div ref={root} onFocusIn={onFocusIn}>
      {panels("settings")}
      <h2>Layers, with the top one first</h2>
      <button class="add" onClick={() => edits.apply(addLayer) && open(`layer[${layers.length}]`)}>
        Add a layer
      </button>
      {panels("layer").toReversed()}
      <h2>Named fields, for masks and formulas</h2>
      {panels("field")}
      <NameForm what="field" onAdd={(name) => edits.add((old) => addField(old, name)) && open(`field.${name}`)} />
      <h2>Scatters, for trees and stamps</h2>
      {panels("scatter")}
      <NameForm what="scatter" onAdd={addScatterCalled} />
    </div>
  );
}
