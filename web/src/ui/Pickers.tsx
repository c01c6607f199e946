// Sheets of pictures to choose from.

import { useState } from "preact/hooks";
import { withKnownPictures } from "../images";
import { forget, recent, resume, type Kept } from "../kept";
import { imagePathsOf, presets } from "../library";
import type { Pictures } from "../protocol";
import type { Work } from "../work";
import { Dialog } from "./Dialog";
import { Thumbnail } from "./Thumbnail";
import { BLANK, isPreset } from "./useRecipe";

const SIDE = 160;
const SEEDS_PER_SHEET = 16;

function KeptWork({ work, onPick, onForget }: { work: Kept; onPick: () => void; onForget: () => void }) {
  const [isAsking, setAsking] = useState(false);
  const [pictures] = useState(() => withKnownPictures(work.pictures, imagePathsOf(work.goodText)));
  const date = work.time && new Date(work.time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return (
    <div class="kept">
      <button onClick={onPick}>
        <Thumbnail text={work.goodText} pictures={pictures} side={SIDE} />
        your {work.name}
      </button>
      <time>{date}</time>
      <button onClick={isAsking ? onForget : () => setAsking(true)} onBlur={() => setAsking(false)}>
        {isAsking ? "Delete for good?" : "Delete"}
      </button>
    </div>
  );
}

export function Gallery({ onPick, onClose }: { onPick: (work: Work) => void; onClose: () => void }) {
  const [kept, setKept] = useState(recent);
  const remove = ({ id }: Kept) => {
    forget(id);
    setKept(recent());
  };
  const blank = { name: "blank", description: "Plain noise, to start from nothing", text: BLANK };
  const isClassic = ({ name }: { name: string }) => Number(name.startsWith("classic"));
  const own = kept.filter(({ text }) => !isPreset(text));
  const classicsLast = presets().toSorted((a, b) => isClassic(a) - isClassic(b));
  return (
    <Dialog title="Start from a preset" onClose={onClose}>
      <p>Or drop a recipe or a picture anywhere on the page.</p>
      {own.length > 0 && (
        <section aria-label="Your recent work">
          <h3>Your recent work</h3>
          <div class="sheet">
            {own.map((work) => (
              <KeptWork key={work.id} work={work} onPick={() => onPick(resume(work))} onForget={() => remove(work)} />
            ))}
          </div>
          <h3>Presets</h3>
        </section>
      )}
      <div class="sheet">
        {[blank, ...classicsLast].map(({ name, description, text }) => (
          <button
            key={name}
            title={description}
            onClick={() => onPick({ id: Math.random(), name, text, pictures: {} })}
          >
            <Thumbnail text={text} pictures={{}} side={SIDE} />
            {name}
          </button>
        ))}
      </div>
    </Dialog>
  );
}

export function SeedSheet(props: {
  text: string;
  pictures: Pictures;
  onPick: (seed: number) => void;
  onClose: () => void;
}) {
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
            <Thumbnail text={props.text} pictures={props.pictures} seed={seed} side={SIDE} />
            seed {seed}
          </button>
        ))}
      </div>
      <button onClick={() => setFirst(first + SEEDS_PER_SHEET)}>Sixteen more</button>
    </Dialog>
  );
}
