import { statSync } from "node:fs";
import { refuse } from "../../core/errors.js";
import { withStagedOutputs } from "../../io/staged-outputs.js";
import { inTurns, partition } from "../../parallel/columns/partition.js";
import { checkSame } from "../../parallel/ranks/agreement.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { failTogether } from "../../parallel/ranks/fail-together.js";
import { checkDistributable } from "../../parallel/refusals.js";
import { type AnalyzeFilesResult, analyzeOn } from "./analyze-files.js";
import { type Processes, stateLocationsOf } from "./holding.js";
import { type AnalyzeFilesOptions, resolveSettings, type Settings } from "./options.js";
import { rankHolding } from "./rank-holding.js";

function checkSettings({ filter, treatments, observations }: Settings): void {
  const names = treatments.map(({ name }) => name);
  checkDistributable({ filter: filter.name, weightStride: filter.weightStride, treatments: names });
  for (const path of observations) {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isFile() === false)
      refuse(`--mpi: every rank reads the observations, so ${path} must be an ordinary file`);
  }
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
      // Nodes with disks of their own may have different files under one name.
      const input = [`${files.members} ${files.size}`, table.lat, table.lon, table.value, table.errorSd];
      await checkSame(communicator, input, "read different observations, or ensembles of different shapes");
      const { filter, backend } = settings;
      const state = { size: files.size, locations: stateLocationsOf(files, settings) };
      const columns = await partition({ state, filter, backend, deal: inTurns }, communicator);
      return rankHolding(files, state.locations, columns, settings);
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
    checkSettings(settings);
    return analyzeOn(processesOf(together, onStaged), settings);
  });
}
