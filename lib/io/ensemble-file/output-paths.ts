import { statSync } from "node:fs";
import { basename, extname, join, resolve, sep } from "node:path";
import { refuse } from "../../core/errors.js";

const [NUMBER, NAME] = ["{member}", "{name}"];
const PLACEHOLDER = `${NUMBER} or ${NAME}`;

/** Each input's name without its extension. Where names repeat, with the folders that tell them apart: mem1_restart. */
function namesOf(inputs: readonly string[]): string[] {
  const stems = inputs.map((path) => basename(path, extname(path)));
  if (new Set(stems).size === stems.length) return stems;
  const paths = inputs.map((path) => resolve(path).split(sep));
  const first = paths[0].findIndex((part, depth) => paths.some((parts) => parts[depth] !== part));
  if (first === paths[0].length - 1) return inputs.map((path) => basename(path));
  return paths.map((parts, index) => [...parts.slice(first, -1), stems[index]].join("_"));
}

function numbered(inputs: readonly string[], out: string): string[] {
  const [digits, names] = [Math.max(3, String(inputs.length).length), namesOf(inputs)];
  return names.map((name, index) =>
    out.replace(/\{member\}|\{name\}/g, (found) => (found === NAME ? name : String(index + 1).padStart(digits, "0"))),
  );
}

/** The numbers in the inputs' paths that tell them apart: one list for each place where a number does. */
function ownNumbers(inputs: readonly string[]): number[][] {
  // From the end, since a control may lie in a folder of its own.
  const numbers = inputs.map((path) => (path.replace(/\.nc\d$/, "").match(/\d+/g) ?? []).map(Number).reverse());
  const longest = numbers.reduce((most, each) => (each.length > most.length ? each : most));
  return longest
    .map((_, place) => numbers.map((each) => each[place]))
    .filter((list) => new Set(list).size === list.length);
}

/** A warning if {member} gives the inputs other numbers than their own, as after a shell has put 10 before 2. */
export function renumberingNote(inputs: readonly string[], out: string): string | undefined {
  if (inputs.length < 2 || !out.includes(NUMBER) || out.includes(NAME)) return undefined;
  const [moved] = ownNumbers(inputs)
    .map((numbers) =>
      [...numbers.keys()].filter((index) => numbers[index] !== undefined && numbers[index] !== index + 1),
    )
    .sort((left, right) => left.length - right.length);
  if (!moved?.length) return undefined;
  return (
    `${NUMBER} counts the files in the order given, so for ${moved.length} of ${inputs.length} the output's number is not ` +
    `the input's: ${inputs[moved[0]]} becomes ${numbered(inputs, out)[moved[0]]}. ${NAME} keeps each input's own name.`
  );
}

/** One output an input: `out` itself, a folder that takes the inputs' names, or a name with a placeholder in it. */
export function outputPathsFor(inputs: readonly string[], out: string): string[] {
  if (inputs.length === 1 && out.includes(NUMBER)) {
    refuse(`${out}: the ensemble is one file, so the output is too: drop ${NUMBER}`);
  }
  if (inputs.length === 1 || out.includes(NUMBER) || out.includes(NAME)) return numbered(inputs, out);
  if (!out.endsWith(sep) && !isFolder(out)) {
    refuse(
      `${out}: ${inputs.length} files need an output each. Give an existing folder, or a name with ${PLACEHOLDER}.`,
    );
  }
  const names = inputs.map((path) => basename(path));
  if (new Set(names).size < names.length) {
    refuse(`${out}: inputs of the same name cannot share a folder. Give a name with ${PLACEHOLDER} in it.`);
  }
  return names.map((name) => join(out, name));
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
