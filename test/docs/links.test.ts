import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { manualPages, readPage } from "../support/manual.js";
import { ROOT } from "../support/user-folder.js";

const prose = (page: string) => readPage(page).replace(/^```.*?^```/gms, "");

/** As GitHub makes them, but without its numbering of repeats, which a later edit would silently shift. */
const anchorsOf = (page: string) =>
  Array.from(prose(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

/** Each as a path from the root, with any anchor. */
const linksOf = (page: string) =>
  Array.from(prose(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, target]) =>
    target.startsWith("#") ? page + target : posix.join(posix.dirname(page), target),
  );

function isBroken(link: string): boolean {
  const [path, anchor] = link.split("#");
  if (!existsSync(join(ROOT, path))) return true;
  return anchor !== undefined && anchorsOf(path).filter((found) => found === anchor).length !== 1;
}

it("tells a broken link from a sound one", () => {
  const links = ["README.md#limits", "README.md#no-such-heading", "docs/no-such-page.md"];
  expect(links.map(isBroken)).toEqual([false, true, true]);
});

it.each(manualPages)("%s links only to files and headings that exist", (page) => {
  const sources = prose(page).match(/(?<=`)(lib|native|scripts|test|examples)\/[\w./-]+(?=`)/g) ?? [];
  expect([...linksOf(page), ...sources].filter(isBroken)).toEqual([]);
});

it("describes the architecture by files and folders that exist", () => {
  const sources = ["lib", "native"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => `/${folder}/${name}`),
  );
  const code = prose("docs/architecture.md").split("## Compatibility")[0];
  const named = Array.from(code.matchAll(/`([\w/-]+)(?:(\.ts)|\/)`/g), ([, path, ending = ""]) => `/${path}${ending}`);
  expect(named).toContain("/cycling");
  expect(
    named.filter((name) => name !== "/lib" && name !== "/native" && !sources.some((source) => source.endsWith(name))),
  ).toEqual([]);
});

it("reaches every page from the README", () => {
  const reached = new Set(["README.md"]);
  for (const page of reached) {
    for (const [path] of linksOf(page).map((link) => link.split("#"))) if (path.endsWith(".md")) reached.add(path);
  }
  expect(manualPages.filter((page) => !reached.has(page))).toEqual([]);
});

it("has every page that the code's messages and comments name", () => {
  const named = ["lib", "native", "scripts", "examples"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(ts|mjs|cc|h)$/.test(name))
      .flatMap((name) => readFileSync(join(ROOT, folder, name), "utf8").match(/docs\/[\w/-]+\.md(#[\w-]+)?/g) ?? []),
  );
  expect(named.length).toBeGreaterThan(0);
  expect(named.filter(isBroken)).toEqual([]);
});
