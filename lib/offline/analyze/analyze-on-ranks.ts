import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { isCalledOnce } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import type { ObservationTable } from "../../io/observations/observation-table.js";
import { withStagedOutputs } from "../../io/staged-outputs.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { type AnalyzeFilesResult, analyzeOn } from "./analyze-files.js";
import { divide } from "./division.js";
import { failTogether } from "./fail-together.js";
import { type Processes, stateLocationsOf } from "./holding.js";
import { type AnalyzeFilesOptions, resolveSettings, type Settings } from "./options.js";
import { RankHolding } from "./rank-holding.js";

/** Those that update an element from the predictions and its own members, and are known to keep their bits. */
const FILTERS = ["ensrf", "letkf", "etkf"];
const TREATMENTS = ["constant-inflation", "rtps", "rtpp"];

function checkDivisible({ filter, treatments, observations }: Settings): void {
  const only = (name: string, known: readonly string[]): never =>
    refuse(`--mpi: a rank holds only part of the state, which will do for ${known.join(", ")}, but not for "${name}"`);
  if (!FILTERS.includes(filter.name) || isCalledOnce(filter)) only(filter.name, FILTERS);
  if (filter.weightStride)
    refuse("--mpi: with weightStride, every rank would solve and hold the weights of the whole grid");
  for (const { name } of treatments) if (!TREATMENTS.includes(name)) only(name, TREATMENTS);
  for (const path of observations) {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isFile() === false)
      refuse(`--mpi: every rank reads the observations, so ${path} must be an ordinary file`);
  }
}

/** Nodes with disks of their own may have different files under one name. */
async function checkSameInput(files: EnsembleFiles, table: ObservationTable, communicator: Communicator) {
  const hash = createHash("sha256").update(`${files.members} ${files.size}`);
  for (const column of [table.lat, table.lon, table.value, table.errorSd]) hash.update(column);
  const digests = await communicator.allGather(Float64Array.from(hash.digest()));
  const other = digests.findIndex((digest) => digest.join() !== digests[0].join());
  if (other > 0) refuse(`--mpi: ranks 0 and ${other} read different observations, or ensembles of different shapes`);
}

/** Hears the temporary names of the outputs, on rank 0, before any is used. */
type OnStaged = (temporaries: readonly string[]) => void;

function processesOf(communicator: Communicator, onStaged: OnStaged | undefined): Processes {
  const writes = communicator.rank === 0;
  return {
    count: communicator.size,
    writes,
    stage(paths, work) {
      // Outputs get their names only once every rank has done its part.
      const finish: typeof work = async (staged) => {
        if (writes) onStaged?.(paths.outputs.map(staged));
        const result = await work(staged);
        await communicator.barrier();
        return result;
      };
      return writes ? withStagedOutputs(paths, finish) : finish((output) => output);
    },
    async hold(files, table, settings) {
      await checkSameInput(files, table, communicator);
      const locations = stateLocationsOf(files, settings);
      const division = await divide(files.size, locations, settings, communicator);
      return new RankHolding(files, locations, division, communicator, settings);
    },
  };
}

/** `analyzeFiles` with the grid divided among ranks, each of which calls this. Rank 0 writes, and has the full result. */
export function analyzeOnRanks(
  options: AnalyzeFilesOptions,
  communicator: Communicator,
  onStaged?: OnStaged,
): Promise<AnalyzeFilesResult> {
  return failTogether(communicator, (together) => {
    const settings = resolveSettings(options);
    checkDivisible(settings);
    return analyzeOn(processesOf(together, onStaged), settings);
  });
}
