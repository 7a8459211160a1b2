/**
 * Finds every type of component and every option that a config may hold, by offering values to `readConfig` and
 * reading the names that its refusals list. Only the recorder does this: the check needs no message.
 *
 * A shape is { least, defaults, options }: the least settings that pass, what is then filled in, and for each option
 * the `values` that pass, and the shapes of its `objects` and of the `entries` of its lists.
 */
const UNKNOWN = "?";
const NUMBERS = [1, 0.5, 6, 24, 1000];
const SAMPLES = [
  ...[true, false, "text", "2000-01-01T00:00", ["text"], [1], [0.5, 1], [0.9, 0.7, 0.5, 0.3, 0.1], [[1]]],
  ...[{ text: 1 }, { text: "text" }, { text: ["text"] }, { aroundTruthSd: 1 }, { lagHours: 6 }, { path: "text" }],
];
const COMPONENTS = [{ type: "box", cutoff: 1 }, { type: "etkf" }, { type: "3dvar" }, { type: "truncation-error" }];

const listedNames = (faults) => faults.flatMap((fault) => /one of: (.*)\.$/.exec(fault)?.[1].split(", ") ?? []);

/** A place in a config is a function that puts a value there, and gives { faults, resolved } for that value. */
export const inKey = (place, settings, key) => async (value) => {
  const { faults, resolved } = await place({ ...settings, [key]: value });
  return { faults, resolved: resolved?.[key] };
};

export const inList = (place) => async (value) => {
  const { faults, resolved } = await place([value]);
  return { faults, resolved: resolved?.[0] };
};

const passes = async (place, value) => (await place(value)).faults.length === 0;

async function filter(values, test) {
  const kept = [];
  for (const value of values) if (await test(value)) kept.push(value);
  return kept;
}

async function namesOffered(place) {
  const faults = (await place(UNKNOWN)).faults.filter((fault) => fault.includes(UNKNOWN) || fault.includes('"'));
  const quoted = faults.flatMap((fault) => fault.match(/(?<=")[\w.-]+(?=")/g) ?? []);
  return [...new Set([...listedNames(faults), ...quoted])];
}

async function keysOf(place, settings) {
  const { faults } = await place({ ...settings, [UNKNOWN]: 1 });
  return listedNames(faults.filter((fault) => fault.includes(`${UNKNOWN}: unknown key`))).filter(
    (key) => key !== "type",
  );
}

/** Adds whichever setting removes a fault, until none is left. Undefined if that leads nowhere. */
async function completed(place, settings, keys) {
  const { length } = (await place(settings)).faults;
  if (length === 0) return settings;
  for (const key of keys.filter((key) => !(key in settings))) {
    const option = inKey(place, settings, key);
    for (const value of [...NUMBERS, ...SAMPLES, ...COMPONENTS, ...(await namesOffered(option))]) {
      if ((await option(value)).faults.length < length) return completed(place, { ...settings, [key]: value }, keys);
    }
  }
  return undefined;
}

async function valuesAt(place) {
  const names = await namesOffered(place);
  const listed = (await namesOffered(inList(place))).map((name) => [name]);
  const numbers = await filter(NUMBERS, (value) => passes(place, value));
  const others = await filter([...SAMPLES, ...names, ...listed], (value) => passes(place, value));
  const isText = others.includes("text");
  return [
    ...numbers.slice(0, 2),
    ...others.filter((value) => !isText || typeof value !== "string" || value === "text"),
  ];
}

async function shapesAt(place, seen) {
  const { faults } = await place({ type: UNKNOWN });
  const types = listedNames(faults.filter((fault) => fault.includes(`unknown name "${UNKNOWN}"`)));
  const shapes = [];
  for (const start of types.length > 0 ? types.map((type) => ({ type })) : [{}]) {
    const keys = await keysOf(place, start);
    const least = (start.type || keys.length > 0) && (await completed(place, start, keys));
    if (least) shapes.push(await shapeOf(place, least, seen));
    else if (start.type) throw new Error(`no settings found for the type ${start.type}: add a sample that suits it`);
  }
  return shapes;
}

/** For an option that excludes one of the least settings, or needs another. */
async function settingsWith(place, { type }, key, keys) {
  for (const value of [...NUMBERS, ...SAMPLES]) {
    const settings = await completed(place, { type, [key]: value }, keys);
    if (settings) return settings;
  }
  return undefined;
}

/** The options of a component that may stand in many places are listed at the first. */
export async function shapeOf(place, least, seen = new Set()) {
  const keys = await keysOf(place, least);
  const signature = `${least.type} ${keys}`;
  if (seen.has(signature)) return { least };
  seen.add(signature);
  const { resolved } = await place(least);
  // A diagnostic with no options is resolved to its name.
  const filled = typeof resolved === "object" ? resolved : {};
  const defaults = Object.fromEntries(Object.entries(filled).filter(([key]) => !(key in least)));
  const options = {};
  for (const key of keys) {
    const option = inKey(place, least, key);
    const forms = {
      values: await valuesAt(option),
      objects: await shapesAt(option, seen),
      entries: await shapesAt(inList(option), seen),
    };
    const found = Object.entries(forms).filter(([, { length }]) => length > 0);
    options[key] =
      found.length > 0 ? Object.fromEntries(found) : { example: await settingsWith(place, least, key, keys) };
  }
  return { least, defaults, options };
}
