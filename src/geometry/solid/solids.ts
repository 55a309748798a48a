/** The operands of a solid boolean, as they were sent. */
import { FloatList, IntList } from '../../base/growable.js';
import { type Lists, ListsBuilder } from '../../base/lists.js';
import { type Expression, ExpressionBuilder, Rule } from '../overlay/expression.js';

export interface Solids {
  /** The vertices of all operands. None is -0. */
  xyz: Float64Array;
  /** Each has three vertices or more. */
  rings: Lists;
  /** Where each face's rings start: its boundary, then its holes. */
  faceOffsets: Int32Array;
  /** Where each operand's faces and vertices start. */
  operandFaces: Int32Array;
  operandVertices: Int32Array;
  /** Each operand's term in the expression. */
  leaves: Int32Array;
  expression: Expression;
}

/** Takes an operand's vertices, then its faces, then `closeOperand`. */
export class SolidsBuilder {
  readonly terms = new ExpressionBuilder();
  readonly xyz = new FloatList();
  readonly rings = new ListsBuilder();
  private readonly faceOffsets = new IntList();
  private readonly operandFaces = new IntList();
  private readonly operandVertices = new IntList();
  private readonly leaves = new IntList();

  constructor() {
    for (const offsets of [this.faceOffsets, this.operandFaces, this.operandVertices]) offsets.push(0);
  }

  /** The number of the open operand's first vertex. */
  get firstVertex(): number {
    return this.operandVertices.data[this.leaves.length];
  }

  closeFace(): void {
    this.faceOffsets.push(this.rings.count);
  }

  closeOperand(parent: number): void {
    this.operandFaces.push(this.faceOffsets.length - 1);
    this.operandVertices.push(this.xyz.length / 3);
    this.leaves.push(this.terms.add(Rule.positive, parent));
  }

  finish(): Solids {
    const { data, length } = this.xyz;
    for (let at = 0; at < length; at++) data[at] += 0;
    return {
      xyz: this.xyz.share(),
      rings: this.rings.share(),
      faceOffsets: this.faceOffsets.share(),
      operandFaces: this.operandFaces.share(),
      operandVertices: this.operandVertices.share(),
      leaves: this.leaves.share(),
      expression: this.terms.finish(),
    };
  }
}

/** Where a face's triangles start. A face of n corners and h holes has room for n + 2h - 2. */
export function firstTriangle({ rings, faceOffsets }: Solids, face: number): number {
  return rings.offsets[faceOffsets[face]] + 2 * faceOffsets[face] - 4 * face;
}
