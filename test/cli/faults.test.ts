import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gridFromFlags } from "../../lib/cli/sweep-flags.js";
import { writeFault } from "../../lib/io/atomic-file.js";
import { withStagedOutputs } from "../../lib/io/staged-outputs.js";
import { workspace } from "../support/analysis-files.js";
import { ensda } from "../support/command.js";
import { ROOT, userFolder } from "../support/user-folder.js";

/** Runs the command as "$@" in a line of shell. */
function inShell(line: string, args: string[], cwd = userFolder()) {
  const command = [process.execPath, join(ROOT, "dist", "cli.js"), ...args];
  return spawnSync("bash", ["-c", line, "bash", ...command], { cwd, encoding: "utf8" });
}

test.each([
  ["1e3", 1000],
  ["3.0", 3],
  [" 3", 3],
  ["7,", [7]],
  ["1e3,5", [1000, 5]],
])("--seeds %j", async (seeds, expected) => {
  expect((await gridFromFlags("lorenz96-letkf", { seeds })).seeds).toEqual(expected);
});

test.runIf(existsSync("/dev/full"))("a full stdout is one line and exit 1", () => {
  expect(inShell('"$@" > /dev/full', ["presets"])).toMatchObject({
    status: 1,
    stderr: "ensda: cannot write the result to stdout: the disk is full\n",
  });
});

test("so is a result that is cut short", () => {
  const { status, stderr } = inShell('ulimit -f 1; "$@" > list.txt', ["presets"]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^ensda: cannot write the result to stdout: .*\n$/)]);
});

test("an analysis with no room exits with 1, and leaves nothing", () => {
  const files = workspace();
  const inputs = ["--ensemble", files.ensemble(), "--obs", files.observations(["0,60,t,281,1"])];
  const args = ["analyze", ...inputs, "--out", "a.nc", "--cutoff-km", "3000", "--threads", "1"];
  const { status, stderr } = inShell('ulimit -f 1; "$@"', args, files.path(""));
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a\.nc: File too large/)]);
  expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
});

test("a write that finds no room, or no permission, is told by the output's name", async () => {
  const fault = (code: string) => Object.assign(new Error(`${code}: open '.lock-1'`), { code });
  const staged = withStagedOutputs({ outputs: [join(userFolder(), "a.csv")], inputs: [] }, () =>
    Promise.reject(fault("ENOSPC")),
  );
  await expect(staged).rejects.toMatchObject({
    code: "ENSDA_DISK_FULL",
    message: expect.stringMatching(/a.csv: the disk is full$/),
  });
  expect(writeFault("out", fault("EROFS"))).toHaveProperty("message", "cannot write out: the file system is read-only");
  expect(writeFault("out", fault("EACCES"))).toHaveProperty(
    "message",
    "cannot write out: permission to write there is denied",
  );
});

test("SIGHUP stops a run in order", async () => {
  const out = join(userFolder(), "run");
  const onStderr = (text, child) => /cycle \d/.test(text) && !child.killed && child.kill("SIGHUP");
  const { status } = await ensda(["run", "lorenz96-letkf", "--cycles", "1e8", "--threads", "1", "--out", out], {
    onStderr,
  });
  expect(status).toBe(130);
  expect(readdirSync(out).filter((name) => name.startsWith("."))).toEqual([]);
  expect(readdirSync(join(out, "checkpoints"))).not.toEqual([]);
});
