// What to do with a picture that has been dropped on the page.

import { useState } from "preact/hooks";
import { softened } from "../images";
import { addLayer, freeName, setImage, setKey } from "../library";
import type { Edit, Section } from "../protocol";
import { Dialog } from "./Dialog";
import { Thumbnail } from "./Thumbnail";

const SIDE = 160;

/** The keys of a field that make each part of a painting the high one. */
const HIGH_PARTS: Record<string, Edit[]> = {
  "What is light": [],
  "What is dark": [["levels", "[1, 0]"]],
  "What is not blue": [
    ["image.channel", "blue"],
    ["levels", "[0.8, 0.25]"],
  ],
  "What is not clear": [["image.channel", "alpha"]],
};

interface Props {
  path: string;
  text: string;
  sections: Section[];
  /** Takes the new text, and the key of the section that has the picture. */
  onPick: (text: string, key: string) => void;
  onClose: () => void;
}

export function ImageDialog({ path, text, sections, onPick, onClose }: Props) {
  const [highPart, setHighPart] = useState("What is light");
  const [softPath, setSoftPath] = useState<string>();
  const [canSoften, setCanSoften] = useState(true);
  const soften = (isOn: boolean) =>
    isOn ? softened(path).then(setSoftPath, () => setCanSoften(false)) : setSoftPath(undefined);
  const withImage = (old: string, table: string) =>
    (HIGH_PARTS[highPart] ?? []).reduce(
      (changed, [key, value]) => setKey(changed, `${table}.${key}`, value),
      setImage(old, table, softPath ?? path),
    );

  const stem = path.replace(/\.[^.]*$/, "");
  const newLayer = `layer[${sections.filter(({ kind }) => kind === "layer").length}]`;
  const newField = `field.${freeName(text, stem)}`;
  const asLayer = () =>
    setKey(
      setKey(withImage(addLayer(text), newLayer), `${newLayer}.opacity`, "none"),
      `${newLayer}.name`,
      JSON.stringify(stem.slice(0, 40)),
    );
  const ways = [
    { label: "As a new layer", key: newLayer, change: asLayer },
    { label: "As a field, for masks", key: newField, change: () => withImage(text, newField) },
    ...sections
      .filter(({ kind }) => kind !== "settings")
      .map(({ key, title }) => ({ label: `In place of ${title}`, key, change: () => withImage(text, key) })),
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
        <Thumbnail text={changed} side={SIDE} />
        {label}
      </button>
    );
  };
  return (
    <Dialog title={`Use ${path}`} onClose={onClose}>
      <p>
        The picture becomes a field. For a painted island, start from the island preset, soften the edges, and put it in
        place of inland.
      </p>
      <label class="control">
        <span>High ground</span>
        <select aria-label="High ground" value={highPart} onChange={(event) => setHighPart(event.currentTarget.value)}>
          {Object.keys(HIGH_PARTS).map((words) => (
            <option key={words}>{words}</option>
          ))}
        </select>
      </label>
      <label class="control" hidden={!canSoften}>
        <span>Soften edges</span>
        <input type="checkbox" onChange={(event) => void soften(event.currentTarget.checked)} />
      </label>
      <div class="sheet">{ways.map(choice)}</div>
    </Dialog>
  );
}
