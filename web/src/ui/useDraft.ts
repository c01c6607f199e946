// What stands in a box or a list until the recipe takes it.

import { useLayoutEffect, useState } from "preact/hooks";

interface Changed {
  currentTarget: { value: string };
}

/**
 * The attributes of an input that shows `value`. What `offer` refuses stays, to be mended or stepped past, until Escape
 * is pressed or the value changes.
 */
export function useDraft(value: string, offer: (draft: string) => boolean) {
  const [draft, setDraft] = useState<{ text: string; isRefused: boolean }>();
  const discard = () => setDraft(undefined);
  useLayoutEffect(discard, [value]);
  const attributes = {
    value: draft?.text ?? value,
    "data-draft": draft !== undefined,
    "aria-invalid": draft?.isRefused,
    onInput: ({ currentTarget: input }: Changed) => setDraft({ text: input.value, isRefused: false }),
    onChange: ({ currentTarget: input }: Changed) =>
      offer(input.value) ? discard() : setDraft({ text: input.value, isRefused: true }),
    onKeyDown: (event: KeyboardEvent) => event.key === "Escape" && discard(),
  };
  return { attributes, discard };
}
