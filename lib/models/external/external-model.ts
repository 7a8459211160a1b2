import { setMaxListeners } from "node:events";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { componentOption, configurable } from "../../core/components/configurable.js";
import type { ForecastContext, Model } from "../../core/components/model.js";
import { memberOf, singleMember } from "../../core/ensemble.js";
import { EnsdaError, refuse, throwIfAborted } from "../../core/errors.js";
import { objectWith, parseOptions } from "../../core/options.js";
import { layoutOf, layoutSchema, layoutSize, type StateLayout } from "../../core/state/layout.js";
import { describeState, type FieldOptions } from "../../grids/describe-state.js";
import { writeFault } from "../../io/atomic-file.js";
import { formatHolding } from "../../io/ensemble-file/output-header.js";
import { NetcdfFile } from "../../io/netcdf/netcdf-file.js";
import { StateFile, writeStateFile } from "../../io/state-file.js";
import { withCleanUp } from "./leftovers.js";
import { runProgram } from "./run-program.js";

/** Give one of `fields`, `size`, `layout` and `like`. */
export interface ExternalModelOptions {
  /**
   * The program and its arguments; no shell reads them. It is run once a member, with {input}, {output}, {hours},
   * {startHours}, {member}, {cycle}, {seed} and {scratch} replaced.
   */
  command: readonly string[];
  fields?: readonly FieldOptions[];
  /** The elements in a state, which the files hold as `state(member, element)`. */
  size?: number;
  layout?: StateLayout;
  /** A model with the same state, which gives everything but the forecast: layout, locations, norm, climate. */
  like?: Omit<Model, "forecast">;
  /** For messages. By default, the program's. */
  name?: string;
  /** For each run of the program. Default 3600. */
  timeoutSeconds?: number;
  /** The most members run at once. Default 1. */
  parallel?: number;
  /** The program's working folder. By default, this process's. */
  cwd?: string;
  /** Added to this process's environment. */
  env?: Readonly<Record<string, string>>;
  /** Where each run gets a folder of its own. By default, the system's temporary folder. */
  scratchFolder?: string;
}

const PLACEHOLDERS = ["input", "output", "hours", "startHours", "member", "cycle", "seed", "scratch"] as const;
const PLACEHOLDER = new RegExp(`\\{(${PLACEHOLDERS.join("|")})\\}`, "g");
/** Node's timers hold 2³¹ ms. */
const LONGEST_TIMEOUT_SECONDS = 24 * 86400;

const text = z.string().regex(/^[^\0]*$/, "expected text without a null character");
/** A config file holds 4 where a command line holds "4". */
const word = z.union([text, z.number().transform(String)], {
  error: "expected text; in YAML, put a {placeholder} in quotes",
});

const externalModelSchema = z.strictObject({
  command: z.array(word).min(1),
  fields: z.array(objectWith<FieldOptions>("a field", "name")).optional(),
  size: z.int().min(1).optional(),
  layout: layoutSchema.optional(),
  like: componentOption("in-process model", objectWith<Omit<Model, "forecast">>("a model", "name", "size")).optional(),
  name: z.string().min(1).optional(),
  timeoutSeconds: z.number().positive().max(LONGEST_TIMEOUT_SECONDS).default(3600),
  parallel: z.int().min(1).max(4096).default(1),
  cwd: text.optional(),
  env: z.record(text, word).optional(),
  scratchFolder: text.optional(),
});

type Settings = z.output<typeof externalModelSchema>;

function checkSettings({ command, fields, size, layout, like, cwd, scratchFolder }: Settings): void {
  if ([fields, size, layout, like].filter(Boolean).length !== 1)
    refuse("externalModel: give exactly one of size, layout and like, or fields");
  if (command[0] === "") refuse("externalModel: the command must start with a program");
  const mentions = (name: string): boolean => command.some((argument) => argument.includes(`{${name}}`));
  if (!mentions("scratch") && !(mentions("input") && mentions("output"))) {
    refuse(
      "externalModel: the command must tell the program where its files are, with {input} and {output} or with {scratch}",
    );
  }
  for (const folder of [cwd, scratchFolder]) {
    if (folder !== undefined && !(existsSync(folder) && statSync(folder).isDirectory()))
      refuse(`externalModel: there is no folder ${folder}`);
  }
}

