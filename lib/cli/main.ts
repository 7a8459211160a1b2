#!/usr/bin/env node
import { Command } from "commander";
import { packageVersion } from "../core/package-root.js";
import { registerAnalyze } from "./commands/analyze.js";
import { registerBench } from "./commands/bench.js";
import { registerBlowUpRate } from "./commands/blow-up-rate.js";
import { registerBuild } from "./commands/build.js";
import { registerDoctor } from "./commands/doctor.js";
import { registerForecast } from "./commands/forecast.js";
import { registerLyapunov } from "./commands/lyapunov.js";
import { registerPresets } from "./commands/presets.js";
import { registerReport } from "./commands/report.js";
import { registerReproduce } from "./commands/reproduce.js";
import { registerRun } from "./commands/run.js";
import { registerSweep } from "./commands/sweep.js";
import { registerSweepTask } from "./commands/sweep-task.js";
import { registerTrain } from "./commands/train.js";
import { registerTune } from "./commands/tune.js";
import { registerVerify } from "./commands/verify.js";
import { reportFailure } from "./failure.js";
import { watchOutput } from "./output.js";

const COMMANDS = [
  registerRun,
  registerSweep,
  registerSweepTask,
  registerTune,
  registerTrain,
  registerReport,
  registerAnalyze,
  registerForecast,
  registerReproduce,
  registerLyapunov,
  registerBlowUpRate,
  registerPresets,
  registerDoctor,
  registerVerify,
  registerBench,
  registerBuild,
];

watchOutput();
const program = new Command("ensda").description("Ensemble data assimilation").version(packageVersion()).exitOverride();
for (const register of COMMANDS) register(program);
program.parseAsync().catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
