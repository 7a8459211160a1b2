/**
 * How long a file in a classic format (CDF-1, -2 or -5) must be. netcdf-c reads past the end of a file that was cut
 * short as zeros, and does not tell where variables begin, so the header is walked here.
 */

import { readSync } from "node:fs";
import { refuseFile } from "../../core/errors.js";
import { ARRAY_OF, ATOMIC_TYPES, valueCount } from "./header.js";

const LONGEST_NAME = 256;
const MOST_DIMENSIONS = 1024;

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

function damaged(): never {
  refuseFile("its header is cut short or damaged");
}

class HeaderCursor {
  private position = 4;
  private readonly word = Buffer.alloc(8);

  constructor(
    private readonly descriptor: number,
    private readonly fileBytes: number,
    private readonly version: number,
  ) {}

  private integer(bytes: 4 | 8): number {
    if (this.position > this.fileBytes || readSync(this.descriptor, this.word, 0, bytes, this.position) < bytes)
      damaged();
    this.position += bytes;
    return bytes === 4 ? this.word.readUInt32BE() : Number(this.word.readBigUInt64BE());
  }

  count(): number {
    return this.integer(this.version === 5 ? 8 : 4);
  }

  offset(): number {
    return this.integer(this.version === 1 ? 4 : 8);
  }

  typeBytes(): number {
    const type = ATOMIC_TYPES[this.integer(4) - 1];
    return type === undefined || type === "string" ? damaged() : ARRAY_OF[type].BYTES_PER_ELEMENT;
  }

  /** A tag, a count, and that many entries that each start with a name. */
  namedList<Entry>(entry: () => Entry): Entry[] {
    this.integer(4);
    const entries: Entry[] = [];
    for (let left = this.count(); left > 0; left--) {
      const nameBytes = this.count();
      if (nameBytes === 0 || nameBytes > LONGEST_NAME) damaged();
      this.position += padded(nameBytes);
      entries.push(entry());
    }
    return entries;
  }

  skipAttributes(): void {
    this.namedList(() => {
      const bytes = this.typeBytes() * this.count();
      this.position += padded(bytes);
    });
  }
}

/** `bytes` is one record's worth if the variable has records. The record dimension is the one stored with length 0. */
function readVariable(cursor: HeaderCursor, lengths: readonly number[]) {
  const rank = cursor.count();
  if (rank > MOST_DIMENSIONS) damaged();
  const shape = Array.from({ length: rank }, () => lengths[cursor.count()] ?? damaged());
  cursor.skipAttributes();
  const hasRecords = shape[0] === 0;
  const bytes = cursor.typeBytes() * valueCount(shape.slice(hasRecords ? 1 : 0));
  // The stored size saturates for large variables.
  cursor.count();
  return { hasRecords, bytes, begin: cursor.offset() };
}

/** The position just after the last value. */
export function classicExtent(descriptor: number, fileBytes: number, version: number): number {
  const cursor = new HeaderCursor(descriptor, fileBytes, version);
  const records = cursor.count();
  const lengths = cursor.namedList(() => cursor.count());
  cursor.skipAttributes();
  const variables = cursor.namedList(() => readVariable(cursor, lengths));
  const inRecord = variables.filter(({ hasRecords }) => hasRecords);
  // A lone record variable is stored without padding.
  const recordBytes =
    inRecord.length === 1 ? inRecord[0].bytes : inRecord.reduce((sum, { bytes }) => sum + padded(bytes), 0);
  return variables
    .filter(({ hasRecords }) => records > 0 || !hasRecords)
    .reduce(
      (end, { hasRecords, bytes, begin }) =>
        Math.max(end, begin + bytes + (hasRecords ? (records - 1) * recordBytes : 0)),
      0,
    );
}