/** Returns what is wrong with the program's output, or nothing once `state` holds it. */
function readAnswer(path: string, layout: StateLayout, state: Float64Array): string | undefined {
  if (!existsSync(path)) return "exited without writing {output}";
  try {
    using file = NetcdfFile.open(path);
    const states = new StateFile(file, layout, { isAnswer: true });
    if (states.members !== 1) return `wrote ${states.members} members instead of one`;
    states.readMember(0, state);
    return undefined;
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    return `wrote a file that cannot be used: ${error.message.replaceAll(path, "{output}")}`;
  }
}

function makeScratch(folder: string): string {
  try {
    return mkdtempSync(join(resolve(folder), "ensda-member-"));
  } catch (cause) {
    throw writeFault(`a scratch folder in ${folder}`, cause);
  }
}

function advanceMember(
  settings: Omit<Settings, "layout"> & { name: string; layout: StateLayout },
  index: number,
  state: Float64Array,
  { hours, startHours, cycle, random, signal, firstMember = 0 }: ForecastContext & { signal: AbortSignal },
): Promise<void> {
  const { name, command, layout } = settings;
  const member = firstMember + index;
  const scratch = makeScratch(settings.scratchFolder ?? tmpdir());
  const [input, output] = [join(scratch, "input.nc"), join(scratch, "output.nc")];
  // Positive, and within a Fortran default integer.
  const seed = 1 + Math.floor(random("external model", index).uniform() * (2 ** 31 - 2));
  const values: Record<string, string | number> = { input, output, hours, startHours, member, cycle, seed, scratch };
  const filled = command.map((argument) => argument.replace(PLACEHOLDER, (_, key: string) => String(values[key])));
  return withCleanUp(
    () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }),
    async () => {
      // NetCDF-3, which every NetCDF library can read.
      writeStateFile(input, layout, singleMember(state), formatHolding("64-bit-offset", [state.byteLength]));
      const outcome = await runProgram(filled, { ...settings, signal });
      const fault = outcome.fault ?? readAnswer(output, layout, state);
      if (fault === undefined) return;
      const message = `${name}, member ${member}, from hour ${startHours}: ${command[0]} ${fault}`;
      throw new EnsdaError("ENSDA_COMPONENT_FAILED", [message, outcome.lastWords].filter(Boolean).join("\n"));
    },
  );
}

/** Runs jobs 0 to count − 1, `limit` at a time. The first failure stops the others, and is thrown once they have ended. */
async function runPool(
  count: number,
  limit: number,
  signal: AbortSignal | undefined,
  job: (index: number, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  throwIfAborted(signal);
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const abort = (reason: unknown): void => controller.abort(reason);
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < count && !controller.signal.aborted) await job(next++, controller.signal);
  };
  signal?.addEventListener("abort", abort);
  await Promise.all(Array.from({ length: Math.min(limit, count) }, () => worker().catch(abort)));
  signal?.removeEventListener("abort", abort);
  throwIfAborted(signal);
  if (controller.signal.aborted) throw controller.signal.reason;
}

/** A model that is a program of your own. For each member it reads one NetCDF file and writes another. */
export function externalModel(options: ExternalModelOptions): Model {
  const settings = parseOptions("externalModel", externalModelSchema, options);
  checkSettings(settings);
  const like = settings.fields ? describeState(settings.fields) : settings.like;
  const { command, parallel, name = basename(command[0]) } = settings;
  const size = settings.layout ? layoutSize(settings.layout) : (settings.size ?? like?.size ?? 0);
  const layout = layoutOf({ name, size, layout: settings.layout ?? like?.layout });
  return {
    ...like,
    name,
    size,
    layout,
    // Overlapping calls would run more than `parallel` programs.
    concurrent: false,
    independentMembers: true,
    // Each of these would run the other model in the program's place.
    start: undefined,
    linearize: undefined,
    deterministic: undefined,
    forecast: (ensemble, context) =>
      runPool(ensemble.members, parallel, context.signal, (member, signal) =>
        advanceMember({ ...settings, name, layout }, member, memberOf(ensemble, member), { ...context, signal }),
      ),
  };
}
configurable(externalModel, "model", "external", externalModelSchema, {
  sizeOf: ({ size, like }, sizeOf) => (like ? sizeOf(like) : size),
  membersAtOnce: ({ parallel = 1 }) => Number(parallel),
});
