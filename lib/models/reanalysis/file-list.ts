import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { z } from "zod";

const NETCDF_NAME = /\.nc4?$/;

/** `*`, `?` and `[2-7]` as in a shell. */
function namePattern(pattern: string): RegExp {
  const literal = pattern.replace(/[.+^${}()|\\]/g, "\\$&");
  return new RegExp(`^${literal.replaceAll("*", ".*").replaceAll("?", ".")}$`);
}

function matching(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && pattern.test(name));
  if (names.length === 0) throw new Error("no NetCDF file matches");
  return names.sort().map((name) => join(folder, name));
}

function expand(entry: string): string[] {
  const found = statSync(entry, { throwIfNoEntry: false });
  if (found?.isDirectory()) return matching(entry, NETCDF_NAME);
  return found || !/[*?[]/.test(basename(entry)) ? [entry] : matching(dirname(entry), namePattern(basename(entry)));
}

/**
 * Files, folders and patterns of names, resolved to files at once: a config then names every input, to be hashed. A
 * plain name passes even if it is missing, so that a stored config opens without its inputs.
 */
export const fileListSchema = z
  .union([z.string().min(1), z.array(z.string().min(1)).min(1)], {
    error: "expected a folder, a pattern such as ncep/*.1987.nc, or a list of these or of files",
  })
  .transform((given, context) => {
    const paths = [given].flat().flatMap((entry) => {
      try {
        return expand(entry);
      } catch (error) {
        context.addIssue({ code: "custom", message: `${entry}: ${(error as Error).message}` });
        return [];
      }
    });
    return [...new Set(paths)];
  });
