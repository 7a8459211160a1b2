import { withUnits } from "../../core/words.js";
import type { Bias } from "../../diagnostics/bias.js";
import { type Chart, type ColorScale, lineChart } from "../../diagnostics/chart.js";
import { type Profile, profilesOf } from "../../diagnostics/profiles.js";
import type { ZonalMean } from "../../diagnostics/zonal-mean.js";
import type { Section, Table } from "../page.js";
import { drawnFields, isScalar, MOST_FIELDS, mapChart, profileChart, signedScale } from "./field-charts.js";
import { COLORS, figure } from "./labels.js";
import { crossSection } from "./level-charts.js";

/** The analysis by latitude and level, and its departure from the truth. */
function crossSections(profile: Profile<ZonalMean>): Chart[] {
  const { field, units, entries } = profile;
  const label = withUnits("Time and zonal mean", units);
  const means = entries.map(({ analysis }) => analysis);
  const errors = entries.map(({ analysis, truth = [] }) => truth.map((value, row) => analysis[row] - value));
  const draw = (what: string, rows: readonly (readonly number[])[], color: ColorScale) =>
    crossSection(profile, `${what}: ${field}`, entries[0].latitudes, rows, color);
  const [low, high] = [Math.min(...means.flat()), Math.max(...means.flat())];
  const isSigned = Math.min(-low, high) > (high - low) / 20;
  return [
    draw("Zonal-mean analysis", means, { label, scheme: isSigned ? "diverging" : "sequential" }),
    ...(entries[0].truth ? [draw("Analysis minus truth", errors, { label, scheme: "diverging" })] : []),
  ];
}

export function zonalMeanSection(fields: readonly ZonalMean[]): Section {
  const { profiles, others } = profilesOf(fields);
  const lines = others
    .slice(0, MOST_FIELDS)
    .map(({ name, units, latitudes: x, truth, background, analysis }) =>
      lineChart(`Zonal mean: ${name}`, "Latitude (°N)", withUnits("Time and zonal mean", units), [
        ...(truth ? [{ label: "Truth", x, y: truth, color: COLORS.other }] : []),
        { label: "Background", x, y: background, color: COLORS.error },
        { label: "Analysis", x, y: analysis, color: COLORS.mean, dashed: true },
      ]),
    );
  const charts = [...profiles.flatMap(crossSections), ...lines];
  return { heading: "Zonal-mean climate", text: "Means over every scored cycle and along each latitude.", charts };
}

const OFFSETS = [
  { key: "background", label: "Background bias", color: COLORS.error, dashed: false },
  { key: "analysis", label: "Analysis bias", color: COLORS.error, dashed: true },
  { key: "increment", label: "Mean increment", color: COLORS.other, dashed: false },
] as const;

function offsetCharts(field: Bias["fields"][number]): Chart[] {
  const { name, domain } = field;
  const label = withUnits("Time mean", field.units);
  const curves = OFFSETS.flatMap(({ key, ...style }) => (field[key] ? [{ ...style, y: field[key] }] : []));
  if (domain.kind === "line") return [profileChart(domain, `Time means: ${name}`, label, curves)];
  // The analysis bias is the sum of the other two.
  const mapped = curves.filter(({ dashed }) => !dashed);
  return mapped.map(({ label: what, y }) =>
    mapChart({ stations: [] }, domain, `${what}: ${name}`, y, signedScale(label, y)),
  );
}

function biasTable({ size, fields }: Bias, units: string): Table {
  const present = OFFSETS.filter(({ key }) => key in size);
  const whole = [withUnits("Size in the model's norm", units), ...present.map(({ key }) => figure(size[key]))];
  const scalars = fields
    .filter(isScalar)
    .map((field) => [withUnits(field.name, field.units), ...present.map(({ key }) => figure(field[key]?.[0]))]);
  return { columns: ["", ...present.map(({ label }) => label)], rows: [whole, ...scalars] };
}

export function biasSection(bias: Bias, units: string): Section {
  const drawn = drawnFields(bias);
  const meaning = "background" in bias.size ? "Bias is the ensemble mean minus the truth. " : "";
  return {
    heading: "Bias over every scored cycle",
    text: `${meaning}An increment is the analysis mean minus the background mean. In a short run, much of a time mean is sampling noise.`,
    tables: [biasTable(bias, units)],
    charts: drawn.flatMap(offsetCharts),
  };
}
