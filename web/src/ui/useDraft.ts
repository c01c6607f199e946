// What stands in a box or a list until the recipe takes it.

import { createContext } from "preact";
import { useContext, useLayoutEffect, useState } from "preact/hooks";

interface Changed {
  currentTarget: { value: string };
}

/** The text of the recipe that the controls show. */
export const ShownText = createContext("");

/**
 * The attributes of an input that shows `value`. What `offer` refuses stays, to be mended or stepped past, until Escape
 * is pressed or the recipe changes.
 */
export function useDraft(value: string, offer: (draft: string) => boolean) {
  const [draft, setDraft] = useState<string>();
  const [refused, setRefused] = useState<string>();
  const discard = () => {
    setDraft(undefined);
    setRefused(undefined);
  };
  useLayoutEffect(discard, [useContext(ShownText)]);
  const onChange = ({ currentTarget: input }: Changed) => {
    const left = offer(input.value) ? undefined : input.value;
    setDraft(left);
    setRefused(left);
  };
  const attributes = {
    value: draft ?? value,
    "data-draft": draft !== undefined,
    "aria-invalid": draft !== undefined && draft === refused,
    onInput: ({ currentTarget: input }: Changed) => setDraft(input.value),
    onChange,
    onKeyDown: (event: KeyboardEvent) => event.key === "Escape" && discard(),
  };
  return { attributes, discard };
}
