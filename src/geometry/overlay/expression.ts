/** Boolean expressions over regions, in any dimension. */
import { IntList } from '../../base/growable.js';
import { sharedInts } from '../../base/memory.js';

export const BOOLEAN_OPS = ['union', 'intersection', 'difference', 'xor'] as const;
export type BooleanOp = (typeof BOOLEAN_OPS)[number];

/** How a term turns its sum into a truth value. The last two are for leaves, whose sum is a winding number. */
export const Rule = { union: 0, intersection: 1, difference: 2, xor: 3, nonZero: 4, positive: 5 } as const;

/** A tree of terms, with the root first and each term after its parent. */
export interface Expression {
  rules: Int32Array;
  parents: Int32Array;
  /** How many operands each term has. */
  arities: Int32Array;
  /** What a term adds to its parent's sum while it holds: 2 if it is subtracted, else 1. */
  weights: Int32Array;
}

export const NO_PARENT = -1;

export class ExpressionBuilder {
  private readonly rules = new IntList();
  private readonly parents = new IntList();
  private readonly arities = new IntList();
  private readonly weights = new IntList();

  /** Adds a term as the next operand of `parent`, and gives its number. */
  add(rule: number, parent: number): number {
    const place = parent === NO_PARENT ? 0 : this.arities.data[parent]++;
    this.weights.push(place > 0 && this.rules.data[parent] === Rule.difference ? 2 : 1);
    this.rules.push(rule);
    this.parents.push(parent);
    this.arities.push(0);
    return this.rules.length - 1;
  }

  /** A term whose operands count as one operand of `parent`, their union. Under a union that is `parent` itself. */
  unionUnder(parent: number): number {
    return parent !== NO_PARENT && this.rules.data[parent] === Rule.union
      ? parent
      : this.add(Rule.union, parent);
  }

  finish(): Expression {
    const { rules, parents, arities, weights } = this;
    return {
      rules: rules.share(),
      parents: parents.share(),
      arities: arities.share(),
      weights: weights.share(),
    };
  }
}

/** Whether the whole expression is sure to have one value wherever a term holds, whatever the other terms do. */
export function settlesRoot({ rules, parents, weights }: Expression, term: number): boolean {
  for (let at = term, holds = true; parents[at] !== NO_PARENT; at = parents[at]) {
    const rule = rules[parents[at]];
    const settling = rule === Rule.union || weights[at] === 2;
    if (rule === Rule.xor || holds !== settling) return false;
    holds = rule === Rule.union;
  }
  return true;
}

/**
 * An expression's value at a point that moves, starting outside everything. This is the selection table for any
 * number of operands: a step costs the depth of the tree, however wide it is.
 */
export class Coverage {
  /** Four integers a term, side by side: its sum, its rule times two plus whether it holds, its parent and its weight. */
  private readonly terms: Int32Array;

  constructor(private readonly expression: Expression) {
    const { rules, parents, weights } = expression;
    this.terms = sharedInts(4 * parents.length);
    for (let term = 0; term < parents.length; term++) {
      this.terms[4 * term + 1] = 2 * rules[term];
      this.terms[4 * term + 2] = parents[term];
      this.terms[4 * term + 3] = weights[term];
    }
  }

  get covered(): boolean {
    return (this.terms[1] & 1) === 1;
  }

  /** The point crosses the boundary of a leaf, whose winding number changes by `turns`. */
  wind(leaf: number, turns: number): void {
    const { terms } = this;
    for (let term = leaf, change = turns; term !== NO_PARENT; term = terms[4 * term + 2]) {
      const sum = (terms[4 * term] + change) | 0;
      const state = terms[4 * term + 1];
      terms[4 * term] = sum;
      const step = +this.holds(term, state >> 1, sum) - (state & 1);
      if (step === 0) return;
      terms[4 * term + 1] = state ^ 1;
      change = Math.imul(step, terms[4 * term + 3]);
    }
  }

  private holds(term: number, rule: number, sum: number): boolean {
    if (rule === Rule.nonZero || rule === Rule.union) return sum !== 0;
    if (rule === Rule.difference) return sum === 1;
    if (rule === Rule.xor) return (sum & 1) === 1;
    return sum > 0 && (rule === Rule.positive || sum === this.expression.arities[term]);
  }
}
