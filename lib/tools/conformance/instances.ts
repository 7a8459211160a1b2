/** What every contract promises of a definition that is started, stepped, saved and restored. */

import { mapValues } from "../../core/components/diagnostic.js";
import type { Savable, SavedState } from "../../core/saving/savable.js";
import { type Checks, unlessSame } from "./findings.js";

/** Copies of all that one step gave, by name. */
export type Snapshot = Readonly<Record<string, unknown>>;

export interface Instance extends Savable {
  step(): Promise<Snapshot>;
  stop(): Promise<void>;
}

/** `seed` is added to the options' own. An instance that has steps `done` is about to be restored. */
export type Start = (variant: { seed: number; done: number }) => Promise<Instance>;

export async function using<Result>(starting: Promise<Instance>, work: (instance: Instance) => Promise<Result>) {
  const instance = await starting;
  return work(instance).finally(() => instance.stop());
}

async function trace({ step }: Pick<Instance, "step">, steps: number): Promise<Snapshot[]> {
  const snapshots: Snapshot[] = [];
  while (snapshots.length < steps) snapshots.push(await step());
  return snapshots;
}

/** The first run of a component, with which its others are compared. */
export class Trial {
  #expected: Snapshot[] = [];
  #saving?: PromiseSettledResult<SavedState>;

  constructor(
    private readonly start: Start,
    private readonly steps: number,
  ) {}

  /** Where a run that begins after `done` steps first differs, in those parts that `select` keeps. */
  async #difference(instance: Pick<Instance, "step">, how: string, done = 0, select = (all: Snapshot) => all) {
    for (const [at, snapshot] of (await trace(instance, this.steps - done)).entries()) {
      const expected = select(this.#expected[done + at]);
      for (const [name, value] of Object.entries(select(snapshot))) {
        const fault = unlessSame(value, expected[name], `${how}, step ${done + at + 1} gave other ${name}`);
        if (fault) return fault;
      }
    }
    return undefined;
  }

  /** Compares a run that was started in some other way. */
  against(start: Start, how: string, select?: (all: Snapshot) => Snapshot): Promise<string | undefined> {
    return using(start({ seed: 0, done: 0 }), (instance) => this.#difference(instance, how, 0, select));
  }

  /** Compares a run beside another of other random numbers, each pair of steps being taken by `both`. */
  beside(how: string, both: (ours: Instance, other: Instance) => Promise<Snapshot>): Promise<string | undefined> {
    return using(this.start({ seed: 0, done: 0 }), (ours) =>
      using(this.start({ seed: 1, done: 0 }), (other) => this.#difference({ step: () => both(ours, other) }, how)),
    );
  }

  get checks(): Checks {
    const done = Math.floor(this.steps / 2);
    return {
      runs: () =>
        using(this.start({ seed: 0, done: 0 }), async (instance) => {
          this.#expected = await trace(instance, done);
          const save = async () => mapValues(instance.save(), (values) => values.slice());
          [this.#saving] = await Promise.allSettled([save()]);
          this.#expected.push(...(await trace(instance, this.steps - done)));
          return undefined;
        }),
      determinism: () => this.against(this.start, "started again with the same seed"),
      "separate instances": () =>
        this.beside("beside a second instance", (ours, other) => other.step().then(() => ours.step())),
      "save and restore": async () =>
        done === 0
          ? { skipped: "there is only one cycle" }
          : using(this.start({ seed: 0, done }), (instance) => {
              if (this.#saving?.status !== "fulfilled") throw this.#saving?.reason;
              instance.restore(this.#saving.value);
              return this.#difference(instance, `restored after step ${done}`, done);
            }),
    };
  }
}
