import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkSlurmFlags } from "../../../lib/cli/slurm-flags.js";
import { presetConfig } from "../../../lib/config/presets/presets.js";
import { arrayPath } from "../../../lib/studies/sweep/slurm/array-file.js";
import { jobScript, requestedOptions, shellWord } from "../../../lib/studies/sweep/slurm/job-script.js";
import { parseArrayLimit, type Scheduler, taskKey } from "../../../lib/studies/sweep/slurm/scheduler.js";
import { submitSweep } from "../../../lib/studies/sweep/slurm/submit.js";
import { runTask } from "../../../lib/studies/sweep/slurm/task.js";
import { sweep } from "../../../lib/studies/sweep/sweep.js";
import { readSweep } from "../../../lib/studies/sweep/sweep-directory.js";
import { userFolder } from "../../support/user-folder.js";

const config = { ...presetConfig("lorenz96-letkf"), spinup: 2, cycles: 12 };
const grid = { config, vary: { members: [7, 10] }, seeds: 2 };
const surroundings = { signal: new AbortController().signal, onStart() {}, onWarning() {} };

/** A queue that holds its tasks until the test runs or drops them. */
function fakeSlurm(out: string) {
  const queue: { jobName: string; index: number }[] = [];
  const scheduler: Scheduler = {
    arrayLimit: async () => 3,
    queuedTasks: async () => new Set(queue.map(({ jobName, index }) => taskKey(jobName, index))),
    async submit(script) {
      const [, jobName, last] = /--job-name=(\S+)\n#SBATCH --array=0-(\d+)/.exec(script) ?? [];
      for (let index = 0; index <= Number(last); index++) queue.push({ jobName, index });
      return String(queue.length);
    },
  };
  const runNext = () => {
    const [{ jobName, index }] = queue.splice(0, 1);
    return runTask(arrayPath(out, jobName), index, surroundings);
  };
  return { queue, scheduler, runNext };
}

describe("a sweep on Slurm", () => {
  it("submits only what is neither finished nor queued, and gathers the local result", async () => {
    const out = join(userFolder(), "out");
    const { queue, scheduler, runNext } = fakeSlurm(out);
    const submit = (resume: boolean, dryRun = false) => submitSweep({ ...grid, out, resume }, { dryRun }, scheduler);
    expect((await submit(false, true)).arrays).toMatchObject([{ runs: 3 }, { runs: 1 }]);
    expect([existsSync(out), queue.length]).toEqual([false, 0]);

    await submit(false);
    await expect(submit(false, true)).rejects.toThrow("already holds a sweep");
    expect(await runNext()).toBeUndefined();
    queue.shift();
    expect(await submit(true)).toMatchObject({ runs: 4, finished: 1, queued: 2, arrays: [{ runs: 1 }] });
    expect((await submit(true)).arrays).toEqual([]);
    expect([await runNext(), await runNext(), await runNext()]).toEqual([undefined, undefined, out]);
    expect(readdirSync(out)).toContain("results.csv");
    expect(await readSweep(out)).toEqual(await sweep({ ...grid, jobs: 1 }));
  });

  it("refuses an input that changed while the task was queued", async () => {
    const source = 'export default () => ({ name: "idle", start: () => ({}) });';
    const folder = userFolder({ "idle.mjs": source });
    const [out, path] = [join(folder, "out"), join(folder, "idle.mjs")];
    const { scheduler, runNext } = fakeSlurm(out);
    await submitSweep({ config, vary: { "treatments.0": [{ type: "module", path }] }, out }, {}, scheduler);
    writeFileSync(path, `${source} // changed`);
    await expect(runNext()).rejects.toThrow("not those that the sweep was submitted with");
  });

  it("quotes any text as one word on one line", () => {
    const words = ["", "a b", "it's", '"$HOME" `id` $(id) \\ !*', "%j\r\n#SBATCH --hold\n", "\u0001f\u0085é"];
    const line = `printf '%s\\0' ${words.map(shellWord).join(" ")}`;
    expect(line).not.toMatch(/[\r\n]/);
    expect(execFileSync("bash", ["-c", line], { encoding: "utf8" }).split("\0")).toEqual([...words, ""]);
  });

  it("keeps Slurm's patterns out of the log's path, and passes options through", () => {
    const shape = { jobName: "job", tasks: 5, threads: 2, jobs: 3 };
    const requested = requestedOptions({ partition: "a,b", account: "c d", time: "1-00:00" });
    const { script } = jobScript({ ...shape, directory: "/a b" }, requested);
    const expected = ["--array=0-4%3", "--cpus-per-task=2", '--output="/a b/slurm/job-%a.log"', "--partition=a,b"];
    for (const option of [...expected, '--account="c d"', "--time=1-00:00"])
      expect(script).toContain(`\n#SBATCH ${option}\n`);
    expect(jobScript({ ...shape, directory: "/100%j" }, []).options).toContain("--output=/dev/null");
  });

  it("reads the limit on an array", () => {
    expect(parseArrayLimit("MaxArraySize            = 1001\nSchedulerParameters = (null)")).toBe(1001);
    expect(parseArrayLimit("MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=50")).toBe(50);
    expect(() => parseArrayLimit("MaxArraySize = 0")).toThrow("allows no job arrays");
  });

  it("refuses options that would be lost or would break the script", () => {
    expect(() => requestedOptions({ account: "a\nb" })).toThrow("one line");
    expect(() => requestedOptions({ time: "" })).toThrow("not empty");
    expect(() => requestedOptions({ sbatch: ["-a1"] })).toThrow("expected --name");
    expect(() => requestedOptions({ sbatch: ["--job=x"] })).toThrow("--job-name is ensda's");
    expect(() => checkSlurmFlags({ partition: "a" })).toThrow("--partition needs --slurm");
    expect(() => checkSlurmFlags({ slurm: true, cacheMegabytes: 1 })).toThrow("no effect");
  });
});
