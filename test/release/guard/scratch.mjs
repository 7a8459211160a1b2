import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Calls `work` with a temporary folder, which starts as a copy of `source` if that is given. */
export async function inScratch(work, source) {
  const folder = mkdtempSync(join(tmpdir(), "ensda-release-"));
  try {
    if (source) cpSync(source, folder, { recursive: true });
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
