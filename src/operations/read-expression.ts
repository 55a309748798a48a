/** The `{op, operands}` expressions of the boolean operations, whatever their operands are. */
import { z } from 'zod';
import { checkpoint } from '../base/cancellation.js';
import { Problem, quote } from '../base/problem.js';
import { MESH_KEYS, takeSource } from '../formats/json/envelope.js';
import { JsonReader, OPEN_OBJECT } from '../formats/json/reader.js';
import { listSources } from '../formats/open-file.js';
import type { Source } from '../formats/source.js';
import {
  BOOLEAN_OPS,
  type BooleanOp,
  type ExpressionBuilder,
  NO_PARENT,
  Rule,
} from '../geometry/overlay/expression.js';
import { invalidOption } from './options.js';

const CHOICES = BOOLEAN_OPS.map((op) => `"${op}"`).join(', ');

/** Optional only because it may come in the query string or in the body. */
export const opOption = z
  .enum(BOOLEAN_OPS)
  .optional()
  .describe(
    'Required. Difference takes the rest from the first operand; xor keeps what an odd number cover.',
  );

export function requireOp(op: BooleanOp | undefined): BooleanOp {
  if (op) return op;
  throw invalidOption('op', `"op" is missing. Give one of ${CHOICES}.`);
}

/** Adds the terms of one operand under `parent`. */
export type OperandReader = (source: Source, parent: number) => void;

function isExpression(source: Source): boolean {
  const json = new JsonReader(source);
  if (source.format !== 'json' || json.peek() !== OPEN_OBJECT) return false;
  for (let key = json.enterObject(); key !== null && !MESH_KEYS.includes(key); key = json.nextKey()) {
    if (key === 'op' || key === 'operands') return true;
    json.skipValue();
  }
  return false;
}

function openExpression(source: Source): { op: BooleanOp; operands: Source } {
  const json = new JsonReader(source);
  let op: BooleanOp | undefined;
  let operands: Source | undefined;
  for (let key = json.enterObject(); key !== null; key = json.nextKey()) {
    if (key === 'op' && !op) {
      const name = json.string();
      op = BOOLEAN_OPS.find((known) => known === name);
      if (!op) throw json.invalid(`"op" cannot be ${quote(name)}. Give one of ${CHOICES}.`);
    } else if (key === 'operands' && !operands) operands = takeSource(json);
    else throw json.invalid(`An expression holds one "op" and one "operands". Remove this ${quote(key)}.`);
  }
  json.expectEnd();
  if (!op) throw json.invalid(`This expression needs "op": one of ${CHOICES}.`);
  if (!operands) throw json.invalid('This expression needs "operands".');
  return { op, operands };
}

/**
 * Reads the operands of `op`, and the expressions among them, into `terms`. Where `operands` is one object or file
 * and not a list, it goes to `readUnlisted`, which may find several operands in it.
 */
export function readExpression(
  op: BooleanOp,
  operands: Source,
  terms: ExpressionBuilder,
  readOperand: OperandReader,
  readUnlisted = readOperand,
): void {
  const read = (name: BooleanOp, list: Source, parent: number): void => {
    const term = terms.add(Rule[name], parent);
    const items = listSources(list);
    if (items.length === 0) {
      const place = list.pointer ? { pointer: list.pointer } : {};
      throw new Problem('invalid-input', 'There are no operands. Send at least one.', place);
    }
    for (const item of items) {
      checkpoint();
      if (isExpression(item)) {
        const inner = openExpression(item);
        read(inner.op, inner.operands, term);
      } else (item === list ? readUnlisted : readOperand)(item, term);
    }
  };
  read(op, operands, NO_PARENT);
}
