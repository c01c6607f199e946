import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** When an edit takes away what has the focus, the focus goes to the nearest thing that is left. Gives the handler of `focusin`. */
export function useKeptFocus(root: RefObject<HTMLElement | null>): (event: FocusEvent) => void {
  const surroundings = useRef<Element[]>([]);
  useLayoutEffect(() => {
    const [focused] = surroundings.current;
    if (!focused || focused.isConnected || document.activeElement !== document.body) return;
    const nearest = surroundings.current.find((element) => element.isConnected) ?? root.current;
    const rest = nearest === root.current ? ".add" : "button, input, select, [tabindex]";
    nearest?.querySelector<HTMLElement>(rest)?.focus({ preventScroll: true });
  });
  return (event) => (surroundings.current = event.composedPath().filter((target) => target instanceof Element));
}
