/** The OpenAPI 3.1 document, derived from the operations' declarations. */
import { createRequire } from 'node:module';
import { z } from 'zod';
import { LIST_KEY } from '../formats/body.js';
import { SHAPES } from '../geometry/samples.js';
import { OPERATIONS } from '../operations/catalogue.js';
import type { Operation } from '../operations/operation.js';
import { MEDIA_TYPES } from '../operations/output-format.js';
import { SAMPLE_TYPES, sampleOptions } from '../operations/samples.js';
import { geoJsonInput, vector } from '../operations/schemas.js';
import { acceptedResponse, jobPaths, PREFER_PARAMETER } from './openapi-jobs.js';
import { BINARY, type Json, Schemas } from './openapi-schemas.js';

const VERSION: string = createRequire(import.meta.url)('../../package.json').version;

/** Only `operands` may repeat in a form. */
function filePart(key: string): [string, Json] {
  return [key, key === LIST_KEY ? { type: 'array', items: BINARY.schema } : BINARY.schema];
}

const EXAMPLE_TIMING = {
  totalMs: 0,
  queueMs: 0,
  decodeMs: 0,
  computeMs: 0,
  encodeMs: 0,
  workers: 1,
  phases: [],
};

function describeOperation(operation: Operation, schemas: Schemas): Json {
  const { name, summary, description, data, options, results, formats, example } = operation;
  const content = formats.map((format) => {
    const schema = results[format];
    const shown = format === 'json' && { example: { ...example.response, timing: EXAMPLE_TIMING } };
    return [MEDIA_TYPES[format], schema ? { schema: schemas.of(schema), ...shown } : BINARY];
  });
  return {
    operationId: name,
    summary,
    description,
    parameters: [...schemas.query(options), PREFER_PARAMETER],
    requestBody: {
      required: true,
      description:
        'Data and options side by side; or the data alone, as JSON or any file, with options in the query string.',
      content: {
        'application/json': {
          schema: schemas.of(z.strictObject({ ...data, ...options.shape }), 'input'),
          example: example.request,
        },
        'application/geo+json': { schema: schemas.of(geoJsonInput, 'input') },
        'multipart/form-data': {
          schema: { type: 'object', properties: Object.fromEntries(Object.keys(data).map(filePart)) },
        },
        'application/octet-stream': BINARY,
      },
    },
    responses: {
      200: {
        description: 'The result.',
        headers: {
          'Server-Timing': { description: 'The stages of `timing`.', schema: { type: 'string' } },
          'Facetry-Warnings': {
            description: 'Warning codes, for formats other than JSON.',
            schema: { type: 'string' },
          },
        },
        content: Object.fromEntries(content),
      },
      202: acceptedResponse(schemas),
      ...schemas.failures(),
    },
  };
}

function describeSamples(schemas: Schemas): Json {
  const json = {
    schema: schemas.of(z.object({ points: z.array(vector) })),
    example: {
      points: [
        [0, 0],
        [0, 1],
        [1, 0],
        [1, 1],
      ],
    },
  };
  const content = {
    [SAMPLE_TYPES.json]: json,
    [SAMPLE_TYPES.csv]: { schema: { type: 'string' } },
    [SAMPLE_TYPES.f64]: BINARY,
  };
  return {
    operationId: 'samples',
    summary: 'Seeded test inputs',
    parameters: [
      { name: 'shape', in: 'path', required: true, schema: schemas.of(z.enum(SHAPES)) },
      ...schemas.query(sampleOptions),
    ],
    responses: { 200: { description: 'Points, ready to post back.', content }, ...schemas.failures() },
  };
}

function describeProbe(operationId: string, summary: string, schemas: Schemas): Json {
  const content = { 'application/json': { schema: schemas.of(z.object({ status: z.literal('ok') })) } };
  return {
    get: {
      operationId,
      summary,
      responses: { 200: { description: 'It is.', content }, ...schemas.failures() },
    },
  };
}

export function openApiDocument(): Json {
  const schemas = new Schemas();
  const paths = {
    ...Object.fromEntries(
      OPERATIONS.map((operation) => [operation.path, { post: describeOperation(operation, schemas) }]),
    ),
    '/v1/samples/{shape}': { get: describeSamples(schemas) },
    ...jobPaths(schemas),
    '/healthz': describeProbe('health', 'Whether the process is alive', schemas),
    '/readyz': describeProbe(
      'readiness',
      'Whether the server takes work, as it does until it is told to stop',
      schemas,
    ),
    '/metrics': {
      get: {
        operationId: 'metrics',
        summary: 'Figures for Prometheus',
        responses: {
          200: { description: 'The figures.', content: { 'text/plain': { schema: { type: 'string' } } } },
        },
      },
    },
  };
  return {
    openapi: '3.1.0',
    info: {
      title: 'Facetry',
      version: VERSION,
      description: 'Exact, parallel computational geometry over HTTP.',
    },
    paths,
    // A key is needed only where the operator has set one.
    security: [{}, { apiKey: [] }],
    components: {
      schemas: schemas.components,
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
    },
  };
}
