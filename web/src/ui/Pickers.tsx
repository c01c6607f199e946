// Sheets of pictures to choose from.

import { useState } from "preact/hooks";
import { recent } from "../kept";
import { presets } from "../library";
import { Dialog } from "./Dialog";
import { Thumbnail } from "./Thumbnail";
import { BLANK, isPreset } from "./useRecipe";

const SIDE = 160;
const SEEDS_PER_SHEET = 16;

export function Gallery({ onPick, onClose }: { onPick: (name: string, text: string) => void; onClose: () => void }) {
  const blank = { name: "blank", description: "Plain noise, to start from nothing", text: BLANK };
  const isClassic = ({ name }: { name: string }) => Number(name.startsWith("classic"));
  const own = recent().filter(({ text }) => !isPreset(text));
  const classicsLast = presets().toSorted((a, b) => isClassic(a) - isClassic(b));
  return (
    <Dialog title="Start from a preset" onClose={onClose}>
      <p>Or drop a recipe or a picture anywhere on the page.</p>
      {own.length > 0 && (
        <section aria-label="Your recent work">
          <h3>Your recent work</h3>
          <div class="sheet">
            {own.map(({ id, name, text, goodText }) => (
              <button key={id} onClick={() => onPick(name, text)}>
                <Thumbnail text={goodText} side={SIDE} />
                your {name}
              </button>
            ))}
          </div>
          <h3>Presets</h3>
        </section>
      )}
      <div class="sheet">
        {[blank, ...classicsLast].map(({ name, description, text }) => (
          <button key={name} title={description} onClick={() => onPick(name, text)}>
            <Thumbnail text={text} side={SIDE} />
            {name}
          </button>
        ))}
      </div>
    </Dialog>
  );
}

export function SeedSheet(props: { text: string; onPick: (seed: number) => void; onClose: () => void }) {
  const [first, setFirst] = useState(1);
  const pick = (seed: number) => {
    props.onPick(seed);
    props.onClose();
  };
  return (
    <Dialog title="Pick a seed" onClose={props.onClose}>
      <div class="sheet seeds">
        {Array.from({ length: SEEDS_PER_SHEET }, (_, index) => first + index).map((seed) => (
          <button key={seed} onClick={() => pick(seed)}>
            <Thumbnail text={props.text} seed={seed} side={SIDE} />
            seed {seed}
          </button>
        ))}
      </div>
      <button onClick={() => setFirst(first + SEEDS_PER_SHEET)}>Sixteen more</button>
    </Dialog>
  );
}
