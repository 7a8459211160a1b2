import { existsSync } from "node:fs";
import { z } from "zod";
import type { ComponentType } from "../core/components/configurable.js";
import { EnsdaError } from "../core/errors.js";
import { suggestName } from "../core/nearest-name.js";
import { parseOptions } from "../core/options.js";
import { importModule } from "./import-module.js";

const moduleSchema = z.strictObject({
  path: z.string().min(1),
  export: z.string().min(1).default("default"),
  options: z.record(z.string(), z.unknown()).optional(),
});

function refuse(path: string, reason: string, cause?: unknown): never {
  const detail = cause === undefined ? "" : `: ${cause instanceof Error ? cause.message : String(cause)}`;
  throw new EnsdaError("ENSDA_INVALID_CONFIG", `${path}: ${reason}${detail}`, { cause });
}

async function load({ path, export: name, options }: z.output<typeof moduleSchema>): Promise<unknown> {
  if (!existsSync(path)) refuse(path, "there is no such module");
  const exports = await importModule(path).catch((error: unknown) => refuse(path, "cannot load the module", error));
  if (!(name in exports)) refuse(path, `there is no export "${name}". ${suggestName(name, Object.keys(exports))}`);
  const exported = exports[name];
  if (typeof exported !== "function") {
    return options ? refuse(path, `"${name}" is not a function, so it cannot take options`) : exported;
  }
  try {
    return await exported(options ?? {});
  } catch (error) {
    return refuse(path, `"${name}" failed`, error);
  }
}

/** A user's own component: a module exports it, or a function that makes it from options. */
export function moduleType(schema: z.ZodType): ComponentType {
  const make = async (settings: z.output<typeof moduleSchema>) =>
    parseOptions(`${settings.path}, export "${settings.export}"`, schema, await load(settings), "ENSDA_INVALID_CONFIG");
  return { schema: moduleSchema, make };
}
