import { z } from "zod";
import { type Ensemble, memberOf } from "./ensemble.js";
import { EnsdaError } from "./errors.js";
import type { Backend } from "./kernels/backend.js";
import { type Review, reviewMembers } from "./members/review.js";
import { FieldSurvey } from "./members/survey.js";
import { float64ArraySchema } from "./options.js";
import { layoutOf, placedVariables, type StateLayout } from "./state/layout.js";

/** A user's ensemble. Its array is passed on, not copied. */
export const statesSchema = (leastMembers: number) =>
  z
    .object({ members: z.int().min(leastMembers), size: z.int().min(0), values: float64ArraySchema })
    .superRefine(({ members, size, values }, context) => {
      if (values.length === members * size) return;
      const message = `expected ${members} members × ${size} = ${members * size} values, got ${values.length}`;
      context.addIssue({ code: "custom", path: ["values"], message });
    });

export async function checkFinite(name: string, ensemble: Ensemble, backend: Backend): Promise<void> {
  const member = await backend.ensembles.firstUnboundedMember(ensemble, Number.MAX_VALUE);
  if (member < 0) return;
  const index = ensemble.values.findIndex((value) => !Number.isFinite(value));
  const message = `${name}: element ${index % ensemble.size} of member ${member} is ${ensemble.values[index]}`;
  throw new EnsdaError("ENSDA_NOT_FINITE", message);
}

/** A model, or as much as is known of one. */
interface StateShape {
  readonly name: string;
  readonly size: number;
  readonly layout?: StateLayout;
}

/** Looks over a user's members as they pass, one after another, and so needs no whole ensemble. */
export class MemberInspection {
  readonly #surveys: FieldSurvey[];

  constructor(
    private readonly owner: string,
    shape: StateShape,
    members: number,
  ) {
    this.#surveys = shape.layout
      ? placedVariables(layoutOf(shape)).map(({ name, size }) => new FieldSurvey(`"${name}"`, size, members))
      : [new FieldSurvey("the state", shape.size, members)];
  }

  add(member: number, state: Float64Array): void {
    let offset = 0;
    for (const survey of this.#surveys) {
      survey.add(member, state, offset, survey.size);
      offset += survey.size;
    }
  }

  /** Throws if a member is wild. Otherwise returns warnings of members that are far out, all zeros or copies. */
  finish(more: Pick<Review, "advice" | "excuses"> = {}): string[] {
    return reviewMembers(this.#surveys, { ...more, origin: `${this.owner}: `, nameOf: (member) => `member ${member}` });
  }
}

/** `MemberInspection` of an ensemble that is at hand. Without a layout, its state may mix any quantities. */
export function inspectMembers(owner: string, ensemble: Ensemble, shape: StateShape, advice?: string): string[] {
  const inspection = new MemberInspection(owner, shape, ensemble.members);
  for (let member = 0; member < ensemble.members; member++) inspection.add(member, memberOf(ensemble, member));
  // Where the other members have next to nothing at that very element, it may belong to a field like rain.
  const excuses: Review["excuses"] = ({ members, value, usual }) => {
    const element = memberOf(ensemble, members[0]).indexOf(value);
    const trace = 1e-3 * Math.max(-usual[0], usual[1]);
    const isTrace = (member: number): boolean => Math.abs(ensemble.values[member * ensemble.size + element]) <= trace;
    return Array.from({ length: ensemble.members }).every((_, member) => members.includes(member) || isTrace(member));
  };
  return inspection.finish({ advice, excuses: shape.layout ? undefined : excuses });
}
