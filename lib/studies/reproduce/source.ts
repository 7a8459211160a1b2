/** Where the figure or claim that a row is held to comes from. */
export interface Source {
  /** Only "paper" is a figure that a paper printed, and only that is shown as published. */
  readonly kind: "paper" | "paper-claim" | "program" | "ours" | "memory";
  /** As the tables show it. */
  readonly label: string;
}

/** `place` is where the paper prints the figure, such as "table 5.1". */
export const printedIn = (place: string): Source => ({ kind: "paper", label: `paper, ${place}` });

/** The paper says it in words, and any number in the bound is our reading of them. */
export const PAPER_CLAIM: Source = { kind: "paper-claim", label: "paper's words" };
export const DAPPER: Source = { kind: "program", label: "DAPPER" };
export const OUR_EXPECTATION: Source = { kind: "ours", label: "our expectation" };
export const FROM_MEMORY: Source = { kind: "memory", label: "memory, unchecked" };
