/** Every way a request can fail, with its HTTP status. */
export const PROBLEM_STATUS = {
  'invalid-input': 400,
  'invalid-option': 400,
  unauthorized: 401,
  'not-found': 404,
  'method-not-allowed': 405,
  'not-acceptable': 406,
  'request-timeout': 408,
  'not-ready': 409,
  'body-too-large': 413,
  'unknown-format': 415,
  'result-too-large': 422,
  'not-a-solid': 422,
  'rate-limited': 429,
  internal: 500,
  overloaded: 503,
  'queue-unavailable': 503,
  'deadline-exceeded': 504,
} as const;

export type ProblemCode = keyof typeof PROBLEM_STATUS;

/** Where the fault is: a JSON pointer, or a line counted from 1. */
export interface Place {
  pointer?: string;
  line?: number;
}

/** A problem as plain data, because an error loses its class and fields between threads. */
export interface ProblemData {
  code: ProblemCode;
  detail: string;
  place: Place;
}

/** A failure that the user is told about. `detail` says what is wrong and what to send instead. */
export class Problem extends Error implements ProblemData {
  override readonly name = 'Problem';

  constructor(
    readonly code: ProblemCode,
    readonly detail: string,
    readonly place: Place = {},
  ) {
    super(detail);
  }
}

/** Something the user should know about a result that is still right. */
export interface Warning {
  code: string;
  message: string;
}

/** Anything but a `Problem` is our fault. Its detail is then the stack, which is for the log alone. */
export function toProblemData(error: unknown): ProblemData {
  if (error instanceof Problem) return { code: error.code, detail: error.detail, place: error.place };
  if (error instanceof RangeError && error.message.endsWith('allocation failed'))
    return {
      code: 'overloaded',
      detail: 'The server is out of memory. Try again shortly, or send less.',
      place: {},
    };
  return { code: 'internal', detail: (error instanceof Error && error.stack) || String(error), place: {} };
}

export function fromProblemData({ code, detail, place }: ProblemData): Problem {
  return new Problem(code, detail, place);
}

/** A user's text, quoted and cut to a length that suits a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

/** Throws once a result that can outgrow its input holds more than `limit` things. */
export function checkResultSize(count: number, limit: number, things: string): void {
  if (count <= limit) return;
  throw new Problem(
    'result-too-large',
    `The result would pass the limit of ${limit} ${things}. Send less input, or raise the server's --max-results.`,
  );
}
