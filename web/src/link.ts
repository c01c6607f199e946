// A recipe in the page's address. It stays behind the `#`, so no server sees it.

const MARK = "#recipe=";

export function linkTo(text: string): string {
  return location.href.replace(/#.*/s, "") + MARK + encodeURIComponent(text.toWellFormed());
}

export function linkedText(): string | undefined {
  if (!location.hash.startsWith(MARK)) return undefined;
  try {
    return decodeURIComponent(location.hash.slice(MARK.length));
  } catch {
    throw new Error("this link is damaged or cut short; ask for it again");
  }
}
