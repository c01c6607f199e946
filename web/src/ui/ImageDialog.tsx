// What to do with a picture that has been dropped on the page.

import { addLayer, freeName, setImage, setKey } from "../library";
import type { Section } from "../protocol";
import { Dialog } from "./Dialog";
import { Thumbnail } from "./Thumbnail";

const SIDE = 160;

interface Props {
  path: string;
  text: string;
  sections: Section[];
  /** Takes the new text, and the key of the section that has the picture. */
  onPick: (text: string, key: string) => void;
  onClose: () => void;
}

export function ImageDialog({ path, text, sections, onPick, onClose }: Props) {
  const stem = path.replace(/\.[^.]*$/, "");
  const newLayer = `layer[${sections.filter(({ kind }) => kind === "layer").length}]`;
  const newField = `field.${freeName(text, stem)}`;
  const asLayer = () =>
    setKey(
      setKey(setImage(addLayer(text), newLayer, path), `${newLayer}.opacity`, "none"),
      `${newLayer}.name`,
      JSON.stringify(stem.slice(0, 40)),
    );
  const ways = [
    { label: "As a new layer", key: newLayer, change: asLayer },
    { label: "As a field, for masks", key: newField, change: () => setImage(text, newField, path) },
    ...sections
      .filter(({ kind }) => kind !== "settings")
      .map(({ key, title }) => ({ label: `In place of ${title}`, key, change: () => setImage(text, key, path) })),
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
        Its brightness becomes a field: white is high, and black is low. For a painted island, start from the island
        preset.
      </p>
      <div class="sheet">{ways.map(choice)}</div>
    </Dialog>
  );
}
