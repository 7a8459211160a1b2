import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./user-folder.js";

/** The written pages, as paths from the root. */
export const manualPages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && !page.startsWith("docs/api/"));

export const readPage = (page: string): string => readFileSync(join(ROOT, page), "utf8");

export function codeBlocks(page: string): { place: string; language: string; code: string }[] {
  const text = readPage(page);
  return Array.from(text.matchAll(/^```(\w*)\n(.*?)^```/gms), (match) => ({
    place: `${page}:${text.slice(0, match.index).split("\n").length}`,
    language: match[1],
    code: match[2],
  }));
}
