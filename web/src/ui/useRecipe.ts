// The work being edited: its text, its last good form, and the ways to change it.

import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Editor } from "../editor";
import { identified } from "../identity";
import { withKnownPictures } from "../images";
import { keep, keptByTab, recent, resume, type Kept } from "../kept";
import { describe, presets, setKey } from "../library";
import { linkedText, linkTo } from "../link";
import { messageOf, type Edit, type Fault, type Form, type Pictures } from "../protocol";
import type { Work } from "../work";

export const BLANK = `version = 1
size = 1024
scale = 4
seamless = true

[[layer]]
octaves = 5
`;

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 400;

const UNNAMED = "texture";
const NO_FORM: Form = { sections: [], first: "", width: 1, notes: [], images: [] };

/** Each says whether the change was taken. */
export interface Edits {
  /** `value` is as in a recipe file. Changes to one key in quick succession are undone together. */
  set: (key: string, value: string) => boolean;
  setAll: (edits: Edit[]) => boolean;
  /** One step of undo, however much the function changes. */
  apply: (change: (text: string) => string) => boolean;
  /** The same for adding something, which the formula that was last refused may have been waiting for. */
  add: (change: (text: string) => string) => boolean;
  refuse: (reason: string) => false;
  /** That of the section which has this key, with every change so far. */
  idAt: (key: string) => string | null;
}

interface State extends Kept {
  form: Form;
  fault?: Fault;
}

export function isPreset(text: string): boolean {
  return text === BLANK || presets().some((preset) => preset.text === text);
}

/** The kept work that has this very text, or else a new one. */
export function workWith(name: string, text: string, pictures: Pictures = {}): Work {
  const kept = Object.keys(pictures).length === 0 && recent().find((work) => work.text === text);
  return kept ? resume(kept) : { id: Math.random(), name, text, pictures };
}

/** While the text has a fault, the same work's last good picture and controls stand in. */
function next(earlier: State | undefined, { id, name, text, pictures }: Work): State {
  const same = earlier?.id === id ? earlier : undefined;
  const description = describe(text);
  const form = "form" in description ? description.form : (same?.form ?? NO_FORM);
  return {
    id,
    name,
    text,
    pictures: withKnownPictures(pictures, form.images),
    goodText: "form" in description ? text : (same?.goodText ?? ""),
    form: { ...form, sections: identified(form.sections, same?.form.sections ?? []) },
    fault: "fault" in description ? description.fault : undefined,
  };
}

function linkedWork(say: (message: string) => void): Work | undefined {
  try {
    const text = linkedText();
    return text === undefined ? undefined : workWith(UNNAMED, text);
  } catch (error) {
    say(messageOf(error));
    return undefined;
  }
}

/** What a reload or a link brings is where the history starts, so undo cannot take it away. */
function firstState(say: (message: string) => void): State {
  const own = keptByTab();
  const linked = own?.hash === location.hash ? undefined : linkedWork(say);
  const earlier = own ?? recent()[0];
  if (linked) return next(undefined, linked);
  if (!earlier) return next(undefined, workWith(UNNAMED, BLANK));
  return next(next(undefined, { ...resume(earlier), text: earlier.goodText }), earlier);
}

export function useRecipe(say: (message: string) => void): State & { editor: Editor; edits: Edits; isKept: boolean } {
  const [state, setState] = useState(() => firstState(say));
  const [isKept, setKept] = useState(true);
  const latest = useRef(state);
  const refused = useRef<Edit | undefined>(undefined);
  const onChange = (work: Work) => {
    setState((latest.current = next(latest.current, work)));
    refused.current = undefined;
    say("");
  };
  const editor = useMemo(() => new Editor(state, onChange), []);

  useEffect(() => editor.mark(state.fault), [state.fault]);
  useLayoutEffect(() => {
    const keepNow = () => setKept(keep(state, isPreset(state.text)));
    keepNow();
    if (state.text === BLANK && !location.hash) return;
    const timer = setTimeout(() => {
      history.replaceState(null, "", linkTo(state.text));
      keepNow();
    }, ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [state.id, state.text, state.pictures]);
  useEffect(() => {
    const followLink = () => {
      const work = linkedWork(say);
      if (work) editor.open(work);
    };
    addEventListener("hashchange", followLink);
    return () => removeEventListener("hashchange", followLink);
  }, []);

  const refuse = (reason: string) => {
    say(`Not changed: ${reason}`);
    // Drawing the controls again puts back the one that was moved.
    setState((old) => ({ ...old }));
    return false as const;
  };
  const attempt = (change: (text: string) => string, gesture?: string) => {
    try {
      editor.replace(change(editor.text), gesture);
      say("");
      return true;
    } catch (error) {
      return refuse(state.fault ? "mend the text first" : messageOf(error));
    }
  };
  const withRefused = (text: string) => {
    try {
      return refused.current ? setKey(text, ...refused.current) : text;
    } catch {
      return text;
    }
  };
  const edits: Edits = {
    set(key, value) {
      const isTaken = attempt((text) => setKey(text, key, value), value === "none" ? undefined : key);
      refused.current = isTaken ? undefined : [key, value];
      return isTaken;
    },
    setAll: (all) => attempt((text) => all.reduce((changed, edit) => setKey(changed, ...edit), text)),
    apply: (change) => attempt(change),
    add: (change) => attempt((text) => withRefused(change(text))),
    refuse,
    idAt: (key) => latest.current.form.sections.find((section) => section.key === key)?.id ?? null,
  };
  return { ...state, editor, edits, isKept };
}
