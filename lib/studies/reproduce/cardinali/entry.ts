/** Cardinali et al.'s comparison of ensembles of analyses, on the two-level model. */
import {
  type ClaimRow,
  type Entry,
  type Figure,
  measured,
  type NumberRow,
  type Printed,
  type Row,
  runOverSeeds,
} from "../entry.js";
import { PAPER_CLAIM, printedIn } from "../source.js";
import { configOf, type Length, NAMES, type Name, type Runs, SCORED } from "./configurations.js";
import { figuresOf } from "./figures.js";
import * as quantities from "./quantities.js";

const { controlError, error, influence, meanFactor, spread, vccSize, wavePercent } = quantities;

const LENGTHS: Readonly<Record<"quick" | "full" | "long", Length>> = {
  quick: { spinup: 18, cycles: 8, everyCycles: 4, leadHours: [0, 24, 48] },
  full: { spinup: 24, cycles: 24, everyCycles: 6, leadHours: [0, 24, 48, 72, 120] },
  long: { spinup: 60, cycles: 200, everyCycles: 4, leadHours: [0, 24, 48, 72, 120, 168, 240] },
};

const BALANCED_PERCENT: Partial<Record<Name, Printed>> = { "OBS-OBS": "43", OBS: "41", ST: "39", XB: "40" };

/** Makes rows about one quantity. Every comparison is paired by seed. */
function rowsAbout(runs: Runs, label: string, quantity: quantities.Quantity) {
  const samples = (name: Name) => measured(runs[name], quantity).samples;
  const pair = (name: Name, other: Name) => [...runs[name], ...runs[other]];
  return {
    value: (name: Name, target?: Figure): NumberRow => ({
      kind: "number",
      label: `${label}: ${name}`,
      target,
      source: printedIn("text"),
      ...measured(runs[name], quantity),
    }),
    ratio: (name: Name, base: Name, target?: Figure): NumberRow => ({
      kind: "number",
      label: `${label}: ${name} / ${base}`,
      target,
      source: printedIn("text"),
      samples: samples(name).map((value, seed) => value / samples(base)[seed]),
      runs: pair(name, base),
    }),
    claim: (name: Name, is: ClaimRow["is"], other: Name): ClaimRow => ({
      kind: "claim",
      label: `${label}: ${name} less ${other}`,
      samples: samples(name),
      is,
      than: samples(other),
      runs: pair(name, other),
    }),
  };
}

function spreadRows(runs: Runs): Row[] {
  const { value, ratio, claim } = rowsAbout(runs, "Spread", spread);
  return [
    value("OBS"),
    ratio("OBS-OBS", "OBS", "0.4"),
    ratio("ST", "OBS", "1.25"),
    ratio("XB", "OBS", ["1.6", "1.7"]),
    ratio("ST + XB", "OBS"),
    claim("OBS", "above", "OBS-OBS"),
    claim("ST", "above", "OBS"),
    claim("XB", "above", "ST"),
    ...NAMES.map((name) => rowsAbout(runs, "Error of the mean", error).value(name)),
    ...(["XB", "ST + XB"] as const).map((name) => rowsAbout(runs, "Mean f", meanFactor).value(name)),
  ];
}

/** The quantity for each configuration, and that XB's is the greatest or the least of the paper's three. */
function xbRows(runs: Runs, label: string, quantity: quantities.Quantity, is: ClaimRow["is"]): Row[] {
  const { value, claim } = rowsAbout(runs, label, quantity);
  return [...SCORED.map((name) => value(name)), claim("XB", is, "OBS"), claim("XB", is, "ST")];
}

function analysisRows(runs: Runs): Row[] {
  const { ratio } = rowsAbout(runs, "DFS", influence);
  return [
    ...xbRows(runs, "Influence", influence, "above"),
    ratio("XB", "OBS", "1.5"),
    ratio("XB", "ST", "1.3"),
    ...xbRows(runs, "Size of the VCC", vccSize, "below"),
    ...SCORED.map((name) => rowsAbout(runs, "Error of the control", controlError).value(name)),
  ];
}

function modeRows(runs: Runs): Row[] {
  const eastwardExcess = (name: Name, is: ClaimRow["is"]): ClaimRow => ({
    kind: "claim",
    label: `Eastward less westward spread, %: ${name}`,
    ...measured(runs[name], wavePercent("eastward")),
    is,
    than: measured(runs[name], wavePercent("westward")).samples,
  });
  const balanced = rowsAbout(runs, "Balanced spread, %", wavePercent("balanced"));
  return [
    ...NAMES.map((name) => balanced.value(name, BALANCED_PERCENT[name])),
    eastwardExcess("OBS", "below"),
    eastwardExcess("ST", "below"),
    eastwardExcess("XB", "above"),
  ];
}

export const CARDINALI_ENTRY: Entry = {
  name: "cardinali",
  title: "Four ensembles of analyses, as an analogue on a smaller model",
  setup:
    "Cardinali et al. ran 4D-Var on ECMWF's model. This analogue runs the two-level-eda presets: 3D-Var, 10 members, " +
    "a T31 model and a T42 truth. Spreads and errors are of 12-hour forecasts, in m/s. The influence and VCC are the " +
    "control's, whose B has the ensemble's variances. Unreliability is the mean over the leads of |1 − spread / error|.",
  source: PAPER_CLAIM,
  seeds: { full: 3, quick: 3 },
  costSeconds: { full: 350, quick: 210, long: 2200 },
  async run(context) {
    const length = LENGTHS[context.long ? "long" : context.quick ? "quick" : "full"];
    const [obsObs, obs, st, xb, both] = await runOverSeeds(
      context,
      NAMES.map((name) => configOf(name, length)),
    );
    const runs: Runs = { "OBS-OBS": obsObs, OBS: obs, ST: st, XB: xb, "ST + XB": both };
    const { leadHours } = length;
    return {
      extent:
        `${length.cycles} cycles are scored after ${length.spinup}${context.long ? "" : ", which is short"}. ` +
        `Forecasts start every ${length.everyCycles} cycles and reach day ${Math.max(...leadHours) / 24}.`,
      rows: [
        ...spreadRows(runs),
        ...analysisRows(runs),
        ...xbRows(runs, "Unreliability", quantities.unreliability(leadHours), "below"),
        ...xbRows(runs, "CRPSS at day 2", quantities.atLead(48, "crpsSkill"), "above"),
        ...modeRows(runs),
      ],
      figures: figuresOf(runs, leadHours),
    };
  },
};
