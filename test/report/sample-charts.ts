import type { Chart } from "../../lib/diagnostics/chart.js";

const steps = (count: number, first: number, step: number): number[] =>
  Array.from({ length: count }, (_, index) => first + index * step);
const grid = (xs: number[], ys: number[], value: (x: number, y: number) => number): number[] =>
  ys.flatMap((y) => xs.map((x) => value(x, y)));

/** One chart of each kind, with `text` in every place that takes words. */
export function sampleCharts(text: string): Chart[] {
  const [xs, ys] = [steps(7, 0, 0.2), [1000, 2000, 3000, 5000]];
  const [longitudes, latitudes] = [steps(96, 0, 3.75), steps(48, 88.125, -3.75)];
  const waves = steps(31, 1, 1);
  const spectrum = (factor: number): number[] => waves.map((wave) => factor * wave ** -3);
  const bowl = grid(xs, ys, (x, y) => (x < 0.1 && y > 4000 ? Number.NaN : 5 + (x - 0.8) ** 2 + (y / 3000 - 1) ** 2));
  const field = {
    x: { label: text, values: xs },
    y: { label: text, values: ys },
    values: bowl,
    color: { label: text },
    markers: [{ x: xs[4], y: 3000, label: text, symbol: "star" as const }],
  };
  return [
    {
      kind: "lines",
      title: text,
      caption: text,
      x: { label: text, log: true },
      y: { label: text, log: true },
      series: [
        { label: text, x: waves, y: spectrum(1), band: { low: spectrum(0.7), high: spectrum(1.4) } },
        { label: "spread", x: waves, y: spectrum(0.3), dashed: true },
      ],
      references: [{ x: 20, label: text }],
    },
    {
      kind: "bars",
      title: "Bars",
      x: { label: text, categories: [text, "b", "c"] },
      y: { label: text },
      series: [
        { label: text, values: [1, 2, 3] },
        { label: "other", values: [2, -1, Number.NaN] },
      ],
      references: [{ y: 1.5, label: text }],
    },
    { kind: "contour", title: "Contour", ...field, overlay: { label: text, values: grid(xs, ys, (x) => x + 0.3) } },
    { kind: "heatmap", title: "Heatmap", ...field },
    ...(["sequential", "diverging"] as const).map((scheme) => ({
      kind: "map" as const,
      title: `Map, ${scheme}`,
      latitudes,
      longitudes,
      values: grid(longitudes, latitudes, (lon, lat) => Math.cos(lat / 57.3) * Math.sin(lon / 19.1) + lat / 90),
      color: { label: text, scheme },
      stations: [
        { lat: 51.5, lon: 0 },
        { lat: -33.9, lon: 151.2 },
        { lat: 25.8, lon: 279.8 },
      ],
    })),
  ];
}
