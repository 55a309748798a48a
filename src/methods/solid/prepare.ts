/** From operands as sent to one checked surface of triangles. */

import { joinInts, sharedBytes, sharedInts } from '../../base/memory.js';
import { joinEdges, type OpenEdge } from '../../geometry/solid/adjacency.js';
import type { Operands } from '../../geometry/solid/classify.js';
import { closeCracks, type Mending } from '../../geometry/solid/cracks.js';
import { type Frame, planGrid } from '../../geometry/solid/grid.js';
import { addEstimates, type Estimate, estimateVolume, exactVolume } from '../../geometry/solid/measure.js';
import { markPlainVertices } from '../../geometry/solid/plain.js';
import { toWorkingUnit } from '../../geometry/solid/scale.js';
import { firstTriangle, type Solids } from '../../geometry/solid/solids.js';
import { createSurface, type Surface } from '../../geometry/solid/surface.js';
import { triangulateFaces } from '../../geometry/solid/triangulate-faces.js';
import type { Welding } from '../../geometry/solid/weld.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { mapEvenly } from './shares.js';
import { weld } from './weld.js';

export interface Prepared {
  /** In units of 2^exponent. Its `faces` are still to be read from `faceSets`. */
  surface: Surface;
  exponent: number;
  welding: Welding;
  faceSets: Int32Array;
  operands: Operands;
  /** The grid is planned while the edges are checked. */
  frame: Frame;
  /** If there is one, the rest is of no use. Its ends are numbered as in its own operand. */
  open: OpenEdge | null;
  mending: Mending | null;
}

interface Given {
  solids: Solids;
  surface: Surface;
}

const begin = defineTask('solids/begin', (solids: Solids) => {
  const { xyz, exponent } = toWorkingUnit(solids.xyz);
  const count = firstTriangle(solids, solids.faceOffsets.length - 1);
  return { surface: createSurface(xyz, count), exponent, faceSets: sharedInts(count) };
});

function trianglesOf(solids: Solids, operand: number): [number, number] {
  const { operandFaces } = solids;
  return [firstTriangle(solids, operandFaces[operand]), firstTriangle(solids, operandFaces[operand + 1])];
}

/** Gives the volume that these faces add to each operand that they belong to. */
const triangulate = defineTask(
  'solids/triangulate',
  ({ solids, surface, welded, start, end }: Given & Range & { welded: Int32Array }) => {
    triangulateFaces(solids, welded, surface, start, end);
    const { rings, faceOffsets, operandFaces } = solids;
    const volumes: number[] = [];
    for (let at = firstTriangle(solids, start), last = firstTriangle(solids, end); at < last; ) {
      const operand = surface.owners[at];
      const next = Math.min(last, trianglesOf(solids, operand)[1]);
      const apex = rings.items[rings.offsets[faceOffsets[operandFaces[operand]]]];
      const { sum, error } = estimateVolume(surface, apex, at, next);
      volumes.push(operand, sum, error);
      at = next;
    }
    return Float64Array.from(volumes);
  },
);

function findInverted(solids: Solids, surface: Surface, volumes: Float64Array[]): Uint8Array {
  const totals: Estimate[] = Array.from(solids.leaves, () => ({ sum: 0, error: 0 }));
  for (const part of volumes) {
    for (let at = 0; at < part.length; at += 3)
      totals[part[at]] = addEstimates(totals[part[at]], { sum: part[at + 1], error: part[at + 2] });
  }
  const inverted = sharedBytes(totals.length);
  for (const [operand, { sum, error }] of totals.entries()) {
    const volume = Math.abs(sum) > error ? sum : exactVolume(surface, ...trianglesOf(solids, operand)).sum;
    inverted[operand] = +(volume < 0);
  }
  return inverted;
}

/** Two steps that are each too short for a task of their own. */
const survey = defineTask(
  'solids/survey',
  ({ solids, surface, volumes }: Given & { volumes: Float64Array[] }) => ({
    operands: {
      expression: solids.expression,
      leaves: solids.leaves,
      inverted: findInverted(solids, surface, volumes),
      firstTriangles: joinInts([solids.operandFaces.map((face) => firstTriangle(solids, face))]),
    },
    frame: planGrid(surface.boxes, surface.facings),
  }),
);

const join = defineTask(
  'solids/join-edges',
  ({ surface, faceSets, start, end }: Range & { surface: Surface; faceSets: Int32Array }) => {
    markPlainVertices(surface, start, end);
    return joinEdges(surface, faceSets, start, end);
  },
);

const renumber = defineTask('solids/open-edge', (input: { open: OpenEdge; own: Int32Array }): OpenEdge => {
  const { open, own } = input;
  return { ...open, from: own.indexOf(open.from), to: own.indexOf(open.to) };
});

const mend = defineTask('solids/mend', (input: { solids: Solids; welded: Int32Array; loose: Int32Array[] }) =>
  closeCracks(input.solids, input.welded, joinInts(input.loose)),
);

export async function prepareSurface(
  executor: Executor,
  solids: Solids,
  mending: Mending | null = null,
): Promise<Prepared> {
  const [welding, { surface, exponent, faceSets }] = await Promise.all([
    weld(executor, 'weld', solids.xyz, null),
    executor.run('weld', begin, solids),
  ]);
  const { welded } = welding;
  const faceCount = solids.faceOffsets.length - 1;
  const volumes = await mapEvenly(
    executor,
    'triangulate',
    triangulate,
    { solids, surface, welded },
    faceCount,
  );
  executor.count('triangulate', { triangles: faceSets.length });
  const [openings, { operands, frame }] = await Promise.all([
    mapEvenly(executor, 'validate', join, { surface, faceSets }, welded.length),
    executor.run('validate', survey, { solids, surface, volumes }),
  ]);
  let open = openings
    .map((part) => part.open)
    .reduce((first, next) => (next && (!first || next.operand < first.operand) ? next : first));
  if (open && !mending) {
    const mended = await executor.run('validate', mend, {
      solids,
      welded,
      loose: openings.map(({ loose }) => loose),
    });
    if (mended) return prepareSurface(executor, { ...solids, xyz: mended.xyz }, mended.mending);
  }
  if (open) {
    const own = welded.subarray(
      solids.operandVertices[open.operand],
      solids.operandVertices[open.operand + 1],
    );
    open = await executor.run('validate', renumber, { open, own });
  }
  return { surface, exponent, welding, faceSets, operands, frame, open, mending };
}
