import type { Chart } from "../diagnostics/chart.js";

export interface Table {
  readonly caption?: string;
  /** Without headings, the first cell of each row names it. */
  readonly columns?: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The index of a row to stress. */
  readonly highlight?: number;
}

export interface Section {
  readonly heading: string;
  /** Paragraphs, parted by blank lines. */
  readonly text?: string;
  /** What the reader must not miss, such as a divergence. */
  readonly warning?: string;
  readonly tables?: readonly Table[];
  readonly charts?: readonly Chart[];
  /** Shown as typed, such as a config. */
  readonly code?: string;
}

export interface Page {
  readonly title: string;
  readonly subtitle?: string;
  readonly sections: readonly Section[];
}
