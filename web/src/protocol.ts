// The shapes of what crosses to and from the crate in `web/wasm`.

export interface Span {
  min: number;
  max: number;
  step: number;
}

export interface Stop {
  color: string;
  position: number;
}

export type Edit = [key: string, value: string];
export type Point = [x: number, y: number];

export type Widget =
  | { kind: "sliders"; values: string[]; parts: string[]; span: Span; range: [least: number, greatest: number] | null }
  | { kind: "choice"; value: string; choices: string[] }
  | { kind: "switch"; value: boolean; toggle: Edit[]; restore: Edit[] }
  | { kind: "source"; value: string; sources: { value: string; label: string }[] }
  | { kind: "curve"; points: Point[]; line: number[] }
  | { kind: "color"; value: string }
  | { kind: "ramp"; stops: Stop[]; names: string[] }
  | { kind: "text"; value: string };

export type Control = Widget & { key: string; label: string; help: string; isRecolored: boolean };

export interface Section {
  key: string;
  title: string;
  kind: "settings" | "layer" | "field" | "scatter";
  isHidden: boolean;
  /** Of a layer: all its keys. */
  content: string;
  /** The page's own name for it, which follows a layer when its key changes. */
  id: string;
  groups: { title: string; folded: boolean; controls: Control[] }[];
}

export interface Form {
  sections: Section[];
  /** The key of the section that is open at first. */
  first: string;
  /** In cells. */
  width: number;
  notes: string[];
  /** The paths of the recipe's images. */
  images: string[];
}

export interface Fault {
  line: number | null;
  message: string;
}

export type Description = { form: Form } | { fault: Fault };

export interface Preset {
  name: string;
  description: string;
}

/** The key of each of a work's pictures, by its path. */
export type Pictures = Record<string, string>;

export interface Request {
  text: string;
  pictures: Pictures;
  /** With coarse bakes, which are quick. */
  isDraft?: boolean;
  /** The scatter whose points are marked. */
  points?: string;
  side: number;
  maps?: readonly string[];
  seed?: number;
  part?: string;
  seconds?: number;
  globe?: boolean;
}

export interface Picture {
  image: ImageData;
  /** How tall a height of 1 stands, in widths of the picture. */
  relief: number;
  isGlobe: boolean;
}

/** What the choices in the export dialog come to. */
export interface Plan {
  questions: { label: string; answer: string; answers: string[] }[];
  /** How each file's name ends. */
  endings: string[];
  summary: string;
  /** How to import the files. */
  advice: string;
  warnings: string[];
  /** The recipe with the choices in it, and the command that writes the same files. */
  text: string;
  command: string;
  order: string | null;
  fault: string | null;
}

/** The bytes of images, by their paths. */
export type Images = Map<string, Uint8Array>;

export interface CheckRow {
  work: string;
  processor: string;
  passed: boolean;
  maxError: number;
  tolerance: number;
  texelsPerSecond: number;
}

/** The maps of a lit surface, as glTF has them, and its height. */
export const MATERIAL_MAPS = ["color", "normal", "orm", "height", "emission"] as const;

export const NO_ENCODERS = "the encoders did not load; check the connection, and try again";

/** The name of an error that is the recipe's. Any other is the processor's. */
export const RECIPE_FAULT = "RecipeFault";

export function isRecipeFault(error: unknown): boolean {
  return error instanceof Error && error.name === RECIPE_FAULT;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
