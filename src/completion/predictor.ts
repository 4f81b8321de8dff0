import type { Factor } from '../solver/types.js';
import type { Observations } from './dataset.js';
import type { Frame } from './frame.js';

/** Four sums, so that no addition waits for the one before. */
function dot(x: Float64Array, y: Float64Array): number {
  let [a, b, c, d, k] = [0, 0, 0, 0, 0];
  for (; k + 3 < x.length; k += 4) {
    a += x[k] * y[k];
    b += x[k + 1] * y[k + 1];
    c += x[k + 2] * y[k + 2];
    d += x[k + 3] * y[k + 3];
  }
  for (; k < x.length; k++) a += x[k] * y[k];
  return a + b + (c + d);
}

/** Predictions by index, where −1 stands for an id that the data lacks. */
export class Predictor {
  /** Where the columns' vectors begin in the factor. */
  readonly firstCol: number;
  /** The vector of an id with no known entry: zero beside offsets, and for a PSD matrix the mean of the others. */
  readonly #stranger: Float64Array;

  constructor(
    readonly frame: Frame,
    readonly factor: Factor,
  ) {
    this.firstCol = frame.psd ? 0 : frame.rowAxis.count;
    this.#stranger = frame.psd ? this.#meanVector() : new Float64Array(factor.rank);
  }

  predict(row: number, col: number): number {
    return this.#withinRange(this.#score(row, this.#vector(row, 0), col));
  }

  predictAll({ rows, cols }: Pick<Observations, 'rows' | 'cols'>): Float64Array {
    const predictions = new Float64Array(rows.length);
    for (const k of this.#visitingOrder(rows)) predictions[k] = this.predict(rows[k], cols[k]);
    return predictions;
  }

  squaredError(entries: Observations): number {
    return this.predictAll(entries).reduce((sum, value, k) => sum + (value - entries.values[k]) ** 2, 0);
  }

  /** Ranked before being cut to the range, which would make the best of them tie. */
  top(row: number, count: number, includeKnown: boolean): { col: number; value: number }[] {
    const { psd, colAxis, known } = this.frame;
    const vector = this.#vector(row, 0);
    const scores = new Float64Array(colAxis.count).map((_, col) => this.#score(row, vector, col));
    if (row >= 0 && !includeKnown) {
      for (let k = known.starts[row]; k < known.starts[row + 1]; k++) scores[known.cols[k]] = Number.NEGATIVE_INFINITY;
      if (psd) scores[row] = Number.NEGATIVE_INFINITY;
    }
    const least = Math.max(scores.toSorted()[Math.max(scores.length - count, 0)], -Number.MAX_VALUE);
    const best: number[] = [];
    for (let col = 0; col < scores.length; col++) if (scores[col] >= least) best.push(col);
    best.sort((a, b) => scores[b] - scores[a]);
    return best.slice(0, count).map((col) => ({ col, value: this.#withinRange(scores[col]) }));
  }

  /** By row, if rows come up often enough to repay a counting sort, so that each one's vector is fetched once. */
  #visitingOrder(rows: Observations['rows']): Iterable<number> {
    const { count } = this.frame.rowAxis;
    if (rows.length < count) return rows.keys();
    const next = new Uint32Array(count + 2);
    for (let k = 0; k < rows.length; k++) next[rows[k] + 2]++;
    for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
    const order = new Uint32Array(rows.length);
    for (let k = 0; k < rows.length; k++) order[next[rows[k] + 1]++] = k;
    return order;
  }

  #score(row: number, vector: Float64Array, col: number): number {
    const { mean, rows, cols } = this.frame.offsets;
    const other = this.#vector(col, this.firstCol);
    return mean + (row < 0 ? 0 : rows[row]) + (col < 0 ? 0 : cols[col]) + dot(vector, other);
  }

  /** A PSD matrix is left as it is: its diagonal, often unobserved, exceeds the rest, and cutting would break it. */
  #withinRange(score: number): number {
    const { psd, range } = this.frame;
    return psd ? score : Math.min(Math.max(score, range[0]), range[1]);
  }

  #vector(index: number, first: number): Float64Array {
    if (index < 0 || (this.frame.psd && !this.#hasEntries(index))) return this.#stranger;
    const { data, rank } = this.factor;
    return data.subarray((first + index) * rank, (first + index + 1) * rank);
  }

  #hasEntries(row: number): boolean {
    const { starts } = this.frame.known;
    return starts[row + 1] > starts[row];
  }

  #meanVector(): Float64Array {
    const { n, rank, data } = this.factor;
    const sum = new Float64Array(rank);
    let count = 0;
    for (let i = 0; i < n; i++) {
      if (!this.#hasEntries(i)) continue;
      for (let k = 0; k < rank; k++) sum[k] += data[i * rank + k];
      count++;
    }
    return sum.map((total) => total / count);
  }
}
