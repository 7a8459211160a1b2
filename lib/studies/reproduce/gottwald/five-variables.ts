/** Part II: how a blow-up comes about, in Lorenz-96 with five variables and F = −16. */
import type { ExperimentConfig } from "../../../config/config.js";
import { HOURS_PER_TIME_UNIT } from "../../../models/lorenz/common.js";
import { lorenz96 } from "../../../models/lorenz/lorenz-96.js";
import { type LyapunovSpectrum, lyapunovSpectrum } from "../../lyapunov.js";
import { type Entry, type EntryContext, type Row, runOverSeeds } from "../entry.js";
import { claim, numberRow } from "../rows.js";
import { PAPER_CLAIM, printedIn } from "../source.js";
import { blowUpRow, blowUps, sparseConfig } from "./setup.js";

const RING = { size: 5, forcing: -16, step: 1 / 240 };
const EXPONENTS = ["2.72", "0.09", "-0.09", "-1.83", "-5.89"];

const BASE: ExperimentConfig = {
  ...sparseConfig({ every: 5, hours: 12 }, 50),
  model: { type: "lorenz-96", ...RING, integrator: "implicit-midpoint" },
  observations: { type: "direct", every: 5, everyHours: 12, errorSd: 0.1 },
  members: 6,
};

/** Each takes away one of the causes that the slides name. */
const REMEDIES: Readonly<Record<string, ExperimentConfig>> = {
  "an error of 3": { ...BASE, observations: { ...BASE.observations, errorSd: 3 } },
  "41 members": { ...BASE, members: 41 },
  "a tenth of the step": { ...BASE, model: { ...BASE.model, step: RING.step / 10 } },
};

async function spectrumRows({ seeds, quick, backend, signal }: EntryContext): Promise<Row[]> {
  const settings = { model: lorenz96(RING), cycles: quick ? 2000 : 4000, perHours: HOURS_PER_TIME_UNIT };
  const spectra: LyapunovSpectrum[] = [];
  for (const seed of seeds) spectra.push(await lyapunovSpectrum({ ...settings, seed, backend, signal }));
  const row = (label: string, target: string, quantity: (spectrum: LyapunovSpectrum) => number) =>
    numberRow(label, spectra.map(quantity), { target, source: printedIn("text") });
  return [
    ...EXPONENTS.map((published, at) =>
      row(`Lyapunov exponent ${at + 1}`, published, ({ exponents }) => exponents[at]),
    ),
    row("Attractor dimension (Kaplan–Yorke)", "4.15", ({ kaplanYorkeDimension }) => kaplanYorkeDimension ?? Number.NaN),
  ];
}

async function blowUpRows(context: EntryContext): Promise<Row[]> {
  const [base, ...remedied] = await runOverSeeds(context, [BASE, ...Object.values(REMEDIES)]);
  const changes = Object.keys(REMEDIES).map((remedy, index) =>
    claim(`Its change with ${remedy}`, blowUps(remedied[index]), "below", blowUps(base)),
  );
  return [blowUpRow("Share of ETKF runs that blow up", base), ...changes];
}

export const FIVE_VARIABLE_ENTRY: Entry = {
  name: "gottwald-five-variables",
  title: "The origin of blow-up, with five variables",
  setup:
    "Lorenz-96 with 5 variables, F = −16, and one variable observed. Exponents are per time unit. Our choices: step 1/240; for the spectrum, RK4 and 200 time units a seed (100 if quick); for the ETKF, implicit midpoint, 50 time units, an error of 0.1 every 12 h, 6 members started 3.6 around the truth, and background covariance × 1.05.",
  source: PAPER_CLAIM,
  seeds: { full: 30, quick: 6 },
  costSeconds: { full: 10, quick: 2 },
  run: async (context) => ({ rows: [...(await spectrumRows(context)), ...(await blowUpRows(context))] }),
};
