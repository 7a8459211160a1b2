import { existsSync } from "node:fs";
import type { Command } from "commander";
import { buildExperiment, type ExperimentConfig } from "../../config/config.js";
import { filesIn } from "../../config/config-file.js";
import { refuse } from "../../core/errors.js";
import type { Experiment } from "../../cycling/experiment.js";
import { writeAtomically } from "../../io/atomic-file.js";
import { withStagedOutputs } from "../../io/staged-outputs.js";
import { trainCorrection } from "../../studies/train.js";
import type { Correction } from "../../treatments/low-dimensional/correction.js";
import { encodeCorrection } from "../../treatments/low-dimensional/correction-file.js";
import { type ConfigFlags, configFromFlags } from "../config-flags.js";
import { interruptible } from "../interrupt.js";
import { printEither, printNote } from "../output.js";
import {
  type BackendFlags,
  backendFromFlags,
  choice,
  collect,
  parseInteger,
  withBackendFlags,
} from "../shared-options.js";
import { covarianceIn, covarianceTraining } from "../train-covariance.js";

interface TrainFlags extends BackendFlags, ConfigFlags {
  out: string;
  what?: "correction" | "covariance";
}

function summaryOf(correction: Correction) {
  const { model, size, intervalHours, samples, singularValues } = correction;
  const [uncorrected, afterMean, afterDiurnal, afterStateDependent] = correction.trainingErrors;
  return {
    model,
    size,
    intervalHours,
    samples,
    diurnalModes: correction.diurnalPatterns.length / size,
    stateModes: singularValues.length,
    singularValues: [...singularValues],
    trainingError: { uncorrected, afterMean, afterDiurnal, afterStateDependent },
  };
}

function describe(summary: ReturnType<typeof summaryOf>, out: string): string {
  const { model, samples, intervalHours, diurnalModes, stateModes, trainingError } = summary;
  const row = (label: string, error: number) => `  ${label.padEnd(34)}${error.toPrecision(3)}`;
  return [
    `Trained on ${samples} forecasts of ${intervalHours} h with ${model}, and wrote ${out}`,
    "Error of those same forecasts, which flatters the modes:",
    row("uncorrected", trainingError.uncorrected),
    row("less the mean", trainingError.afterMean),
    row(`less diurnal modes (${diurnalModes})`, trainingError.afterDiurnal),
    row(`less state-dependent modes (${stateModes})`, trainingError.afterStateDependent),
  ].join("\n");
}

async function correctionTraining(experiment: Experiment, out: string) {
  const correction = await trainCorrection(experiment);
  const summary = summaryOf(correction);
  if (summary.trainingError.uncorrected === 0) printNote("Note: the model made no error, so this corrects nothing");
  return { bytes: encodeCorrection(correction), summary, text: describe(summary, out) };
}

function subjectOf({ filter, treatments = [] }: ExperimentConfig): TrainFlags["what"] {
  const hasCorrection = treatments.some(({ type }) => type === "low-dimensional-correction");
  if (!covarianceIn(filter)) return "correction";
  if (!hasCorrection) return "covariance";
  refuse("the experiment has both a correction and a covariance: choose one with --what");
}

async function train(source: string, flags: TrainFlags): Promise<void> {
  const { out } = flags;
  const config = await configFromFlags(source, flags);
  const isCovariance = (flags.what ?? subjectOf(config)) === "covariance";
  if (isCovariance && flags.members !== undefined) {
    refuse('--members does not reach a covariance\'s training run: set "members" in its "samples"');
  }
  const backend = backendFromFlags(flags);
  const inputs = [source, ...filesIn(config).map(({ path }) => path)].filter((path) => existsSync(path));
  const { summary, text } = await interruptible((signal) =>
    withStagedOutputs({ outputs: [out], inputs }, async (temporaryPathOf) => {
      const experiment = { ...(await buildExperiment(config)), backend, signal };
      const trained = isCovariance
        ? await covarianceTraining(config.filter, experiment, out)
        : await correctionTraining(experiment, out);
      await writeAtomically(temporaryPathOf(out), trained.bytes);
      return trained;
    }),
  );
  printEither(flags, { status: "ok", backend: backend.info.name, out, ...summary }, () => text);
}

export function registerTrain(program: Command): void {
  const command = program
    .command("train")
    .description("train a low-dimensional correction of a model's error, or a static covariance, and save it")
    .argument("<preset or config>", "an experiment; its low-dimensional-correction or covariance says how to train")
    .requiredOption("--out <file>", "where to write it")
    .addOption(choice("--what <kind>", "default: the covariance if the filter has one", ["correction", "covariance"]))
    .option("--members <count>", "ensemble size, for training on analysis increments", parseInteger)
    .option("--seed <number>", "seed of every random stream", parseInteger)
    .option("--stations <file>", "an IGRA v2 station list, or a CSV of lat and lon (default: the built-in network)")
    .option("--set <key=value>", "change one setting, such as truth.biasAmplitude=2; repeatable", collect);
  withBackendFlags(command).action(train);
}
