/**
 * value ≈ mean + row offset + column offset, by ridge regression. An offset's ridge is the variance of the residuals
 * over that of its axis's offsets, both estimated along the way (empirical Bayes), so there is nothing to tune.
 */
import { setImmediate } from 'node:timers/promises';
import type { Deadline } from '../deadline.js';
import { type Dataset, shifted } from './dataset.js';

const MAX_SWEEPS = 30;
/** Sweeps end when no offset moves by more than this share of the residuals' size. */
const SETTLED = 1e-3;
/** In entries. Above zero, so that one entry cannot be shared out between its row and column in any way at all. */
const RIDGE = { first: 1, least: 1e-3, most: 1e6 };

export interface Offsets {
  readonly mean: number;
  readonly rows: Float64Array;
  readonly cols: Float64Array;
}

export interface Limits {
  readonly signal?: AbortSignal;
  /** When it is overdue, the offsets are taken as they are. */
  readonly deadline?: Deadline;
}

export interface Centred {
  readonly offsets: Offsets;
  /** The values less their offsets. */
  readonly residuals: Float64Array;
}

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] * values[k];
  return sum;
}

// The loops over all entries are functions of their own, which the engine optimises sooner.
function addByIndex(sums: Float64Array, indices: Int32Array, values: Float64Array): void {
  for (let k = 0; k < indices.length; k++) sums[indices[k]] += values[k];
}

function subtractMoves(residuals: Float64Array, indices: Int32Array, shift: number, moves: Float64Array): void {
  for (let k = 0; k < indices.length; k++) residuals[k] -= shift + moves[indices[k]];
}

class AxisOffsets {
  readonly offsets: Float64Array;
  readonly #counts: Float64Array;
  readonly #indices: Int32Array;
  #ridge = RIDGE.first;

  constructor(indices: Int32Array, count: number) {
    this.offsets = new Float64Array(count);
    this.#counts = new Float64Array(count);
    this.#indices = indices;
    for (let k = 0; k < indices.length; k++) this.#counts[indices[k]]++;
  }

  /** How many free parameters the shrunken offsets amount to. */
  get freedom(): number {
    return this.#counts.reduce((sum, count) => sum + count / (count + this.#ridge), 0);
  }

  /** Minimises over these offsets and the mean together, updating the residuals. Returns how far things moved. */
  refit(residuals: Float64Array): { shift: number; largestMove: number } {
    const [indices, counts, ridge] = [this.#indices, this.#counts, this.#ridge];
    const sums = this.offsets.map((offset, i) => offset * counts[i]);
    addByIndex(sums, indices, residuals);
    const shift = sums.reduce((total, sum, i) => total + sum / (counts[i] + ridge), 0) / this.freedom;
    const moves = sums.map((sum, i) => (sum - shift * counts[i]) / (counts[i] + ridge) - this.offsets[i]);
    for (let i = 0; i < moves.length; i++) this.offsets[i] += moves[i];
    subtractMoves(residuals, indices, shift, moves);
    return { shift, largestMove: moves.reduce((most, move) => Math.max(most, Math.abs(move)), 0) };
  }

  /** MacKay's update. */
  reweigh(noiseVariance: number): void {
    const ridge = (noiseVariance * this.freedom) / sumOfSquares(this.offsets);
    this.#ridge = ridge < RIDGE.most ? Math.max(ridge, RIDGE.least) : RIDGE.most;
  }
}

export async function takeOutOffsets(data: Dataset, { signal, deadline }: Limits = {}): Promise<Centred> {
  const { values } = data;
  const axes = [new AxisOffsets(data.rows, data.rowAxis.count), new AxisOffsets(data.cols, data.colAxis.count)];
  // Starting from a value, not from their rounded mean, leaves constant data with residuals of exactly zero.
  let mean = data.offsets ? values[0] : 0;
  const residuals = data.offsets ? shifted(values, -mean) : values;
  for (let sweep = 0; data.offsets && sweep < MAX_SWEEPS; sweep++) {
    const changes = axes.map((axis) => axis.refit(residuals));
    mean += changes[0].shift + changes[1].shift;
    const variance = sumOfSquares(residuals) / Math.max(values.length - axes[0].freedom - axes[1].freedom, 1);
    if (changes.every(({ largestMove }) => largestMove <= SETTLED * Math.sqrt(variance))) break;
    for (const axis of axes) axis.reweigh(variance);
    await setImmediate();
    signal?.throwIfAborted();
    if (deadline?.overdue) break;
  }
  return { offsets: { mean, rows: axes[0].offsets, cols: axes[1].offsets }, residuals };
}
