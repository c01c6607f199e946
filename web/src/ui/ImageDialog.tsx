// What to do with a picture that has been dropped on the page.

import { useState } from "preact/hooks";
import { stemOf, type DroppedPicture } from "../drop";
import { addLayer, freeName, setKey, setSource } from "../library";
import type { Edit, Form, Pictures } from "../protocol";
import { Dialog } from "./Dialog";
import { Thumbnail } from "./Thumbnail";

const SIDE = 160;
/** Softening blurs over this share of the picture's width. */
const SOFTNESS = 0.045;
const ELEVATION = "Elevations, lowest to highest";
const ELEVATION_FILE = /\.(tiff?|asc|hgt|npy|exr|r16|r32|raw)$/i;

/** The keys of a field that make each part of a picture the high one. */
const HIGH_PARTS: Record<string, Edit[]> = {
  "What is light": [],
  "What is dark": [["levels", "[1, 0]"]],
  "What is not blue": [
    ["image.channel", "blue"],
    ["levels", "[0.8, 0.25]"],
  ],
  "What is not clear": [["image.channel", "alpha"]],
  [ELEVATION]: [
    ["image.fill_holes", "true"],
    ["image.filter", "area"],
    ["normalize", "true"],
  ],
};

interface Props {
  picture: DroppedPicture;
  /** With no fault, or else empty. */
  text: string;
  /** With the new one among them. */
  pictures: Pictures;
  form: Form;
  /** Takes the new text, and the key of the section that has the picture. */
  onPick: (text: string, key: string) => void;
  onOpenRecipe: () => void;
  onClose: () => void;
}

export function ImageDialog({ picture: { path, recipe }, text, pictures, form, onPick, onOpenRecipe, onClose }: Props) {
  const [highPart, setHighPart] = useState(ELEVATION_FILE.test(path) ? ELEVATION : "What is light");
  const [isSoft, setSoft] = useState(false);
  const [isFilled, setFilled] = useState(false);
  const stem = stemOf(path);

  const withImage = (old: string, table: string) =>
    (HIGH_PARTS[highPart] ?? []).reduce(
      (changed, [key, value]) => setKey(changed, `${table}.${key}`, value),
      setSource(old, table, "image", path),
    );
  /** To be filled or softened, it needs a name of its own. */
  const withPicture = (old: string, table: string) => {
    if (!isSoft && !isFilled) return withImage(old, table);
    const name = freeName(old, `${stem} picture`);
    const filled = isFilled ? `flooded(${name})` : name;
    const formula = isSoft ? `blur(${filled}, ${Number((SOFTNESS * form.width).toPrecision(2))})` : filled;
    return setSource(withImage(old, `field.${name}`), table, "formula", formula);
  };

  const newLayer = `layer[${form.sections.filter(({ kind }) => kind === "layer").length}]`;
  const newField = `field.${freeName(text, stem)}`;
  const asLayer = () =>
    setKey(
      setKey(withPicture(addLayer(text), newLayer), `${newLayer}.opacity`, "none"),
      `${newLayer}.name`,
      JSON.stringify(stem.slice(0, 40)),
    );
  const ways = [
    { label: "As a new layer", key: newLayer, change: asLayer },
    { label: "As a field, for masks", key: newField, change: () => withPicture(text, newField) },
    ...form.sections
      .filter(({ kind }) => kind === "layer" || kind === "field")
      .map(({ key, title }) => ({ label: `In place of ${title}`, key, change: () => withPicture(text, key) })),
  ];
  const choice = ({ label, key, change }: (typeof ways)[number]) => {
    let changed: string;
    try {
      changed = change();
    } catch {
      // The recipe has no room for this one.
      return undefined;
    }
    return (
      <button key={key} onClick={() => onPick(changed, key)}>
        <Thumbnail text={changed} pictures={pictures} side={SIDE} />
        {label}
      </button>
    );
  };
  const choices = text ? ways.map(choice).filter(Boolean) : [];
  const box = (label: string, set: (isOn: boolean) => void) => (
    <label class="control">
      <span>{label}</span>
      <input type="checkbox" onChange={(event) => set(event.currentTarget.checked)} />
    </label>
  );
  return (
    <Dialog title={`Use ${path}`} onClose={onClose}>
      {recipe && (
        <p>
          It remembers how it was made.{" "}
          <button class="primary" onClick={onOpenRecipe}>
            Open its recipe
          </button>
        </p>
      )}
      <p>
        The picture can become a field. For a painted island, start from the island preset, soften the edges, and put it
        in place of inland. If you drew only its coast, fill closed lines.
      </p>
      <label class="control">
        <span>High ground</span>
        <select aria-label="High ground" value={highPart} onChange={(event) => setHighPart(event.currentTarget.value)}>
          {Object.keys(HIGH_PARTS).map((words) => (
            <option key={words}>{words}</option>
          ))}
        </select>
      </label>
      {box("Fill closed lines", setFilled)}
      {box("Soften edges", setSoft)}
      <div class="sheet">{choices}</div>
      {choices.length === 0 && (
        <p role="alert">
          It has no place in this recipe. Mend any mistake in the text; and only a flat still can be filled or softened.
        </p>
      )}
    </Dialog>
  );
}
