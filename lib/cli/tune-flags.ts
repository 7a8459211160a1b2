import { parseAssignment } from "../config/overrides.js";
import { refuse } from "../core/errors.js";
import type { TuneRange } from "../studies/tune/tune-result.js";

const NUMBER = String.raw`[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})\.\.(${NUMBER})((?::log|:int)*)$`, "i");

export function parseTuneValues(text: string): { key: string; values: readonly unknown[] | TuneRange } {
  const expected = "expected key=a,b,c or key=low..high, which may end in :log or :int";
  const [, key, given] = /^\s*([^=\s]+)\s*=\s*(.+?)\s*$/.exec(text) ?? refuse(`--vary ${text}: ${expected}`);
  const range = RANGE.exec(given.toLowerCase());
  if (range) {
    const [, from, to, kinds] = range;
    return { key, values: { from: +from, to: +to, log: kinds.includes("log"), integer: kinds.includes("int") } };
  }
  const { value } = parseAssignment(`${key}=[${given}]`);
  return Array.isArray(value) && value.length > 1 ? { key, values: value } : refuse(`--vary ${text}: ${expected}`);
}
