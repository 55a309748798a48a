/** POST /v1/solids/boolean */
import { z } from 'zod';
import type { Problem, Warning } from '../../base/problem.js';
import { fileProblem } from '../../formats/faults.js';
import { MESH_FORMATS, type Source } from '../../formats/source.js';
import { BOOLEAN_OPS, type BooleanOp } from '../../geometry/overlay/expression.js';
import type { OpenEdge } from '../../geometry/solid/adjacency.js';
import type { Mending } from '../../geometry/solid/cracks.js';
import { combineSolids, type Solid } from '../../methods/solid/boolean.js';
import { prepareSurface } from '../../methods/solid/prepare.js';
import { defineTask } from '../../parallel/task.js';
import { defineOperation } from '../operation.js';
import { commonOptions, includeOption } from '../options.js';
import { opOption, requireOp } from '../read-expression.js';
import { indices, measure, resultTail } from '../schemas.js';
import { ENCODERS } from './encoders.js';
import { type Input, readOperands } from './read-operands.js';

const options = z.object({ op: opOption, ...commonOptions, include: includeOption('polygons') });
type Options = z.infer<typeof options>;

/** About 200 triangles: a few milliseconds, which is less than it costs to run the steps as tasks. */
const LIGHT_CORNERS = 600;

const read = defineTask('solids/read', ({ op, list }: { op: BooleanOp; list: Source }) =>
  readOperands(op, list),
);

function nameOf(pointer: string): string {
  return pointer ? `The operand at ${pointer}` : 'The mesh';
}

function notASolid({ solids, pointers }: Input, { operand, from, to, forward, backward }: OpenEdge): Problem {
  const vertex = (index: number): string => {
    const at = 3 * (solids.operandVertices[operand] + index);
    return `vertex ${index} (${solids.xyz.subarray(at, at + 3).join(', ')})`;
  };
  const edge = `the edge from ${vertex(from)} to ${vertex(to)}`;
  const tally = `${forward} that way and ${backward} the other`;
  let fault = `is open: ${edge} has a face on one side only. Fill the hole, or make the vertices along it exactly equal.`;
  if ((forward + backward) % 2 === 0) {
    fault = `is wound inconsistently: of the faces along ${edge}, there run ${tally}. Wind every face counter-clockwise seen from outside.`;
  } else if (forward + backward > 1) {
    fault = `is open: an odd number of faces meet at ${edge}, ${tally}. Remove the stray or repeated face, or add the missing one.`;
  }
  return fileProblem({ pointer: pointers[operand] }, `${nameOf(pointers[operand])} ${fault}`, 'not-a-solid');
}

function cracksWarning({ pointers }: Input, mending: Mending | null): Warning[] {
  if (!mending) return [];
  const { operand, operands, shift } = mending;
  const message = `${nameOf(pointers[operand])} had hairline cracks${operands > 1 ? `, as had ${operands - 1} more` : ''}. Closing them moved a coordinate by ${shift.toPrecision(2)} at most.`;
  return [{ code: 'cracks-closed', message }];
}

function invertedWarning({ pointers }: Input, inverted: Uint8Array): Warning[] {
  const first = inverted.indexOf(1);
  if (first < 0) return [];
  const others = inverted.reduce((sum, flag) => sum + flag, -1);
  const message = `${nameOf(pointers[first])} has a negative volume, so its faces were reversed.`;
  return [
    { code: 'inside-out', message: others > 0 ? `${message} So were those of ${others} more.` : message },
  ];
}

const triple = z.array(z.number()).length(3);
const ring = indices.min(3);
const mesh = z
  .looseObject({
    vertices: z.array(triple),
    faces: z
      .array(z.union([ring, z.array(ring).min(1)]))
      .describe(
        'Vertex indices, counter-clockwise from outside; or lists of them, a boundary and its holes.',
      ),
  })
  .meta({ id: 'Mesh' });
const expression: z.ZodType = z
  .strictObject({ op: z.enum(BOOLEAN_OPS), operands: z.lazy(() => operandsInput) })
  .meta({ id: 'SolidExpression' });
const operandsInput = z
  .array(z.union([mesh, z.string(), expression]))
  .min(1)
  .describe('Closed meshes, the text of OBJ, OFF, PLY or STL files, or expressions.');

const result = z
  .object({
    vertices: z.array(triple),
    faces: z.array(indices.length(3)).describe('Triangles, counter-clockwise from outside.'),
    volume: measure,
    surfaceArea: measure,
    polygons: z
      .array(z.object({ rings: z.array(indices), normal: triple, neighbors: indices }))
      .optional()
      .describe('With include=polygons: adjacent triangles of one plane, as a boundary and its holes.'),
    ...resultTail,
  })
  .meta({ id: 'SolidResult' });

// biome-ignore format: a list a line
const TETRAHEDRON = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

export const solidBoolean = defineOperation<Options, Input, Solid & { method: 'grid' }>({
  name: 'solidBoolean',
  path: '/v1/solids/boolean',
  summary: 'Union, intersection, difference or xor of solids',
  description:
    'Takes any number of closed meshes, which may share faces and cross themselves, and nested expressions. ' +
    'Every cut is exact until the result is written. The result is closed, and can be sent back as an operand.',
  data: { operands: operandsInput },
  options,
  results: { json: result },
  // biome-ignore format: a list a line
  example: {
    request: {
      op: 'intersection',
      operands: [
        { vertices: [[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]], faces: TETRAHEDRON },
        { vertices: [[1, 0, 0], [5, 0, 0], [1, 4, 0], [1, 0, 4]], faces: TETRAHEDRON },
      ],
    },
    response: {
      vertices: [[4, 0, 0], [1, 0, 0], [1, 3, 0], [1, 0, 3]],
      faces: [[0, 1, 2], [1, 0, 3], [0, 2, 3], [2, 1, 3]],
      volume: 4.5,
      surfaceArea: 21.294228634059948,
      method: 'grid',
      warnings: [],
    },
  },
  formats: ['json', ...MESH_FORMATS],

  decode: ({ executor, options }, data) =>
    executor.run('decode', read, { op: requireOp(options.op), list: data.get('operands') as Source }),
  isHeavy: ({ solids }) => solids.rings.items.length > LIGHT_CORNERS,
  async compute({ executor, options, maxResults, warnings }, input) {
    const prepared = await prepareSurface(executor, input.solids);
    if (prepared.open) throw notASolid(input, prepared.open);
    warnings.push(
      ...cracksWarning(input, prepared.mending),
      ...invertedWarning(input, prepared.operands.inverted),
    );
    const withPolygons = options.include?.includes('polygons') ?? false;
    const solid = await combineSolids(executor, prepared, { maxResults, withPolygons });
    if (solid.volume === Infinity || solid.surfaceArea === Infinity) {
      warnings.push({
        code: 'measure-overflow',
        message: 'A measure is too large for float64, and is given as null.',
      });
    }
    return { method: 'grid', ...solid };
  },
  encoders: () => ENCODERS,
});
