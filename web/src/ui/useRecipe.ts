// The recipe being edited: its text, its last good form, and the ways to change it.

import { useEffect, useMemo, useState } from "preact/hooks";
import { Editor } from "../editor";
import { describe, setKey, swapLayers } from "../library";
import { linkTo } from "../link";
import { messageOf, type Fault, type Form } from "../protocol";

export const BLANK = `version = 1
size = 1024
scale = 4
seamless = true

[[layer]]
octaves = 5
`;

/** Browsers limit how often a page may change its address. */
const ADDRESS_DELAY_MS = 400;

export interface Edits {
  /** `value` is as in a recipe file. Changes to one key in quick succession are undone together. */
  set: (key: string, value: string, removedKeys?: string[]) => void;
  swapLayers: (firstIndex: number) => void;
}

interface State {
  text: string;
  goodText: string;
  form: Form;
  fault?: Fault;
}

function next(state: State, text: string): State {
  const description = describe(text);
  return "form" in description ? { text, goodText: text, ...description } : { ...state, text, ...description };
}

export function useRecipe(say: (message: string) => void): State & { editor: Editor; edits: Edits } {
  const [state, setState] = useState(() => next({ text: "", goodText: "", form: { sections: [], notes: [] } }, BLANK));
  const editor = useMemo(() => new Editor(BLANK, (text) => setState((old) => next(old, text))), []);

  useEffect(() => editor.mark(state.fault), [state.fault]);
  // So a reload loses nothing.
  useEffect(() => {
    if (state.text === BLANK && !location.hash) return;
    const timer = setTimeout(() => history.replaceState(null, "", linkTo(state.text)), ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [state.text]);

  const attempt = (change: (text: string) => string, gesture?: string) => {
    try {
      editor.replace(change(editor.text), gesture);
      say("");
    } catch (error) {
      say(`Not changed: ${messageOf(error)}`);
      // Drawing the controls again puts back the one that was moved.
      setState((old) => ({ ...old }));
    }
  };
  const edits: Edits = {
    set: (key, value, removedKeys = []) => {
      const without = (text: string) => removedKeys.reduce((rest, removed) => setKey(rest, removed, "none"), text);
      attempt((text) => setKey(without(text), key, value), value === "none" ? undefined : key);
    },
    swapLayers: (firstIndex) => attempt((text) => swapLayers(text, firstIndex)),
  };
  return { ...state, editor, edits };
}
