/** The parts of the OpenAPI document that describe jobs. */
import { z } from 'zod';
import { JOB_STATUSES } from '../jobs/jobs.js';
import { MEDIA_TYPES } from '../operations/output-format.js';
import { BINARY, type Json, type Schemas } from './openapi-schemas.js';
import { problemSchema } from './problems.js';

const time = z.string().meta({ format: 'date-time' });

export const jobSchema = z
  .object({
    id: z.string(),
    operation: z.string().describe("The `operationId` of the job's route."),
    status: z.enum(JOB_STATUSES),
    progress: z.int().min(0).max(100).describe('It never falls, and is 100 once the job is successful.'),
    created: time,
    started: time.nullable(),
    finished: time.nullable(),
    error: problemSchema.nullable().describe('Why the job failed.'),
  })
  .meta({ id: 'Job' });

export const PREFER_PARAMETER: Json = {
  name: 'Prefer',
  in: 'header',
  description: '`respond-async` runs the request as a job.',
  schema: { type: 'string' },
};

const ID_PARAMETER: Json = { name: 'id', in: 'path', required: true, schema: { type: 'string' } };

function jobResponse(description: string, schemas: Schemas): Json {
  return { description, content: { 'application/json': { schema: schemas.of(jobSchema) } } };
}

export function acceptedResponse(schemas: Schemas): Json {
  return {
    ...jobResponse('The job, if the request preferred one.', schemas),
    headers: { Location: { description: "The job's path.", schema: { type: 'string' } } },
  };
}

export function jobPaths(schemas: Schemas): Json {
  const route = (operationId: string, summary: string, success: Json): Json => ({
    operationId,
    summary,
    parameters: [ID_PARAMETER],
    responses: { 200: success, ...schemas.failures() },
  });
  const content = Object.values(MEDIA_TYPES).map((type) => [
    type,
    type.includes('json') ? { schema: { type: 'object' } } : BINARY,
  ]);
  return {
    '/v1/jobs/{id}': {
      get: route('getJob', "A job's status and progress", jobResponse('The job.', schemas)),
      delete: route(
        'dismissJob',
        'Cancel a job and forget it',
        jobResponse('The job, as `dismissed`.', schemas),
      ),
    },
    '/v1/jobs/{id}/result': {
      get: route('getJobResult', "A job's result or error, or 409 until it has one", {
        description: 'What the plain request would have given.',
        content: Object.fromEntries(content),
      }),
    },
  };
}
