/** Whether a config may still hold all that a release's could, with the same defaults. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inKey, inList, shapeOf } from "./config-survey.mjs";
import { valueBreaks } from "./values.mjs";

/** The place of a whole config. */
export const configPlace = (library, folder) => async (config) => {
  const path = join(folder, "config.json");
  writeFileSync(path, JSON.stringify(config));
  return library.readConfig(path).then(
    (resolved) => ({ faults: [], resolved }),
    (error) => ({ faults: error.message.split("\n") }),
  );
};

export async function surveyConfig(place) {
  const components = { model: { type: "lorenz-96" }, observations: { type: "direct" }, filter: { type: "etkf" } };
  const least = { ...components, members: 6, cycles: 6 };
  const { version } = (await place(least)).resolved;
  return shapeOf(place, { version, ...least });
}

async function refusal(place, value, path) {
  const { faults } = await place(value);
  return faults.length > 0 ? [`${path}: ${JSON.stringify(value)} is refused (${faults[0]})`] : [];
}

export async function configBreaks(place, { least, defaults = {}, options = {} }, within = "config") {
  const path = least.type ? `${within}(${least.type})` : within;
  const { faults, resolved } = await place(least);
  if (faults.length > 0) return refusal(place, least, path);
  // A default that depends on the config's version is not filled in. The numbers of whole runs hold those.
  const breaks = valueBreaks(defaults, Object(resolved), { path: `the default of ${path}`, mayBeAbsent: true });
  for (const [key, { values = [], objects = [], entries = [], example }] of Object.entries(options)) {
    const option = inKey(place, least, key);
    for (const value of values) breaks.push(...(await refusal(option, value, `${path}.${key}`)));
    for (const shape of objects) breaks.push(...(await configBreaks(option, shape, `${path}.${key}`)));
    for (const shape of entries) breaks.push(...(await configBreaks(inList(option), shape, `${path}.${key}`)));
    if (example) breaks.push(...(await refusal(place, example, `${path}.${key}`)));
  }
  return breaks;
}
