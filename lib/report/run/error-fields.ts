import { capitalized, withUnits } from "../../core/words.js";
import type { Chart } from "../../diagnostics/chart.js";
import type { PlotData, PlotField } from "../../diagnostics/plot-data.js";
import { type Profile, profilesOf } from "../../diagnostics/profiles.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import {
  type Curve,
  drawnFields,
  highValue,
  isScalar,
  mapChart,
  profileChart,
  samplingText,
  signedScale,
} from "./field-charts.js";
import { COLORS, figure, hasSpread, STAGES, scoreNames } from "./labels.js";
import { crossSection } from "./level-charts.js";

const isEnsemble = ({ fields }: PlotData): boolean => fields.some(({ background }) => hasSpread(background?.spread));
const sizeNames = (data: PlotData): string => scoreNames(data.hasTruth, isEnsemble(data));
const sizeLabel = (data: PlotData, { units }: PlotField): string =>
  withUnits(data.hasTruth ? `RMS ${sizeNames(data)}` : "Spread", units);

/** Error and spread at both stages, with the analysis dashed. */
function curvesOf(field: PlotField, reduce = (values: readonly number[]) => values): Curve[] {
  return STAGES.flatMap((stage) =>
    (["error", "spread"] as const).flatMap((score) => {
      const values = field[stage]?.[score];
      const style = { color: COLORS[score], dashed: stage === "analysis" };
      return values && (score === "error" || hasSpread(values))
        ? [{ label: `${capitalized(stage)} ${score}`, y: reduce(values), ...style }]
        : [];
    }),
  );
}

function sizeCharts(data: PlotData, field: PlotField): Chart[] {
  const { name, domain, units, background, analysis } = field;
  if (domain.kind === "line")
    return [profileChart(domain, `${capitalized(sizeNames(data))}: ${name}`, sizeLabel(data, field), curvesOf(field))];
  if (!background || !analysis) return [];
  type Panel = [title: string, label: string, values: readonly number[]];
  const spread: Panel = ["Background spread", "Spread", background.spread];
  const pair: Panel[] = background.error
    ? [["Background error", "RMS error", background.error], spread]
    : [spread, ["Analysis spread", "Spread", analysis.spread]];
  if (analysis.error && !isEnsemble(data)) pair[1] = ["Analysis error", "RMS error", analysis.error];
  const range = [0, highValue(...pair.map(([, , values]) => values))] as const;
  return pair.map(([title, label, values]) =>
    mapChart(data, domain, `${title}: ${name}`, values, { label: withUnits(label, units), domain: range }),
  );
}

function alongLatitudes(values: readonly number[], latitudes: readonly number[]): number[] {
  const columns = values.length / latitudes.length;
  return latitudes.map(
    (_, row) => Math.hypot(...values.slice(row * columns, (row + 1) * columns)) / Math.sqrt(columns),
  );
}

/** The background's error and spread by latitude and level, on one scale. */
function crossSections(profile: Profile<PlotField>): Chart[] {
  const [{ domain }] = profile.entries;
  if (domain.kind !== "grid") return [];
  const { latitudes } = domain;
  const sections = (["error", "spread"] as const)
    .map((score) => ({
      score,
      rows: profile.entries.map(({ background }) => alongLatitudes(background?.[score] ?? [], latitudes)),
    }))
    .filter(({ rows }) => rows.flat().some((value) => value > 0));
  const top = highValue(...sections.flatMap(({ rows }) => rows));
  const color = { label: withUnits("Root mean square", profile.units), domain: [0, top] } as const;
  return sections.map(({ score, rows }) =>
    crossSection(profile, `Background ${score}: ${profile.field}`, latitudes, rows, color),
  );
}

function latitudeCharts(data: PlotData): Chart[] {
  const { profiles, others } = profilesOf(data.fields);
  const lines = drawnFields({ fields: others }).flatMap((field) => {
    if (field.domain.kind !== "grid") return [];
    const line = { kind: "line", label: "latitude (°N)", positions: field.domain.latitudes } as const;
    const curves = curvesOf(field, (values) => alongLatitudes(values, line.positions));
    return [profileChart(line, `By latitude: ${field.name}`, sizeLabel(data, field), curves)];
  });
  return [...profiles.flatMap(crossSections), ...lines];
}

function biasCharts(data: PlotData, { name, domain, units, background, analysis }: PlotField): Chart[] {
  if (!background?.bias || !analysis?.bias) return [];
  const label = withUnits("Mean error", units);
  if (domain.kind === "grid") {
    // On a pale map, the dots would hide the small features.
    const bare = { ...data, stations: [] };
    return [mapChart(bare, domain, `Background bias: ${name}`, background.bias, signedScale(label, background.bias))];
  }
  const curves = [
    { label: "Background", y: background.bias, color: COLORS.error },
    { label: "Analysis", y: analysis.bias, color: COLORS.error, dashed: true },
  ];
  return [profileChart(domain, `Bias: ${name}`, label, curves)];
}

/** Variables that are single numbers, as in Lorenz-63. */
function scalarTables(data: PlotData): Table[] {
  const scores = (["error", "spread", "bias"] as const).filter((score) =>
    score === "spread" ? isEnsemble(data) : data.hasTruth,
  );
  const rows = data.fields
    .filter(isScalar)
    .map((field) => [
      withUnits(field.name, field.units),
      ...STAGES.flatMap((stage) => scores.map((score) => figure(field[stage]?.[score]?.[0]))),
    ]);
  const headings = STAGES.flatMap((stage) => scores.map((score) => `${capitalized(stage)} ${score}`));
  return rows.length > 0 ? [{ columns: ["Variable", ...headings], rows }] : [];
}

export function errorFieldSections({ plotData: data, result }: StoredRun): Section[] {
  if (!data?.samples || !(data.hasTruth || isEnsemble(data))) return [];
  const each = (charts: (data: PlotData, field: PlotField) => Chart[]) =>
    drawnFields(data).flatMap((field) => charts(data, field));
  const what = capitalized(sizeNames(data));
  const text = samplingText(data);
  const sizes = each(sizeCharts);
  // The bias diagnostic draws the same over every cycle.
  const biases = result?.diagnostics?.bias ? [] : each(biasCharts);
  const biasText = "Bias is the ensemble mean minus the truth; in a short run, much of it is sampling noise.";
  const byPlace = { heading: `${what} by place`, tables: scalarTables(data) };
  if (!sizes.some(({ kind }) => kind === "map")) {
    return [{ ...byPlace, text: biases.length ? `${text} ${biasText}` : text, charts: [...sizes, ...biases] }];
  }
  return [
    { ...byPlace, text: `${text} Each pair of maps shares a scale.`, charts: sizes },
    { heading: `${what} by latitude`, text: "Root mean squares along each latitude.", charts: latitudeCharts(data) },
    ...(biases.length > 0 ? [{ heading: "Bias", text: `${text} ${biasText}`, charts: biases }] : []),
  ];
}
