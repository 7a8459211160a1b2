import { expect, it } from "vitest";
import { entryPage } from "../../lib/cli/reproduce-summary.js";
import { renderPage } from "../../lib/report/render-page.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";
import { sampleCharts } from "./sample-charts.js";

const render = (...charts) => renderPage({ title: "Page", sections: [{ heading: "Charts", charts }] });
const [lines, bars, contour, heatmap, map] = sampleCharts("Label");

it.each([0, Number.NaN, Infinity])("draws data that are all %s", async (value) => {
  const filled = (values) => values.map(() => value);
  const html = await render(
    { ...lines, series: lines.series.map((series) => ({ ...series, y: filled(series.y), band: undefined })) },
    { ...bars, series: bars.series.map((series) => ({ ...series, values: filled(series.values) })) },
    ...[contour, heatmap, map].map((chart) => ({ ...chart, values: filled(chart.values) })),
  );
  expect(html.match(/<svg /g)).toHaveLength(5);
  expect(html.match(/.{0,40}(NaN|Infinity|undefined)/g)).toBeNull();
});

it("refuses values that are out of step with their grid", async () => {
  await expect(render({ ...contour, values: [1, 2] })).rejects.toThrow('"Contour" has 2 values for 28 points');
});

it("shows a published result's rows and figures", async () => {
  const rows = [judge({ kind: "rate", label: "Blow-ups", target: "0.25", count: 1, trials: 4 })];
  const report = {
    name: "n",
    title: "T",
    setup: "S.",
    backend: "native",
    quick: false,
    seeds: 4,
    rows,
    figures: [bars],
  };
  const html = await renderPage(entryPage(report));
  expect(html).toMatch(/Blow-ups<.*>0\.25<.*1\/4 = 0\.25.*unresolved/);
  expect(html).toContain('aria-label="Bars"');
});
