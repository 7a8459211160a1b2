import type { StoredRun } from "../../runs/read-run.js";
import type { Page, Section } from "../page.js";
import { errorFieldSections } from "./error-fields.js";
import { estimateSections } from "./estimates.js";
import { observationSections } from "./observation-space.js";
import { rankSections } from "./rank-histograms.js";
import { recordSections } from "./record.js";
import { diagnosticSections } from "./requested-diagnostics.js";
import { scoreSections } from "./scores-over-time.js";
import { spectrumSections } from "./spectra.js";
import { summarySections } from "./summary.js";

/** The families of figures, in the order of the page. Each gives no section when the run has nothing for it. */
const FAMILIES: readonly ((run: StoredRun) => Section[])[] = [
  summarySections,
  scoreSections,
  errorFieldSections,
  estimateSections,
  rankSections,
  spectrumSections,
  observationSections,
  diagnosticSections,
  recordSections,
];

function subtitleOf({ config, plotData }: StoredRun): string | undefined {
  const components = config ? [config.filter, ...(config.treatments ?? [])].map(({ type }) => type) : [];
  return [plotData?.model ?? config?.model.type, ...components].filter(Boolean).join(" · ") || undefined;
}

export function runPage(run: StoredRun): Page {
  return { title: run.name, subtitle: subtitleOf(run), sections: FAMILIES.flatMap((family) => family(run)) };
}
