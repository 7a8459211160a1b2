/** Part I: the skill of the VLKF over the ETKF. The slides have plots, so the rows test what they say of them. */

import { meanOf } from "../../../core/arithmetic.js";
import type { Chart } from "../../../diagnostics/chart.js";
import { lineChart } from "../../../diagnostics/chart.js";
import type { Entry, Printed, Row } from "../entry.js";
import { bounded, claim, numberRow } from "../rows.js";
import { OUR_EXPECTATION, PAPER_CLAIM } from "../source.js";
import {
  type FilterPair,
  inflationOf,
  type Network,
  runBothFilters,
  skillOver,
  sparseConfig,
  vlkfSkill,
} from "./setup.js";

const TIME_UNITS = 15;
const SECOND_CHOICE = "the inflation was moved to the perturbations after that of the covariance gave no clear skill";
const BEST: Network = { every: 4, hours: 3 };
const BY_SPARSITY: readonly Network[] = [2, 3, 4, 5, 6].map((every) => ({ every, hours: 3 }));
const BY_INTERVAL: readonly Network[] = [3, 6, 12, 24].map((hours) => ({ every: 4, hours }));
const [QUIET, NOISY] = [0.1, 1].map((noise): Network => ({ ...BEST, noise }));

/** The skills of an independent implementation, over 12 runs with a covariance factor of 1.05. */
const INDEPENDENT: readonly (Network & { readonly skill: Printed })[] = [
  { every: 4, hours: 3, skill: "3.3" },
  { every: 6, hours: 3, skill: "1.4" },
  { every: 4, hours: 6, skill: "1.1" },
  { every: 4, hours: 24, skill: "1.0" },
];

type PairAt = (network: Network) => FilterPair;

function labelOf({ every, hours, noise }: Network): string {
  return `every ${every}, ${hours} h${noise === undefined ? "" : `, η = ${noise}`}`;
}

/** The slides claim skill at short intervals only, so we expect none at the longest. */
function expectedAt({ hours }: Network): Printed | undefined {
  return hours === 24 ? "1.0" : undefined;
}

function claimsOf(pairAt: PairAt): Row[] {
  const best = pairAt(BEST);
  const inPart = (part: "observed" | "unobserved"): Row => {
    const skill = skillOver(best.etkf, best.vlkf, (run) => run.diagnostics?.observedSplit?.[part]?.analysis.error);
    return claim(`Skill in the ${part} variables: ${labelOf(BEST)}`, skill, "above", 1);
  };
  const exceeds = (first: Network, second: Network): Row => {
    const [more, less] = [first, second].map((network) => vlkfSkill(pairAt(network)).samples);
    return claim(`Skill at ${labelOf(first)}, less that at ${labelOf(second)}`, more, "above", less);
  };
  return [
    bounded(`Skill: ${labelOf(BEST)}`, vlkfSkill(best), "above", 1.3),
    inPart("observed"),
    inPart("unobserved"),
    ...[3, 5].map((every) => exceeds(BEST, { ...BEST, every })),
    exceeds(BEST, { ...BEST, hours: 6 }),
    exceeds(NOISY, QUIET),
  ];
}

function figureOf(axis: "every" | "hours", xLabel: string, networks: readonly Network[], pairAt: PairAt): Chart {
  const x = networks.map((network) => network[axis]);
  const y = networks.map((network) => meanOf(vlkfSkill(pairAt(network)).samples));
  const title = `Skill of the VLKF: ${axis === "every" ? "3 h" : "every 4th variable"}`;
  const series = [{ label: "VLKF", x, y, points: true }];
  return lineChart(title, xLabel, "Skill (ETKF error / VLKF error)", series, { references: [{ y: 1, label: "ETKF" }] });
}

export const SKILL_ENTRY: Entry = {
  name: "gottwald-skill",
  title: "Skill of the VLKF on sparse networks",
  setup:
    "Lorenz-96 with every n-th variable observed, an error of η = 0.25 climate standard deviations, and the published climate (2.34, 3.6) as the target for the rest. Skill is the ETKF's analysis error over the VLKF's. Our choices: 41 members, started 3.6 around the truth; RK4 step 1/240; 15 time units, all scored; background perturbations inflated by 1.05, or the covariance where a row says so; the bound 1.3.",
  source: PAPER_CLAIM,
  seeds: { full: 20, quick: 4 },
  costSeconds: { full: 120, quick: 24 },
  async run(context) {
    const others = [...BY_SPARSITY, ...BY_INTERVAL].filter((network) => labelOf(network) !== labelOf(BEST));
    const networks = [BEST, ...others, QUIET, NOISY];
    const pairs = await runBothFilters(context, [
      ...networks.map((network) => ({
        ...sparseConfig(network, TIME_UNITS),
        treatments: inflationOf(1.05 ** 2),
        diagnostics: ["observed-split" as const],
      })),
      ...INDEPENDENT.map((network) => sparseConfig(network, TIME_UNITS)),
    ]);
    const pairAt: PairAt = (network) => pairs[networks.map(labelOf).indexOf(labelOf(network))];
    const skillRow = (name: string, network: Network, pair: FilterPair, independent?: Printed): Row => {
      const heldTo = { target: expectedAt(network), source: OUR_EXPECTATION, independent };
      return numberRow(`${name}: ${labelOf(network)}`, vlkfSkill(pair), heldTo);
    };
    const skills = others.map((network) => skillRow("Skill", network, pairAt(network)));
    const lessInflated = INDEPENDENT.map((network, index) =>
      skillRow("Covariance × 1.05, skill", network, pairs[networks.length + index], network.skill),
    );
    return {
      rows: [...[...claimsOf(pairAt), ...skills].map((row) => ({ ...row, fitted: SECOND_CHOICE })), ...lessInflated],
      figures: [
        figureOf("every", "Spacing of the observations (grid points)", BY_SPARSITY, pairAt),
        figureOf("hours", "Interval between observations (h)", BY_INTERVAL, pairAt),
      ],
    };
  },
};
