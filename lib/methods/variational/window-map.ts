/** H M: from increments at the start of a window to the observations of all its legs. */

import type { LinearForecast } from "../../core/components/model.js";
import { placeColumns, takeColumns } from "../../core/ensemble.js";
import type { LinearMap } from "../../core/linear-map.js";
import type { Workspace } from "./workspace.js";

export interface LinearLeg {
  /** Absent for a leg of no length. */
  readonly forecast?: LinearForecast;
  /** Its observations are `count` of the window's, from `first` on. Absent if it has none. */
  readonly observed?: { readonly map: LinearMap; readonly first: number; readonly count: number };
}

export function windowMap(allLegs: readonly LinearLeg[], workspace: Workspace): LinearMap {
  const legs = allLegs.slice(0, allLegs.findLastIndex(({ observed }) => observed) + 1);
  const backwards = legs.toReversed();
  return {
    async apply(increments, predictions, context) {
      const evolving = workspace.copy("evolving", increments);
      for (const { forecast, observed } of legs) {
        await forecast?.tangent(evolving, context);
        if (!observed) continue;
        const part = workspace.batch("leg", increments.members, observed.count);
        await observed.map.apply(evolving, part, context);
        placeColumns(part, predictions, observed.first);
      }
    },
    async adjoint(forcing, sensitivities, context) {
      const { members, size } = sensitivities;
      const added = workspace.batch("evolving", members, size);
      sensitivities.values.fill(0);
      for (const { forecast, observed } of backwards) {
        if (observed) {
          const part = workspace.batch("leg", members, observed.count);
          takeColumns(forcing, observed.first, part);
          await observed.map.adjoint(part, added, context);
          await context.backend.minimizer.addScaled(added, 1, sensitivities);
        }
        await forecast?.adjoint(sensitivities, context);
      }
    },
  };
}
