/** A small use of each command that prints JSON. They run in a copy of the files that `writeFiles` made. */
import { keysOf } from "./values.mjs";

const LORENZ = "lorenz96-letkf --cycles 20 --spinup 2";

export const JSON_COMMANDS = [
  `run ${LORENZ} --threads 1`,
  "run inputs/diagnostics.json --threads 1",
  "run inputs/recorded.json --threads 1",
  `sweep ${LORENZ} --vary members=8,10 --seeds 2 --jobs 1`,
  `sweep ${LORENZ} --vary members=8,10 --slurm --dry-run --out dry-run`,
  "tune inputs/sweep.json --cycles 8 --vary members=6,8 --budget 200 --jobs 1",
  "train inputs/correction.json --out new.bin --threads 1",
  "train lorenz96-3dvar --out new.cov --threads 1",
  "report runs/adaptive",
  "analyze --ensemble states.nc --obs inputs/observations.csv --out analysis.nc --cutoff-km 3000 --threads 1",
  "forecast two-level --set truncation=7 --initial states.nc --hours 12 --out forecast.nc --threads 1",
  "reproduce",
  "reproduce li-5.1 --quick --out reproduction --threads 1",
  "lyapunov lorenz-63 --cycles 100 --threads 1",
  `blow-up-rate ${LORENZ} --seeds 2 --threads 1`,
  "presets",
  "presets lorenz96-letkf",
  "doctor --threads 1",
  "bench lorenz --quick",
];

export async function printedKeys(built, command, cwd) {
  return keysOf(JSON.parse(await built.command([...command.split(" "), "--json"], { cwd })));
}
