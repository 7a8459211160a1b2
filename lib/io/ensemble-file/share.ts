/** Reading and writing an ensemble of which this process holds only some elements. */

import type { Ensemble } from "../../core/ensemble.js";
import type { GriddedField } from "../../core/state/fields.js";
import type { Slab } from "../netcdf/netcdf-file.js";
import type { Placement, Run } from "./slabs.js";

/** The elements that one process holds of every member. */
export interface Share {
  /** In ascending order. */
  readonly elements: Int32Array;
  /** For each element of the whole state: its index in `elements`, or a negative number. */
  readonly slots: Int32Array;
}

/** An ensemble that is held elsewhere, and fetched as it is written. */
export interface RemoteEnsemble {
  readonly members: number;
  readonly size: number;
  /** The slab's values in the file's order, valid until the next call. */
  fetch(slab: Slab, placement: Placement): Promise<Float64Array>;
}

/** Keeps the share, or with none everything. */
export function keepIn({ size, values: kept }: Ensemble, share?: Share): Destination {
  const slots = share?.slots;
  const stateSize = slots?.length ?? size;
  return {
    stateSize,
    keep(values, { position, length, cell, cellStep, value, valueStep }, field) {
      if (!slots) {
        for (let step = 0; step < length; step++) kept[value + step * valueStep] = values[position + step];
        return;
      }
      // A run goes either through one member's cells or through one cell's members.
      const [firstMember, memberStep] = [Math.floor(value / stateSize), (valueStep - cellStep) / stateSize];
      for (let step = 0; step < length; step++) {
        const slot = slots[field.offset + cell + step * cellStep];
        if (slot >= 0) kept[(firstMember + step * memberStep) * size + slot] = values[position + step];
      }
    },
    zeroMasked(member, { offset }, masked) {
      for (let cell = 0; cell < masked.length; cell++) {
        const slot = slots ? slots[offset + cell] : offset + cell;
        if (slot >= 0 && masked[cell] === 1) kept[member * size + slot] = 0;
      }
    },
  };
}

export const keepNothing = (stateSize: number): Destination => ({ stateSize, keep() {}, zeroMasked() {} });

/** Where the values that are read go. Runs are placed as in an ensemble of whole states. */
export interface Destination {
  readonly stateSize: number;
  keep(values: Float64Array, run: Readonly<Run>, field: GriddedField): void;
  zeroMasked(member: number, field: GriddedField, masked: Uint8Array): void;
}
