/** Cardinali et al.'s comparison of ensembles of analyses, on the two-level model. */

import type { ByLength, Quantity } from "../entry.js";
import {
  type ClaimRow,
  type Entry,
  type Figure,
  lengthFor,
  measured,
  type Printed,
  type Row,
  runEach,
} from "../entry.js";
import { claim, numberRow, paired, ratioOf } from "../rows.js";
import { PAPER_CLAIM, printedIn } from "../source.js";
import type { Extent } from "./configurations.js";
import { configOf, NAMES, type Name, type Runs, SCORED } from "./configurations.js";
import { figuresOf } from "./figures.js";
import * as quantities from "./quantities.js";

const { controlError, error, influence, meanFactor, spread, vccSize, wavePercent } = quantities;

const LENGTHS: ByLength<Extent> = {
  quick: { spinup: 18, cycles: 8, everyCycles: 4, leadHours: [0, 24, 48] },
  full: { spinup: 24, cycles: 24, everyCycles: 6, leadHours: [0, 24, 48, 72, 120] },
  long: { spinup: 60, cycles: 200, everyCycles: 4, leadHours: [0, 24, 48, 72, 120, 168, 240] },
};

const BALANCED_PERCENT: Partial<Record<Name, Printed>> = { "OBS-OBS": "43", OBS: "41", ST: "39", XB: "40" };

/** Makes rows about one quantity. Every comparison is paired by seed. */
function rowsAbout(runs: Runs, label: string, quantity: Quantity) {
  const of = (name: Name) => measured(runs[name], quantity);
  const source = printedIn("text");
  return {
    value: (name: Name, target?: Figure) => numberRow(`${label}: ${name}`, of(name), { target, source }),
    ratio: (name: Name, base: Name, target?: Figure) =>
      numberRow(`${label}: ${name} / ${base}`, ratioOf(of(name), of(base)), { target, source }),
    claim: (name: Name, is: ClaimRow["is"], other: Name) =>
      paired(`${label}: ${name} less ${other}`, of(name), is, of(other)),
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
function xbRows(runs: Runs, label: string, quantity: Quantity, is: ClaimRow["is"]): Row[] {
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
  const eastwardExcess = (name: Name, is: ClaimRow["is"]): ClaimRow => {
    const [east, west] = [wavePercent("eastward"), wavePercent("westward")].map((wave) => measured(runs[name], wave));
    return claim(`Eastward less westward spread, %: ${name}`, east, is, west.samples);
  };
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
    const length = lengthFor(context, LENGTHS);
    const runs = await runEach(context, NAMES, (name) => configOf(name, length));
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
