// The recipe being edited: its text, its last good form, and the ways to change it.

import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { Editor, type Work } from "../editor";
import { keep, keptByTab, recent, type Kept } from "../kept";
import { describe, presets, setKey } from "../library";
import { linkedText, linkTo } from "../link";
import { messageOf, type Edit, type Fault, type Form } from "../protocol";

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

/** Each says whether the change was taken. */
export interface Edits {
  /** `value` is as in a recipe file. Changes to one key in quick succession are undone together. */
  set: (key: string, value: string) => boolean;
  setAll: (edits: Edit[]) => boolean;
  /** One step of undo, however much the function changes. */
  apply: (change: (text: string) => string) => boolean;
}

interface State extends Kept {
  form: Form;
  fault?: Fault;
}

export function isPreset(text: string): boolean {
  return text === BLANK || presets().some((preset) => preset.text === text);
}

function next({ id, goodText, form }: Pick<State, "id" | "goodText" | "form">, { name, text }: Work): State {
  const description = describe(text);
  return { id, name, text, goodText: "form" in description ? text : goodText, form, ...description };
}

function linkedWork(say: (message: string) => void): Work | undefined {
  try {
    const text = linkedText();
    return text === undefined ? undefined : { name: UNNAMED, text };
  } catch (error) {
    say(messageOf(error));
    return undefined;
  }
}

/** What a reload or a link brings is where the history starts, so undo cannot take it away. */
function firstState(say: (message: string) => void): State {
  const own = keptByTab();
  const earlier = own ?? recent()[0] ?? { name: UNNAMED, text: BLANK, goodText: BLANK };
  const linked = own?.hash === location.hash ? undefined : linkedWork(say);
  // Two tabs never write over each other's work.
  const id = Math.random();
  // The last good text comes first, so that its picture and controls stand in if the other has a fault.
  const nothing = { id, goodText: "", form: { sections: [], notes: [], images: [] } };
  const lastGood = next(nothing, { name: earlier.name, text: earlier.goodText });
  return next(lastGood, linked ?? earlier);
}

export function useRecipe(say: (message: string) => void): State & { editor: Editor; edits: Edits } {
  const [state, setState] = useState(() => firstState(say));
  const onChange = (work: Work, isAnother: boolean) => {
    setState((old) => next(isAnother ? { ...old, id: Math.random() } : old, work));
    say("");
  };
  const editor = useMemo(() => new Editor(state, onChange), []);

  useEffect(() => editor.mark(state.fault), [state.fault]);
  useLayoutEffect(() => {
    keep(state, isPreset);
    if (state.text === BLANK && !location.hash) return;
    const timer = setTimeout(() => {
      history.replaceState(null, "", linkTo(state.text));
      keep(state, isPreset);
    }, ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [state.id, state.text]);
  useEffect(() => {
    const followLink = () => {
      const work = linkedWork(say);
      if (work) editor.open(work);
    };
    addEventListener("hashchange", followLink);
    return () => removeEventListener("hashchange", followLink);
  }, []);

  const attempt = (change: (text: string) => string, gesture?: string) => {
    try {
      editor.replace(change(editor.text), gesture);
      say("");
      return true;
    } catch (error) {
      say(`Not changed: ${state.fault ? "mend the text first" : messageOf(error)}`);
      // Drawing the controls again puts back the one that was moved.
      setState((old) => ({ ...old }));
      return false;
    }
  };
  const edits: Edits = {
    set: (key, value) => attempt((text) => setKey(text, key, value), value === "none" ? undefined : key),
    setAll: (all) => attempt((text) => all.reduce((changed, edit) => setKey(changed, ...edit), text)),
    apply: (change) => attempt(change),
  };
  return { ...state, editor, edits };
}
