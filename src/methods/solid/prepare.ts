/** From operands as sent to one checked surface of triangles. */

import { joinInts, sharedBytes, sharedInts } from '../../base/memory.js';
import { joinEdges, type OpenEdge } from '../../geometry/solid/adjacency.js';
import { closeCracks, type Mending } from '../../geometry/solid/cracks.js';
import { type Frame, planGrid } from '../../geometry/solid/grid.js';
import { addEstimates, type Estimate, estimateVolume, exactVolume } from '../../geometry/solid/measure.js';
import { markPlainVertices } from '../../geometry/solid/plain.js';
import { toWorkingUnit } from '../../geometry/solid/scale.js';
import { firstTriangle, type Solids } from '../../geometry/solid/solids.js';
import { createSurface, type Surface } from '../../geometry/solid/surface.js';
import { triangulateFaces } from '../../geometry/solid/triangulate-faces.js';
import { weldPart } from '../../geometry/solid/weld.js';
import type { Executor, Range } from '../../parallel/executor.js';
import { defineTask } from '../../parallel/task.js';
import { mapEvenly, oneEach } from './shares.js';

export interface Prepared {
  /** In units of 2^exponent. Its `faces` are still to be read from `faceSets`. */
  surface: Surface;
  exponent: number;
  faceSets: Int32Array;
  inverted: Uint8Array;
  /** The grid is planned while the edges are checked. */
  frame: Frame;
  /** If there is one, the rest is of no use. Its ends are numbered as in its own operand. */
  open: OpenEdge | null;
  mending: Mending | null;
}

interface Operands {
  solids: Solids;
  surface: Surface;
}

/** Each share hashes every point, so sharing pays only once the table outgrows the cache. */
const POINTS_A_WELD = 2 ** 17;

const weldTask = defineTask(
  'solids/weld',
  (input: { xyz: Float64Array; welded: Int32Array; part: number; parts: number }) =>
    weldPart(input.xyz, input.welded, input.part, input.parts),
);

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
  ({ solids, surface, welded, start, end }: Operands & Range & { welded: Int32Array }) => {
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

const findInverted = defineTask(
  'solids/inverted',
  ({ solids, surface, volumes }: Operands & { volumes: Float64Array[] }) => {
    const totals: Estimate[] = Array.from(solids.leaves, () => ({ sum: 0, error: 0 }));
    for (const part of volumes) {
      for (let at = 0; at < part.length; at += 3)
        totals[part[at]] = addEstimates(totals[part[at]], { sum: part[at + 1], error: part[at + 2] });
    }
    const inverted = sharedBytes(totals.length);
    for (const [operand, { sum, error }] of totals.entries())
      inverted[operand] = +(Math.abs(sum) > error
        ? sum < 0
        : exactVolume(surface, ...trianglesOf(solids, operand)).sum < 0n);
    return inverted;
  },
);

const join = defineTask(
  'solids/join-edges',
  ({ surface, faceSets, start, end }: Range & { surface: Surface; faceSets: Int32Array }) => {
    markPlainVertices(surface, start, end);
    return joinEdges(surface, faceSets, start, end);
  },
);

const plan = defineTask('solids/plan-grid', ({ boxes, facings }: Surface) => planGrid(boxes, facings));

const renumber = defineTask('solids/open-edge', (input: { open: OpenEdge; own: Int32Array }): OpenEdge => {
  const { open, own } = input;
  return { ...open, from: own.indexOf(open.from), to: own.indexOf(open.to) };
});

const mend = defineTask('solids/mend', (input: { solids: Solids; welded: Int32Array; loose: Int32Array[] }) =>
  closeCracks(input.solids, input.welded, joinInts(input.loose)),
);

/** For each point, the lowest index of one equal to it. */
export async function weld(executor: Executor, phase: string, xyz: Float64Array): Promise<Int32Array> {
  const welded = sharedInts(xyz.length / 3);
  const shares = oneEach(executor, welded.length, POINTS_A_WELD);
  await executor.map(
    phase,
    weldTask,
    shares.map((_, part) => ({ xyz, welded, part, parts: shares.length })),
  );
  return welded;
}

export async function prepareSurface(
  executor: Executor,
  solids: Solids,
  mending: Mending | null = null,
): Promise<Prepared> {
  const [welded, { surface, exponent, faceSets }] = await Promise.all([
    weld(executor, 'weld', solids.xyz),
    executor.run('weld', begin, solids),
  ]);
  const faceCount = solids.faceOffsets.length - 1;
  const volumes = await mapEvenly(
    executor,
    'triangulate',
    triangulate,
    { solids, surface, welded },
    faceCount,
  );
  executor.count('triangulate', { triangles: faceSets.length });
  const [openings, inverted, frame] = await Promise.all([
    mapEvenly(executor, 'validate', join, { surface, faceSets }, welded.length),
    executor.run('validate', findInverted, { solids, surface, volumes }),
    executor.run('grid', plan, surface),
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
  return { surface, exponent, faceSets, inverted, frame, open, mending };
}
