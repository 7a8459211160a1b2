/** What one pass over a field's values shows of each member, whatever the order in which they come. */
export class FieldSurvey {
  /** By member. Where it has no value, least is Infinity and greatest is -Infinity. */
  readonly least: Float64Array;
  readonly greatest: Float64Array;
  /** By member: a hash of its values and their places. */
  readonly digests: Int32Array;

  constructor(
    /** As messages call it. */
    readonly name: string,
    readonly size: number,
    members: number,
  ) {
    this.least = new Float64Array(members).fill(Infinity);
    this.greatest = new Float64Array(members).fill(-Infinity);
    this.digests = new Int32Array(members);
  }

  /** Takes in `length` values from `start`, which belong to the cells `cell`, `cell + cellStep`, …. NaN is missing. */
  add(member: number, values: Float64Array, start: number, length: number, cell = 0, cellStep = 1): void {
    let least = this.least[member];
    let greatest = this.greatest[member];
    let digest = this.digests[member];
    for (let step = 0; step < length; step++) {
      const value = values[start + step];
      if (Number.isNaN(value)) continue;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
      NUMBER[0] = value;
      let mixed = Math.imul(WORDS[0] ^ Math.imul(cell + step * cellStep + 1, 0x9e3779b1), 0x85ebca6b) ^ WORDS[1];
      mixed = Math.imul(mixed ^ (mixed >>> 16), 0xc2b2ae35);
      digest = (digest + (mixed ^ (mixed >>> 15))) | 0;
    }
    this.least[member] = least;
    this.greatest[member] = greatest;
    this.digests[member] = digest;
  }

  isEmpty(member: number): boolean {
    return this.least[member] > this.greatest[member];
  }

  /** The members that have any value. */
  present(): number[] {
    return [...this.least.keys()].filter((member) => !this.isEmpty(member));
  }

  /** The member's value that lies farthest from 0. */
  extremeOf(member: number): number {
    return -this.least[member] > this.greatest[member] ? this.least[member] : this.greatest[member];
  }

  /** The least and greatest value in some members. */
  rangeOf(members: readonly number[]): [number, number] {
    return [
      members.reduce((least, member) => Math.min(least, this.least[member]), Infinity),
      members.reduce((greatest, member) => Math.max(greatest, this.greatest[member]), -Infinity),
    ];
  }
}

/** Two views of one double, to read its bits. */
const NUMBER = new Float64Array(1);
const WORDS = new Int32Array(NUMBER.buffer);
