// What the files that are dropped on the page, or opened, come to.

import { keepImage } from "./images";
import { imagePathsOf, openFile } from "./library";
import { messageOf, type Pictures } from "./protocol";
import { withEncoders } from "./render/export";

/** A file is read into memory whole. */
const LARGEST_FILE_MB = 512;

export interface DroppedRecipe {
  name: string;
  text: string;
}

export interface DroppedPicture {
  path: string;
  key: string;
  /** The one that it remembers, if it is ours. */
  recipe: DroppedRecipe | undefined;
}

const isRecipe = (file: File) => /\.(toml|json|txt)$/i.test(file.name);
export const stemOf = (name: string) => name.replace(/\.[^.]*$/, "");

async function read<T>(file: File, take: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  try {
    if (file.size > LARGEST_FILE_MB * 1e6) throw new Error(`it is over ${LARGEST_FILE_MB} MB; save a smaller copy`);
    if (/\.zip$/i.test(file.name)) throw new Error("unpack it, and open the .toml file in it");
    const buffer = await file.arrayBuffer().catch(() => {
      throw new Error("it is a folder, or cannot be read; drop the recipe and its pictures themselves");
    });
    return await take(new Uint8Array(buffer));
  } catch (error) {
    throw new Error(`Cannot open ${file.name}: ${messageOf(error)}`, { cause: error });
  }
}

/** The first recipe among the files, and every picture. `onRefusal` hears if the browser does not keep one. */
export async function readFiles(files: File[], onRefusal: () => void) {
  const recipeFile = files.find(isRecipe);
  const recipe =
    recipeFile && (await read(recipeFile, (bytes) => ({ name: stemOf(recipeFile.name), text: openFile(bytes) })));
  const pictures: DroppedPicture[] = [];
  for (const file of files.filter((file) => !isRecipe(file))) {
    const picture = await read(file, async (bytes) => {
      const text = await withEncoders((encoders) => encoders.inspect(file.name, bytes));
      const remembered = text === undefined ? undefined : { name: stemOf(file.name), text };
      return { path: file.name, key: await keepImage(bytes, onRefusal), recipe: remembered };
    });
    pictures.push(picture);
  }
  return { recipe, pictures };
}

/** Those of the `dropped` pictures that a recipe names, in whichever folder. */
export function picturesNamedBy(text: string, dropped: DroppedPicture[]): Pictures {
  const keyOf = (path: string) => dropped.find((picture) => picture.path === path.split(/[/\\]/).at(-1))?.key;
  const named = imagePathsOf(text).map((path) => [path, keyOf(path)] as const);
  return Object.fromEntries(named.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
