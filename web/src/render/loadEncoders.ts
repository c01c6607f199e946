// The second wasm module, which no first visit needs.

import init, * as wasm from "../../generated/perlin_encoders";
import { NO_ENCODERS } from "../protocol";

export async function loadEncoders(): Promise<typeof wasm> {
  await init().catch(() => {
    throw new Error(NO_ENCODERS);
  });
  return wasm;
}
