// The recipe being edited: its text, its last good form, and the ways to change it.

import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import { Editor, type Work } from "../editor";
import { keep, kept, type Kept } from "../kept";
import { addField, addLayer, describe, setKey, swapLayers } from "../library";
import { linkedText, linkTo } from "../link";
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

const UNNAMED = "texture";

/** Each says whether the change was taken. */
export interface Edits {
  /** `value` is as in a recipe file. Changes to one key in quick succession are undone together. */
  set: (key: string, value: string, removedKeys?: string[]) => boolean;
  addLayer: () => boolean;
  addField: (name: string) => boolean;
  swapLayers: (firstIndex: number) => boolean;
}

interface State extends Kept {
  form: Form;
  fault?: Fault;
}

function next({ goodText, form }: Pick<State, "goodText" | "form">, { name, text }: Work): State {
  const description = describe(text);
  return { name, text, goodText: "form" in description ? text : goodText, form, ...description };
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
  const earlier = kept() ?? { name: UNNAMED, text: BLANK, goodText: BLANK, hash: "" };
  const linked = earlier.hash === location.hash ? undefined : linkedWork(say);
  // The last good text comes first, so that its picture and controls stand in if the other has a fault.
  const nothing = { goodText: "", form: { sections: [], notes: [] } };
  const lastGood = next(nothing, { name: earlier.name, text: earlier.goodText });
  return next(lastGood, linked ?? earlier);
}

export function useRecipe(say: (message: string) => void): State & { editor: Editor; edits: Edits } {
  const [state, setState] = useState(() => firstState(say));
  const onChange = (work: Work) => {
    setState((old) => next(old, work));
    say("");
  };
  const editor = useMemo(() => new Editor(state, onChange), []);

  useEffect(() => editor.mark(state.fault), [state.fault]);
  useLayoutEffect(() => {
    keep(state);
    if (state.text === BLANK && !location.hash) return;
    const timer = setTimeout(() => {
      history.replaceState(null, "", linkTo(state.text));
      keep(state);
    }, ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [state.name, state.text]);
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
    set: (key, value, removedKeys = []) => {
      const without = (text: string) => removedKeys.reduce((rest, removed) => setKey(rest, removed, "none"), text);
      return attempt((text) => setKey(without(text), key, value), value === "none" ? undefined : key);
    },
    addLayer: () => attempt(addLayer),
    addField: (name) => attempt((text) => addField(text, name)),
    swapLayers: (firstIndex) => attempt((text) => swapLayers(text, firstIndex)),
  };
  return { ...state, editor, edits };
}
