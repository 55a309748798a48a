/** Schemas that several operations' documents share. They describe; the decoders and encoders do the work. */
import { z } from 'zod';

export const index = z.int().min(0);
export const indices = z.array(index);
export const vector = z.array(z.number());
export const measure = z
  .number()
  .min(0)
  .nullable()
  .describe('Null, with a warning, if it overflows float64.');

export const geoJsonInput = z
  .looseObject({ type: z.string() })
  .meta({ id: 'GeoJSON', description: 'Any GeoJSON object (RFC 7946).' });

export const pointsInput = z
  .union([z.array(z.array(z.number().nullable())), geoJsonInput])
  .describe('Rows of coordinates, or GeoJSON, whose positions are indexed as they come.');

const ms = z.number().min(0);

const timing = z
  .object({
    totalMs: ms.describe("From the request's last byte until this was written."),
    queueMs: ms.describe('Waiting for the first worker.'),
    decodeMs: ms,
    computeMs: ms.describe('From decoded coordinates to the finished result in memory.'),
    encodeMs: ms,
    workers: z.int().min(1).describe('Threads that did work.'),
    phases: z.array(
      z.object({
        name: z.string(),
        wallMs: ms.describe('Time during which at least one of its tasks ran.'),
        busyMs: ms.describe('The sum over its tasks.'),
        tasks: index,
        counts: z.record(z.string(), z.union([z.number(), vector])),
      }),
    ),
    trace: z
      .array(z.object({ phase: z.string(), worker: index, startMs: ms, endMs: ms }))
      .optional()
      .describe('With include=trace: a row a task.'),
  })
  .meta({ id: 'Timing' });

const warning = z.object({ code: z.string(), message: z.string() }).meta({ id: 'Warning' });

/** The members that close every JSON and GeoJSON result. */
export const resultTail = {
  crs: z
    .looseObject({})
    .optional()
    .describe('In GeoJSON only: that of the input, if it names one other than WGS 84.'),
  method: z.string().describe('The method that ran.'),
  warnings: z.array(warning),
  timing,
};
