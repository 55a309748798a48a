/** The rounds in which linework is cut: what each one tests. */
import { sharedBytes } from '../../base/memory.js';
import type { Edges, Frame } from './frame.js';
import { planGrid } from './grid.js';
import { allEdges, edgesToRetest, type Linework } from './linework.js';
import { dropTwins, type Twins } from './twins.js';

export interface Round {
  linework: Linework;
  /** The edges to test, and the frame of their grid. */
  edges: Edges;
  frame: Frame;
  twins: Twins;
  /** Whether it mends what the rounding of an earlier round broke. */
  repairing: boolean;
  /** In the first round, which looks out for tangles: how many edges each has crossed while running along them. */
  grazes: Uint8Array | null;
}

export function firstRound(linework: Linework): Round {
  const edges = allEdges(linework);
  const grazes = sharedBytes(linework.flags.length);
  return { linework, edges, frame: planGrid(edges), twins: null, repairing: false, grazes };
}

/** A round of repair, or else the fresh start after a weld. */
export function laterRound(linework: Linework, repairing: boolean): Round {
  const { edges, twins } = dropTwins(
    repairing ? edgesToRetest(linework) : allEdges(linework),
    linework.flags,
  );
  return { linework, edges, frame: planGrid(edges), twins, repairing, grazes: null };
}
